"""Draws the two figures of Cassan (2017), outlines, a grid search and the benchmark: `make figures`."""

from pathlib import Path

import matplotlib.pyplot as plt
import multipoles as mp
import numpy as np
from matplotlib.colors import LogNorm
from matplotlib.patches import Circle, PathPatch
from matplotlib.path import Path as Outline

HERE = Path(__file__).parent
ORDERS = {0: ("point source", "#0072b2"), 2: ("quadrupole", "#d55e00"), 4: ("hexadecapole", "#009e73")}


def light_curve() -> None:
    lens, rho = mp.Lens.binary(1.7, 0.2), 0.01
    t = np.linspace(-10, 50, 6001)
    source = 0.62 - 0.005j + rho * t * np.exp(0.62j)
    exact = 2.5 * np.log10(lens.magnify(source.real, source.imag, rho, tolerance=1e-8))

    figure, (top, middle, bottom) = plt.subplots(
        3, sharex=True, figsize=(9, 7), height_ratios=[3, 1, 1.5], layout="constrained"
    )
    top.plot(t, exact, color="0.3", lw=3, label="exact")
    for order, (name, colour) in ORDERS.items():
        series = 2.5 * np.log10(lens.expand(order, source.real, source.imag, rho))
        top.plot(t, series, color=colour, lw=1, label=name)
        middle.plot(t, 1e3 * (series - exact), color=colour, lw=1)
        bottom.semilogy(t, 1e3 * abs(series - exact), color=colour, lw=1)
    top.set(ylim=(0.2, 4.2), ylabel="2.5 log A", title="s = 1.7, q = 0.2, ρ = 0.01, uniform source")
    top.legend(loc="upper right", frameon=False)
    middle.set(ylim=(-25, 25), ylabel="residual, mmag")
    bottom.set(
        xlim=(t[0], t[-1]), ylim=(1e-4, 1e3), ylabel="|residual|, mmag", xlabel="time, in source radii"
    )

    inset = top.inset_axes(
        (0.37, 0.58, 0.26, 0.4), aspect="equal", xticks=[], yticks=[], xlim=(0.45, 1.2), ylim=(-0.25, 0.32)
    )
    for caustic in lens.caustics():
        inset.plot(caustic["zeta"].real, caustic["zeta"].imag, color="k", lw=0.8)
    inset.annotate(
        "",
        (source[-1].real, source[-1].imag),
        (source[0].real, source[0].imag),
        arrowprops={"arrowstyle": "->", "color": "0.5"},
    )
    figure.savefig(HERE / "light_curve.png", dpi=100)


def field_lines() -> None:
    # The paper's frame: the heavy mass at 0, and the light one at -s.
    s, q = 1.0, 0.25
    lens = mp.Lens([1 / (1 + q), q / (1 + q)], [0, -s])
    figure, axes = plt.subplots(figsize=(7.5, 6.6), layout="constrained")

    def draw(curves: list[mp.Points], colour: str, width: float, label: str) -> None:
        z = np.concatenate([np.append(curve["z"], np.nan) for curve in curves])
        axes.plot(z.real, z.imag, color=colour, lw=width, label=label)

    phases = (np.arange(24) + 0.5) * np.pi / 12
    draw([line for phi in phases for line in lens.phi_lines(phi)], "#009e73", 0.5, "φ-lines")
    draw(
        [curve for w in 1.5 ** np.arange(-4.0, 9.0) for curve in lens.j_curves(1 - w * w)],
        "0.4",
        0.5,
        "J-curves",
    )
    draw(lens.boundary_lines(0.02), "#cc33aa", 1.8, "boundary φ-lines")
    draw(lens.caustics(), "k", 2.2, "critical curve")
    for z, marker, label in [
        (np.array([0j, -s]), "o", "masses"),
        (lens.extrema()["z"], "x", "maxima of J"),
        (lens.saddles()["z"], "+", "saddles of J"),
    ]:
        axes.plot(z.real, z.imag, marker, color="k", ms=9 if marker != "o" else 5, mew=1.8, label=label)
    axes.set(
        aspect="equal", xlim=(-2.1, 1.5), ylim=(-1.4, 1.4), xlabel="x", ylabel="y", title="s = 1, q = 0.25"
    )
    figure.legend(loc="outside lower center", ncols=4, frameon=False)
    figure.savefig(HERE / "field_lines.png", dpi=100)


