"""The calls that need no lens."""

from __future__ import annotations

import struct
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import BARE, Reals, float_if_scalar, groups, plain, reals
from ._calls import frames, take_frame
from ._errors import report
from ._lens import Lens
from ._loader import library

_binary_by_reference, _pack_binary = library.multipoles_idl_binary, struct.Struct("7d").pack_into
_single_by_reference, _pack_single = library.multipoles_idl_single, struct.Struct("4d").pack_into


def single(
    u: ArrayLike, rho: ArrayLike, gamma: ArrayLike = 0.0, tolerance: float = 1e-4, *, broadcast: bool = False
) -> Any:
    """The magnification by one unit mass: a float, or an array if u is one.

    u is the source's distance from the mass, at least 0. The rest is as for `binary`.
    """
    if not {type(u), type(rho), type(gamma), type(tolerance)} <= BARE:
        u = reals(u)
        if (u < 0).any():
            return single(float(u[u < 0][0]), 0.0)  # for the library's own refusal
        return float_if_scalar(Lens([1.0], [0.0]).magnify(u, 0.0, rho, gamma, tolerance, broadcast=broadcast))
    slots, addresses = frame = take_frame()
    _pack_single(slots, 0, u, rho, gamma, tolerance)
    status, a = _single_by_reference(5, addresses), slots[4]
    frames.append(frame)
    if status:
        report(status)
    return a


def binary(
    s: ArrayLike,
    q: ArrayLike,
    x: ArrayLike,
    y: ArrayLike,
    rho: ArrayLike,
    gamma: ArrayLike = 0.0,
    tolerance: float = 1e-4,
    *,
    broadcast: bool = False,
) -> Any:
    """The magnification by a binary lens: a float, or an array if s, x or y is one. They broadcast.

    s          the separation, above 0 and up to 1e4. In an array it is signed, for orbital motion.
    q          the mass ratio, above 0. The centre of mass is at 0, and the mass q / (1 + q) at positive x.
    x, y       the source's centre
    rho        its radius, from 0 to 1000
    gamma      its linear limb darkening, from 0 to 1: see gamma_from_u
    tolerance  the relative error allowed, from 1e-8 to 0.1
    broadcast  lets q, rho and gamma be arrays too, as for joined data sets. Each distinct set takes a call.
    """
    if not (
        type(s) in BARE
        and type(q) in BARE
        and type(x) in BARE
        and type(y) in BARE
        and type(rho) in BARE
        and type(gamma) in BARE
        and type(tolerance) in BARE
    ):
        return float_if_scalar(_binary_arrays(reals(s), q, x, y, rho, gamma, tolerance, broadcast))
    try:  # a call to take_frame would be a twentieth of the whole
        slots, addresses = frame = frames.pop()
    except IndexError:
        slots, addresses = frame = take_frame()
    _pack_binary(slots, 0, s, q, x, y, rho, gamma, tolerance)
    status, a = _binary_by_reference(8, addresses), slots[7]
    frames.append(frame)
    if status:
        report(status)
    return a


def _binary_arrays(
    s: Reals, q: Any, x: Any, y: Any, rho: Any, gamma: Any, tolerance: float, broadcast: bool
) -> Reals:
    if broadcast:
        each_s, q, x, y, rho, gamma = np.broadcast_arrays(s, *map(reals, (q, x, y, rho, gamma)))
        a = np.empty(x.size)
        for index, (own_q, own_rho, own_gamma) in groups(q, rho, gamma):
            own_s, own_x, own_y = each_s.ravel()[index] if s.ndim else s, x.ravel()[index], y.ravel()[index]
            a[index] = _binary_arrays(own_s, own_q, own_x, own_y, own_rho, own_gamma, tolerance, False)
        return a.reshape(x.shape)
    if s.ndim == 0:
        return Lens.binary(float(s), q).magnify(x, y, rho, gamma, tolerance)
    s, x, y = np.broadcast_arrays(s, plain(x), plain(y))
    return Lens.binary_moving(s, q).magnify(x, y, rho, gamma, tolerance)
