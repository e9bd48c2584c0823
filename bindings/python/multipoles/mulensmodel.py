"""Makes MulensModel take its magnifications from this library: `multipoles.mulensmodel.enable()`."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import Any

from . import _mulens_windows
from ._arrays import Reals
from ._backend import Attributes, BackEnd, NotServed, require_signature, require_worked_example
from ._lens import checked_tolerance
from ._mulens_windows import Parts

__all__ = ["disable", "enable"]
_BACK_END = BackEnd("MulensModel")
_CURVE = ["self", "times", "parameters", "parallax", "coords", "satellite_skycoord", "gamma"]


def enable(tolerance: float = 1e-4, *, windows: bool = False) -> None:
    """From now on, every binary lens, finite source or shear is served within this relative tolerance.

    That holds for the gradient of chi^2, and in pools that are started later, whether they fork or spawn.
    A model with a rho gets a finite source at every epoch, unless `windows` keeps each window's kind of
    source: point, uniform or darkened. A model that this library refuses goes to MulensModel's own code.
    Raises RuntimeError if the installed version of MulensModel cannot be served.
    """
    import MulensModel

    curve = MulensModel.MagnificationCurve
    require_signature("MulensModel", curve.__init__, "MagnificationCurve", _CURVE)
    if "_gamma" not in curve.__init__.__code__.co_names:
        raise RuntimeError("multipoles cannot serve this version of MulensModel: its curves keep no _gamma")
    parts = (
        _mulens_windows.as_chosen if windows else functools.partial(_mulens_windows.whole_model, said=set())
    )
    hooks = _magnification_hooks(MulensModel, parts, tolerance) | _gradient_hooks(
        MulensModel, parts, tolerance
    )
    trial = functools.partial(_trial, MulensModel, tolerance)
    _BACK_END.enable(hooks, trial, tolerance=checked_tolerance(tolerance), windows=bool(windows))


def disable() -> None:
    """Gives MulensModel its own magnifications back."""
    _BACK_END.disable()


def _require_one_mass_to_serve(parameters: Any) -> None:
    """A point source behind one bare mass is a closed form in the package too."""
    if parameters.n_lenses != 1 or not (parameters.is_finite_source() or parameters.is_external_mass_sheet):
        raise NotServed


def _magnification_hooks(package: Any, parts: Callable[[Any], Parts], tolerance: float) -> Attributes:
    from ._mulens_curve import magnification

    set_methods = _BACK_END.original(package.MagnificationCurve, "set_magnification_methods")

    def set_magnification_methods(self: Any, methods: Any, default_method: Any) -> None:
        # Version 3 lists every epoch's method here, which takes longer than our magnifications. It makes that
        # list again if it needs one.
        times, self.times = self.times, self.times[:0]
        try:
            set_methods(self, methods, default_method)
        finally:
            self.times = times
        if hasattr(self, "_methods_indices"):
            self._methods_for_epochs = self._methods_indices = None

    def get_binary_lens_magnification(self: Any) -> Reals:
        if self.parameters.n_lenses != 2:
            raise NotServed
        return magnification(self, parts(self), tolerance)

    def get_point_lens_magnification(self: Any) -> Reals:
        _require_one_mass_to_serve(self.parameters)
        return magnification(self, parts(self), tolerance)

    hooks = set_magnification_methods, get_binary_lens_magnification, get_point_lens_magnification
    return _BACK_END.hooks(package.MagnificationCurve, *hooks)


def _gradient_hooks(package: Any, parts: Callable[[Any], Parts], tolerance: float) -> Attributes:
    """The derivatives are a curve's from version 3 on, and a FitData's before."""
    from ._mulens_curve import derivatives, observer, partials

    def curve_of(owner: Any) -> Any:
        if isinstance(owner, package.MagnificationCurve):
            _require_one_mass_to_serve(owner.parameters)
            return owner
        model = owner.model
        _require_one_mass_to_serve(model.parameters)
        if model.n_sources != 1:
            raise NotServed
        where = observer(owner.get_dataset_trajectory())
        curve = package.MagnificationCurve(owner.dataset.time, model.parameters, gamma=owner.gamma, **where)
        curve.set_magnification_methods(model._methods, model._default_magnification_method)
        return curve

    def get_d_A_d_params(self: Any, parameters: list[str]) -> dict[str, Reals]:
        curve = curve_of(self)
        return derivatives(curve, parts(curve), parameters, tolerance)

    def get_d_A_d_params_for_point_lens_model(self: Any, parameters: list[str]) -> dict[str, Reals]:
        return get_d_A_d_params(self, parameters)

    def get_d_A_d_rho(self: Any) -> Reals:
        curve = curve_of(self)
        return partials(curve, parts(curve), tolerance)[:, 2]

    if hasattr(package.MagnificationCurve, "get_d_A_d_params"):
        return _BACK_END.hooks(package.MagnificationCurve, get_d_A_d_params, get_d_A_d_rho)
    return _BACK_END.hooks(package.FitData, get_d_A_d_params_for_point_lens_model, get_d_A_d_rho)


def _trial(package: Any, tolerance: float) -> None:
    """Versions differ in the direction of the source, so it tries both sides of the lens."""
    model = package.Model({"t_0": 0, "u_0": 0, "t_E": 1, "s": 1.7, "q": 0.2, "alpha": 0, "rho": 0.01})
    model.set_magnification_methods([-1, "VBBL", 1])
    require_worked_example(max(model.get_magnification([-0.5, 0.5])), tolerance)
