"""The magnification methods of VBMicrolensing's class that are too rare to be compiled."""

from __future__ import annotations

import functools
from typing import Any

import numpy as np

from ._arrays import Complexes, reals
from ._backend import NotServed, binary_lens, sheared_binary
from ._generated import LAW_LINEAR
from ._lens import Lens
from ._vbm_native import Fields, magnify, settings_of

# As POINT_TOLERANCE in src/ffi/vbm.rs.
_POINT_TOLERANCE = 1e-3
_sheared_binary = functools.lru_cache(1)(sheared_binary)


def leave_centroid(vbm: Any, centroids: Complexes, axes: int = 2) -> None:
    """The object keeps the last one. Behind one mass, it has only the distance."""
    for last in centroids[-1:].tolist():
        vbm.astrox1 = last.real
        if axes == 2:
            vbm.astrox2 = last.imag


def scaled_lens(masses: Any, positions: Any) -> Lens:
    """The class scales its masses to a total of 1."""
    with np.errstate(all="ignore"):
        return Lens(np.divide(masses, abs(np.sum(masses))), positions)


def BinaryMag0_shear(
    vbm: Any, s: float, q: float, y1: float, y2: float, convergence: float, shear_re: float, shear_im: float
) -> float:
    lens, origin = _sheared_binary(*map(float, (s, q, convergence)), complex(shear_re, shear_im))
    fields = Fields(RelTol=_POINT_TOLERANCE, astrometry=vbm.astrometry)
    a, centroid = magnify(fields, lens, reals([y1 - origin]), reals([y2]), 0.0)
    leave_centroid(vbm, centroid + origin)
    return float(a[0])


def BinaryMagMultiDark(
    vbm: Any,
    s: float,
    q: float,
    y1: float,
    y2: float,
    rho: float,
    a1_list: Any,
    n_filters: int,
    mag_list: Any,
    accuracy: float,
) -> None:
    """Fills `mag_list`, as in C++."""
    if not hasattr(a1_list, "__len__") or not hasattr(mag_list, "__setitem__"):
        raise NotServed
    if not 0 <= n_filters <= min(len(a1_list), len(mag_list)):
        raise ValueError("a1_list and mag_list must each have n_filters entries")
    vbm.Tol = accuracy
    fields, x, y = Fields.from_buffer_copy(settings_of(vbm).fields), reals([y1]), reals([y2])
    for k in range(n_filters):
        fields.law, fields.a1 = LAW_LINEAR, a1_list[k]
        a, centroid = magnify(fields, binary_lens(s, q), x, y, rho)
        mag_list[k] = float(a[0])
        leave_centroid(vbm, centroid)
