"""Curves and special points, against the equations that define them."""

import multipoles as mp
import numpy as np
import pytest
from common import ROOT

GENERAL = ([1.3, 0.2, 0.01], [0.2 + 0.1j, 1.4 - 0.3j, -0.5 + 1j], 0.2, 0.1 - 0.05j)


def wide_limit(q):
    return np.sqrt((1 + np.cbrt(q)) ** 3 / (1 + q))


def w_sum(k, z, masses, positions):
    return (np.array(masses) / (z[:, None] - np.array(positions)) ** k).sum(1)


def unit(z):
    return z / abs(z)


@pytest.mark.parametrize("q", [1e-9, 1e-4, 0.25, 1, 1e6])
@pytest.mark.parametrize("margin", [1e-9, 1e-4, 1])
def test_the_three_topologies(q, margin):
    wide = wide_limit(q)
    close, inner = wide**-0.5, min(margin, (wide - 1) / 3)
    for s, counts in [
        (close / (1 + margin), [3, 3, 4]),
        (close * (1 + inner), [6]),
        (wide / (1 + inner), [6]),
        (wide * (1 + margin), [4, 4]),
    ]:
        lens = mp.Lens.binary(s, q)
        caustics, cusps = lens.caustics(), lens.cusps()
        assert len(caustics) == len(counts) and sorted(np.bincount(cusps["curve"])) == counts
        for cusp in cusps:
            nearest = np.argmin([abs(curve["z"] - cusp["z"]).min() for curve in caustics])
            assert nearest == cusp["curve"]


@pytest.mark.parametrize("q", [1e-6, 0.25, 1])
def test_exactly_at_a_change_of_topology(q):
    for s, possible in [(wide_limit(q), (1, 2)), (wide_limit(q) ** -0.5, (1, 2, 3))]:
        assert len(mp.Lens.binary(s, q).caustics()) in possible


@pytest.mark.parametrize("jacobian", [0, -30, 0.7])
def test_j_curves_are_closed_ordered_and_on_their_level(jacobian):
    masses, positions, kappa, shear = GENERAL
    lens = mp.Lens(*GENERAL)
    for curve in lens.j_curves(jacobian, 0.01) if jacobian else lens.caustics(0.01):
        z, zeta, phi = curve["z"], curve["zeta"], curve["phi"]
        w2 = -(w_sum(2, z, masses, positions) + np.conj(shear)) / (1 - kappa)
        assert w2 == pytest.approx(-np.exp(-1j * phi) * np.sqrt(1 - jacobian), 1e-11)
        lensed = (1 - kappa) * z + shear * z.conj() - w_sum(1, z, masses, positions).conj()
        assert zeta == pytest.approx(lensed, abs=1e-12)
        assert curve[0] == curve[-1] and (curve["jacobian"] == jacobian).all()
        assert ((np.diff(phi) % (2 * np.pi) > 0) & (np.diff(phi) % (2 * np.pi) <= 0.01)).all()
        assert (abs(unit(np.diff(z)) - curve["z_tangent"][:-1]) < 0.2).all()
        assert np.median(abs(unit(np.diff(zeta)) - curve["zeta_tangent"][:-1])) < 0.02
        if not jacobian:
            assert curve["zeta_tangent"] ** 2 == pytest.approx(np.exp(1j * phi), 1e-8)


def test_a_lone_mass_in_shear_has_its_known_cusps():
    gamma = 0.2
    expected = np.array([-1, 1, -1j, 1j]) * 2 * gamma / np.sqrt([1 - gamma] * 2 + [1 + gamma] * 2)
    cusps = mp.Lens([1], [0], shear=gamma).cusps()
    assert len(cusps) == 4 and (abs(cusps["zeta"][:, None] - expected).min(0) < 1e-13).all()
    assert cusps["zeta_tangent"] == pytest.approx(-unit(cusps["zeta"]), 1e-9)
    (ring,) = mp.Lens([4], [1j]).caustics()
    assert abs(ring["z"] - 1j) == pytest.approx(2, 1e-14) and ring["zeta"] == pytest.approx(1j, 1e-14)


