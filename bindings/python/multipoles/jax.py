"""Magnifications as differentiable JAX functions, for `jit`, `grad`, `jacfwd` and `vmap`.

All the arguments but the tolerance broadcast against each other, and have derivatives. A model that the
library refuses gives NaN. There is no second derivative: asking for one raises. Without JAX's 64-bit mode,
the arguments and results are rounded to single precision, which moves a source by 1e-7 of its coordinates.
"""

from __future__ import annotations

import functools
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from ._arrays import Reals, groups
from ._calls import call
from ._errors import Error, report
from ._generated import FLAG_INEXACT
from ._lens import Lens, checked_tolerance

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
    return _call_back(rows, tolerance, with_gradient=False)[0]


@_magnify.defjvp
def _differentiate(tolerance: float, primals: Any, tangents: Any) -> tuple[Any, Any]:
    # The gradient's own value may differ within the tolerance, which would mislead a line search.
    _, gradient = _call_back(primals[0], tolerance, with_gradient=True)
    return _magnify(primals[0], tolerance), (gradient * tangents[0]).sum(axis=-1)


def _call_back(rows: Any, tolerance: float, with_gradient: bool) -> Any:
    shapes = rows.shape[:-1], (*rows.shape[:-1], rows.shape[-1] * with_gradient)
    work = functools.partial(_on_the_host, tolerance=tolerance, with_gradient=with_gradient)
    results = tuple(jax.ShapeDtypeStruct(shape, rows.dtype) for shape in shapes)  # type: ignore[no-untyped-call]
    return jax.pure_callback(work, results, rows, vmap_method="expand_dims")


def _on_the_host(given: Any, tolerance: float, with_gradient: bool) -> tuple[Any, Any]:
    rows = np.asarray(given, np.float64).reshape(-1, given.shape[-1])
    a, gradient = np.full(len(rows), np.nan), np.full((len(rows), rows.shape[1] * with_gradient), np.nan)
    # Only the positions of the source and of the masses may change within a call.
    is_binary = rows.shape[1] == _LENS + 2
    fixed = [_LENS + 1] if is_binary else [*range(_LENS, rows.shape[1] - 3, 3), -3, -2, -1]
    for index in groups(rows[:, [_RHO, _GAMMA, *fixed]]):
        try:
            a[index], gradient[index] = _one_model(rows[index], tolerance, with_gradient)
        except Error:
            continue
    shape = given.shape[:-1]
    return a.reshape(shape).astype(given.dtype), gradient.reshape(*shape, gradient.shape[1]).astype(
        given.dtype
    )


def _one_model(rows: Reals, tolerance: float, with_gradient: bool) -> tuple[Reals, Reals]:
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
    return a, gradient


def _lens(rows: Reals) -> Lens:
    is_still = (rows == rows[0]).all()
    if rows.shape[1] == 2:
        s, q = rows[0]
        return Lens.binary(s, q) if is_still and s > 0 else Lens.binary_moving(rows[:, 0], q)
    bodies, (convergence, *shear) = rows[:, :-3], rows[0, -3:]
    masses, positions = bodies[0, ::3], bodies[:, 1::3] + 1j * bodies[:, 2::3]
    if is_still:
        return Lens(masses, positions[0], convergence, complex(*shear))
    return Lens.moving(masses, positions, convergence, complex(*shear))
