"""Times this library and VBMicrolensing on the same inputs, and prints the ratios. Run by `make bench`.

Name sections on the command line to run only those.
"""

import csv
import json
import multiprocessing
import os
import subprocess
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import clients
import darkening
import fits
import gains
import maps
import multipoles as mp
import numpy as np
import patched
import peaks
import quiet
import scripts
from multipoles import Reals
from multipoles._calls import call as call_library
from multipoles._loader import library
from timing import ROUNDS, each, in_turn, peer, timed, track

ROOT = Path(__file__).parents[1]
EPOCHS = 20_000
TOLERANCE = 1e-4
TAU = np.linspace(-1.5, 1.5, EPOCHS)
# s, q, rho, u0, alpha
CURVES = [
    (1.7, 0.2, 0.01, 0.05, 0.6),
    (1.12, 3.9e-3, 1e-3, 0.1, 0.9),
    (1, 1e-4, 1e-3, 0.003, 1),
    (0.7, 0.5, 5e-3, 0.1, 2),
]
TRIPLE = ([0.75, 0.2, 0.05], [-0.25 + 0j, 0.85 + 0j, 0.35 + 0.9j], 5e-3, 0.05, 0.6)


def row(work: str, ours: float, theirs: float, target: str, note: str = "", ratio: float = 0.0) -> float:
    ratio = ratio or theirs / ours
    print(
        f"| {work} | {ours * 1e9:,.1f} | {theirs * 1e9:,.1f} | {ratio:.2f} | {target} | {note} |", flush=True
    )
    return ratio


def disagreement(ours: Reals, theirs: Reals) -> float:
    """The share of results that differ by more than the two tolerances allow."""
    return float(np.mean(~(abs(ours / theirs - 1) <= 2 * TOLERANCE)))


def agreement(ours: Reals, theirs: Reals, allowed: float = 0.01) -> str:
    share = disagreement(ours, theirs)
    if share > allowed:
        sys.exit(f"the two libraries disagree on {share:.1%} of the results")
    return f"{share * len(ours):.0f} of {len(ours)} differ"


def criterion() -> dict[str, float]:
    """The best time of each of `cargo bench`'s benchmarks, for one image or source."""
    subprocess.run(["cargo", "bench", "--bench", "speed"], cwd=ROOT, check=True, capture_output=True)
    times = {}
    for folder in (Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "criterion").glob("*/*/new"):
        count = json.loads((folder / "benchmark.json").read_text())["throughput"]["Elements"]
        samples = json.loads((folder / "sample.json").read_text())
        times[folder.parent.name] = min(np.divide(samples["times"], samples["iters"])) / count / 1e9
    return times


def kernels() -> None:
    s, q, _, u0, alpha = CURVES[0]
    x, y = track(u0, alpha, TAU)
    calls = [(s, q, *position) for position in zip(x.tolist(), y.tolist())]
    orders = {
        "track": calls,
        "shuffled": [calls[i] for i in np.random.default_rng(0).permutation(EPOCHS)],
        "orbit": [(s + 1e-7 * i, *call[1:]) for i, call in enumerate(calls)],
    }
    rounds = [
        criterion() | {name: each(peer().BinaryMag0, order)[0] for name, order in orders.items()}
        for _ in range(ROUNDS)
    ]
    best = {name: min(times[name] for times in rounds) for name in rounds[0]}

    note = agreement(mp.Lens.binary(s, q).expand(0, x, y), each(peer().BinaryMag0, calls, 0)[1], 0)
    point = best["track_order0"]
    row("point source along a track", point, best["track"], "20", note)
    row("the same, shuffled", best["shuffled_order0"], best["shuffled"], "7")
    row("one point source a call, new lens each time", best["one_a_call"], best["orbit"], "3")
    for order, name, most, points, least in [(2, "quadrupole", 1.3, 9, 6), (4, "hexadecapole", 1.7, 13, 7)]:
        series = best[f"track_order{order}"]
        row(f"{name}, over our point source", series, point, f"at most {most}", ratio=series / point)
        row(f"{name}, against Gould's {points} points", series, best[f"gould_order{order}"], str(least))
    row("`multipoles_mu`, order 4, against the paper's recurrence", best["order4"], best["paper"], "5")


def light_curve(curve: tuple[float, ...], method: str, *arguments: Any, **options: Any) -> tuple[float, Any]:
    """Our time an epoch, with the making of the lens and the tracing of its caustics."""
    s, q, rho, u0, alpha = curve
    x, y = track(u0, alpha, TAU)
    total, result = timed(lambda: getattr(mp.Lens.binary(s, q), method)(x, y, rho, *arguments, **options))
    return total / EPOCHS, result


def curves() -> None:
    ratios, times = [], TAU.tolist()
    overhead = timed(partial(peer().PSPLLightCurve, [0.0, 0.0, 0.0], times), 0.1)[0]
    for gamma in (0.0, 0.4):
        for number, (s, q, rho, u0, alpha) in enumerate(CURVES, 1):
            parameters = [np.log(s), np.log(q), u0, alpha, np.log(rho), 0.0, 0.0]
            (ours, a), (total, (theirs, *_)) = in_turn(
                partial(light_curve, CURVES[number - 1], "magnify", gamma, TOLERANCE),
                partial(timed, partial(peer(gamma).BinaryLightCurve, parameters, times)),
            )
            name = f"light curve {number}, Γ = {gamma:g}"
            ratios.append(row(name, ours, (total - overhead) / EPOCHS, "30", agreement(a, np.array(theirs))))
    print(f"| light curves, geometric mean | | | {np.exp(np.mean(np.log(ratios))):.2f} | 300 | |")


