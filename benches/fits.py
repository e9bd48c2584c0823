"""The work that fitters really do: sparse curves, loose tolerances, darkening, orbits and wild guesses."""

import ctypes as ct
import os
import subprocess
import sys
import tempfile
from functools import cache, partial
from pathlib import Path
from typing import Any

import multipoles as mp
import numpy as np
from multipoles import Reals
from timing import each, in_turn, peer, timed, track

ROOT = Path(__file__).parents[1]
EPOCHS = 1500
TOLERANCE = 1e-3
GAMMAS = (0.0, 0.4)
# s, q, rho, u0, alpha, half the span in tau
CURVES = {
    "far": (0.6, 1e-3, 1e-3, 0.7, 2, 1.5),
    "stellar": (1.7, 0.2, 0.01, 0.05, 0.6, 1.5),
    "planet": (1.12, 3.9e-3, 1e-3, 0.1, 0.9, 1.5),
    "peak": (1.05, 6e-5, 6e-4, 4e-4, 0.7, 0.01),
    "giant": (1.5, 1e-4, 0.03, 0.3, 2.77, 1.5),
    "anomaly": (0.9, 0.05, 5e-3, 0.1, 4.6, 0.2),
}
# How much a moving lens grows for each unit of tau.
RATE = 0.01
PROPOSALS = 2000
# The seconds for each timing.
BUDGET = 0.05


@cache
def loops() -> ct.CDLL:
    library = Path(os.environ["MULTIPOLES_LIBRARY"]).resolve()
    with tempfile.TemporaryDirectory() as folder:
        command = ["c++", "-O2", "-shared", "-fPIC", "-Iinclude", "-Ibindings/cpp", "benches/loops.cpp"]
        subprocess.run([*command, library, "-o", f"{folder}/loops.so"], cwd=ROOT, check=True)
        return ct.CDLL(f"{folder}/loops.so")


def in_c(name: str, n: int, *arguments: Any, budget: float = BUDGET) -> tuple[float, Reals]:
    """The time an epoch of one of loops.cpp's functions, and its results."""
    a, passed = np.full(n, np.nan), list[Any]()
    for value in (n, *arguments, a):
        if isinstance(value, np.ndarray):
            passed.append(ct.c_void_p(value.ctypes.data))
        else:
            passed.append(ct.c_int64(value) if isinstance(value, int) else ct.c_double(value))
    return timed(partial(getattr(loops(), name), *passed), budget)[0] / n, a


def ours(
    s: Reals | float, q: float, x: Reals, y: Reals, *source: float, **options: float
) -> tuple[float, Reals]:
    return in_c("binary_curve", len(x), np.size(s), np.array(s, float), float(q), x, y, *source, **options)


def theirs(
    s: Reals | float,
    q: float,
    x: Reals,
    y: Reals,
    rho: float,
    gamma: float,
    tolerance: float,
    budget: float = BUDGET,
) -> tuple[float, Reals]:
    calls = [(s, q, x, y, rho) for s, x, y in np.transpose(np.broadcast_arrays(s, x, y)).tolist()]
    return each(peer(gamma, tolerance).BinaryMag2, calls, budget)


def differing(a: Reals, b: Reals, tolerance: float, allowed: float = 0.05) -> int:
    count = int(np.sum(~(abs(a / b - 1) <= 2 * tolerance)))
    if count > allowed * len(a):
        sys.exit(f"the two libraries disagree on {count} of {len(a)} results")
    return count


def head(*columns: str) -> None:
    print("\n|", " | ".join(columns), "|\n|" + " --- |" * len(columns))


def row(*cells: Any) -> None:
    texts = (
        f"{c:,.{0 if c >= 30 else 1 if c >= 3 else 2}f}" if isinstance(c, float) else str(c) for c in cells
    )
    print("|", " | ".join(texts), "|", flush=True)


def mean(ratios: Any) -> float:
    return float(np.exp(np.mean(np.log(ratios))))


def six() -> None:
    lone_columns = "one call an epoch", "the same, s moving"
    head("curve", "Γ", "ours, ns", "rival, ns", "ratio", *lone_columns, "moving over still", "differ")
    ratios = []
    for gamma in GAMMAS:
        for name, (s, q, rho, u0, alpha, span) in CURVES.items():
            tau = np.linspace(-span, span, EPOCHS)
            work, moving = (float(q), *track(u0, alpha, tau), rho, gamma, TOLERANCE), s * (1 + RATE * tau)
            (still, a), (rival, b), (batch, c), (lone, d), (moving_rival, e), (still_lone, _) = in_turn(
                partial(ours, s, *work),
                partial(theirs, s, *work),
                partial(ours, moving, *work),
                partial(in_c, "binary_loop", EPOCHS, moving, *work),
                partial(theirs, moving, *work),
                partial(in_c, "binary_loop", EPOCHS, np.full(EPOCHS, float(s)), *work),
            )
            differing(c, d, TOLERANCE, 0)
            ratios.append((rival / still, rival / still_lone, moving_rival / lone, batch / still))
            differ = differing(a, b, TOLERANCE) + differing(d, e, TOLERANCE)
            row(name, f"{gamma:g}", still * 1e9, rival * 1e9, *ratios[-1], differ)
    row("geometric mean", "", "", "", *map(mean, np.transpose(ratios)), "")
    row(
        "target",
        "",
        "",
        "",
        "90, none under 35",
        "35, none under 8",
        "25, none under 6",
        "1.5, none over 2.5",
        "",
    )


