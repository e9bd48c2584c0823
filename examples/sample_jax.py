"""Samples the posterior of a simulated planet by Hamiltonian Monte Carlo, on the analytic gradient."""

from typing import Any

import jax
import jax.numpy as jnp
import multipoles.jax

jax.config.update("jax_enable_x64", True)  # type: ignore[no-untyped-call]
NAMES, TRUTH = ("s", "log q", "u0", "alpha", "log rho"), jnp.array([1.1, -6.0, 0.05, 0.5, -5.0])
TAU, NOISE, LEAPS, STEP = jnp.linspace(-0.3, 0.3, 300), 0.01, 5, 0.3


def light_curve(p: Any) -> Any:
    source = (TAU + 1j * p[2]) * jnp.exp(-1j * p[3])
    a = multipoles.jax.binary(p[0], jnp.exp(p[1]), source.real, source.imag, jnp.exp(p[4]), gamma=0.5)
    return jnp.log(a) / NOISE


DATA = light_curve(TRUTH) + jax.random.normal(jax.random.key(0), TAU.shape)
# In these units the posterior is nearly a unit sphere.
JACOBIAN = jax.jacfwd(light_curve)(TRUTH)
SCALE = jnp.linalg.cholesky(jnp.linalg.inv(JACOBIAN.T @ JACOBIAN))
energy = jax.value_and_grad(lambda z: 0.5 * jnp.sum((light_curve(TRUTH + SCALE @ z) - DATA) ** 2))


def leap(_: int, state: Any) -> Any:
    z, momentum, (_, slope) = state
    momentum -= 0.5 * STEP * slope
    z += STEP * momentum
    value, slope = energy(z)
    return z, momentum - 0.5 * STEP * slope, (value, slope)


def draw(z: Any, key: Any) -> Any:
    momentum, before = jax.random.normal(key, z.shape), energy(z)
    moved, final, after = jax.lax.fori_loop(0, LEAPS, leap, (z, momentum, before))
    gain = before[0] - after[0] + 0.5 * (momentum @ momentum - final @ final)
    # A refused model gives NaN, which fails this test.
    z = jnp.where(jnp.log(jax.random.uniform(jax.random.fold_in(key, 1))) < gain, moved, z)
    return z, TRUTH + SCALE @ z


_, chain = jax.lax.scan(draw, jnp.zeros(5), jax.random.split(jax.random.key(1), 150))
for name, truth, mean, spread in zip(NAMES, TRUTH, chain.mean(0), chain.std(0)):
    print(f"{name:8} {mean:9.5f} +- {spread:.5f}   true {truth:g}")
