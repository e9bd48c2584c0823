"""The calls that need no lens."""

from __future__ import annotations

import struct
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import BARE, float_if_scalar, plain, reals
from ._calls import frames, take_frame
from ._errors import report, require
from ._generated import ERROR_BAD_SOURCE
from ._lens import Lens
from ._loader import library

_binary_by_reference, _pack_binary = library.multipoles_idl_binary, struct.Struct("7d").pack_into
_single_by_reference, _pack_single = library.multipoles_idl_single, struct.Struct("4d").pack_into


def single(u: ArrayLike, rho: float, gamma: float = 0.0, tolerance: float = 1e-4) -> Any:
    """The magnification by one unit mass at a distance u: a float, or an array if u is one."""
    if not {type(u), type(rho), type(gamma), type(tolerance)} <= BARE:
        u = reals(u)
        require(not (u < 0).any(), ERROR_BAD_SOURCE)
        return float_if_scalar(Lens([1.0], [0.0]).magnify(u, 0.0, rho, gamma, tolerance))
    slots, addresses = frame = take_frame()
    _pack_single(slots, 0, u, rho, gamma, tolerance)
    status, a = _single_by_reference(5, addresses), slots[4]
    frames.append(frame)
    if status:
        report(status)
    return a


def binary(
    s: ArrayLike,
    q: float,
    x: ArrayLike,
    y: ArrayLike,
    rho: float,
    gamma: float = 0.0,
    tolerance: float = 1e-4,
) -> Any:
    """The magnification by a binary lens: a float, or an array if s, x or y is one. They broadcast.

    In an array, s is signed, as for Lens.binary_moving.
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
        s = reals(s)
        if s.ndim == 0:
            return float_if_scalar(Lens.binary(float(s), q).magnify(x, y, rho, gamma, tolerance))
        s, x, y = np.broadcast_arrays(s, plain(x), plain(y))
        return Lens.binary_moving(s, q).magnify(x, y, rho, gamma, tolerance)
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
