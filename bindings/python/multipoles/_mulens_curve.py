"""The magnifications of one of MulensModel's curves, and their derivatives."""

from __future__ import annotations

import functools
from typing import Any

import MulensModel
import numpy as np

from ._arrays import Reals
from ._backend import NotServed, binary_lens, gradient, magnify, sheared_binary
from ._generated import LAW_LINEAR
from ._lens import Lens
from ._mulens_windows import Kind, Parts

# The trajectory is all but linear in t_0, so that step can be far above the date's rounding.
_STEP_IN_DAYS = 1e-3
# The step in any other parameter, as a share of its size or of _LEAST_SIZE.
_STEP, _LEAST_SIZE = 1e-5, 1e-3


def observer(curve: Any) -> dict[str, Any]:
    """The rest of a trajectory's arguments. Before version 3, a curve keeps them only in its trajectory."""
    owner = getattr(curve, "trajectory", curve)
    return {
        "parallax": owner.parallax,
        "coords": owner.coords,
        "satellite_skycoord": owner.satellite_skycoord,
    }


def magnification(curve: Any, parts: Parts, tolerance: float) -> Reals:
    lens, x, y = _lens_and_track(curve)
    a = np.empty(len(x))
    for kind, index in parts:
        if kind is Kind.ONE_MASS:
            a[index] = _as_one_mass(curve, index)
        else:
            rho, gamma = _source(curve, kind)
            a[index] = magnify(lens._part(index), x[index], y[index], rho, LAW_LINEAR, gamma, tolerance)
    return a


def partials(curve: Any, parts: Parts, tolerance: float) -> Reals:
    """The derivatives in x, y and rho, on the last axis."""
    lens, x, y = _lens_and_track(curve)
    da = np.empty((len(x), 3))
    for kind, index in parts:
        if kind is Kind.ONE_MASS:
            raise NotServed
        da[index] = gradient(lens, x[index], y[index], *_source(curve, kind), tolerance)
    return da


def derivatives(curve: Any, parts: Parts, names: list[str], tolerance: float) -> dict[str, Reals]:
    """In the parameters of one mass. Each may move the source, and with t_star its radius too."""
    da = partials(curve, parts, tolerance)
    return {name: (da * _rates(curve, name)).sum(axis=1) for name in names}


def _rates(curve: Any, name: str) -> Reals:
    """The derivatives of x, y and rho in one parameter, by differences of the package's own trajectory."""
    given = curve.parameters.parameters
    if name not in given:
        return np.zeros(3)
    value = getattr(curve.parameters, name)
    step = _STEP_IN_DAYS if name == "t_0" else _STEP * max(abs(value), _LEAST_SIZE)

    def source_at(changed: float) -> Reals:
        parameters = MulensModel.ModelParameters(given | {name: changed})
        track = MulensModel.Trajectory(curve.times, parameters=parameters, **observer(curve))
        return np.column_stack(np.broadcast_arrays(track.x, track.y, _radius(parameters)))

    above, below = value + step, value - step
    rates: Reals = (source_at(above) - source_at(below)) / (above - below)
    return rates


def _radius(parameters: Any) -> float:
    return parameters.rho if parameters.is_finite_source() else 0.0


def _source(curve: Any, kind: Kind) -> tuple[float, float]:
    """rho and gamma."""
    rho = 0.0 if kind is Kind.POINT else _radius(curve.parameters)
    return rho, (curve._gamma or 0.0) if kind is Kind.DARKENED else 0.0


def _as_one_mass(curve: Any, index: Any) -> Any:
    """Where that mass stands differs between versions, so the package answers."""
    where = observer(curve)
    if where["satellite_skycoord"] is not None:
        where["satellite_skycoord"] = where["satellite_skycoord"][index]
    part = MulensModel.MagnificationCurve(curve.times[index], curve.parameters, **where)
    # The finite method has no epoch. Without one, the package would warn of a rho that is not used.
    part.set_magnification_methods([-2.0, "VBBL", -1.0], "point_source_point_lens")
    return type(part).get_binary_lens_magnification.__wrapped__(part)


def _lens_and_track(curve: Any) -> tuple[Lens, Reals, Reals]:
    parameters = curve.parameters
    track = getattr(curve, "trajectory", None) or MulensModel.Trajectory(
        curve.times, parameters=parameters, **observer(curve)
    )
    given = parameters.parameters
    sheet = given.get("convergence_K", 0.0), given.get("shear_G", 0j)
    if parameters.n_lenses == 1:
        return _one_mass(*sheet), track.x, track.y
    s, q = parameters.get_s(curve.times), parameters.q
    if not parameters.is_external_mass_sheet:
        return binary_lens(s, q), track.x, track.y
    lens, origin = sheared_binary(s, q, *sheet)
    return lens, track.x - origin, track.y


@functools.lru_cache(1)
def _one_mass(convergence: float, shear: complex) -> Lens:
    return Lens([1.0], [0.0], convergence, -shear)