def outlines() -> None:
    lens, rho = mp.Lens.binary(1.0, 0.25), 0.08
    figure, panels = plt.subplots(1, 2, sharey=True, figsize=(9, 4.5), layout="constrained")
    for axes, (x, y, title) in zip(panels, [(0.2, 0.2, "across a fold"), (-0.1, 0.0, "over a cusp")]):
        curves = [curve["z"] for curve in lens.outlines(x, y, rho)]
        # One path for all, so that a clockwise curve leaves a hole.
        parts = (Outline(np.column_stack([z.real, z.imag]), closed=True) for z in curves)
        axes.add_patch(PathPatch(Outline.make_compound_path(*parts), color="#0072b2", lw=0, label="images"))
        axes.add_patch(Circle((x, y), rho, color="#e69f00", label="source"))
        for curve in lens.caustics():
            axes.plot(curve["z"].real, curve["z"].imag, color="0.4", lw=0.6, label="critical curve")
            axes.plot(curve["zeta"].real, curve["zeta"].imag, color="#d55e00", lw=1, label="caustic")
        a = lens.magnify(x, y, rho)
        axes.set(
            aspect="equal", xlim=(-1.4, 1.6), ylim=(-1.3, 1.3), xlabel="x", title=f"{title}: A = {a:.2f}"
        )
    panels[0].set_ylabel("y")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=4, frameon=False)
    figure.savefig(HERE / "outlines.png", dpi=100)


def grid_search() -> None:
    """From what examples/grid_search.c writes."""
    s, q, chi2 = np.loadtxt(HERE / "grid_search.csv", delimiter=",", skiprows=1).T
    s, q = np.unique(s), np.unique(q)
    figure, axes = plt.subplots(figsize=(7.5, 4.5), layout="constrained")
    excess = (chi2 - chi2.min()).reshape(len(s), len(q)).T
    cells = axes.pcolormesh(s, q, excess.clip(30), norm=LogNorm(30, 700), cmap="viridis_r")
    axes.plot(1.12, 0.0039, "o", mfc="none", mec="r", ms=9, mew=1.8, label="Bond et al. (2004)")
    axes.set(xscale="log", yscale="log", xlabel="s", ylabel="q", title="OGLE-2003-BLG-235")
    axes.set(xlim=(s[0], s[-1]), ylim=(q[0], q[-1]))
    axes.set_xticks([0.5, 0.7, 1, 1.4, 2], ["0.5", "0.7", "1", "1.4", "2"])
    axes.set_xticks([], minor=True)
    axes.legend(loc="lower left")
    figure.colorbar(cells, label="χ² above the best of the grid", extend="both")
    figure.savefig(HERE / "grid_search.png", dpi=100)


def time_and_error() -> None:
    rows = np.genfromtxt(HERE / "time_and_error.csv", delimiter=",", names=True, dtype=None, encoding="utf-8")
    figure, axes = plt.subplots(figsize=(7, 4), layout="constrained")
    for library, colour in ("multipoles", "#0072b2"), ("VBMicrolensing", "#d55e00"):
        own = rows[rows["library"] == library]
        axes.loglog(own["ns"], own["error"], "o-", color=colour, label=library)
        for row in own:
            place = row["ns"], row["error"]
            axes.annotate(f"{row['tolerance']:.0e}", place, (6, 4), textcoords="offset points", color=colour)
    axes.set(xlabel="ns an epoch, geometric mean", ylabel="largest relative error")
    axes.set_title("Six darkened binary light curves, at the tolerance beside each point")
    axes.margins(0.12)
    axes.legend()
    figure.savefig(HERE / "time_and_error.png", dpi=100)


if __name__ == "__main__":
    time_and_error()
    grid_search()
    light_curve()
    field_lines()
    outlines()
