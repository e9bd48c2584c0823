"""Makes pyLIMA take its magnifications from this library: `multipoles.pylima.enable()`."""

from __future__ import annotations

import importlib
from typing import Any

from ._arrays import Reals
from ._backend import BackEnd, binary_lens, magnify, require_worked_example
from ._generated import LAW_QUADRATIC, LAW_SQUARE_ROOT
from ._lens import Lens, checked_tolerance

__all__ = ["disable", "enable"]
_BACK_END = BackEnd("pyLIMA")


def enable(tolerance: float = 1e-4) -> None:
    """From now on, the models USBL, FSBL, PSBL and FSPLarge are served within this relative tolerance.

    That holds in pools that are started later too, whether they fork or spawn. A model that this library
    refuses goes to pyLIMA's own code. Raises RuntimeError if its version cannot be served.
    """
    one_mass = Lens([1.0], [0.0])

    # The arguments have pyLIMA's names. Its linear law has the coefficient u, as our quadratic law does.
    def magnification_FSBL(
        separation: Any,
        mass_ratio: float,
        x_source: Any,
        y_source: Any,
        rho: float,
        limb_darkening_coefficient: float,
    ) -> Reals:
        lens, law = binary_lens(separation, mass_ratio), (limb_darkening_coefficient, 0.0)
        return magnify(lens, x_source, y_source, rho, LAW_QUADRATIC, law, tolerance)

    def magnification_USBL(
        separation: Any, mass_ratio: float, x_source: Any, y_source: Any, rho: float
    ) -> Reals:
        return magnification_FSBL(separation, mass_ratio, x_source, y_source, rho, 0.0)

    def magnification_PSBL(separation: Any, mass_ratio: float, x_source: Any, y_source: Any) -> Reals:
        return magnification_FSBL(separation, mass_ratio, x_source, y_source, 0.0, 0.0)

    def magnification_FSPL(
        tau: Any,
        beta: Any,
        rho: float,
        limb_darkening_coefficient: float,
        sqrt_limb_darkening_coefficient: float | None = None,
    ) -> Reals:
        law = limb_darkening_coefficient, sqrt_limb_darkening_coefficient or 0.0
        return magnify(one_mass, tau, beta, rho, LAW_SQUARE_ROOT, law, tolerance)

    def trial() -> None:
        require_worked_example(owner.magnification_USBL([1.7], 0.2, [0.5], [0.0], 0.01)[0], tolerance)

    owner = importlib.import_module("pyLIMA.magnification.magnification_VBB")
    hooks = _BACK_END.hooks(
        owner, magnification_FSBL, magnification_USBL, magnification_PSBL, magnification_FSPL
    )
    _BACK_END.enable(hooks, trial, tolerance=checked_tolerance(tolerance))


def disable() -> None:
    """Gives pyLIMA its own magnifications back."""
    _BACK_END.disable()
