"""Today's library and the last release, side by side in one process."""

import ctypes as ct
import os
import subprocess
import tempfile
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from fits import ROOT, TOLERANCE, differing
from multipoles import Reals
from timing import in_turn, timed

LAST_RELEASE = "ef60d64"


class Masses(NamedTuple):
    masses: Reals
    positions: Any
    shear: complex = 0j


class Curve(NamedTuple):
    """`lens` may also be s and q."""

    lens: Masses | tuple[float, float]
    x: Reals
    y: Reals
    rho: float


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


def time_of(library: ct.CDLL, curve: Curve, gamma: float, call: str, budget: float) -> tuple[float, Reals]:
    """The seconds for `magnify`, `centroid` or `gradient`, with the making of the lens; and the curve's A."""
    lens, x, y, rho = curve
    handle, a = ct.c_void_p(), np.full(len(x), np.nan)
    if isinstance(lens, Masses):
        field = map(ct.c_double, (0, lens.shear.real, lens.shear.imag))
        given = ct.c_int64(len(lens.masses)), lens.masses.ctypes, lens.positions.ctypes, *field
        make, width = partial(library.multipoles_lens_new, *given), 7 + 3 * len(lens.masses)
    else:
        make, width = partial(library.multipoles_lens_new_binary, *map(ct.c_double, lens)), 6
    extras = [] if call == "magnify" else [np.empty((len(x), width)).ctypes]
    source = map(ct.c_double, (rho, gamma, TOLERANCE))
    arguments = handle, ct.c_int64(len(x)), x.ctypes, y.ctypes, *source, a.ctypes, *extras, None
    function = getattr(library, f"multipoles_{call}")

    def work() -> Reals:
        make(ct.byref(handle))
        function(*arguments)
        library.multipoles_lens_free(handle)
        return a

    return timed(work, budget)


def compare(
    curves: list[Curve], gamma: float, call: str = "magnify", budget: float = 0.0
) -> tuple[float, float, float, float]:
    """Today's ns an epoch, the last release's, their ratio, and that of the worst curve."""
    seconds = []
    for curve in curves:
        (now, a), (then, b) = in_turn(
            *(partial(time_of, one, curve, gamma, call, budget) for one in releases())
        )
        differing(a, b, TOLERANCE, 0)
        seconds.append((now, then))
    now, then = np.sum(seconds, 0) * 1e9 / sum(len(curve.x) for curve in curves)
    return now, then, then / now, min(then / now for now, then in seconds)
