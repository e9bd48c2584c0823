"""What the back ends share: replacing another package's functions, in this process and in its workers."""

from __future__ import annotations

import functools
import importlib
import inspect
import multiprocessing
from collections.abc import Callable
from typing import Any

import numpy as np

from ._arrays import Reals
from ._errors import Error, report
from ._generated import FLAG_INEXACT
from ._lens import Lens, checked_tolerance


class NotServed(Exception):
    """The package's own function must answer."""


def magnify(lens: Lens, x: Any, y: Any, rho: float, law: int, coefficients: Any, tolerance: float) -> Reals:
    """One band of any sign. A source that has no magnification hands the whole curve back to the package."""
    result = lens._extended(x, y, rho, [coefficients], tolerance, law, allow_negative=True, warn=False)
    if (result.outcome < 0).any():
        if not np.isfinite(result.a).all():
            raise NotServed
        report(FLAG_INEXACT)
    return result.a[..., 0]


def binary_lens(s: Any, q: float) -> Lens:
    """Both packages give a separation for each epoch, even if it never changes."""
    s = np.ravel(s)
    return Lens.binary(s[0], q) if s.size and s[0] > 0 and (s == s[0]).all() else Lens.binary_moving(s, q)


def require_signature(package: str, function: Any, name: str, parameters: list[str]) -> None:
    """A version whose function takes other arguments may mean other things by them."""
    if not callable(function) or list(inspect.signature(function).parameters) != parameters:
        raise RuntimeError(
            f"multipoles cannot serve this version of {package}: it has no {name}({', '.join(parameters)})"
        )


class BackEnd:
    """The functions of one package that `enable` has replaced."""

    def __init__(self, module: str) -> None:
        self._module = module
        self._originals: dict[tuple[Any, str], Any] = {}
        self.tolerance: float | None = None

    def enable(self, owner: Any, replacements: dict[str, Callable[..., Any]], tolerance: float) -> None:
        """Each replacement takes the arguments of the function of its name, and may raise NotServed."""
        checked_tolerance(tolerance)
        for name, replacement in replacements.items():
            parameters = list(inspect.signature(replacement).parameters)
            require_signature(self._module, getattr(owner, name, None), name, parameters)
        for name, replacement in replacements.items():
            original = self._originals.setdefault((owner, name), getattr(owner, name))
            setattr(owner, name, _or_else(replacement, original))
        self._set(tolerance)

    def disable(self) -> None:
        for (owner, name), original in self._originals.items():
            setattr(owner, name, original)
        self._originals.clear()
        self._set(None)

    def _set(self, tolerance: float | None) -> None:
        self.tolerance = tolerance
        # Every new process gets a copy of this, and one that is spawned unpickles it before any task.
        settings = multiprocessing.current_process()._config  # type: ignore[attr-defined]
        settings[f"multipoles.{self._module}"] = self

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (self._module, self.tolerance)


def _restore(module: str, tolerance: float | None) -> Any:
    back_end = importlib.import_module(f"multipoles.{module.lower()}")
    if tolerance is None:
        back_end.disable()
    else:
        back_end.enable(tolerance)
    return back_end._BACK_END


def _or_else(replacement: Callable[..., Any], original: Callable[..., Any]) -> Callable[..., Any]:
    @functools.wraps(original)
    def serve(*arguments: Any, **keywords: Any) -> Any:
        try:
            return replacement(*arguments, **keywords)
        except (NotServed, Error):
            pass
        return original(*arguments, **keywords)

    return serve
