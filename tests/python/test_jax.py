"""The JAX functions, against central differences of the plain module."""

import subprocess
import sys

import jax
import jax.numpy as jnp
import multipoles as mp
import multipoles.jax as mj
import numpy as np
import pytest
from common import ROOT

jax.config.update("jax_enable_x64", True)
TAU = np.linspace(-0.2, 0.2, 21)


def binary(library, p):
    return library.binary(p[0] + p[6] * TAU, p[1], TAU + p[2], p[3], p[4], p[5], 1e-8)


def single(library, p):
    return library.single(abs(TAU) + p[0], p[1], p[2], 1e-8)


def multiple(library, p):
    positions = p[2] * np.array([0, 1, 0.4 + 0.8j]) + p[3] * TAU[:, None] * np.array([0, 1j, 0])
    masses, source = p[0] * np.array([1, 0, 0]) + p[1] * np.array([0, 1, 0.5]), (TAU, 0.03, p[4], p[5], 1e-8)
    if library is mj:
        return mj.multiple(masses, positions, *source, p[6], p[7] * (1 + 2j))
    return mp.Lens.moving(masses, positions, p[6], p[7] * (1 + 2j)).magnify(*source)


CASES = {
    binary: [0.9, 0.05, 0.01, 0.03, 0.02, 0.4, 0.1],
    single: [0.003, 0.05, 0.5],
    multiple: [0.9, 0.05, 1.1, 0.1, 0.02, 0.4, 0.1, 0.02],
}


@pytest.mark.parametrize("curve", CASES)
def test_values_and_derivatives(curve):
    p, ours = np.array(CASES[curve]), lambda p: curve(mj, p)
    steps = 1e-5 * np.eye(len(p))
    expected = np.transpose([(curve(mp, p + step) - curve(mp, p - step)) / 2e-5 for step in steps])
    allowed = 1e-3 * abs(expected).max(0)
    assert np.asarray(jax.jit(ours)(p)) == pytest.approx(curve(mp, p), 3e-8)
    assert (abs(jax.jacfwd(ours)(p) - expected) < allowed).all()
    assert (abs(jax.jit(jax.grad(lambda p: ours(p).sum()))(p) - expected.sum(0)) < 3 * allowed).all()


def test_a_refused_model_is_nan_and_spoils_no_other():
    models = jnp.array(
        [[1.7, 0.2, 0.01], [1.7, -0.2, 0.01], [-1.7, 0.2, 0.01], [1.7, 0.2, -1], [1.7, 0.2, 0.01]]
    )
    both = jax.value_and_grad(lambda p: mj.binary(p[0], p[1], 0.5, 0.0, p[2], tolerance=1e-7))
    a, gradient = jax.jit(jax.vmap(both))(models)
    assert np.isnan(a[1:4]).all() and np.asarray(a[::4]) == pytest.approx(6.18223286, 1e-7)
    assert np.isfinite(gradient[::4]).all() and np.isnan(gradient[1]).all() and np.isnan(mj.single(-1, 0.1))
    with pytest.raises(mp.Error, match="tolerance"):
        mj.single(1, 0.1, tolerance=1)


def test_there_is_no_second_derivative():
    with pytest.raises(ValueError, match="no second derivative.*Fisher.*jacfwd"):
        jax.hessian(lambda u: mj.single(u, 0.1))(0.3)
    with pytest.raises(ValueError, match="no second derivative"):
        jax.grad(jax.jit(jax.grad(lambda u: mj.single(u, 0.1))))(0.3)


def test_single_precision():
    script = "import multipoles.jax as m; a = m.binary(1.7, 0.2, 0.5, 0, 0.01); print(a.dtype, float(a))"
    dtype, a = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert dtype == "float32" and float(a) == pytest.approx(6.18223286, 1e-4)


IN_A_BLOCK = """
import jax, jax.experimental, multipoles, multipoles.jax, numpy as np
x = np.linspace(-1, 1, 20000)
with (jax if hasattr(jax, "enable_x64") else jax.experimental).enable_x64(True):
    curve = jax.jit(lambda x: multipoles.jax.binary(1.7, 0.2, x, 0.3, 0.01))
    for _ in range(5):
        assert (np.asarray(curve(x)) == multipoles.binary(1.7, 0.2, x, 0.3, 0.01)).all()
"""


def test_double_precision_for_one_block():
    subprocess.run([sys.executable, "-c", IN_A_BLOCK], check=True)


def test_the_example_finds_its_planet():
    lines = subprocess.check_output(
        [sys.executable, "examples/sample_jax.py"], cwd=ROOT, text=True
    ).splitlines()
    mean, spread, truth = np.array([[float(line.split()[k]) for k in (-5, -3, -1)] for line in lines]).T
    assert len(lines) == 5 and (abs(mean - truth) < 4 * spread).all() and (spread < 0.2).all()
