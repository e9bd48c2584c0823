"""The lens and the source's track of each of VBMicrolensing's light curves, as its manual defines them."""

from __future__ import annotations

import cmath
import math
import struct
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from . import _orbit
from ._arrays import Complexes, Reals, reals
from ._backend import NotServed, binary_lens
from ._lens import Lens
from ._vbm_methods import scaled_lens
from ._vbm_native import ONE_MASS

# A circular orbit with no velocity in depth would be infinitely deep. The class gives it this one.
_LEAST_RATE_IN_DEPTH = 1e-8


class Epochs(NamedTuple):
    vbm: Any
    times: Reals
    # The manual leaves this open, and versions differ.
    orbit_starts_at_t0_par: bool


class Model(NamedTuple):
    lens: Lens
    sources: Complexes
    rho: float
    # Of a binary that orbits.
    separations: Reals | None = None
    # Of a triple: x, y and the mass of each.
    geometry: list[float] | None = None


def numbers(values: Any) -> Reals:
    """It takes a list in half of numpy's time."""
    try:
        if type(values) is list:
            return np.frombuffer(bytearray(struct.pack(f"{len(values)}d", *values)))
        array = reals(values)
    except (struct.error, TypeError, ValueError):
        raise NotServed from None
    if array.ndim != 1:
        raise NotServed
    return array


def _track(epochs: Epochs, u0: float, log_te: float, t0: float, parallax: list[float]) -> Complexes:
    """At alpha = 0. The object has the ephemerides, so with parallax it finds the track."""
    if not parallax:
        return np.add((t0 - epochs.times) * math.exp(-log_te), -1j * u0, dtype=np.complex128)
    _, y1, y2 = epochs.vbm.PSPLLightCurveParallax([u0, log_te, t0, *parallax], epochs.times.tolist())[:3]
    if len(y1) != len(epochs.times):
        raise NotServed
    return numbers(y1) + 1j * numbers(y2)


def one_mass(epochs: Epochs, p: list[float]) -> Model:
    u0, log_te, t0, log_rho, *parallax = p
    track = _track(epochs, u0 if parallax else math.exp(u0), log_te, t0, parallax)
    return Model(ONE_MASS, track, math.exp(log_rho))


def _turned_track(epochs: Epochs, p: list[float], parallax: list[float]) -> tuple[Complexes, float]:
    """The track and rho. Every curve of several masses begins with the same seven parameters."""
    u0, alpha, log_rho, log_te, t0 = p[2:7]
    return _track(epochs, u0, log_te, t0, parallax) * cmath.exp(1j * alpha), math.exp(log_rho)


def binary(epochs: Epochs, p: list[float]) -> Model:
    return Model(binary_lens(math.exp(p[0]), math.exp(p[1])), *_turned_track(epochs, p, p[7:]))


def wide_binary(epochs: Epochs, p: list[float]) -> Model:
    """The track is measured from the caustic of the second mass."""
    s, q, model = math.exp(p[0]), math.exp(p[1]), binary(epochs, p)
    return model._replace(sources=model.sources + max(s - 1 / s, 0) / (1 + q))


def triple(epochs: Epochs, p: list[float]) -> Model:
    """The origin is the centre of mass of the first two, and the third is placed from the first."""
    s12, q2, s13, q3 = map(math.exp, (p[0], p[1], p[7], p[8]))
    first = -s12 * q2 / (1 + q2)
    masses, places = [1, q2, q3], [first, first + s12, first + s13 * cmath.exp(1j * p[9])]
    geometry = [part for mass, z in zip(masses, places) for part in (z.real, z.imag, mass)]
    return Model(scaled_lens(masses, places), *_turned_track(epochs, p, p[10:]), geometry=geometry)


def circular_orbit(epochs: Epochs, p: list[float]) -> Model:
    along, across, deep = p[9:]
    if not (along or across or deep):
        return binary(epochs, p[:9])._replace(separations=np.full(len(epochs.times), math.exp(p[0])))
    if abs(deep) < _LEAST_RATE_IN_DEPTH:
        deep = _LEAST_RATE_IN_DEPTH
    # On a circle, the velocity is at right angles to the separation.
    return keplerian_orbit(epochs, [*p[:9], along, across, deep, -along / deep, 1.0])


def keplerian_orbit(epochs: Epochs, p: list[float]) -> Model:
    vbm, times, (log_te, t0) = epochs.vbm, epochs.times, p[5:7]
    if getattr(vbm, "t_in_HJD", True):
        elapsed = times - t0
    else:
        # The object adds the light's travel time, which its track shows if there is no parallax.
        elapsed = _track(epochs, 0.0, log_te, t0, [0.0, 0.0]).real * -math.exp(log_te)
    if epochs.orbit_starts_at_t0_par and vbm.t0_par_fixed > 0:
        elapsed = elapsed + (t0 - vbm.t0_par)
    separation = _orbit.on_the_sky(elapsed, p[12], (p[9], p[10], p[11]), p[13])
    (track, rho), size = _turned_track(epochs, p, p[7:9]), reals(abs(separation))
    s = math.exp(p[0]) * size
    return Model(Lens.binary_moving(s, math.exp(p[1])), track * separation / size, rho, s)


# Where an orbit has that parameter.
RATE_IN_DEPTH = 11
# Each curve's model, and parameters that leave the source far from any caustic. NaN stands for t0.
_BINARY = [0.2, 0.7, 2.5, 0.6, -6.0, 2.0, math.nan]
_PARALLAX, _THIRD, _RATES = [0.2, -0.3], [-0.3, -1.0, 2.0], [0.02, 0.03, 0.025]
CURVES: dict[str, tuple[Callable[[Epochs, list[float]], Model], list[float]]] = {
    "ESPLLightCurve": (one_mass, [0.9, 2.0, math.nan, -6.0]),
    "ESPLLightCurveParallax": (one_mass, [2.5, 2.0, math.nan, -6.0, *_PARALLAX]),
    "BinaryLightCurve": (binary, _BINARY),
    "BinaryLightCurveW": (wide_binary, _BINARY),
    "BinaryLightCurveParallax": (binary, _BINARY + _PARALLAX),
    "BinaryLightCurveOrbital": (circular_orbit, _BINARY + _PARALLAX + _RATES),
    "BinaryLightCurveKepler": (keplerian_orbit, _BINARY + _PARALLAX + _RATES + [0.4, 1.3]),
    "TripleLightCurve": (triple, _BINARY + _THIRD),
    "TripleLightCurveParallax": (triple, _BINARY + _THIRD + _PARALLAX),
}
