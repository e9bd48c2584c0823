"""Makes VBMicrolensing and VBBinaryLensing take their magnifications from this library.

import multipoles.vbmicrolensing
multipoles.vbmicrolensing.enable()
"""

from __future__ import annotations

import functools
import importlib
import importlib.util
from collections.abc import Callable
from typing import Any

from . import _vbm_methods, _vbm_native
from ._backend import Attributes, BackEnd, NotServed, or_else, require_worked_example
from ._errors import report
from ._generated import FLAG_INEXACT, LAW_LINEAR
from ._vbm_curves import light_curve
from ._vbm_models import CURVES, numbers
from ._vbm_native import NAMES, READABLE, class_of, known, own_methods, settings_of

__all__ = ["disable", "enable"]
_BACK_END = BackEnd("VBMicrolensing")
# Each has a class of its own name.
PACKAGES = "VBMicrolensing", "VBBinaryLensing"
# A method with one of these in its name may change the object's fields.
_CHANGES_FIELDS = "Mag", "LightCurve", "Xallarap", "Contours"
_Method = Callable[..., Any]


def enable() -> None:
    """From now on, the magnification methods and the usual light curves of both classes are served.

    That holds for objects that exist already, and in pools that are started later. Each object's own Tol,
    RelTol, a1, a2 and astrometry rule. A model that this library refuses goes to the class's own code, and so
    does a geometry that was set before this call. Raises ImportError if neither package is
    installed, and RuntimeError if a version cannot be served.
    """
    installed = [name for name in PACKAGES if importlib.util.find_spec(name)] or PACKAGES[:1]
    owners = [getattr(importlib.import_module(name), name) for name in installed]
    replacements = {key: value for owner in owners for key, value in _replacements(owner).items()}
    _BACK_END.enable(replacements, functools.partial(_trial, owners))


def disable() -> None:
    """Gives the classes their own magnifications back."""
    _BACK_END.disable()
    for key in list(known):
        _vbm_native.forget(key)


def _original(owner: type, name: str) -> Any:
    """As a plain function."""
    return _BACK_END.original(owner, name).__get__(None, owner)


def _replacements(owner: type) -> Attributes:
    new: dict[str, Any] = _vbm_native.methods(owner, _Otherwise)
    # The class's own methods, which tell us of what they change.
    own = {
        name: _watched(name, _original(owner, name))
        for name in vars(owner)
        if any(word in name for word in _CHANGES_FIELDS)
    }
    own_methods[owner] = own
    for name, method in own.items():
        if name in CURVES:
            new[name] = or_else(functools.partial(light_curve, name, method), method)
        elif name not in NAMES:
            served = getattr(_vbm_methods, name, None)
            new[name] = or_else(served, method) if served else method
    for name in set(READABLE) & set(vars(owner)):
        new[name] = _watched_field(name, _original(owner, name))
    for name, watch in _WATCHES.items():
        if name in vars(owner):
            new[name] = _followed_by(watch, _original(owner, name))
    return {(owner, name): attribute for name, attribute in new.items() if name in vars(owner)}


class _Otherwise:
    """What the compiled methods call when they have no plain answer."""

    @staticmethod
    def declined(number: int, vbm: Any, arguments: tuple[Any, ...]) -> Any:
        owner, name = class_of(vbm), NAMES[number]
        method = vars(owner)[name]
        # A method that was bound while we were enabled may be called afterwards.
        if id(vbm) in known or method is _BACK_END.original(owner, name):
            return own_methods[owner][name](vbm, *arguments)
        settings_of(vbm)
        return method(vbm, *arguments)

    @staticmethod
    def inexact(a: float) -> float:
        report(FLAG_INEXACT)
        return a


def _followed_by(watch: _Method, original: _Method) -> _Method:
    @functools.wraps(original)
    def method(vbm: Any, *arguments: Any, **keywords: Any) -> Any:
        result = original(vbm, *arguments, **keywords)
        watch(vbm, *arguments, *keywords.values())
        return result

    return method


def _watched(name: str, original: _Method) -> _Method:
    sets_geometry = name.startswith("Triple") or name == "LightCurve"

    def read_again(vbm: Any, *_: Any) -> None:
        if settings := known.get(id(vbm)):
            settings.read(vbm)
            if sets_geometry:
                settings.set_geometry(None)

    return _followed_by(read_again, original)


def _watched_field(name: str, original: Any) -> property:
    get, put = original.fget, original.fset

    def write(vbm: Any, value: Any) -> None:
        put(vbm, value)
        if settings := known.get(id(vbm)):
            setattr(settings.fields, name, get(vbm))

    return property(get, write, doc=original.__doc__)


def _note_new(vbm: Any) -> None:
    settings_of(vbm, LAW_LINEAR)


def _note_law(vbm: Any, law: Any) -> None:
    settings_of(vbm, int(law)).fields.law = int(law)


def _note_geometry(vbm: Any, parameters: Any) -> None:
    settings = settings_of(vbm)
    try:
        x, y, masses = numbers(parameters).reshape(-1, 3).T
        settings.set_geometry(_vbm_methods.scaled_lens(masses, x + 1j * y))
    except (NotServed, ValueError):
        settings.set_geometry(None)


_WATCHES: dict[str, _Method] = {
    "__init__": _note_new,
    "SetLDprofile": _note_law,
    "SetLensGeometry": _note_geometry,
}


def _trial(owners: list[type]) -> None:
    for owner in owners:
        vbm = owner()
        vbm.Tol, vbm.RelTol = 0.0, 1e-6
        require_worked_example(vbm.BinaryMag2(1.7, 0.2, 0.5, 0.0, 0.01), vbm.RelTol)