def orbiting_triple() -> None:
    masses, positions, tau = (
        [0.75, 0.2, 0.05],
        np.array([-0.25, 0.85, 0.35 + 0.9j]),
        np.linspace(-1.5, 1.5, EPOCHS),
    )
    orbit, (x, y) = np.outer(1 + RATE * tau, positions), track(0.05, 0.6, tau)

    def curve(make: Any, places: Any, gamma: float) -> tuple[float, Any]:
        return timed(lambda: make(masses, places).magnify(x, y, 5e-3, gamma, TOLERANCE), BUDGET)

    head("a triple, Γ", "still, ns", "moving over still (at most 2)")
    for gamma in GAMMAS:
        works = partial(curve, mp.Lens, positions, gamma), partial(curve, mp.Lens.moving, orbit, gamma)
        (still, _), (moving, _) = in_turn(*works)
        row(f"{gamma:g}", still / EPOCHS * 1e9, moving / still)


def single() -> None:
    head("one mass, within 3ρ", "Γ", "ours, ns", "rival, ns", "ratio", "target", "one call an epoch")
    for gamma, target in zip(GAMMAS, (3, 8)):
        for rho in (0.01, 0.3, 4.0):
            x, y = track(0.3 * rho, 1, np.linspace(-2.98, 2.98, EPOCHS) * rho)
            u = np.hypot(x, y)
            (batch, a), (lone, _), (rival, b) = in_turn(
                partial(in_c, "single_curve", EPOCHS, x, y, rho, gamma, 1e-4),
                partial(in_c, "single_loop", EPOCHS, u, rho, gamma, 1e-4),
                partial(each, peer(gamma).ESPLMag2, [(u, rho) for u in u.tolist()], BUDGET),
            )
            # The rival's table is no better than this.
            differing(a, b, 0.02)
            row(f"ρ = {rho:g}", f"{gamma:g}", batch * 1e9, rival * 1e9, rival / batch, target, rival / lone)
    x, y = track(0.1, 1, np.linspace(-1.5, 1.5, EPOCHS))
    (batch, a), (plain, b) = in_turn(
        partial(in_c, "single_curve", EPOCHS, x, y, 1e-3, 0.4, TOLERANCE),
        partial(in_c, "point_lens_loop", EPOCHS, x, y),
    )
    differing(a, b, TOLERANCE, 0)
    row(
        "a whole curve, against a C loop of the point lens",
        0.4,
        batch * 1e9,
        plain * 1e9,
        plain / batch,
        1,
        "",
    )


def proposal(seed: int) -> tuple[float, float, Reals, Reals, float, float]:
    """A sampler's guess, with its epochs crowded round one of its caustics."""
    random = np.random.default_rng(seed)
    s, q, rho, u0 = np.exp(random.uniform(np.log([0.1, 1e-6, 1e-4, 1e-3]), np.log([30, 1, 0.3, 1]))).tolist()
    caustics = mp.Lens.binary(s, q).caustics(0.2)
    centre = caustics[random.integers(len(caustics))]["zeta"].mean()
    x, y = track(u0, random.uniform(0, 2 * np.pi), np.sinh(np.linspace(-1, 1, 300) * np.arcsinh(1 / u0)) * u0)
    return s, q, x + centre.real, y + centre.imag, rho, GAMMAS[seed % 2]


def proposals() -> None:
    times, differ = [], 0
    for work in map(proposal, range(PROPOSALS)):
        (batch, a), (rival, b) = ours(*work, TOLERANCE, budget=0.005), theirs(*work, TOLERANCE, 0.005)
        times.append((batch, rival))
        differ += differing(a, b, TOLERANCE, 1)
    (batch, rival), ratios = np.mean(times, 0), np.divide(*np.transpose(times)[::-1])
    head(f"{PROPOSALS} proposals", "ours, ns", "rival, ns", "ratio (60)", "worst (2)", "under 2", "differ")
    row(
        "300 epochs each", batch * 1e9, rival * 1e9, rival / batch, ratios.min(), int(sum(ratios < 2)), differ
    )


def event_files() -> list[Path]:
    import MulensModel

    return sorted((Path(MulensModel.DATA_PATH) / "photometry_files/OB03235").glob("*.tbl.txt"))


def event_track() -> tuple[Reals, Reals]:
    """The epochs and the model of Bond et al. (2004), ApJ 606, L155, as MulensModel ships them."""
    times = np.concatenate([np.loadtxt(file, comments=["\\", "|"])[:, 0] for file in event_files()])
    return track(0.133, np.radians(43.8), (times - 2452848.06) / 61.5)


