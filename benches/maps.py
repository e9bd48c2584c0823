"""A grid search with maps, against the same light curves computed directly."""

import ctypes as ct
import time
from functools import partial
from typing import Any

import multipoles as mp
import numpy as np
from fits import differing, head, loops, row
from multipoles import Reals
from releases import releases
from scipy.optimize import minimize
from timing import in_turn, track

LENSES, DESCENTS, CURVES = 24, 16, 300
# The events have tE = 1, and the data come from this planet with 1% of noise: s, q, rho and alpha.
PLANET = 1.15, 2e-3, 1.5e-3, 2.2
EVENTS = {
    "u0 = 0.008, a third of the epochs on the peak": (
        0.008,
        np.sort(np.append(np.linspace(-3, 3, 733), np.linspace(-0.03, 0.03, 367))),
    ),
    "u0 = 0.12": (0.12, np.linspace(-3, 3, 1100)),
}
SURVEY = np.linspace(-3, 3, 50_000)
Model = tuple[float, float, float, float]


def model(number: int) -> Model:
    """s, q, rho and gamma."""
    low, high = np.log([0.2, 1e-5, 2e-4]), np.log([5, 1, 0.025])
    s, q, rho = np.exp(np.random.default_rng(number).uniform(low, high)).tolist()
    return s, q, rho, 0.4 * (number % 4 == 3)


def central_caustic(s: float, q: float) -> float:
    return (1 / s - s) * q / (1 + q) if s > 1 else 0.0


def descents(number: int, u0: float, times: Reals) -> Reals:
    """t0, u0, tE and alpha of every curve that Nelder-Mead tries on one lens."""
    s, q, rho, gamma = model(number)
    data = mp.binary(*PLANET[:2], *track(u0, PLANET[3], times), PLANET[2])
    data *= np.random.default_rng(0).normal(1, 0.01, len(data))
    tiles, tried = mp.Lens.binary(s, q).map(rho, gamma, 1e-3), []

    def chi2(p: Reals) -> float:
        tried.append(p.copy())
        x, y = track(p[1], p[3], (times - p[0]) / p[2])
        # The source's and the blend's flux are free.
        design = np.array([tiles.magnify(x + central_caustic(s, q), y), np.ones(len(x))]) / data
        return float(np.sum((np.linalg.solve(design @ design.T, design.sum(1)) @ design - 1) ** 2))

    for alpha in np.arange(DESCENTS) * 2 * np.pi / DESCENTS:
        simplex = np.array([0, u0, 1, alpha]) + np.eye(5, 4) * [0.2 * u0, 0.2 * u0, 0.1, 0.2]
        options = {"maxfev": CURVES, "xatol": 0, "fatol": 0, "initial_simplex": simplex}
        minimize(chi2, simplex[-1], method="Nelder-Mead", options=options)
    return np.array(tried)


def replay(number: int, tolerance: float, times: Reals, curves: Reals, with_map: bool) -> tuple[float, Reals]:
    """The seconds in the library, from the making of the lens on; and the last curve."""
    s, q, rho, gamma = model(number)
    a, function = np.full(len(times), np.nan), loops().grid_curves
    function.restype = ct.c_double
    numbers = map(ct.c_double, (s, q, rho, gamma, tolerance, central_caustic(s, q)))
    arrays: list[Any] = [ct.c_int64(len(times)), times.ctypes, ct.c_int64(len(curves)), curves.ctypes]
    return function(int(with_map), *numbers, *arrays, a.ctypes), a


def compare(
    name: str, target: str, tolerance: float, times: Reals, work: list[Reals], rounds: int = 1
) -> None:
    seconds = np.empty((rounds, LENSES, 2))
    for attempt, number in np.ndindex(rounds, LENSES):
        runs = (replay(number, tolerance, times, work[number], with_map) for with_map in (True, False))
        seconds[attempt, number], values = zip(*runs)
        differing(values[0], values[1], tolerance, 0)
    best = seconds.min(0)
    mapped, direct = best.sum(0) * 1e9 / (len(times) * sum(map(len, work)))
    row(name, f"{tolerance:g}", mapped, direct, direct / mapped, float(min(best[:, 1] / best[:, 0])), target)


def maps() -> None:
    head("maps, from cold", "tolerance", "ns", "direct, ns", "ratio", "the worst lens", "targets")
    for (name, (u0, times)), targets in zip(EVENTS.items(), [(12, 7), (7, 7)]):
        work = [descents(number, u0, times) for number in range(LENSES)]
        for tolerance, target in zip((1e-2, 1e-3), targets):
            compare(name, f"{target}; 1.5", tolerance, times, work)
    one_curve = [np.array([[0, 0.12, 1, number]], float) for number in range(LENSES)]
    compare("one curve of 50 000 epochs", "2; 0.8", 1e-3, SURVEY, one_curve, 5)
    u0, times = EVENTS["u0 = 0.12"]
    again = [np.repeat(curve, 4000, 0) for curve in one_curve]
    seconds = np.median([replay(number, 1e-3, times, again[number], True)[0] for number in range(LENSES)])
    each = float(seconds) * 1e9 / (4000 * len(times))
    row("one curve of 1100 epochs over and over, on the median lens", "0.001", each, "", "", "", "5 ns")


def search(library: ct.CDLL, number: int, times: Reals, curves: Reals) -> tuple[float, Reals]:
    """As `replay` with a map at 1e-3, but on any release."""
    s, q, rho, gamma = model(number)
    lens, tiles, a = ct.c_void_p(), ct.c_void_p(), np.full(len(times), np.nan)
    x, y = track(curves[:, 1:2], curves[:, 3:], (times - curves[:, :1]) / curves[:, 2:3])
    x += central_caustic(s, q)
    rows = [(ct.c_void_p(x.ctypes.data), ct.c_void_p(y.ctypes.data)) for x, y in zip(x, y)]
    count, out, start = ct.c_int64(len(a)), ct.c_void_p(a.ctypes.data), time.perf_counter()
    library.multipoles_lens_new_binary(*map(ct.c_double, (s, q)), ct.byref(lens))
    library.multipoles_map_new(lens, *map(ct.c_double, (rho, gamma, 1e-3)), ct.byref(tiles))
    for sources in rows:
        library.multipoles_map_magnify(tiles, count, *sources, out)
    seconds = time.perf_counter() - start
    library.multipoles_map_free(tiles)
    library.multipoles_lens_free(lens)
    return seconds, a


def maps_gain() -> None:
    head("maps from cold, at 1e-3", "ns", "the last release, ns", "times faster (1.3)", "the worst lens")
    for name, (u0, times) in EVENTS.items():
        seconds, epochs = [], 0
        for number in range(LENSES):
            curves = descents(number, u0, times)
            (now, a), (then, b) = in_turn(
                *(partial(search, one, number, times, curves) for one in releases())
            )
            differing(a, b, 1e-3, 0)
            seconds.append((now, then))
            epochs += len(curves) * len(times)
        now, then = np.sum(seconds, 0) * 1e9 / epochs
        row(name, now, then, then / now, min(then / now for now, then in seconds))


SECTIONS = (maps, maps_gain)
