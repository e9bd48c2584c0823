"""The Python module's own work: shapes, types and errors."""

import copy
import pickle
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import multipoles as mp
import numpy as np
import pytest
from astropy import units
from astropy.table import Column, MaskedColumn
from astropy.utils.masked import Masked
from common import ROOT, on_unix

SERIES = [6.08605972, 6.17629262, 6.18172648]
EXACT = 6.18223286
LENS = mp.Lens.binary(1.7, 0.2)


def test_an_absolute_tolerance_rules_source_by_source():
    lens, x = mp.Lens.binary(1, 1e-3), np.geomspace(1e-4, 3, 200)
    truth = lens.magnify(x, x, 1e-3, 0.4, 1e-8)
    found = lens.magnify_extended(x, x, 1e-3, [0.4], 1e-8, absolute_tolerance=1e-3)
    assert (abs(found.a[:, 0] - truth) < 1e-3).all() and (found.error * truth < 1.1e-3).all()
    assert truth[0] > 500 and (found.outcome[truth < 2] == 0).all()


@pytest.mark.parametrize("lens", [mp.Lens([1], [0]), mp.Lens.binary(0.9, 0.05)], ids=["one mass", "binary"])
def test_a_gamma_outside_0_to_1(lens):
    x, gammas = np.linspace(-0.3, 0.3, 50), np.array([-3, -0.2, 1.1, 4])
    flat, dark = (lens.magnify(x, 0.02, 0.03, gamma, 1e-8)[:, None] for gamma in (0, 1))
    found = lens.magnify_extended(x, 0.02, 0.03, gammas, 1e-5, allow_negative=True).a
    assert (abs(found - flat - gammas * (dark - flat)) < 1e-5 * np.maximum(abs(found), flat)).all()
    with pytest.raises(mp.Error, match="gamma"):
        lens.magnify_extended(x, 0.02, 0.03, gammas)
    with pytest.raises(mp.Error, match="mean"):
        lens.magnify_extended(x, 0.02, 0.03, [[4, 0]], law=mp.LAW_QUADRATIC, allow_negative=True)


def test_the_papers_routines():
    z = LENS.images(0.5, 0)
    wk = np.full((7, len(z)), np.nan, complex)
    for k, factor in enumerate([-1, 2, -6, 24, -120], 2):
        wk[k] = factor * (1 / (z + 1.7 / 6) ** k + 0.2 / (z - 1.7 / 1.2) ** k) / 1.2
    assert mp.hexadecapole(wk, 0.01, 0) == pytest.approx(SERIES, 1e-9)
    assert mp.quadrupole(Wk=wk[:5], rho=0.01, Gamma=0) == pytest.approx(SERIES[:2], 1e-9)
    assert mp.quadrupole(wk, 0.01, 1)[1] == pytest.approx(0.2 * SERIES[0] + 0.8 * SERIES[1], 1e-9)
    assert abs(mp.mu(wk[2:].T)[:, 0]).sum() == pytest.approx(SERIES[0], 1e-9)
    assert mp.totals([0, 5], LENS.w(z), 0.01) == pytest.approx([0, SERIES[2]], 1e-9)
    uniform = mp.moments(mp.LAW_TABLE, [[0, 3], [1, 3]])
    assert mp.totals([5], LENS.w(z), 0.01, moments=uniform) == pytest.approx(SERIES[2:], 1e-9)


def test_results_take_the_shape_of_the_sources():
    x, y = np.full((2, 6), 0.5, np.float32)[:, ::2], [0, 0, 0]
    assert LENS.magnify(x, y, 0.01, tolerance=1e-7) == pytest.approx(np.full((2, 3), EXACT), 1e-7)
    assert LENS.expand(4, 0.5, 0, 0.01).shape == () and LENS.magnify([], [], 0.01).shape == (0,)
    assert mp.binary(1.7, 0.2, 0.5, 0, 0.01, tolerance=1e-7) == pytest.approx(EXACT, 1e-7)
    result = LENS.magnify_extended(x, y, 0.01, [(0.3, 0.2), (0, 0)], 1e-7, mp.LAW_QUADRATIC, 2, centroid=True)
    assert (
        result.a[..., 1] == pytest.approx(np.full((2, 3), EXACT), 1e-7) and (result.outcome == mp.EXACT).all()
    )
    assert result.centroid[..., 1] == pytest.approx(LENS.centroid(x, y, 0.01, tolerance=1e-7)[1], 1e-6)
    assert mp.Lens([1], [0]).gradient([1, 1], 0, 0)[1][:, 0] == pytest.approx([-8 / 5**1.5] * 2, 1e-14)


