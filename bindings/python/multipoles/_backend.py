"""What the back ends share: replacing another package's functions, in this process and in its workers."""

from __future__ import annotations

import ctypes as ct
import functools
import importlib
import inspect
import multiprocessing
from collections.abc import Callable
from typing import Any

import numpy as np

from . import _workers
from ._arrays import BARE, Reals, one, reals
from ._calls import address, call
from ._errors import Error, report
from ._generated import FLAG_INEXACT
from ._lens import Lens
from ._loader import Options

# By their class or module, and their name.
Attributes = dict[tuple[Any, str], Any]
_OPTIONS_SIZE = ct.sizeof(Options)


class NotServed(Exception):
    """The package's own function must answer."""


def magnify(lens: Lens, x: Any, y: Any, rho: float, law: int, coefficients: Any, tolerance: float) -> Reals:
    """One band of any sign. A source that has no magnification hands the whole curve back to the package."""
    (x, y), band = lens._sources(x, y), reals(coefficients)
    options = Options(_OPTIONS_SIZE, law, 1, 1, band.size, address(band), 0.0, 1)
    options.owner = band  # which must outlive an interrupted call
    a = np.empty(x.shape)
    arguments = lens, x.size, x, y, rho, tolerance, ct.byref(options), a, None, None, None
    require_numbers(
        call("magnify_extended", *arguments, seconds=lens._longest(x, True, tolerance), warn=False), a
    )
    return a


def gradient(lens: Lens, x: Reals, y: Reals, rho: float, gamma: float, tolerance: float) -> Reals:
    """The derivatives in x, y and rho. They are linear in gamma, so that may be outside 0 to 1."""
    if not 0 <= gamma <= 1:
        uniform, dark = (gradient(lens, x, y, rho, end, tolerance) for end in (0.0, 1.0))
        return uniform + gamma * (dark - uniform)
    x, y = lens._sources(x, y)
    a, da = np.empty(x.shape), np.empty((*x.shape, lens.gradient_size()))
    require_numbers(call("gradient", lens, x.size, x, y, rho, gamma, tolerance, a, da, None, warn=False), a)
    return da[..., :3]


def require_numbers(status: int, a: Reals) -> None:
    if status:
        if status < 0 or not np.isfinite(a).all():
            raise NotServed
        report(FLAG_INEXACT)


def binary_lens(s: Any, q: float) -> Lens:
    """The packages may give a separation for each epoch, even if it never changes."""
    if type(s) not in BARE:
        s = np.ravel(s)
        if not (s.size and s[0] > 0 and (s == s[0]).all()):
            return Lens.binary_moving(s, q)
        s = s[0]
    return _still_binary(s, one(q, "q"))


# The data sets of one model share its lens, and so the caustics that it has traced.
_still_binary = functools.lru_cache(1)(Lens.binary)


def sheared_binary(s: Any, q: float, convergence: float, shear: complex) -> tuple[Lens, Any]:
    """The lens and its origin's x. The packages' sheet is on the lighter mass, with the opposite shear."""
    if not q > 0:
        raise NotServed
    masses, places = np.array([1, q]) / (1 + q), np.array([-q, 1]) / (1 + q)
    origin = places[1 if q < 1 else 0]
    positions = np.multiply.outer(s, places - origin)
    return (Lens.moving if np.ndim(s) else Lens)(masses, positions, convergence, -shear), s * origin


def require_signature(package: str, function: Any, name: str, parameters: list[str]) -> None:
    """A version whose function takes other arguments may mean other things by them."""
    if not callable(function) or list(inspect.signature(function).parameters) != parameters:
        raise RuntimeError(
            f"multipoles cannot serve this version of {package}: it has no {name}({', '.join(parameters)})"
        )


def require_worked_example(a: Any, tolerance: float) -> None:
    """For a trial: the magnification of s = 1.7, q = 0.2 and rho = 0.01 at (0.5, 0)."""
    if not abs(a / 6.18223286 - 1) < tolerance + 1e-8:
        raise ValueError(f"a magnification of 6.18223 came out as {a}")


class BackEnd:
    """The attributes of one package that `enable` has replaced."""

    def __init__(self, module: str) -> None:
        self._module = module
        self._originals: Attributes = {}
        # The arguments of the module's `enable`, or None while it is disabled.
        self._settings: dict[str, Any] | None = None

    def original(self, owner: Any, name: str) -> Any:
        """The package's own attribute, or None."""
        if (owner, name) in self._originals:
            return self._originals[owner, name]
        return inspect.getattr_static(owner, name, None)

    def hooks(self, owner: Any, *functions: Callable[..., Any]) -> Attributes:
        """Each function takes the arguments of the package's one of its name, and may raise NotServed."""
        hooks = {}
        for function in functions:
            name, parameters = function.__name__, list(inspect.signature(function).parameters)
            require_signature(self._module, self.original(owner, name), name, parameters)
            hooks[owner, name] = or_else(function, self.original(owner, name))
        return hooks

    def enable(self, replacements: Attributes, trial: Callable[[], None], **settings: Any) -> None:
        """If the trial raises, nothing is changed."""
        before = _exchange(replacements)
        try:
            trial()
        except Exception as error:
            _exchange(before)
            raise RuntimeError(f"multipoles cannot serve this version of {self._module}: {error}") from error
        self._originals = before | self._originals
        self._set(settings)

    def disable(self) -> None:
        _exchange(self._originals)
        self._originals = {}
        self._set(None)

    def _set(self, settings: dict[str, Any] | None) -> None:
        has_changed, self._settings = settings != self._settings, settings
        # Every new process gets a copy of this, and one that is spawned unpickles it before any task.
        inherited = multiprocessing.current_process()._config  # type: ignore[attr-defined]
        inherited[f"multipoles.{self._module}"] = self
        if has_changed:
            _workers.bring_up_to_date()

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (self._module, self._settings)


def _exchange(attributes: Attributes) -> Attributes:
    """Sets them, and returns what was there."""
    before = {(owner, name): inspect.getattr_static(owner, name) for owner, name in attributes}
    for (owner, name), attribute in attributes.items():
        setattr(owner, name, attribute)
    return before


def _restore(module: str, settings: dict[str, Any] | None) -> Any:
    back_end = importlib.import_module(f"multipoles.{module.lower()}")
    if settings is None:
        back_end.disable()
    else:
        back_end.enable(**settings)
    return back_end._BACK_END


def or_else(replacement: Callable[..., Any], original: Callable[..., Any]) -> Callable[..., Any]:
    @functools.wraps(original)
    def serve(*arguments: Any, **keywords: Any) -> Any:
        try:
            return replacement(*arguments, **keywords)
        except (NotServed, Error):
            pass
        return original(*arguments, **keywords)

    return serve
