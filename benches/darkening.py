"""What darkening costs on the epochs that need an integral, and today's library against the last release."""

import ctypes as ct
import os
import subprocess
import tempfile
from functools import cache, partial
from pathlib import Path
from typing import Any

import multipoles as mp
import numpy as np
from fits import BUDGET, CURVES, EPOCHS, GAMMAS, ROOT, TOLERANCE, differing, head, row
from multipoles import Reals
from timing import in_turn, timed, track

LAST_RELEASE = "8207863"
# Two small planets under large sources join the six.
EIGHT = CURVES | {"resonant": (0.99, 7e-5, 6e-3, 1e-3, 0.7, 0.01), "wide": (2.7, 5e-4, 0.04, 4e-3, 0.7, 0.06)}
LAWS = {mp.LAW_QUADRATIC: (0.4, 0.3), mp.LAW_SQUARE_ROOT: (0.1, 0.6), mp.LAW_LOGARITHMIC: (0.7, 0.25)}
TRIPLE = np.array([0.75, 0.2, 0.05]), np.array([-0.25, 0.85, 0.35 + 0.9j])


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


def build(commit: str, folder: str) -> ct.CDLL:
    tree = subprocess.run(["git", "archive", commit], cwd=ROOT, check=True, capture_output=True).stdout
    subprocess.run(["tar", "-x"], cwd=folder, input=tree, check=True)
    command = ["cargo", "build", "--quiet", "--release", "--target-dir", "target"]
    subprocess.run(command, cwd=folder, check=True)
    return ct.CDLL(f"{folder}/target/release/{Path(os.environ['MULTIPOLES_LIBRARY']).name}")


@cache
def releases() -> tuple[ct.CDLL, ct.CDLL]:
    """Today's library, and the last release."""
    with tempfile.TemporaryDirectory() as folder:
        return ct.CDLL(os.environ["MULTIPOLES_LIBRARY"]), build(LAST_RELEASE, folder)


def curve(library: ct.CDLL, lens: Any, x: Reals, y: Reals, *source: float) -> Reals:
    """`lens` is s and q, or the masses and their positions."""
    handle, a, n = ct.c_void_p(), np.full(len(x), np.nan), ct.c_int64(len(x))
    if lens is TRIPLE:
        arguments = (ct.c_int64(3), *(array.ctypes for array in lens), *map(ct.c_double, (0, 0, 0)))
        library.multipoles_lens_new(*arguments, ct.byref(handle))
    else:
        library.multipoles_lens_new_binary(*map(ct.c_double, lens), ct.byref(handle))
    library.multipoles_magnify(handle, n, x.ctypes, y.ctypes, *map(ct.c_double, source), a.ctypes, None)
    library.multipoles_lens_free(handle)
    return a


def last_release() -> None:
    works: dict[str, tuple[Any, ...]] = {
        name: ((s, q), *track(u0, alpha, np.linspace(-span, span, EPOCHS)), rho)
        for name, (s, q, rho, u0, alpha, span) in EIGHT.items()
    }
    folds = np.concatenate([caustic["zeta"] for caustic in mp.Lens(*TRIPLE).caustics(0.2)]) + 0.03j
    works["a triple, ρ = 0.1 on its caustics (4)"] = (TRIPLE, folds.real.copy(), folds.imag.copy(), 0.1)
    head("times faster than the last release (at least 0.9)", *(f"Γ = {gamma:g}" for gamma in GAMMAS))
    for name, work in works.items():
        ratios = []
        for gamma in GAMMAS:
            runs = (partial(curve, library, *work, gamma, TOLERANCE) for library in releases())
            (now, a), (then, b) = in_turn(*(partial(timed, run, BUDGET) for run in runs))
            differing(a, b, TOLERANCE, 0)
            ratios.append(then / now)
        row(name, *ratios)


SECTIONS = (darkening, last_release)
