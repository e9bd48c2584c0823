"""Each conversion of docs/migration.md, against a plain solve in the other code's own frame."""

import re
import subprocess
import sys

import multipoles as mp
import numpy as np
import pytest
from common import ROOT
from numpy.polynomial import Polynomial

CASES = [(1.1, 0.3, 0.15, 0.05), (0.7, 0.02, -0.4, 0.2), (1.7, 0.2, 0.6, -0.01)]


def plain(bodies, x, y):
    """The point-source magnification of two (mass, x), from numpy's roots of the quintic."""
    (m1, x1), (m2, x2) = bodies
    source, z = complex(x, y), Polynomial([0, 1])
    poles = (z - x1) * (z - x2)
    n1, n2 = ((source.conjugate() - at) * poles + m1 * (z - x2) + m2 * (z - x1) for at in (x1, x2))
    z = ((z - source) * n1 * n2 - poles * (m1 * n2 + m2 * n1)).roots()
    z = z[abs(z - np.conj(m1 / (z - x1) + m2 / (z - x2)) - source) < 1e-7]
    assert len(z) in (3, 5)
    return pytest.approx(sum(1 / abs(1 - abs(m1 / (z - x1) ** 2 + m2 / (z - x2) ** 2) ** 2)), 1e-8)


def ours(s, q, x, y):
    return mp.binary(s, q, x, y, 0, tolerance=1e-8)


@pytest.mark.parametrize(("s", "q", "x", "y"), CASES)
def test_frames(s, q, x, y):
    heavy, light = 1 / (1 + q), q / (1 + q)
    paper = [(heavy, 0), (light, -s)]
    assert ours(s, q, -x - s * q / (1 + q), -y) == plain(paper, x, y)
    midpoint = [(heavy, -s / 2), (light, s / 2)]
    assert ours(s, q, x + s * (1 - q) / (2 * (1 + q)), y) == plain(midpoint, x, y)
    for eps1 in (light, heavy):
        bennett = [(eps1, -s * (1 - eps1)), (1 - eps1, s * eps1)]
        assert ours(s, (1 - eps1) / eps1, x, y) == plain(bennett, x, y)


def test_vbmicrolensing_and_mulensmodel():
    """Values printed by VBMicrolensing 5.6.1 and MulensModel 3.12."""
    assert ours(1.1, 0.3, 0.15, 0.05) == pytest.approx(3.940731581408134, 1e-10)  # BinaryMag0
    dark = mp.binary(1.1, 0.3, 0.15, 0.05, 0.1, mp.gamma_from_u(0.6), 1e-7)
    assert dark == pytest.approx(4.0101581, 1e-5)  # BinaryMagDark, a1 = 0.6
    mulens = mp.binary(1.1, 0.3, -0.148205081, -0.143301270, 0.1, 0.5)
    assert mulens == pytest.approx(6.51755, 1e-3)  # at its own trajectory's x and y, gamma = 0.5


def test_vbmicrolensing_and_mulensmodel_with_shear():
    """The value is BinaryMag0_shear's, for K = 0.05 and G = 0.1 - 0.06i."""
    s, q, source, convergence, shear = 0.8, 0.1, 0.01 + 0.01j, 0.05, 0.1 - 0.06j
    lens = mp.Lens([1 / (1 + q), q / (1 + q)], [-s, 0], convergence, -shear)
    assert lens.magnify(source.real - s / (1 + q), source.imag, 0) == pytest.approx(9.840829, 1e-7)


def test_vbmicrolensing_scales_its_masses():
    """The value is MultiMag0's, for masses of 2, 1 and 0.5."""
    lens = mp.Lens(np.array([2, 1, 0.5]) / 3.5, [-0.3, 0.7, 0.2 + 0.9j])
    assert lens.magnify(0.1, 0.2, 0) == pytest.approx(5.824311609613481, 1e-9)


def test_the_fit_of_a_real_event(tmp_path):
    """MulensModel's tutorial gives 1774.42 for the published model."""
    command = [sys.executable, ROOT / "examples/fit_event.py", tmp_path / "fit.png"]
    printed = subprocess.check_output(command, text=True)
    ours, theirs = np.array(re.findall(r"chi2 (\S+) -> (\S+) in", printed), float)
    assert [ours[0], theirs[0]] == pytest.approx([1774.42] * 2, abs=0.02) and ours[1] < min(
        1642, theirs[1] + 0.5
    )
    assert float(re.search(r" q = (\S+)", printed)[1]) == pytest.approx(0.0039, 0.1)
    assert (tmp_path / "fit.png").stat().st_size > 20_000