def test_one_mass():
    assert mp.single(0, 0.1, tolerance=1e-8) == pytest.approx(401**0.5, 1e-8)
    assert mp.single([[1], [0.5]], 0) == pytest.approx(np.array([[3 / 5**0.5], [9 / 17**0.5]]), 1e-14)
    for u in (-1.0, [1, -1]):
        with pytest.raises(mp.Error, match="negative"):
            mp.single(u, 0.1)


def test_moving_lenses():
    s, x = np.array([1.7, -1.7]), np.array([0.5, -0.5])
    assert mp.binary(s, 0.2, x, 0, 0.01, tolerance=1e-7) == pytest.approx([EXACT] * 2, 1e-7)
    assert mp.binary(1.7, 0.2, [0.5], [[0], [0]], 0) == pytest.approx(np.full((2, 1), SERIES[0]), 1e-9)
    assert mp.binary([[1.7], [1.7]], 0.2, [0.5] * 3, 0, 0) == pytest.approx(np.full((2, 3), SERIES[0]), 1e-9)
    general = mp.Lens.moving([1 / 1.2, 0.2 / 1.2], np.outer(s, [-1 / 6, 1 / 1.2]))
    for lens in (general, mp.Lens.binary_moving(s, 0.2)):
        assert pickle.loads(pickle.dumps(lens)).expand(0, x, 0) == pytest.approx(SERIES[:1] * 2, 1e-9)
        with pytest.raises(mp.Error, match="one source for each"):
            lens.magnify(0.5, 0, 0.01)
        with pytest.raises(mp.Error, match="still lens"):
            lens.caustics()


def test_a_moving_lens_refuses_sources_of_another_shape():
    lens = mp.Lens.binary_moving(np.full((2, 3), 1.7), 0.2)
    for shape in [(2, 3), (6,), (2, 1, 3)]:
        assert lens.magnify(np.full(shape, 0.5), 0, 0) == pytest.approx(np.full(shape, SERIES[0]), 1e-9)
    for copied in (lens, pickle.loads(pickle.dumps(lens)), mp.Lens.moving([1], np.zeros((2, 3, 1)))):
        with pytest.raises(mp.Error, match=r"\(2, 3\).*\(3, 2\)"):
            copied.magnify(np.ones((3, 2)), 0, 0)


def test_each_source_may_have_its_own_q_rho_and_gamma():
    s, x = np.linspace(0.9, 1.1, 12), np.linspace(-0.1, 0.1, 12)
    q, rho, gamma = np.resize([0.1, 0.2], 12), np.array([[0.01], [0.03]]), np.resize([0, 0.5, 1], 12)
    each = np.vectorize(mp.binary)
    for separation in (s, 1.0):
        found = mp.binary(separation, q, x, 0.02, rho, gamma, 1e-6, broadcast=True)
        assert found == pytest.approx(each(separation, q, x, 0.02, rho, gamma, 1e-6), 2e-6)
    for lens in (mp.Lens.binary_moving(s, 1), mp.Lens.moving([0.5, 0.5], np.outer(s, [-0.5, 0.5]))):
        found = lens.magnify(x, 0.02, 0.03, gamma, 1e-6, broadcast=True)
        assert found == pytest.approx(each(s, 1.0, x, 0.02, 0.03, gamma, 1e-6), 2e-6)
    assert mp.single(0, [0.1, 2], 0, 1e-8, broadcast=True) == pytest.approx([401**0.5, 2**0.5], 1e-8)


