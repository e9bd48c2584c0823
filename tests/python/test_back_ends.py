"""What the back ends share, and pyLIMA against its own magnifications run tight."""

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


@pytest.fixture(autouse=True)
def stock():
    yield
    mp.mulensmodel.disable()
    mp.pylima.disable()


def test_a_refused_model_is_left_to_the_package():
    wide = {"t_0": T0, "u_0": 0.02, "t_E": 20.0, "s": 2e4, "q": 0.05, "alpha": 250.0}

    def results():
        with warnings.catch_warnings(action="ignore"):
            theirs = magnification_VBB.magnification_PSBL([1.0], -0.1, [0.3], [0.2])
            return np.append(mm.Model(wide).get_magnification(TIMES), theirs)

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
