"""What darkening costs on the epochs that need an integral."""

from functools import partial
from typing import Any

import multipoles as mp
import numpy as np
from fits import BUDGET, CURVES, EPOCHS, GAMMAS, TOLERANCE, head, row
from multipoles import Reals
from timing import in_turn, timed, track

# Two small planets under large sources join the six.
EIGHT = CURVES | {"resonant": (0.99, 7e-5, 6e-3, 1e-3, 0.7, 0.01), "wide": (2.7, 5e-4, 0.04, 4e-3, 0.7, 0.06)}
LAWS = {mp.LAW_QUADRATIC: (0.4, 0.3), mp.LAW_SQUARE_ROOT: (0.1, 0.6), mp.LAW_LOGARITHMIC: (0.7, 0.25)}


def costs(name: str, tolerance: float) -> Reals:
    """The linear law, the dearest other and the centroid over a uniform value; the gradient over its own."""
    s, q, rho, u0, alpha, span = EIGHT[name]
    lens, (x, y) = mp.Lens.binary(s, q), track(u0, alpha, np.linspace(-span, span, EPOCHS))
    exact = lens.magnify_extended(x, y, rho, [0.0], tolerance).outcome == mp.EXACT
    if not exact.any():
        return np.full(4, np.nan)
    sources = x[exact], y[exact], rho
    works: list[Any] = [
        *(partial(lens.magnify, *sources, gamma, tolerance) for gamma in GAMMAS),
        partial(lens.centroid, *sources, 0.4, tolerance),
        partial(lens.gradient, *sources, 0.4, tolerance),
        *(partial(lens.magnify_extended, *sources, [band], tolerance, law) for law, band in LAWS.items()),
    ]
    timings = in_turn(*(partial(timed, work, BUDGET) for work in works))
    uniform, linear, centroid, gradient, *laws = (seconds for seconds, _ in timings)
    return np.array([linear / uniform, max(laws) / uniform, centroid / uniform, gradient / linear])


def darkening() -> None:
    head("over a uniform value", "linear", "other laws", "centroid", "gradient over value", "linear at 1e-5")
    for name in EIGHT:
        loose = costs(name, TOLERANCE)
        if np.isfinite(loose).all():
            row(name, *loose.tolist(), float(costs(name, 1e-5)[0]))
    row("target", 3, 4, 4, "2.5", 4)


SECTIONS = (darkening,)
