"""MulensModel and pyLIMA, with the back ends on, against their own magnifications run tight."""

import subprocess
import sys
import warnings

import MulensModel as mm
import multipoles as mp
import numpy as np
import pytest
from pyLIMA import event, models, telescopes
from pyLIMA.magnification import magnification_VBB
from VBMicrolensing import VBMicrolensing

T0 = 2460000.0
TIMES = T0 + np.linspace(-4, 4, 41)
SINGLE = {"t_0": T0, "u_0": 0.02, "t_E": 20.0}
BINARY = SINGLE | {"s": 0.9, "q": 0.05, "alpha": 250.0}
# So small that the formulas of Gould (1994) and Yoo et al. (2004) are good to 1e-6.
PEAK = {"t_0": T0, "u_0": 4e-4, "t_E": 1000.0, "rho": 1e-3}
SHEET = {"convergence_K": 0.05, "shear_G": 0.1 - 0.06j}
TWO_SOURCES = {"t_0_1": T0, "u_0_1": 0.02, "t_0_2": T0 + 1, "u_0_2": -0.05, "t_E": 20.0}


@pytest.fixture(autouse=True)
def stock():
    yield
    mp.mulensmodel.disable()
    mp.pylima.disable()


def curve(parameters, method, **options):
    model = mm.Model(parameters, coords="18:00:00 -30:00:00")
    model.default_magnification_method = method
    if method == "VBM":
        model.set_magnification_methods_parameters({"VBM": {"accuracy": 1e-5}})
    return np.array(model.get_magnification(TIMES, **options))


@pytest.mark.parametrize(
    ("parameters", "method", "options"),
    [
        (BINARY, "point_source", {}),
        (BINARY | {"rho": 0.02}, "VBM", {}),
        (BINARY | {"t_star": 0.4}, "VBM", {"gamma": 0.5}),
        (BINARY | {"rho": 0.02, "q": 20.0}, "VBM", {}),
        (BINARY | {"rho": 0.02, "ds_dt": 3.0, "dalpha_dt": 100.0}, "VBM", {}),
        (BINARY | {"rho": 0.02, "pi_E_N": 0.5, "pi_E_E": 0.3, "t_0_par": T0 - 30}, "VBM", {}),
        (
            TWO_SOURCES | {"s": 0.9, "q": 0.05, "alpha": 250.0, "rho_1": 0.02, "rho_2": 0.01},
            "VBM",
            {"separate": True},
        ),
        (BINARY | SHEET, "point_source", {}),
        (BINARY | SHEET | {"q": 3.0, "ds_dt": 3.0, "dalpha_dt": 100.0}, "point_source", {}),
        (BINARY | SHEET | {"q": 1.0}, "point_source", {}),
        (PEAK, "finite_source_uniform_Gould94_direct", {}),
        (PEAK, "finite_source_LD_Yoo04_direct", {"gamma": 0.5}),
    ],
)
def test_mulensmodel(parameters, method, options):
    expected = curve(parameters, method, **options)
    mp.mulensmodel.enable(1e-6)
    found = curve(parameters, method, **options)
    assert found == pytest.approx(expected, 1e-5) and (found != expected).any()
    assert (curve(parameters, "point_source", **options) == found).all()
    mp.mulensmodel.disable()
    assert curve(parameters, method, **options) == pytest.approx(expected, 1e-12)


def test_one_mass_with_shear_matches_a_direct_solve_where_mulensmodel_does_not():
    """Newton's method from a grid of starts, on the lens equation that MulensModel's Jacobian implies."""
    parameters, (kappa, shear) = SINGLE | SHEET | {"u_0": 0.5, "alpha": 30.0}, SHEET.values()
    trajectory = mm.Model(parameters).get_trajectory(TIMES)
    expected = []
    for source in trajectory.x + 1j * trajectory.y:
        z = np.outer([0.5, 1, 1.5], np.exp(1j * np.arange(20))).ravel()
        for _ in range(200):
            miss, strain = source - (1 - kappa) * z + shear * z.conj() + 1 / z.conj(), z.conj() ** -2 - shear
            jacobian = (1 - kappa) ** 2 - abs(strain) ** 2
            z = z + 0.5 * ((1 - kappa) * miss - strain * miss.conj()) / jacobian
        _, first = np.unique(z[abs(miss) < 1e-11].round(6), return_index=True)
        expected.append(np.sum(1 / abs(jacobian[abs(miss) < 1e-11][first])))
    assert abs(curve(parameters, "point_source") / expected - 1).min() > 0.01
    mp.mulensmodel.enable()
    assert curve(parameters, "point_source") == pytest.approx(expected, 1e-8)


def test_mulensmodels_own_gradient_still_works():
    model = mm.Model(SINGLE | {"rho": 0.01})
    model.default_magnification_method = "finite_source_uniform_Gould94"
    data = mm.MulensData([TIMES, 50 + 10 * np.exp(-abs(TIMES - T0)), np.ones(len(TIMES))], phot_fmt="flux")
    expected = mm.Event(data, model).get_chi2_gradient(["u_0", "t_E", "rho"])
    mp.mulensmodel.enable()
    assert mm.Event(data, model).get_chi2_gradient(["u_0", "t_E", "rho"]) == pytest.approx(expected, 1e-2)


def test_a_refused_model_is_left_to_the_package():
    def results():
        with warnings.catch_warnings(action="ignore"):
            theirs = magnification_VBB.magnification_PSBL([1.0], -0.1, [0.3], [0.2])
            return np.append(curve(BINARY | {"s": 2e4}, "point_source"), theirs)

    expected = results()
    mp.mulensmodel.enable()
    mp.pylima.enable()
    np.testing.assert_allclose(results(), expected, rtol=1e-6)


