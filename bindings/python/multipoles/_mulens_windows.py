"""Which kind of source each epoch of one of MulensModel's curves gets."""

from __future__ import annotations

import enum
import warnings
from typing import Any

import numpy as np

from ._backend import NotServed


class Kind(enum.Enum):
    POINT = enum.auto()
    UNIFORM = enum.auto()
    DARKENED = enum.auto()
    # A point source behind one mass, in place of the binary.
    ONE_MASS = enum.auto()


# Each kind of source, with an index of its epochs.
Parts = list[tuple[Kind, Any]]

_KINDS = {
    "point_source": Kind.POINT,
    "point_source_wm95": Kind.POINT,
    "point_source_point_lens": Kind.ONE_MASS,
    "finite_source_uniform_gould94": Kind.UNIFORM,
    "finite_source_uniform_gould94_direct": Kind.UNIFORM,
    "finite_source_uniform_wittmao94": Kind.UNIFORM,
    "finite_source_uniform_lee09": Kind.UNIFORM,
    "finite_source_ld_yoo04": Kind.DARKENED,
    "finite_source_ld_yoo04_direct": Kind.DARKENED,
    "finite_source_ld_wittmao94": Kind.DARKENED,
    "finite_source_ld_lee09": Kind.DARKENED,
    "quadrupole": Kind.DARKENED,
    "hexadecapole": Kind.DARKENED,
    "vbm": Kind.DARKENED,
    "vbbl": Kind.DARKENED,
    "adaptive_contouring": Kind.DARKENED,
}
_FINITE = {Kind.UNIFORM, Kind.DARKENED}
_ADVICE = "To keep your choice of methods, call multipoles.mulensmodel.enable(windows=True)."


def _kinds(curve: Any) -> list[Kind | None]:
    """Of the default method and then of each window. A method that is not known has None."""
    names = [curve._default_method or "point_source", *curve._methods_names]
    return [_KINDS.get(name.lower()) for name in names]


def _by_window(curve: Any, kinds: list[Kind | None]) -> Parts:
    """The package is left to refuse a method that is not known."""
    edges = () if curve._methods_epochs is None else curve._methods_epochs
    window = np.searchsorted(edges, curve.times)
    window[window == len(edges)] = 0
    parts = []
    for kind in dict.fromkeys(kinds):
        if (index := np.array([each is kind for each in kinds])[window]).any():
            if kind is None:
                raise NotServed
            parts.append((kind, index))
    return parts


def as_chosen(curve: Any) -> Parts:
    """Each window keeps its kind of source. The package is left to refuse one that the model lacks."""
    parts, parameters = _by_window(curve, _kinds(curve)), curve.parameters
    for kind, _ in parts:
        if kind in _FINITE and not parameters.is_finite_source():
            raise NotServed
        if kind is Kind.ONE_MASS and (parameters.n_lenses == 1 or parameters.is_external_mass_sheet):
            raise NotServed
    if parameters.is_finite_source():
        curve._check_for_finite_source_method()
    return parts


def whole_model(curve: Any, said: set[str]) -> Parts:
    """Every epoch gets the model's source. Warns of an overridden choice, unless it has `said` so."""
    kinds, message = _kinds(curve), ""
    if None in kinds:
        _by_window(curve, kinds)
    elif Kind.ONE_MASS in kinds:
        message = "The method point_source_point_lens is ignored: every epoch gets the whole lens."
    elif curve.parameters.is_finite_source() and _FINITE.isdisjoint(kinds):
        message = "This model has a rho and no finite-source method, but every epoch gets a finite source."
    if message and message not in said:
        said.add(message)
        warnings.warn(f"{message} {_ADVICE}", UserWarning, stacklevel=2)
    return [(Kind.DARKENED, slice(None))]
