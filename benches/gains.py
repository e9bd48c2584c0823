"""What this version gains over the last release: on peaks, in the wings, across caustics and elsewhere."""

from collections.abc import Callable
from functools import partial
from typing import Any

import multipoles as mp
import numpy as np
from darkening import EIGHT
from fits import BUDGET, EPOCHS, GAMMAS, head, row
from releases import Curve, Masses, compare
from timing import track

COLUMNS = "ns", "the last release, ns", "times faster", "the worst curve", "target"
PEAKS, WINGS, EVENTS = 300, 60, 150
TRIPLE = Masses(np.array([0.75, 0.2, 0.05]), np.array([-0.25, 0.85, 0.35 + 0.9j]))


def log_uniform(random: np.random.Generator, low: float, high: float) -> float:
    return float(np.exp(random.uniform(np.log(low), np.log(high))))


def direction(random: np.random.Generator) -> complex:
    return complex(np.exp(2j * np.pi * random.random()))


def planets(count: int, random: np.random.Generator, sheared: bool = False) -> Masses:
    """Round a host of unit mass at the origin."""
    masses = [log_uniform(random, 1e-6, 3e-3) for _ in range(count)]
    positions = [log_uniform(random, 0.25, 4) * direction(random) for _ in range(count)]
    shear = sheared * log_uniform(random, 1e-5, 1e-3) * direction(random)
    return Masses(np.array([1, *masses]), np.array([0, *positions]), shear)


def peak(seed: int, count: int, sheared: bool) -> Curve:
    """100 epochs within 4 rho of the central caustic."""
    random = np.random.default_rng(seed)
    lens, rho, u0 = planets(count, random, sheared), log_uniform(random, 3e-4, 0.02), random.uniform(0, 4)
    x, y = track(u0, random.uniform(0, 2 * np.pi), np.linspace(-1, 1, 100) * np.sqrt(16 - u0 * u0))
    centre = np.sum(lens.masses * lens.positions / np.maximum(abs(lens.positions) ** 2, 1))
    return Curve(lens, x * rho + centre.real, y * rho + centre.imag, rho)


def any_peak() -> None:
    head(f"{PEAKS} peaks", "call", "Γ", *COLUMNS)
    for name, count, sheared, call, gamma, target in [
        ("one planet", 1, False, "magnify", 0.0, "0.9"),
        ("one planet", 1, False, "magnify", 0.4, "0.85"),
        ("two planets", 2, False, "magnify", 0.0, "4"),
        ("two planets", 2, False, "magnify", 0.4, "6"),
        ("one planet and shear", 1, True, "magnify", 0.4, "6"),
        ("one planet", 1, False, "centroid", 0.4, "4"),
        ("two planets", 2, False, "centroid", 0.4, "4"),
        ("one planet", 1, False, "gradient", 0.4, "4"),
        ("two planets", 2, False, "gradient", 0.4, "4"),
    ]:
        curves = [peak(seed, count, sheared) for seed in range(PEAKS)]
        row(name, call, f"{gamma:g}", *compare(curves, gamma, call), target)


def close_binary(random: np.random.Generator) -> tuple[float, float]:
    return log_uniform(random, 0.2, 0.8), log_uniform(random, 0.1, 1)


def wings() -> None:
    """A survey's epochs from 4 to 40 Einstein radii out, on either side."""
    head(f"{WINGS} pairs of wings", *COLUMNS)
    tau = np.linspace(4, 40, 5000)
    rows: list[tuple[str, Callable[[np.random.Generator], Any], str]] = [
        ("one planet", partial(planets, 1), "0.9"),
        ("a close stellar binary", close_binary, "1.8"),
        ("two planets", partial(planets, 2), "4"),
        ("four planets", partial(planets, 4), "6"),
        ("one planet and shear", partial(planets, 1, sheared=True), ""),
    ]
    for name, make, target in rows:
        curves = []
        for random in map(np.random.default_rng, range(WINGS)):
            x, y = track(random.uniform(0, 1), random.uniform(0, 2 * np.pi), np.append(-tau[::-1], tau))
            curves.append(Curve(make(random), x, y, log_uniform(random, 3e-4, 0.02)))
        row(name, *compare(curves, GAMMAS[1], budget=1e-3), target)


def crossing(seed: int) -> Curve:
    """A stellar binary, a giant planet or a light one. One epoch in four is within 15 rho of a fold."""
    random = np.random.default_rng(seed)
    q = log_uniform(random, *[(0.1, 1), (1e-3, 1e-2), (1e-5, 3e-4)][seed % 3])
    s, rho = log_uniform(random, 0.6, 1.8), log_uniform(random, 4e-4, 1e-2)
    fold = random.choice(np.concatenate([caustic["zeta"] for caustic in mp.Lens.binary(s, q).caustics(0.1)]))
    tau = np.sort(np.append(random.uniform(-2, 2, 1500), random.uniform(-15, 15, 500) * rho))
    sources = fold + tau * direction(random)
    return Curve((s, q), sources.real.copy(), sources.imag.copy(), rho)


def crossings() -> None:
    head(f"{EVENTS} events that cross a caustic", "Γ", *COLUMNS)
    curves = list(map(crossing, range(EVENTS)))
    for call, gamma in ("magnify", 0.0), ("magnify", 0.4), ("gradient", 0.4):
        row(call, f"{gamma:g}", *compare(curves, gamma, call), "1.5")


def last_release() -> None:
    curves = {
        name: Curve((s, q), *track(u0, alpha, np.linspace(-span, span, EPOCHS)), rho)
        for name, (s, q, rho, u0, alpha, span) in EIGHT.items()
    }
    caustics = mp.Lens(TRIPLE.masses, TRIPLE.positions).caustics(0.2)
    folds = np.concatenate([caustic["zeta"] for caustic in caustics]) + 0.03j
    curves["a triple, ρ = 0.1 on its caustics"] = Curve(TRIPLE, folds.real.copy(), folds.imag.copy(), 0.1)
    head("times faster than the last release", "uniform (0.9)", "darkened (0.85)")
    for name, curve in curves.items():
        row(name, *(compare([curve], gamma, budget=BUDGET)[2] for gamma in GAMMAS))


SECTIONS = (any_peak, wings, crossings, last_release)
