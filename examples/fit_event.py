"""Fits OGLE-2003-BLG-235, the first microlensing planet, on our gradient and then on MulensModel alone.

    pip install . MulensModel && python examples/fit_event.py fit.png

MulensModel supplies the data and the trajectory. The photometry is by the OGLE and MOA collaborations
(Bond et al. 2004, ApJ 606, L155), and is distributed by the NASA Exoplanet Archive.
"""

import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import MulensModel as mm
import multipoles
import numpy as np
from multipoles import Reals
from scipy.optimize import least_squares

# The published model, with the time counted from EPOCH, and about the error of each parameter.
EPOCH = 2452848.0
NAMES = ("t_0", "u_0", "t_E", "alpha", "rho", "s", "q")
PUBLISHED = np.array([0.06, 0.133, 61.5, 43.8, 0.00096, 1.12, 0.0039])
SCALES = np.array([0.1, 0.003, 2.0, 1.0, 1e-4, 0.005, 5e-4])
TOLERANCE = 1e-4

FOLDER = Path(mm.DATA_PATH) / "photometry_files/OB03235"
DATA = {
    name: mm.MulensData(
        file_name=str(FOLDER / f"OB03235_{name}.tbl.txt"), comments=["\\", "|"], phot_fmt=unit
    )
    for name, unit in [("OGLE", "mag"), ("MOA", "flux")]
}
TIMES = np.concatenate([data.time for data in DATA.values()])
FLUX = np.concatenate([data.flux for data in DATA.values()])
SIGMA = np.concatenate([data.err_flux for data in DATA.values()])
# One column for each telescope, which is 1 at its epochs.
TELESCOPES = np.repeat(np.eye(len(DATA)), [len(data.time) for data in DATA.values()], axis=0)


def unscaled(u: Reals) -> Reals:
    """The fitter's own variables all start at 1, and move by 1 for each error."""
    return np.asarray(PUBLISHED + SCALES * (u - 1))


def parameters(p: Reals) -> Any:
    return mm.ModelParameters(dict(zip(NAMES, p), t_0=EPOCH + p[0]))


def source(p: Reals, times: Reals = TIMES) -> Reals:
    """The source's x and y. MulensModel's frame is ours."""
    trajectory = mm.Trajectory(times, parameters=parameters(p))
    return np.array([trajectory.x, trajectory.y])


def magnification(p: Reals, times: Reals = TIMES) -> Reals:
    x, y = source(p, times)
    return multipoles.Lens.binary(p[5], p[6]).magnify(x, y, p[4], tolerance=TOLERANCE)


def fluxes(a: Reals) -> tuple[Reals, Reals]:
    """The linear part of the model, in units of the errors, and its best source and blend fluxes."""
    design = np.hstack([TELESCOPES * a[:, None], TELESCOPES]) / SIGMA[:, None]
    return design, np.linalg.solve(design.T @ design, design.T @ (FLUX / SIGMA))


def residuals(a: Reals) -> Reals:
    design, best = fluxes(a)
    return np.asarray(design @ best - FLUX / SIGMA)


def jacobian(p: Reals) -> Reals:
    here = source(p)
    a, da = multipoles.Lens.binary(p[5], p[6]).gradient(here[0], here[1], p[4], tolerance=TOLERANCE)
    # da has x, y, rho, gamma, s and q. The trajectory is smooth, so differences serve for it.
    steps = 1e-3 * np.diag(SCALES)
    moves = [(source(p + steps[k]) - here) / steps[k, k] for k in range(4)]
    slopes = np.column_stack([*((da[:, :2] * move.T).sum(1) for move in moves), da[:, [2, 4, 5]]])
    design, best = fluxes(a)
    slopes *= (TELESCOPES @ best[: len(DATA)] / SIGMA)[:, None]
    # The fluxes are fitted afresh at each step, which takes out the part that they can absorb.
    return np.asarray(slopes - design @ np.linalg.solve(design.T @ design, design.T @ slopes))


def their_magnification(p: Reals) -> Reals:
    model = mm.Model(parameters(p))
    # As in MulensModel's tutorial, the source is finite only round the caustic crossings.
    model.set_magnification_methods([2452833.0, "VBBL", 2452845.0])
    model.set_magnification_methods_parameters({"VBBL": {"accuracy": 1e-3}})
    return np.asarray(model.get_magnification(TIMES))


def fit(name: str, model: Callable[[Reals], Reals], **options: Any) -> Reals:
    """Least squares from the published model. Few epochs cover the entry, so there are local minima."""
    before, started = np.sum(residuals(model(PUBLISHED)) ** 2), time.perf_counter()
    found = least_squares(
        lambda u: residuals(model(unscaled(u))), np.ones(7), method="dogbox", ftol=1e-6, **options
    )
    seconds, p = time.perf_counter() - started, unscaled(found.x)
    print(f"{name:12} chi2 {before:.2f} -> {2 * found.cost:.2f} in {seconds:.3f} s")
    print(" " * 12, *(f"{name} = {value:.4g} " for name, value in zip(NAMES, p)))
    return np.asarray(p)


def draw(p: Reals, path: str) -> None:
    a, days = magnification(p), TIMES - 2450000
    source_flux, blend = (TELESCOPES @ part for part in np.split(fluxes(a)[1], 2))
    observed, error, dense = (FLUX - blend) / source_flux, SIGMA / source_flux, np.linspace(2810, 2890, 8000)
    figure, (top, bottom) = plt.subplots(
        2, sharex=True, figsize=(9, 6), height_ratios=[3, 1], layout="constrained"
    )
    top.plot(dense, magnification(p, dense + 2450000), color="k", lw=1, zorder=3)
    for name, own in zip(DATA, TELESCOPES.T == 1):
        top.errorbar(days[own], observed[own], error[own], fmt=".", lw=0.5, label=name)
        bottom.errorbar(days[own], (observed - a)[own], error[own], fmt=".", lw=0.5)
    top.set(ylim=(0, 16), ylabel="magnification", title="OGLE-2003-BLG-235 (data: Bond et al. 2004)")
    top.legend(frameon=False)
    bottom.axhline(0, color="k", lw=1)
    bottom.set(xlim=(dense[0], dense[-1]), ylim=(-2, 2), xlabel="HJD − 2450000", ylabel="residual")
    figure.savefig(path, dpi=100)


if __name__ == "__main__":
    ours = fit("multipoles", magnification, jac=lambda u: jacobian(unscaled(u)) * SCALES)
    fit("MulensModel", their_magnification, diff_step=1e-2)
    draw(ours, sys.argv[1] if len(sys.argv) > 1 else "fit.png")
