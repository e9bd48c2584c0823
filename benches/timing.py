"""How both libraries are timed."""

import time
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from multipoles import Reals
from VBMicrolensing import VBMicrolensing

ROUNDS = 3
# By the number of calls. It is the least yet, since one from a busy spell could exceed the peer's whole time.
_OVERHEADS: dict[int, float] = {}


def track(u0: float | Reals, alpha: float | Reals, tau: Reals) -> tuple[Reals, Reals]:
    source = -(tau + 1j * u0) * np.exp(1j * alpha)
    return source.real.copy(), source.imag.copy()


def timed(work: Callable[[], Any], budget: float = 0.5) -> tuple[float, Any]:
    """The best time of as many runs as fit the budget, and the result."""
    best, deadline = np.inf, time.perf_counter() + budget
    while True:
        start = time.perf_counter()
        result = work()
        end = time.perf_counter()
        best = min(best, end - start)
        if end > deadline:
            return best, result


def peer(gamma: float = 0.0, tolerance: float = 1e-4) -> Any:
    vbm = VBMicrolensing()
    vbm.Tol = vbm.RelTol = tolerance
    vbm.a1 = 3 * gamma / (2 + gamma)
    return vbm


def each(
    function: Callable[..., float], calls: Sequence[tuple[float, ...]], budget: float = 0.5
) -> tuple[float, Reals]:
    """The peer's time a call, less that of a call that does next to nothing."""
    total, values = timed(lambda: [function(*call) for call in calls], budget)
    idle, ones = peer().PSPLMag, [(1.0,)] * len(calls)
    overhead = timed(lambda: [idle(*call) for call in ones], budget / 2)[0]
    overhead = _OVERHEADS[len(calls)] = min(overhead, _OVERHEADS.get(len(calls), overhead))
    return (total - overhead) / len(calls), np.array(values)


def in_turn(*works: Callable[[], tuple[float, Any]]) -> list[tuple[float, Any]]:
    """The best timing of each. They take turns, so that a busy spell cannot favour one."""
    rounds = [[work() for work in works] for _ in range(ROUNDS)]
    return [min(timings, key=lambda timing: timing[0]) for timings in zip(*rounds)]