def table() -> None:
    with (ROOT / "tests/data/binary.csv").open() as file:
        cases = [{name: float(value) for name, value in case.items()} for case in csv.DictReader(file)]
    cases = [case for case in cases if abs(case["uniform"] / case["point"] - 1) > 0.02]
    calls = [tuple(case[name] for name in ("s", "q", "x", "y", "rho")) for case in cases]
    # The bare C function, since the wrapper's checks would cost as much as the work.
    binary, a, vbm = library.multipoles_binary, np.zeros(1), peer()
    ours, theirs, values = [], [], []
    for call in calls:
        ours.append(timed(partial(binary, *call, 0.0, TOLERANCE, a.ctypes.data), 1e-3)[0])
        seconds, value = each(vbm.BinaryMag2, [call], 3e-3)
        theirs.append(seconds)
        values.append((a[0], value[0]))
    ratio = float(np.median(np.divide(theirs, ours)))
    note = agreement(np.array(values)[:, 0], np.array(values)[:, 1], 0.05)
    row("`multipoles_binary` beside caustics, median", np.median(ours), np.median(theirs), "8", note, ratio)


def peer_triple(method: str) -> tuple[float, Reals]:
    masses, positions, rho, u0, alpha = TRIPLE
    vbm = peer()
    vbm.SetMethod(getattr(vbm, method))
    vbm.SetLensGeometry([part for m, z in zip(masses, positions) for part in (z.real, z.imag, m)])
    return each(vbm.MultiMag2, [(x, y, rho) for x, y in np.transpose(track(u0, alpha, TAU)).tolist()])


def in_child(function: Callable[..., Any], *arguments: Any) -> Any:
    """Keeps a crash, or a peak of memory, to itself."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def triple() -> None:
    masses, positions, rho, u0, alpha = TRIPLE
    x, y = track(u0, alpha, TAU)
    ours, a = timed(lambda: mp.Lens(masses, positions).magnify(x, y, rho, 0.0, TOLERANCE))
    runs = {method: in_child(peer_triple, method) for method in ("Singlepoly", "Multipoly", "Nopoly")}
    method = min((m for m in runs if disagreement(a, runs[m][1]) <= 0.01), key=lambda m: runs[m][0])
    seconds, theirs = runs[method]
    row("triple-lens light curve", ours / EPOCHS, seconds, "20", f"{method}; {agreement(a, theirs)}")


def threads() -> None:
    curve = partial(light_curve, CURVES[0], "magnify_extended", [0.4], TOLERANCE)
    (one, alone), (two, shared) = in_turn(partial(curve, threads=1), partial(curve, threads=2))
    if not np.array_equal(alone.a, shared.a):
        sys.exit("two threads disagree with one")
    row("two threads against one, curve 1, Γ = 0.4", two, one, "1.8", "same bits")


def derivatives() -> None:
    print("\n| cost in values (at most 3 and 1.5) | Γ | gradient | centroid |\n| --- | --- | --- | --- |")
    for gamma in (0.0, 0.4):
        for number, curve in enumerate(CURVES, 1):
            works = (
                partial(light_curve, curve, m, gamma, TOLERANCE) for m in ("magnify", "gradient", "centroid")
            )
            value, *others = (seconds for seconds, _ in in_turn(*works))
            print(f"| curve {number} | {gamma:g} |", *(f"{other / value:.2f} |" for other in others))


def tolerances() -> None:
    print("\n| tolerance, curve 1 | exact epochs | ns an epoch, Γ = 0 | Γ = 0.4 |\n| --- | --- | --- | --- |")
    for tolerance in (1e-2, 1e-3, 1e-4, 1e-6, 1e-8):
        works = (partial(light_curve, CURVES[0], "magnify_extended", [g], tolerance) for g in (0.0, 0.4))
        (flat, result), (dark, _) = in_turn(*works)
        exact = np.mean(result.outcome == mp.EXACT)
        print(f"| {tolerance:.0e} | {exact:.1%} | {flat * 1e9:,.0f} | {dark * 1e9:,.0f} |")


def resident(field: str) -> int:
    """In KiB, from Linux's own account of this process."""
    lines = Path("/proc/self/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(field))


def grow(count: int) -> tuple[float, int]:
    s, q, rho, u0, alpha = CURVES[0]
    (x, y), a, lens = track(u0, alpha, np.linspace(-1.5, 1.5, count)), np.ones(count), mp.Lens.binary(s, q)
    Path("/proc/self/clear_refs").write_text("5")  # resets the peak
    before = resident("VmRSS")
    seconds = timed(
        partial(call_library, "magnify", lens._handle, count, x, y, rho, 0.0, TOLERANCE, a, None)
    )[0]
    return seconds, resident("VmHWM") - before


def memory() -> None:
    print("\n| sources, curve 1 | ns a source | peak memory beyond the arrays, KiB |\n| --- | --- | --- |")
    for count in (10**5, 10**6, 10**7):
        seconds, growth = in_child(grow, count)
        print(f"| {count:.0e} | {seconds / count * 1e9:.0f} | {growth} |")


if __name__ == "__main__":
    print(f"multipoles {mp.version()} on {mp.simd_level()}\n")
    print("| work | ours, ns | rival, ns | ratio | target | check |\n| --- | --- | --- | --- | --- | --- |")
    dense = (kernels, curves, table, triple, threads, derivatives, tolerances, memory)
    others = (fits, quiet, peaks, darkening, gains, maps, clients, scripts, patched)
    for section in (*dense, *(section for module in others for section in module.SECTIONS)):
        if section.__name__ in sys.argv or len(sys.argv) == 1:
            section()
