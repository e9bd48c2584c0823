"""Gravitational microlensing magnifications, within the tolerance that you ask for or else flagged.

    binary(s, q, x, y, rho)     a binary lens, for one source or a whole light curve
    single(u, rho)              one mass
    Lens                        any masses, still or moving: magnifications, derivatives, centroids, caustics
    Lens.map(rho)               for a grid search: many light curves across one lens
    hexadecapole(Wk, rho, Gamma), quadrupole, mu, totals     the series of Cassan (2017), from your own W_k
    vbmicrolensing.enable(), mulensmodel.enable(), pylima.enable()     send those packages' work here
    jax                         the same magnifications as differentiable JAX functions

Lengths are in Einstein radii. A refused call raises Error, and a flagged one warns with FlagWarning.

The library is the one that MULTIPOLES_LIBRARY names; else the one in this package, or installed or built
beside it; else the one on the system's path.
"""

import importlib
from types import ModuleType

from . import _generated
from ._arrays import Complexes, Outcomes, Points, Reals
from ._epochs import binary, single
from ._errors import Error, FlagWarning
from ._generated import *  # noqa: F403
from ._lens import Lens, Result
from ._loader import library as _library  # noqa: F401
from ._loader import simd_level, status_message, version
from ._map import Map
from ._series import gamma_from_u, hexadecapole, moments, mu, quadrupole, taylor, totals

__version__ = version()
__all__ = [
    "Complexes",
    "Error",
    "FlagWarning",
    "Lens",
    "Map",
    "Outcomes",
    "Points",
    "Reals",
    "Result",
    "binary",
    "gamma_from_u",
    "hexadecapole",
    "moments",
    "mu",
    "quadrupole",
    "simd_level",
    "single",
    "status_message",
    "taylor",
    "totals",
    "version",
]
__all__ += [name for name in vars(_generated) if name.isupper() and not name.startswith("_")]

# Pickles name a class by its module, and must outlive any change of these files.
Error.__module__ = FlagWarning.__module__ = Lens.__module__ = Map.__module__ = Result.__module__ = __name__


def __getattr__(name: str) -> ModuleType:
    """These modules load on first use, so that none of their packages is needed until then."""
    if name not in ("jax", "mulensmodel", "pylima", "vbmicrolensing"):
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return importlib.import_module(f"{__name__}.{name}")