def test_the_module_describes_itself():
    assert mp.__version__ == mp.version() and {"Lens", "binary", "EXACT"} <= set(mp.__all__) <= set(dir(mp))
    assert repr(LENS) == "Lens.binary(s=1.7, q=0.2)"
    assert eval(repr(mp.Lens([1], [2j], 0.5)), vars(mp)).images(0, 0).size == 2
    assert repr(mp.Lens.binary_moving(np.ones(99), 0.5)) == "Lens.binary_moving(s=<(99,)>, q=0.5)"
    with pytest.raises(mp.Error, match=r"such as \[0.5\]"):
        LENS.magnify_extended(0, 0, 0.01, bands=0.5)


def test_an_ordinary_curve_starts_no_thread(monkeypatch):
    monkeypatch.delattr("threading.Thread")
    assert (LENS.magnify(np.linspace(-1, 1, 5000), 0.3, 0.01, 0.5, 1e-6) > 1).all()


def test_a_copy_outlives_its_original():
    masses = np.array([1, 0.2]) / 1.2
    lens = mp.Lens(masses, [-1.7 / 6, 1.7 / 1.2])
    masses[:] = 0
    copies = [copy.copy(lens), copy.deepcopy(lens), pickle.loads(pickle.dumps(lens))]
    del lens
    assert [lens.expand(0, 0.5, 0) for lens in copies] == pytest.approx(SERIES[:1] * 3, 1e-9)


@pytest.mark.parametrize(
    ("call", "status"),
    [
        (lambda: LENS.magnify(0, 0, -1), mp.ERROR_BAD_RHO),
        (lambda: LENS.expand(2**32 + 2, 0, 0), mp.ERROR_BAD_ORDER),
        (lambda: mp.Lens.binary(1, 0), mp.ERROR_BAD_MASS_RATIO),
        (lambda: mp.Lens([1, 1], [0]), mp.ERROR_BAD_SHAPE),
        (lambda: mp.hexadecapole(np.ones((5, 3)), 0.01, 0), mp.ERROR_BAD_SHAPE),
        (lambda: mp.totals([4], np.ones((3, 5)), 0.01), mp.ERROR_BAD_SHAPE),
    ],
)
def test_a_refusal_raises(call, status):
    with pytest.raises(mp.Error) as caught:
        call()
    assert caught.value.status == status and str(caught.value) == mp.status_message(status)


def test_a_flag_warns():
    with pytest.warns(mp.FlagWarning, match="finite"):
        a = LENS.expand(0, [np.nan, 0.5], 0)
    assert np.isnan(a[0]) and a[1] == pytest.approx(SERIES[0], 1e-9)


@pytest.mark.parametrize(
    ("call", "name"),
    [
        (lambda pair: LENS.magnify(pair, pair, pair), "rho"),
        (lambda pair: LENS.magnify(pair, pair, 0.01, gamma=list(pair)), "gamma"),
        (lambda pair: LENS.gradient(pair, pair, 0.01, tolerance=pair), "tolerance"),
        (lambda pair: mp.binary(1, pair, 0, 0, 0.01), "q"),
        (lambda pair: mp.Lens([1], [0], shear=pair), "shear"),
    ],
)
def test_an_array_for_one_number_is_refused_by_name(call, name):
    with pytest.raises(mp.Error, match=f"^{name} must be one number"):
        call(np.array([0.01, 0.05]))


@pytest.mark.parametrize(
    "mask", [np.ma.array, MaskedColumn, Masked, lambda x, mask: list(np.ma.array(x, mask=mask))]
)
def test_a_masked_source_gives_nan(mask):
    x = mask([0.5, 0.5], mask=[True, False])
    with pytest.warns(mp.FlagWarning):
        a = LENS.magnify(x, 0, 0)
    assert np.isnan(a[0]) and a[1] == pytest.approx(SERIES[0], 1e-9)
    with pytest.raises(mp.Error):
        LENS.magnify(0.5, 0, x[0])
    with pytest.raises(mp.Error):
        mp.Lens(x, [0, 1])


def test_the_scale_of_a_unit_is_applied():
    ratio = units.uas / units.mas
    for x in ([500] * ratio, Column([500], unit=ratio), [500 * ratio], Masked([500] * ratio)):
        assert LENS.magnify(x, 0, 10 * ratio, tolerance=1e-7) == pytest.approx([EXACT], 1e-7)
    assert mp.binary(1700 * ratio, 20 * units.percent, 500 * ratio, 0, 0) == pytest.approx(SERIES[0], 1e-9)
    with pytest.raises(units.UnitConversionError):
        LENS.magnify([0.5] * units.mas, 0, 0.01)


