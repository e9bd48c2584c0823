"""Where there is least to gain: lone calls, epochs far from any caustic, and caustics that hardly matter."""

from functools import partial

import multipoles as mp
import numpy as np
from fits import BUDGET, CURVES, EPOCHS, GAMMAS, TOLERANCE, differing, head, in_c, ours, row, theirs
from timing import each, in_turn, peer, track

LAWS = ("linear", "quadratic", "square root", "logarithmic")
TAU = np.linspace(-1.5, 1.5, EPOCHS)


def far_from_one_mass() -> None:
    u, rho = np.hypot(*track(0.1, 1, TAU)), 1e-3
    plain = partial(in_c, "plain_function_loop", EPOCHS, u)
    head("one mass, far epochs", "ns", "over a plain C function (2.5)", "with astrometry (4)")
    for law, name in enumerate(LAWS):
        works = (partial(in_c, "class_single_loop", EPOCHS, u, rho, law, astrometry) for astrometry in (0, 1))
        (unit, a), (alone, b), (with_centroid, _) = in_turn(plain, *works)
        differing(a, b, TOLERANCE, 0)
        row(f"the class, {name}", alone * 1e9, alone / unit, with_centroid / unit)
    (unit, _), (guarded, _) = in_turn(plain, partial(in_c, "single_loop", EPOCHS, u, rho, 0.4, TOLERANCE))
    row("`multipoles_single`", guarded * 1e9, guarded / unit, "")


def near_one_mass() -> None:
    head("one mass, uniform, within 3ρ", "the class, ns", "rival, ns", "ratio (1)")
    for rho in (0.01, 0.3, 4.0):
        u = np.hypot(*track(0.3 * rho, 1, np.linspace(-2.98, 2.98, EPOCHS) * rho))
        (own, a), (rival, b) = in_turn(
            partial(in_c, "class_uniform_loop", EPOCHS, u, rho),
            partial(each, peer(0, TOLERANCE).ESPLMag2, [(u, rho) for u in u.tolist()], BUDGET),
        )
        # The rival's table is no better than this.
        differing(a, b, 0.02)
        row(f"ρ = {rho:g}", own * 1e9, rival * 1e9, rival / own)


def far_from_a_binary() -> None:
    s, q, rho, u0, alpha, _ = CURVES["far"]
    work = (s, q, *track(u0, alpha, TAU), rho, 0.4, TOLERANCE)
    head("a planet with no anomaly", "ours, ns", "times the rival", "astrometry costs (1.33)")
    for form, name in ("loop", "the class, a call an epoch"), ("curve", "the array form"):
        works = (partial(in_c, f"class_{form}", EPOCHS, *work, TOLERANCE, centroid) for centroid in (0, 1))
        (rival, _), (alone, _), (with_centroid, _) = in_turn(partial(theirs, *work), *works)
        row(name, alone * 1e9, rival / alone, with_centroid / alone)


def absolute_goal() -> None:
    work = (1.1, 1e-4, *track(1e-4, 0.7, TAU), 1e-4, 0.4, 1e-2, 0.0, 0)
    (loop, a), (array, b) = in_turn(*(partial(in_c, f"class_{f}", EPOCHS, *work) for f in ("loop", "curve")))
    differing(a, b, 1e-2, 0)
    head("`RelTol` = 0, u0 = 1e-4", "a loop, ns", "the array form, ns", "its share (0.67)")
    row("the class", loop * 1e9, array * 1e9, array / loop)


def faint_caustics() -> None:
    head("within 2ρ of a faint caustic", "Γ", "ours, ns", "rival, ns", "ratio", "differ")
    for s, q, rho in (0.12, 0.13, 0.25), (0.18, 0.08, 0.16), (3.7, 2e-5, 0.22):
        centres = [caustic["zeta"].mean() for caustic in mp.Lens.binary(s, q).caustics(0.2)]
        centre = (max if s < 1 else min)(centres, key=abs)
        x, y = track(0.3 * rho, 1, np.linspace(-2, 2, 300) * rho)
        for gamma in GAMMAS:
            work = (s, q, x + centre.real, y + centre.imag, rho, gamma, TOLERANCE)
            (own, a), (rival, b) = in_turn(partial(ours, *work), partial(theirs, *work))
            name = f"s = {s}, q = {q}, ρ = {rho}"
            row(name, f"{gamma:g}", own * 1e9, rival * 1e9, rival / own, differing(a, b, TOLERANCE, 1))


SECTIONS = (far_from_one_mass, near_one_mass, far_from_a_binary, absolute_goal, faint_caustics)
