"""Magnifications as differentiable JAX functions, for `jit`, `grad`, `jacfwd` and `vmap`.

All the arguments but the tolerance broadcast against each other, and have derivatives. A model that the
library refuses gives NaN. There is no second derivative: asking for one raises. Without JAX's 64-bit mode,
the arguments and results are rounded to single precision, which moves a source by 1e-7 of its coordinates.
"""

from __future__ import annotations

import contextlib
import functools
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from ._arrays import Reals, groups, reals
from ._backend import binary_lens
from ._calls import call
from ._errors import Error, report
from ._generated import FLAG_INEXACT
from ._lens import Lens, checked_tolerance

# The first with `vmap_method`.
_OLDEST_JAX = 0, 4, 35
if jax.__version_info__ < _OLDEST_JAX:
    raise ImportError(f"multipoles.jax needs JAX {'.'.join(map(str, _OLDEST_JAX))} or later")

__all__ = ["binary", "multiple", "single"]
# Each source is one row of parameters, in the order of Lens.gradient: these four, and then the lens's.
_X, _Y, _RHO, _GAMMA, _LENS = range(5)


def binary(s: Any, q: Any, x: Any, y: Any, rho: Any, gamma: Any = 0.0, tolerance: float = 1e-4) -> Any:
    """As multipoles.binary. An array of s is signed, for orbital motion."""
    if jnp.ndim(s) == 0:
        s = jnp.where(s > 0, s, jnp.nan)
    return _magnify(_rows(x, y, rho, gamma, s, q), checked_tolerance(float(tolerance)))


def single(u: Any, rho: Any, gamma: Any = 0.0, tolerance: float = 1e-4) -> Any:
    """As multipoles.single."""
    u = jnp.asarray(u)
    return multiple([1.0], [0.0], jnp.where(u >= 0, u, jnp.nan), 0.0, rho, gamma, tolerance)


def multiple(
    masses: Any,
    positions: Any,
    x: Any,
    y: Any,
    rho: Any,
    gamma: Any = 0.0,
    tolerance: float = 1e-4,
    convergence: Any = 0.0,
    shear: Any = 0.0,
) -> Any:
    """As Lens(masses, positions, convergence, shear).magnify(x, y, rho, gamma, tolerance).

    The masses are on the last axis of `masses` and of the complex `positions`. Any other axes broadcast with
    the sources, so a lens may move.
    """
    masses, positions = jnp.broadcast_arrays(jnp.asarray(masses), jnp.asarray(positions))
    bodies = [
        part[..., k]
        for k in range(masses.shape[-1])
        for part in (masses.real, positions.real, positions.imag)
    ]
    rows = _rows(x, y, rho, gamma, *bodies, convergence, jnp.real(shear), jnp.imag(shear))
    return _magnify(rows, checked_tolerance(float(tolerance)))


def _rows(*columns: Any) -> Any:
    return jnp.stack(jnp.broadcast_arrays(*(jnp.asarray(column, float) for column in columns)), axis=-1)


@functools.partial(jax.custom_jvp, nondiff_argnums=(1,))
def _magnify(rows: Any, tolerance: float) -> Any:
    return _call_back(rows, tolerance, with_gradient=False)[..., 0]


@_magnify.defjvp
def _differentiate(tolerance: float, primals: Any, tangents: Any) -> tuple[Any, Any]:
    # The gradient's own value may differ within the tolerance, which would mislead a line search.
    return _magnify(primals[0], tolerance), (_gradient(primals[0], tolerance) * tangents[0]).sum(axis=-1)


@functools.partial(jax.custom_jvp, nondiff_argnums=(1,))
def _gradient(rows: Any, tolerance: float) -> Any:
    return _call_back(rows, tolerance, with_gradient=True)


@_gradient.defjvp
def _differentiate_again(tolerance: float, primals: Any, tangents: Any) -> tuple[Any, Any]:
    raise ValueError(
        "multipoles has no second derivative. In place of the Hessian of chi^2 / 2, use the Fisher matrix "
        "J.T @ J, where J = jax.jacfwd(residuals)(parameters) and each residual is divided by its error."
    )


def _call_back(rows: Any, tolerance: float, with_gradient: bool) -> Any:
    """The numbers go both ways as bytes. JAX may run the callback on a thread that is not in 64-bit mode."""
    dtype = np.dtype(rows.dtype)
    work = functools.partial(_on_the_host, dtype=dtype, tolerance=tolerance, with_gradient=with_gradient)
    given = jax.lax.bitcast_convert_type(rows, np.uint8)
    shape = (*rows.shape[:-1], rows.shape[-1] if with_gradient else 1, dtype.itemsize)
    result = jax.ShapeDtypeStruct(shape, np.uint8)  # type: ignore[no-untyped-call]
    return jax.lax.bitcast_convert_type(
        jax.pure_callback(work, result, given, vmap_method="expand_dims"), dtype
    )


def _on_the_host(given: Any, dtype: Any, tolerance: float, with_gradient: bool) -> Any:
    rows = reals(np.ascontiguousarray(given).view(dtype).reshape(-1, given.shape[-2]))
    results = np.full((len(rows), rows.shape[1] if with_gradient else 1), np.nan)
    # Only the positions of the source and of the masses may change within a call.
    is_binary = rows.shape[1] == _LENS + 2
    fixed = [_LENS + 1] if is_binary else [*range(_LENS, rows.shape[1] - 3, 3), -3, -2, -1]
    for index, _ in groups(*rows.T[[_RHO, _GAMMA, *fixed]]):
        with contextlib.suppress(Error):
            results[index] = _one_model(rows[index], tolerance, with_gradient)
    return results.astype(dtype).view(np.uint8).reshape(*given.shape[:-2], results.shape[1], dtype.itemsize)


def _one_model(rows: Reals, tolerance: float, with_gradient: bool) -> Reals:
    lens, (rho, gamma), n = _lens(rows[:, _LENS:]), rows[0, [_RHO, _GAMMA]], len(rows)
    a, gradient, outcome = np.empty(n), np.empty((n, rows.shape[1] * with_gradient)), np.empty(n, np.int32)
    arguments = lens, n, rows[:, _X].copy(), rows[:, _Y].copy(), rho, gamma, tolerance, a
    if with_gradient:
        call("gradient", *arguments, gradient, outcome, warn=False)
    else:
        call("magnify", *arguments, outcome, warn=False)
    # The other flags show as NaN.
    if (outcome == -FLAG_INEXACT).any():
        report(FLAG_INEXACT)
    return gradient if with_gradient else a[:, None]


def _lens(rows: Reals) -> Lens:
    if rows.shape[1] == 2:
        return binary_lens(rows[:, 0], rows[0, 1])
    bodies, (convergence, *shear) = rows[:, :-3], rows[0, -3:]
    masses, positions = bodies[0, ::3], bodies[:, 1::3] + 1j * bodies[:, 2::3]
    if (rows == rows[0]).all():
        return Lens(masses, positions[0], convergence, complex(*shear))
    return Lens.moving(masses, positions, convergence, complex(*shear))