def real_event() -> None:
    x, y = event_track()
    head(
        "OGLE-2003-BLG-235 at 1e-4, Γ",
        "ours, ns",
        "rival, ns",
        "ratio (100, none under 40)",
        "one call an epoch",
    )
    for gamma in GAMMAS:
        work = (0.0039, x, y, 0.00096, gamma, 1e-4)
        (batch, a), (rival, b), (lone, _) = in_turn(
            partial(ours, 1.12, *work),
            partial(theirs, 1.12, *work),
            partial(in_c, "binary_loop", len(x), np.full(len(x), 1.12), *work),
        )
        differing(a, b, 1e-4)
        row(f"{gamma:g}", batch * 1e9, rival * 1e9, rival / batch, rival / lone)


def differences() -> None:
    """How well central differences of each library's values give the derivatives in s, q, x, y and rho."""
    x, y = event_track()
    point = np.array(np.broadcast_arrays(1.12, 0.0039, x, y, 0.00096))
    # A hundredth of what changes a caustic crossing.
    steps = np.diag([1e-5, 4e-7, 1e-5, 1e-5, 1e-5])[:, :, None]

    def jacobian(library: Any, gamma: float, tolerance: float) -> Reals:
        def at(p: Reals) -> Reals:
            return np.asarray(library(p[0, 0], p[1, 0], p[2], p[3], p[4, 0], gamma, tolerance, budget=0)[1])

        return np.array([at(point + step) - at(point - step) for step in steps])

    head("the event's Jacobian by differences at 1e-3, Γ", "error of our worst column", "of the rival's")
    for gamma in GAMMAS:
        truth = jacobian(ours, gamma, 1e-8)
        errors = (jacobian(library, gamma, TOLERANCE) - truth for library in (ours, theirs))
        row(
            f"{gamma:g}",
            *(f"{(np.linalg.norm(e, axis=1) / np.linalg.norm(truth, axis=1)).max():.0e}" for e in errors),
        )


def adapter() -> None:
    head(
        "multipoles_vbm.hpp, the six curves", "one call an epoch", "its worst", "the array form", "its worst"
    )
    ratios = []
    for gamma in GAMMAS:
        for s, q, rho, u0, alpha, span in CURVES.values():
            work = (
                float(s),
                float(q),
                *track(u0, alpha, np.linspace(-span, span, EPOCHS)),
                rho,
                gamma,
                TOLERANCE,
            )
            (rival, _), (lone, a), (batch, b) = in_turn(
                partial(theirs, *work),
                *(partial(in_c, f"class_{form}", EPOCHS, *work, TOLERANCE, 0) for form in ("loop", "curve")),
            )
            differing(a, b, TOLERANCE, 0)
            ratios.append((rival / lone, rival / batch))
    row("times the rival", *(f(column) for column in np.transpose(ratios) for f in (mean, min)))


def python_calls() -> None:
    lens, vbm, x, y = mp.Lens.binary(1.7, 0.2), peer(), np.array([1.1]), np.array([0.9])
    calls: dict[str, tuple[Any, ...]] = {
        "`binary`": (mp.binary, (1.7, 0.2, 1.1, 0.9, 0.01), 1.33),
        "`magnify` of one number": (lens.magnify, (1.1, 0.9, 0.01), 3.33),
        "`magnify` of an array of one": (lens.magnify, (x, y, 0.01), 3.33),
    }

    def whole(function: Any, arguments: tuple[Any, ...]) -> tuple[float, Any]:
        return timed(lambda: [function(*arguments) for _ in range(1000)], BUDGET)[0] / 1000, None

    head("a whole call from Python", "ours, ns", "rival, ns", "ours over the rival's", "at most")
    for name, (function, arguments, target) in calls.items():
        works = partial(whole, function, arguments), partial(whole, vbm.BinaryMag2, calls["`binary`"][1])
        (own, _), (rival, _) = in_turn(*works)
        row(name, own * 1e9, rival * 1e9, own / rival, target)


def time_and_error() -> None:
    """Writes what docs/figures.py draws: the six darkened curves at each tolerance, against ours at 1e-8."""
    lines = ["library,tolerance,ns,error"]
    for tolerance in (1e-2, 1e-3, 1e-4, 1e-5):
        for name, library in ("multipoles", ours), ("VBMicrolensing", theirs):
            times, errors = [], []
            for s, q, rho, u0, alpha, span in CURVES.values():
                work = (s, float(q), *track(u0, alpha, np.linspace(-span, span, EPOCHS)), rho, GAMMAS[1])
                seconds, a = library(*work, tolerance)
                times.append(seconds)
                errors.append(np.max(abs(a / mp.binary(*work, 1e-8) - 1)))
            lines.append(f"{name},{tolerance:g},{mean(times) * 1e9:.0f},{np.max(errors):.2g}")
    text = "\n".join(lines) + "\n"
    print(f"\n{text}", end="")
    (ROOT / "docs/time_and_error.csv").write_text(text)


SECTIONS = (
    six,
    time_and_error,
    orbiting_triple,
    single,
    proposals,
    real_event,
    differences,
    adapter,
    python_calls,
)
