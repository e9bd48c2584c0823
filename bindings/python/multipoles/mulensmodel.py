"""Makes MulensModel take its magnifications from this library: `multipoles.mulensmodel.enable()`."""

from __future__ import annotations

from typing import Any

import numpy as np

from ._arrays import Reals
from ._backend import BackEnd, NotServed, binary_lens, magnify, require_signature, require_worked_example
from ._generated import LAW_LINEAR
from ._lens import Lens, checked_tolerance

__all__ = ["disable", "enable"]
_BACK_END = BackEnd("MulensModel")
_CURVE = ["self", "times", "parameters", "parallax", "coords", "satellite_skycoord", "gamma"]


def enable(tolerance: float = 1e-4) -> None:
    """From now on, every binary lens, finite source or shear is served within this relative tolerance.

    That holds in pools that are started later too, whether they fork or spawn. Windows and the names of
    methods are ignored. A model that this library refuses goes to MulensModel's own code. Raises
    RuntimeError if the installed version of MulensModel cannot be served.
    """
    import MulensModel

    def get_binary_lens_magnification(self: Any) -> Reals:
        if self.parameters.n_lenses != 2:
            raise NotServed
        return _magnify(MulensModel, self, tolerance)

    def get_point_lens_magnification(self: Any) -> Reals:
        parameters = self.parameters
        if parameters.n_lenses != 1 or not (
            parameters.is_finite_source() or parameters.is_external_mass_sheet
        ):
            raise NotServed
        return _magnify(MulensModel, self, tolerance)

    curve = MulensModel.MagnificationCurve
    require_signature("MulensModel", curve.__init__, "MagnificationCurve", _CURVE)
    if "_gamma" not in curve.__init__.__code__.co_names:
        raise RuntimeError("multipoles cannot serve this version of MulensModel: its curves keep no _gamma")
    hooks = _BACK_END.hooks(curve, get_binary_lens_magnification, get_point_lens_magnification)
    _BACK_END.enable(hooks, lambda: _trial(MulensModel, tolerance), tolerance=checked_tolerance(tolerance))


def disable() -> None:
    """Gives MulensModel its own magnifications back."""
    _BACK_END.disable()


def _trial(package: Any, tolerance: float) -> None:
    """Versions differ in the direction of the source, so it tries both sides of the lens."""
    model = package.Model({"t_0": 0, "u_0": 0, "t_E": 1, "s": 1.7, "q": 0.2, "alpha": 0, "rho": 0.01})
    model.set_magnification_methods([-1, "VBBL", 1])
    require_worked_example(max(model.get_magnification([-0.5, 0.5])), tolerance)


def _magnify(package: Any, curve: Any, tolerance: float) -> Reals:
    parameters = curve.parameters
    trajectory = package.Trajectory(
        curve.times,
        parameters=parameters,
        parallax=curve.parallax,
        coords=curve.coords,
        satellite_skycoord=curve.satellite_skycoord,
    )
    lens, origin = _lens(parameters, curve.times)
    rho = parameters.rho if parameters.is_finite_source() else 0.0
    return magnify(lens, trajectory.x - origin, trajectory.y, rho, LAW_LINEAR, curve._gamma or 0.0, tolerance)


def _lens(parameters: Any, times: Reals) -> tuple[Lens, Any]:
    """The lens, and the x of its origin. A sheet is centred on the lighter mass, with the opposite shear."""
    given = parameters.parameters
    sheet = given.get("convergence_K", 0.0), -given.get("shear_G", 0j)
    if parameters.n_lenses == 1:
        return Lens([1.0], [0.0], *sheet), 0.0
    s, q = parameters.get_s(times), parameters.q
    if not parameters.is_external_mass_sheet:
        return binary_lens(s, q), 0.0
    if not q > 0:
        raise NotServed
    masses, places = np.array([1, q]) / (1 + q), np.array([-q, 1]) / (1 + q)
    origin = places[1 if q < 1 else 0]
    positions = np.multiply.outer(s, places - origin)
    return (Lens.moving if np.ndim(s) else Lens)(masses, positions, *sheet), s * origin
