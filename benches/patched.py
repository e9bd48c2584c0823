"""The installed VBMicrolensing's C++, as it came and after multipoles-patch."""

import ctypes as ct
import shutil
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import VBMicrolensing
from fits import BUDGET, EPOCHS, ROOT, TOLERANCE, differing, head, row
from multipoles import Reals
from scripts import T0, TE, parameters
from timing import in_turn, timed

PACKAGE = Path(VBMicrolensing.__file__).parent


def build(is_patched: bool) -> ct.CDLL:
    with tempfile.TemporaryDirectory() as folder:
        copy = shutil.copytree(PACKAGE / "lib", Path(folder, "lib"))
        if is_patched:
            command = [sys.executable, ROOT / "bindings/patch/multipoles-patch", copy]
            subprocess.run(command, check=True, capture_output=True)  # type: ignore[arg-type]
        # Its calls to itself are then direct, as within a program.
        flags = "-O3 -w -shared -fPIC -Wl,-Bsymbolic -fno-semantic-interposition -I. -o calls.so -ldl"
        sources = ["VBMicrolensingLibrary.cpp", str(ROOT / "benches/patched.cpp")]
        subprocess.run(["c++", *sources, *flags.split()], cwd=copy, check=True)
        return ct.CDLL(str(copy / "calls.so"))


def run(library: ct.CDLL, function: str, a1: float, p: list[float], times: Reals) -> tuple[float, Reals]:
    library.set_up(bytes(PACKAGE / "data/ESPL.tbl"), ct.c_double(a1), ct.c_double(TOLERANCE), len(times))
    given, a = np.array(p), np.full(len(times), np.nan)
    work = partial(getattr(library, function), given.ctypes, times.ctypes, a.ctypes, len(times))
    return timed(work, 2 * BUDGET)[0] / len(times), a


def patched() -> None:
    libraries, times = [build(False), build(True)], T0 + TE * np.linspace(-1.5, 1.5, EPOCHS)
    beside, across = [0.9, 0.05, 5e-3, 0.1], np.linspace(-0.2, 0.2, 300)
    one_mass = [np.log(0.03), np.log(TE), T0, np.log(0.06)]
    works = [
        ("`BinaryLightCurve` through a caustic", ("binary_curve", 0.5, parameters("stellar"), times), 50),
        ("the same, quiet", ("binary_curve", 0.5, parameters("far"), times), 8),
        ("a loop of `BinaryMag` near a caustic", ("uniform_loop", 0.5, beside, across), 8),
        ("a loop of `BinaryMagDark`", ("darkened_loop", 0.5, beside, across), 8),
        ("`ESPLLightCurve`", ("one_mass_curve", 0.5, one_mass, times), ""),
        ("the same, uniform", ("one_mass_curve", 0.0, one_mass, times), ""),
    ]
    head("a patched copy", "as it came, ns", "patched, ns", "ratio", "target", "differ")
    for name, work, target in works:
        (theirs, a), (ours, b) = in_turn(*(partial(run, library, *work) for library in libraries))
        row(name, theirs * 1e9, ours * 1e9, theirs / ours, target, differing(a, b, TOLERANCE))


SECTIONS = (patched,)
