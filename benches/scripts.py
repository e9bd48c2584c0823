"""A Python script that calls VBMicrolensing's class, with its own methods and with our back end."""

from collections.abc import Callable
from functools import partial
from typing import Any

import multipoles as mp
import numpy as np
from clients import with_back_end
from fits import BUDGET, CURVES, EPOCHS, TOLERANCE, differing, head, row
from timing import in_turn, peer, timed, track

GAMMA, T0, TE = 0.4, 7500.0, 40.0
PARALLAX, RATES, THIRD = [0.1, -0.05], [0.002, 0.003, 0.001], [np.log(1.3), np.log(0.01), 2.0]


def parameters(name: str) -> list[float]:
    s, q, rho, u0, alpha, _ = CURVES[name]
    return [np.log(s), np.log(q), u0, alpha, np.log(rho), np.log(TE), T0]


def curve(vbm: Any, method: str, p: list[float]) -> Callable[[], Any]:
    """Every call has a new lens, as in a fit."""
    times, nudge = (T0 + TE * np.linspace(-1.5, 1.5, EPOCHS)).tolist(), iter(np.arange(1e6) * 1e-14)
    return lambda: getattr(vbm, method)([p[0] + next(nudge), *p[1:]], times)[0]


def binary_loop(vbm: Any, name: str) -> Callable[[], Any]:
    s, q, rho, u0, alpha, span = CURVES[name]
    places = np.transpose(track(u0, alpha, np.linspace(-span, span, EPOCHS))).tolist()
    return lambda: [vbm.BinaryMag2(s, q, y1, y2, rho) for y1, y2 in places]


def one_mass_loop(vbm: Any) -> Callable[[], Any]:
    distances = np.linspace(0.2, 2, EPOCHS).tolist()
    return lambda: [vbm.ESPLMag2(u, 1e-3) for u in distances]


def scripts() -> None:
    vbm, crossing = peer(GAMMA, TOLERANCE), parameters("stellar")
    vbm.SetObjectCoordinates("17:59:04 -28:40:00")
    orbit = crossing + PARALLAX + RATES
    works = [
        ("`BinaryLightCurve` through a caustic", curve(vbm, "BinaryLightCurve", crossing), 30),
        ("with parallax", curve(vbm, "BinaryLightCurveParallax", crossing + PARALLAX), 25),
        ("with a circular orbit", curve(vbm, "BinaryLightCurveOrbital", orbit), 20),
        ("with a Keplerian orbit", curve(vbm, "BinaryLightCurveKepler", [*orbit, 0.3, 1.2]), 20),
        ("with a third mass", curve(vbm, "TripleLightCurve", crossing + THIRD), 25),
        ("a quiet `BinaryLightCurve`", curve(vbm, "BinaryLightCurve", parameters("far")), 4),
        ("with parallax", curve(vbm, "BinaryLightCurveParallax", parameters("far") + PARALLAX), ""),
        ("a loop of `BinaryMag2` near caustics", binary_loop(vbm, "anomaly"), 10),
        ("a quiet loop", binary_loop(vbm, "far"), 1),
        ("a loop of `ESPLMag2` far from the mass", one_mass_loop(vbm), 0.8),
    ]
    head("a script on VBMicrolensing", "theirs, ns", "ours, ns", "ratio", "target", "differ")
    for name, work, target in works:
        (theirs, a), (ours, b) = in_turn(
            partial(timed, work, 2 * BUDGET), partial(with_back_end, mp.vbmicrolensing, work)
        )
        differ = differing(np.array(a), np.array(b), TOLERANCE)
        row(name, theirs / EPOCHS * 1e9, ours / EPOCHS * 1e9, theirs / ours, target, differ)


SECTIONS = (scripts,)
