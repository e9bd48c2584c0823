"""High-magnification events, where planets are found, and large darkened sources, where the time may jump."""

from functools import partial

import multipoles as mp
import numpy as np
from fits import GAMMAS, head, ours, row
from releases import Curve, compare
from timing import timed, track

PEAKS = 400
PATCHES = 150


def peak(seed: int) -> Curve:
    """100 epochs within 4 rho of a binary's central caustic."""
    random = np.random.default_rng(seed)
    s, q, rho = np.exp(random.uniform(np.log([0.2, 1e-6, 3e-4]), np.log([5, 1e-2, 2e-2]))).tolist()
    u0 = random.uniform(0, 4)
    x, y = track(u0, random.uniform(0, 2 * np.pi), np.linspace(-1, 1, 100) * np.sqrt(16 - u0 * u0))
    # A wide planet draws the caustic away from the host, which is not at the centre of mass.
    centre = (1 / s - s) * q / (1 + q) if s > 1 else 0.0
    return Curve((s, q), x * rho + centre, y * rho, rho)


def peaks() -> None:
    x, y = track(0.05, 0.6, np.linspace(-1.5, 1.5, 20_000))
    point_source, curves = partial(mp.Lens.binary(1.7, 0.2).expand, 0, x, y), list(map(peak, range(PEAKS)))
    head("peaks, Γ", "ours, ns", "in point sources (45, uniform)", "times faster than the last release")
    for gamma in GAMMAS:
        now, _, ratio, _ = compare(curves, gamma, budget=1e-3)
        row(f"{gamma:g}", now, now / (timed(point_source)[0] * 1e9 / len(x)), ratio)


def cliffs() -> None:
    """In each patch, 24 darkened giants that differ by 0.3% cover the same caustics."""
    random, ratios = np.random.default_rng(0), []
    for _ in range(PATCHES):
        s, q, rho, tolerance = np.exp(random.uniform(np.log([0.3, 1e-3, 0.3, 1e-4]), np.log([3, 1, 5, 1e-2])))
        sources = (
            np.append(random.normal(0, random.choice([0, 0.3]), 2), 1) + random.normal(0, 3e-3, (24, 3))
        ) * rho
        times = [
            ours(s, q, x, y, float(radius[0]), GAMMAS[1], float(tolerance), budget=5e-4)[0]
            for x, y, radius in sources[:, :, None]
        ]
        ratios.append(np.mean(times) / np.median(times))
    head(f"{PATCHES} patches of darkened giants", "the largest mean time over the median (2)", "over 2")
    row("", float(max(ratios)), int(np.sum(np.array(ratios) > 2)))


SECTIONS = (peaks, cliffs)