@pytest.mark.parametrize(("s", "q"), [(1, 0.25), (0.05, 1), (30, 1e-3), (1.2, 1e-9)])
def test_the_papers_extrema_saddles_and_boundaries(s, q):
    masses, positions = [1 / (1 + q), q / (1 + q)], [0, -s]
    lens = mp.Lens(masses, positions)
    extrema, saddles, lines = lens.extrema()["z"], lens.saddles(), lens.boundary_lines()
    expected = -s / (1 + q) * (1 + np.array([1j, -1j]) * np.sqrt(q))
    assert extrema[np.argsort(extrema.imag)] == pytest.approx(expected, 1e-13)
    assert ((saddles["z"] + s) / saddles["z"]) ** 3 == pytest.approx([-q] * 3, 1e-10)
    assert len(set(np.round(saddles["z"], 6))) == 3 and len(lines) == 6
    for number, line in enumerate(lines):
        saddle = saddles[number // 2]
        assert abs(line["z"] - saddle["z"]).min() < 1e-4 * abs(saddle["z"] + s)
        assert np.exp(1j * line["phi"]) == pytest.approx(np.exp(1j * saddle["phi"]), 1e-9)


def test_counts_for_many_masses():
    rng = np.random.default_rng(1)
    for n in range(1, 17):
        masses, positions = 10 ** rng.uniform(-5, 0, n), rng.normal(size=n) + 1j * rng.normal(size=n)
        for shear in (0, 0.1j):
            lens = mp.Lens(masses, positions, shear=shear)
            extrema, saddles = lens.extrema()["z"], lens.saddles()["z"]
            assert len(set(extrema)) == 2 * n - 2 * (not shear) and len(set(saddles)) == 3 * n - 3
            assert (abs(w_sum(2, extrema, masses, positions) + np.conj(shear)) < 1e-9).all()
            assert (
                abs(w_sum(3, saddles, masses, positions)) < 1e-12 * abs(w_sum(4, saddles, masses, positions))
            ).all()
            assert len(lens.cusps()) % 2 == 0 and len(lens.boundary_lines(0.5)) == 6 * n - 6


@pytest.mark.parametrize("phi", [0, 1, np.pi, -20])
def test_phi_lines_are_normal_to_j_curves(phi):
    masses, positions = [0.8, 0.2], [0, -1]
    lines = mp.Lens(masses, positions).phi_lines(phi, 0.01)
    assert len(lines) == 4
    for line in lines:
        z = line["z"]
        w2 = -w_sum(2, z, masses, positions)
        assert unit(w2) == pytest.approx(-np.exp(-1j * phi), 1e-9) and (np.diff(line["jacobian"]) > 0).all()
        uphill = unit(-w2 * w_sum(3, z, masses, positions).conj())
        assert np.quantile(abs(line["z_tangent"] - uphill), 0.95) < 1e-6
        assert np.median(abs(unit(np.diff(z)) - uphill[:-1])) < 0.01


def test_the_distance_to_a_caustic():
    lens, rng = mp.Lens(*GENERAL), np.random.default_rng(2)
    points = np.concatenate(lens.caustics(1e-3))
    sources = np.r_[rng.normal(size=200) + 1j * rng.normal(size=200), 1e5]
    sampled = abs(sources[:, None] - points["zeta"]).min(1)
    distance = lens.caustic_distance(sources.real, sources.imag)
    assert (distance <= sampled * (1 + 1e-14)).all() and distance == pytest.approx(sampled, abs=1e-4)
    # Just off a fold, the answer is the step taken.
    cusps = lens.cusps()["zeta"]
    folds = points[abs(points["zeta"][:, None] - cusps).min(1) > 0.01][::101]
    near = folds["zeta"] + 1e-8j * folds["zeta_tangent"]
    assert len(near) > 10 and lens.caustic_distance(near.real, near.imag) == pytest.approx(1e-8, 1e-5)


def areas(curves):
    """The signed area of each polygon, summed about its own first point to keep a small one's digits."""
    return np.array([((z := c["z"] - c["z"][0])[:-1].conj() * z[1:]).imag.sum() / 2 for c in curves])


@pytest.mark.parametrize(("u", "signs"), [(0, [-1, 1]), (0.07, [-1, 1]), (0.1, [1, 1]), (0.3, [1, 1])])
def test_the_outlines_of_one_mass(u, signs):
    curves = mp.Lens([1], [0]).outlines(u, 0, 0.1)
    assert sorted(np.sign(areas(curves))) == signs
    expected = {0: 401**0.5, 0.1: 2 / np.pi * (10 + 101 * np.arctan(0.1))}.get(u, mp.single(u, 0.1, 0, 1e-8))
    assert areas(curves).sum() / (np.pi * 0.01) == pytest.approx(expected, 4e-4)
    assert max(abs(np.diff(curve["z"])).max() for curve in curves) < 0.05


def test_outlines_solve_the_lens_equation_and_close():
    masses, positions, convergence, shear = GENERAL
    lens = mp.Lens(*GENERAL)
    centre = lens.cusps()["zeta"][0] + 0.01j
    curves = lens.outlines(centre.real, centre.imag, 0.05)
    for curve in curves:
        z, deflection = curve["z"], w_sum(1, curve["z"], masses, positions).conj()
        assert abs((1 - convergence) * z + shear * z.conj() - deflection - curve["zeta"]).max() < 1e-9
        assert abs(abs(curve["zeta"] - centre) - 0.05).max() < 1e-12 and curve[0] == curve[-1]
        assert (unit(np.diff(z)) / curve["z_tangent"][:-1]).real.min() > 0.99
    # Across a fold, an outline passes from one parity to the other.
    assert any(curve["jacobian"].min() < 0 < curve["jacobian"].max() for curve in curves)
    expected = lens.magnify(centre.real, centre.imag, 0.05, tolerance=1e-7)
    assert areas(curves).sum() / (np.pi * 0.05**2) == pytest.approx(expected, 4e-4)


@pytest.mark.parametrize(("step", "stride"), [(0.3, 3), (0.03, 2)])
def test_the_areas_of_outlines_are_the_reference_magnifications(step, stride):
    rows = np.genfromtxt(ROOT / "tests/data/binary.csv", delimiter=",", names=True)[::stride]
    errors = [
        areas(mp.Lens.binary(s, q).outlines(x, y, rho, step)).sum() / (np.pi * rho**2 * uniform) - 1
        for s, q, x, y, rho, uniform in rows[["s", "q", "x", "y", "rho", "uniform"]]
    ]
    assert len(errors) > 300 and np.abs(errors).max() < step**2


def test_the_outlines_of_a_thin_ring_beside_a_minute_caustic():
    """The images run far along the ring while the limb crosses the last few roundings before the caustic."""
    lens, source = mp.Lens([1, 2.4e-8], [0, -0.149 + 0.178j]), (1.0706e-6, 2.857e-9, 1.073e-6)
    expected = np.pi * source[2] ** 2 * lens.magnify(*source, tolerance=1e-5)
    assert areas(lens.outlines(*source, 0.2)).sum() == pytest.approx(expected, 0.04, abs=0)


def test_more_points_than_the_module_first_has_room_for():
    lines = mp.Lens.binary(1.7, 0.2).phi_lines(1.0, step=1e-3)
    assert len(lines) == 4 and all(len(line) > np.log(1e8) / 1e-3 for line in lines)