@pytest.mark.parametrize("wrap", [float, np.float64, np.array, lambda x: [x], lambda x: np.array([x])])
def test_one_source_in_any_form(wrap):
    a = LENS.magnify(wrap(0.5), wrap(0.0), 0.01, tolerance=1e-7)
    assert type(a) is np.ndarray and a.shape == np.shape(wrap(0.5)) and a == pytest.approx(EXACT, 1e-7)
    with pytest.warns(mp.FlagWarning) as caught:
        assert np.isnan(LENS.magnify(wrap(np.nan), wrap(0.0), 0.01))
    assert caught[0].filename == __file__


def test_threads_keep_their_own_results():
    def curve(u):
        return [(mp.single(u, 0.0), mp.binary(1e-6, 1, u, 0, 0)) for _ in range(3000)]

    u = np.linspace(0.1, 1, 8)
    with ThreadPoolExecutor(8) as pool:
        found = np.array(list(pool.map(curve, u)))
    assert np.allclose(found.T, (u * u + 2) / (u * np.sqrt(u * u + 4)), rtol=1e-8, atol=0)


def test_a_read_only_array():
    x = np.broadcast_to(np.array([0.5, 0.5]), 2)
    assert LENS.magnify(x, np.zeros(2), 0) == pytest.approx(SERIES[:1] * 2, 1e-9)


def test_a_long_call_gives_the_same_result():
    assert LENS.magnify(np.full(20_000, 0.5), 0, 0.01, 1e-9, 1e-7) == pytest.approx(EXACT, 1e-7)


@on_unix
def test_ctrl_c_does_not_wait_for_the_call():
    """The call would take many minutes."""
    script = """if True:
        import signal, multipoles, numpy
        signal.signal(signal.SIGINT, signal.default_int_handler)
        lens, x = multipoles.Lens.binary(1, 1e-4), numpy.zeros(1_000_000)
        print(flush=True)
        lens.magnify(x, 0, 0.02, 1, 1e-8)
    """
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", script], **pipes) as child:
        try:
            child.stdout.readline()
            time.sleep(0.5)
            child.send_signal(signal.SIGINT)
            assert b"KeyboardInterrupt" in child.communicate(timeout=30)[1]
        finally:
            child.kill()


def test_the_example():
    assert b"6.18223" in subprocess.check_output([sys.executable, "examples/magnify.py"], cwd=ROOT)


def test_a_refusal_names_its_own_cause():
    lens, mu = mp.Lens.binary(1.7, 0.2), np.linspace(0, 1, 100_001)

    def darken(law, coefficients, sources=1):
        return lambda: lens.magnify_extended(np.zeros(sources), 0, 0.1, [coefficients], law=law)

    causes = {
        "2 to 100000": darken(mp.LAW_TABLE, np.c_[mu, mu]),
        "pairs of mu": darken(mp.LAW_TABLE, [0, 1, 1]),
        "must rise": darken(mp.LAW_TABLE, [0, 1, 0.9, 1]),
        "2 numbers": darken(mp.LAW_QUADRATIC, [0.1]),
        "1 number": darken(mp.LAW_LINEAR, [0.1, 0.1]),
        "in the mean": darken(mp.LAW_QUADRATIC, [4, 0]),
        # So long a call is made on another thread.
        "nowhere negative": darken(mp.LAW_QUADRATIC, [1.1, 0], 10**6),
        "each mass": lambda: mp.Lens([1, -1], [0, 1]),
        "total": lambda: mp.Lens([0], [0]),
        "coordinates": lambda: mp.Lens([1], [np.inf]),
        "of the others": lambda: mp.Lens([1, 1], [0, 1e6]),
        "x and y": lambda: lens.images(np.nan, 0),
        "distance u": lambda: mp.single([1, -1], 0.1),
    }
    errors = [pytest.raises(mp.Error, call).value for call in causes.values()]
    assert [[cause for cause in causes if cause in str(error)] for error in errors] == [[c] for c in causes]