def pylima_curve(name, parameters, darkening=(0.0, 0.0), **options):
    columns = np.c_[TIMES, np.full((len(TIMES), 2), [19, 0.01])]
    names = {"lightcurve_names": ["time", "mag", "err_mag"], "lightcurve_units": ["JD", "mag", "mag"]}
    telescope, sky = telescopes.Telescope("one", "I", lightcurve=columns, **names), event.Event()
    telescope.ld_a1, telescope.ld_a2 = darkening
    sky.telescopes.append(telescope)
    model = getattr(models, f"{name}model")(sky, **options)
    return model.model_magnification(telescope, model.compute_pyLIMA_parameters(parameters))


@pytest.mark.parametrize(
    ("name", "parameters", "options"),
    [
        ("PSBL", [0.9, 0.05, 1.2], {}),
        ("USBL", [0.02, 0.9, 0.05, 1.2], {}),
        ("USBL", [0.02, 0.9, 0.05, 1.2, 3.0, 2.0], {"orbital_motion": ["2D", T0]}),
        ("FSBL", [0.02, 0.9, 0.05, 1.2], {"darkening": (0.6, 0.0)}),
        ("FSPLarge", [0.05], {"darkening": (0.6, 0.0)}),
        ("FSPLarge", [0.05], {"darkening": (0.2, 0.5)}),
    ],
)
def test_pylima(name, parameters, options, monkeypatch):
    class Tight(VBMicrolensing):
        def BinaryMagDark(self, s, q, x, y, rho, a1):
            """pyLIMA passes the darkening where the accuracy goes."""
            self.a1 = a1
            return super().BinaryMagDark(s, q, x, y, rho, 1e-5)

    peer = Tight()
    peer.Tol, peer.RelTol = 1e-5, 0
    monkeypatch.setattr(magnification_VBB, "VBM", peer)
    expected = pylima_curve(name, [T0, 0.02, 20, *parameters], **options)
    monkeypatch.setattr(magnification_VBB, "VBM", None)
    mp.pylima.enable(1e-6)
    # One mass comes from a coarse table there.
    allowed = 5e-4 if name == "FSPLarge" else 1e-5
    assert pylima_curve(name, [T0, 0.02, 20, *parameters], **options) == pytest.approx(expected, allowed)


def test_a_changed_hook_is_an_error(monkeypatch):
    untouched = magnification_VBB.magnification_FSBL
    monkeypatch.setattr(magnification_VBB, "magnification_USBL", lambda s, q, sources: None)
    monkeypatch.delattr(mm.MagnificationCurve, "get_binary_lens_magnification")
    for back_end in (mp.mulensmodel, mp.pylima):
        with pytest.raises(RuntimeError, match="cannot serve this version"):
            back_end.enable()
    assert magnification_VBB.magnification_FSBL is untouched


def test_a_failed_trial_is_an_error_and_changes_nothing(monkeypatch):
    untouched = mm.MagnificationCurve.get_binary_lens_magnification
    monkeypatch.setattr(mm, "Trajectory", None)
    with pytest.raises(RuntimeError, match="cannot serve this version of MulensModel"):
        mp.mulensmodel.enable()
    assert mm.MagnificationCurve.get_binary_lens_magnification is untouched


JOBLIB = """
import multiprocessing, warnings
import joblib, multipoles, pytest
from pyLIMA.magnification import magnification_VBB

def work():
    from pyLIMA.magnification import magnification_VBB
    return magnification_VBB.magnification_USBL([1.7], 0.2, [0.5], [0], 0.01)[0]

warnings.filterwarnings("error", ".*worker processes")
seen = set()
for change in (multipoles.pylima.disable, multipoles.pylima.enable, multipoles.pylima.disable):
    change()
    seen.add(work())
    assert joblib.Parallel(2)([joblib.delayed(work)()]) == pytest.approx([work()], 1e-12)
assert max(seen) > min(seen) * (1 + 1e-9)
with joblib.Parallel(2), pytest.warns(RuntimeWarning, match="2 worker processes are already running"):
    multipoles.pylima.enable()
with multiprocessing.Pool(1), pytest.warns(RuntimeWarning, match="1 worker processes"):
    multipoles.pylima.disable()
"""


def test_workers_that_started_earlier_agree_or_are_warned_of():
    subprocess.run([sys.executable, "-c", JOBLIB], check=True)


POOLS = """
import multiprocessing, sys
from concurrent.futures import ProcessPoolExecutor
import MulensModel as mm
from pyLIMA.magnification import magnification_VBB

def work():
    model = mm.Model({"t_0": 0, "u_0": 0, "t_E": 1, "s": 1.7, "q": 0.2, "alpha": 0, "rho": 0.01})
    other = magnification_VBB.magnification_USBL([1.7], 0.2, [0.5], [0], 0.01)
    return max(model.get_magnification([-0.5, 0.5])), other[0]

if __name__ == "__main__":
    if sys.argv[1] == "edited":
        import multipoles
        multipoles.mulensmodel.enable(1e-7)
        multipoles.pylima.enable(1e-7)
    for method in {"fork", "spawn"} & set(multiprocessing.get_all_start_methods()):
        with ProcessPoolExecutor(1, multiprocessing.get_context(method)) as pool:
            assert pool.submit(work).result() == work()
    print(*work())
"""


@pytest.mark.parametrize("way", ["edited", "unedited"])
def test_pools_agree_with_their_parent(way, tmp_path):
    (tmp_path / "fit.py").write_text(POOLS)
    launcher = ["-m", "multipoles", "--tolerance", "1e-7"] * (way == "unedited")
    printed = subprocess.check_output([sys.executable, *launcher, tmp_path / "fit.py", way], text=True)
    assert list(map(float, printed.split())) == pytest.approx([6.18223286] * 2, 1e-7)
