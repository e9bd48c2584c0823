"""VBMicrolensing's light curves, each in one call to the library."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from ._arrays import Complexes, Reals
from ._backend import NotServed
from ._vbm_methods import leave_centroid
from ._vbm_models import CURVES, RATE_IN_DEPTH, Epochs, Model, numbers
from ._vbm_native import ONE_MASS, Fields, fields_set, magnify, settings_of

# The object's fields that change what a curve's parameters mean.
_SWITCHES = "t0_par_fixed", "t_in_HJD", "turn_off_secondary_lens", "block_tertiary_lens"
# An example has epochs at these days from the caller's t0, the second being its own, and must agree so well.
_EXAMPLE_DAYS = np.array([-2.0, 1.0, 3.0])
_AGREEMENT = 1e-5

Original = Callable[[Any, list[float], list[float]], Any]
_conventions: dict[tuple[Any, ...], bool | None] = {}


def light_curve(name: str, original: Original, vbm: Any, parameters: Any, times: Any) -> list[Any]:
    """A list each of the magnifications, the source's coordinates, and for an orbit the separations."""
    (make, example), p, times = CURVES[name], numbers(parameters).tolist(), numbers(times)
    del p[len(example) :]
    if len(p) < len(example) or not math.isfinite(sum(p)) or not len(times):
        raise NotServed
    # VBBinaryLensing has another circular orbit for a negative rate in depth.
    is_reversed = name.endswith("Orbital") and p[RATE_IN_DEPTH] < 0
    key = (type(vbm), name, is_reversed, *(getattr(vbm, switch, None) for switch in _SWITCHES))
    if key not in _conventions:
        _conventions[key] = _find_convention(name, original, vbm, p, is_reversed)
    if (convention := _conventions[key]) is None:
        raise NotServed
    try:
        with np.errstate(all="ignore"):
            model = make(Epochs(vbm, times, convention), p)
    except ArithmeticError:
        raise NotServed from None
    columns, centroids = _columns(model, settings_of(vbm).fields)
    if model.geometry:
        vbm.SetLensGeometry(model.geometry)
    leave_centroid(vbm, centroids, 1 if model.lens is ONE_MASS else 2)
    return [column.tolist() for column in columns]


def _columns(model: Model, fields: Fields) -> tuple[list[Reals], Complexes]:
    x, y = model.sources.real.copy(), model.sources.imag.copy()
    # Behind one mass, the centroid is measured along the line to the source.
    is_on_axis = fields.astrometry and model.lens is ONE_MASS
    along, across = (np.hypot(x, y), np.zeros(len(x))) if is_on_axis else (x, y)
    a, centroids = magnify(fields, model.lens, along, across, model.rho)
    return [a, x, y] + ([] if model.separations is None else [model.separations]), centroids


def _find_convention(
    name: str, original: Original, vbm: Any, given: list[float], is_reversed: bool
) -> bool | None:
    """Where an orbit must start for us to give the object's own results on a cheap example.

    If neither start does, it warns and returns None.
    """
    (make, example), fields = CURVES[name], Fields(Tol=_AGREEMENT / 10)
    at = next(k for k, value in enumerate(example) if math.isnan(value))
    # The two starts must differ, and the ephemerides must cover them.
    times = (vbm.t0_par if vbm.t0_par_fixed > 0 else given[at]) + _EXAMPLE_DAYS
    p = [*example[:at], float(times[1]), *example[at + 1 :]]
    if is_reversed:
        p[RATE_IN_DEPTH] *= -1
    # Ours come first, since VBBinaryLensing starts a Keplerian orbit from the t0 of its last track.
    ours = {start: _columns(make(Epochs(vbm, times, start), p), fields)[0] for start in (False, True)}
    with fields_set(vbm, fields):
        theirs = original(vbm, p, times.tolist())
    for start, columns in ours.items():
        if np.shape(columns) == np.shape(theirs) and np.allclose(columns, theirs, 0, _AGREEMENT):
            return start
    message = f"multipoles does not know what this version's {name} means here, and leaves it unchanged"
    warnings.warn(message, RuntimeWarning, stacklevel=5)
    return None
