"""VBMicrolensing, or else VBBinaryLensing, with the back end on, against its own results run tight."""

import gc
import importlib
import importlib.util
import subprocess
import sys
from pathlib import Path

import multipoles as mp
import numpy as np
import pytest
from multipoles._orbit import on_the_sky
from scipy.integrate import solve_ivp

NAME = "VBMicrolensing" if importlib.util.find_spec("VBMicrolensing") else "VBBinaryLensing"
PACKAGE = importlib.import_module(NAME)
CLASS = getattr(PACKAGE, NAME)
DATA = Path(PACKAGE.__file__).parent / "data"
GEOMETRY = [0, 0, 2, 1, 0.2, 0.4, -0.4, 0.8, 0.1]
TIMES = 7500 + np.linspace(-25, 25, 15)
BINARY = [np.log(0.9), np.log(0.1), 0.03, 1.0, np.log(0.02), np.log(40), 7501]
PARALLAX, THIRD = [0.3, -0.2], [np.log(1.3), np.log(0.02), 2.0]


@pytest.fixture(autouse=True)
def stock():
    yield
    mp.vbmicrolensing.disable()


def new(**fields):
    vbm = CLASS()
    vbm.LoadESPLTable(str(DATA / "ESPL.tbl"))
    vbm.SetObjectCoordinates(str(DATA / "OB151212coords.txt"), str(DATA))
    for name, value in ({"Tol": 1e-5, "RelTol": 1e-6, "a1": 0.5, "a2": 0} | fields).items():
        setattr(vbm, name, value)
    return vbm


def both(work, **fields):
    """The class's own result, and then ours."""
    theirs = work(new(**fields))
    mp.vbmicrolensing.enable()
    return theirs, work(new(**fields))


def having(*cases):
    """VBBinaryLensing has fewer methods and fields."""
    return [case for case in cases if all(hasattr(CLASS, name) for name in [case[0], *case[-1]])]


@pytest.mark.parametrize(
    ("name", "arguments", "fields"),
    having(
        ("PSPLMag", [0.3], {}),
        ("ESPLMag", [0.012, 0.01], {}),
        ("ESPLMag2", [0.012, 0.01], {}),
        ("ESPLMagDark", [0.005, 0.01], {}),
        ("BinaryMag0", [0.8, 0.1, 0.01, 0.01], {}),
        ("BinaryMag0_shear", [0.8, 0.1, 0.01, 0.01, 0.05, 0.1, -0.06], {}),
        ("BinaryMag", [0.8, 0.1, 0.01, 0.01, 0.03, 1e-5], {"Tol": 0.1}),
        ("BinaryMag2", [0.8, 0.1, 0.01, 0.01, 0.03], {}),
        ("BinaryMag2", [1, 2, np.float32(0.5), 0, 0.1], {"a1": 0}),
        ("BinaryMagDark", [0.8, 0.1, 0.01, 0.01, 0.03, 1e-5], {"Tol": 0.1}),
        ("MultiMag0", [0.1, 0.05], {}),
        ("MultiMag", [0.1, 0.05, 0.05], {}),
        ("MultiMag2", [0.1, 0.05, 0.05], {"Tol": 1e-4}),
        ("MultiMagDark", [0.1, 0.05, 0.05, 1e-4], {"Tol": 0.1}),
    ),
)
@pytest.mark.parametrize("astrometry", [False, True])
def test_a_method(name, arguments, fields, astrometry):
    def work(vbm):
        vbm.astrox1 = vbm.astrox2 = 7.0
        if "Multi" in name:
            vbm.SetLensGeometry(GEOMETRY)
        if name.endswith("Dark"):
            # The class may take the source as uniform the first time.
            getattr(vbm, name)(*arguments)
        return getattr(vbm, name)(*arguments), vbm.Tol, vbm.astrox1, vbm.astrox2

    theirs, ours = both(work, astrometry=astrometry, **fields)
    # One mass comes from a coarse table there.
    assert type(ours[0]) is float and ours[:2] == pytest.approx(theirs[:2], 5e-4 if "ESPL" in name else 1e-5)
    assert ours[0] != theirs[0] or "Mag0" in name or name == "PSPLMag"
    if astrometry and "shear" not in name:
        assert ours[2:] == pytest.approx(theirs[2:], abs=1e-4)


@pytest.mark.parametrize(
    "law", ["LDlinear", "LDquadratic", "LDsquareroot", "LDlog"] * hasattr(CLASS, "SetLDprofile")
)
def test_a_law_is_served_whenever_it_was_set(law):
    def make():
        vbm = new(a1=0.3, a2=0.4, Tol=1e-4)
        vbm.SetLDprofile(getattr(CLASS, law))
        vbm.SetLensGeometry(GEOMETRY)
        return vbm

    def work(vbm):
        return np.array([vbm.BinaryMag2(0.8, 0.1, 0.01, 0.01, 0.03), vbm.MultiMag(0.1, 0.05, 0.05)])

    theirs, early = work(make()), make()
    mp.vbmicrolensing.enable()
    # A geometry cannot be read back, so that one stays the class's.
    assert work(early).tolist() == [work(make())[0], pytest.approx(theirs[1], 1e-11)]
    assert (early.Tol, early.a1, early.a2) == (1e-4, 0.3, 0.4)
    assert work(make()) == pytest.approx(theirs, 2e-5) and (abs(work(make()) - theirs) > 1e-9).all()


def test_each_object_follows_its_own_fields():
    first, arguments = new(), (1.7, 0.2, 0.5, 0, 0.1)
    mp.vbmicrolensing.enable()
    method = first.BinaryMag2
    for a1 in (0.0, 0.6, 1.0):
        first.a1, second = a1, new(a1=1 - a1)
        expected = [mp.binary(*arguments, mp.gamma_from_u(u), 1e-8) for u in (a1, 1 - a1)]
        assert [method(*arguments), second.BinaryMag2(*arguments)] == pytest.approx(expected, 3e-6)
        del second
        gc.collect()
    mp.vbmicrolensing.disable()
    first.a1 = 0
    assert method(*arguments) == pytest.approx(new(a1=0).BinaryMag2(*arguments), 1e-11)


def test_the_centroid_is_within_50_rho_tol():
    mp.vbmicrolensing.enable()
    vbm, x = new(astrometry=True, Tol=1e-2, RelTol=0, a1=0), np.linspace(-1, 1, 400)
    found = [vbm.BinaryMag2(0.8, 0.1, y1, 0.05, 1e-3) and complex(vbm.astrox1, vbm.astrox2) for y1 in x]
    assert abs(found - mp.Lens.binary(0.8, 0.1).centroid(x, 0.05, 1e-3, 0, 1e-8)[1]).max() < 50 * 1e-3 * 1e-2


def test_several_bands_fill_a_list():
    expected = [new(a1=a1).BinaryMag2(0.8, 0.1, 0.01, 0.01, 0.03) for a1 in (0.2, 0.7)]
    mp.vbmicrolensing.enable()
    vbm, found = new(Tol=0.1), [0, 0]
    vbm.BinaryMagMultiDark(0.8, 0.1, 0.01, 0.01, 0.03, [0.2, 0.7], 2, found, 1e-5)
    assert found == pytest.approx(expected, 1e-5) and vbm.Tol == 1e-5


ORBIT = BINARY + PARALLAX
CURVES = having(
    ("ESPLLightCurve", [np.log(0.03), np.log(400), 7501, np.log(0.05)], {}),
    ("ESPLLightCurveParallax", [-0.03, np.log(400), 7501, np.log(0.05), *PARALLAX], {"astrometry": True}),
    ("BinaryLightCurve", BINARY, {"astrometry": True}),
    ("BinaryLightCurveW", BINARY, {}),
    ("BinaryLightCurveW", [np.log(2), *BINARY[1:]], {}),
    ("BinaryLightCurveW", [np.log(2), np.log(3), *BINARY[2:]], {}),
    ("BinaryLightCurveParallax", ORBIT, {"satellite": 1}),
    ("BinaryLightCurveParallax", ORBIT, {"parallaxsystem": 0, "t0_par_fixed": 1, "t0_par": 7480}),
    ("BinaryLightCurveOrbital", [*ORBIT, 0.011, -0.02, 0.005], {}),
    ("BinaryLightCurveOrbital", [*ORBIT, 0.011, 0.02, 0.015], {"t0_par_fixed": 1, "t0_par": 7480}),
    ("BinaryLightCurveOrbital", [*ORBIT, 0.011, 0.02, -0.015], {"t_in_HJD": True}),
    ("BinaryLightCurveOrbital", [*ORBIT, 0.01, 0.02, 0], {}),
    ("BinaryLightCurveOrbital", [*ORBIT, 0, 0, 0], {}),
    ("BinaryLightCurveOrbital", [*ORBIT, -0.011, 0.02, 0.005], {"t_in_HJD": False, "satellite": 1}),
    ("BinaryLightCurveKepler", [*ORBIT, 0.011, -0.02, 0.005, 0.5, 1.4], {}),
    ("BinaryLightCurveKepler", [*ORBIT, 0.01, 0.03, -0.02, -0.7, 0.8], {"t0_par_fixed": 1, "t0_par": 7480}),
    ("BinaryLightCurveKepler", [*ORBIT, 0.01, 0.03, 0.02, 0.2, 3.0], {"t_in_HJD": False}),
    ("TripleLightCurve", BINARY + THIRD, {"Tol": 1e-4}),
    ("TripleLightCurveParallax", BINARY + THIRD + PARALLAX, {"Tol": 1e-4}),
)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("name", "parameters", "fields"), CURVES)
def test_a_light_curve(name, parameters, fields):
    def work(vbm):
        # Some of the class's curves read what its last track left behind, even that of another object.
        vbm.PSPLLightCurveParallax([1, 1, 7501, 0, 0], [7501])
        curve = getattr(vbm, name)(parameters, TIMES)
        return curve, [vbm.astrox1 * vbm.astrometry, vbm.MultiMag0(0.1, 0.2) if "Triple" in name else 0]

    (theirs, their_state), (ours, our_state) = both(work, **fields)
    assert type(ours) is type(theirs) and [type(c[0]) for c in ours] == [float] * len(theirs)
    assert set(map(type, ours)) == set(map(type, theirs)) and ours[0] != theirs[0]
    if "ESPL" in name:  # which the class takes from a coarse table
        exact = mp.single(np.hypot(*theirs[1:]), np.exp(parameters[3]), mp.gamma_from_u(0.5), 1e-8)
        assert ours[0] == pytest.approx(exact, 1e-5)
    assert ours[0] == pytest.approx(theirs[0], 2e-3 if "ESPL" in name else 5e-5)
    assert np.array(ours[1:]) == pytest.approx(np.array(theirs[1:]), abs=2e-7)
    assert our_state == pytest.approx(their_state, 1e-3)


@pytest.mark.parametrize("axis", [0.55, 1.0, 30.0])
def test_an_eccentric_orbit_against_an_integration(axis):
    """The class solves Kepler's equation too roughly to be the judge near periastron."""
    start, times = np.array([1, 0, -0.7, 0.05, 0.03, -0.02]), np.linspace(0, 100, 30)
    mass = start[3:] @ start[3:] * np.linalg.norm(start[:3]) / (2 - 1 / axis)

    def rates(_, state):
        return [*state[3:], *(-mass * state[:3] / np.linalg.norm(state[:3]) ** 3)]

    x, y, *_ = solve_ivp(rates, (0, 100), start, "DOP853", times, rtol=1e-12, atol=1e-13).y
    assert on_the_sky(times, start[2], start[3:], axis) == pytest.approx(x + 1j * y, abs=1e-8)


@pytest.mark.parametrize("name", ["LightCurve", "TripleLightCurveOrbital"] * hasattr(CLASS, "LightCurve"))
def test_a_curve_that_is_not_served_may_change_the_geometry(name):
    def work(vbm):
        vbm.SetLensGeometry(GEOMETRY)
        parameters = (
            [7501, 3, -4, 0.1, 0.2, 1, 0.3, 0.1] if name == "LightCurve" else BINARY + THIRD + [0.01] * 5
        )
        getattr(vbm, name)(parameters, [7400.0])
        return vbm.MultiMag0(0.1, 0.05)

    theirs, ours = both(work)
    assert ours == pytest.approx(theirs, 1e-9)


def test_what_we_refuse_is_left_to_the_class():
    def work(vbm):
        for arguments in [(1, 1, 0), (1, 1, 0, 0, "0.1")]:
            with pytest.raises(TypeError, match="incompatible function arguments"):
                vbm.BinaryMag2(*arguments)
        with pytest.raises(TypeError, match="incompatible function arguments"):
            vbm.BinaryLightCurve(BINARY, 7500.0)
        wide = vbm.BinaryLightCurve([np.log(2e4), *BINARY[1:]], [7500.0])[0]
        return [vbm.BinaryMag0(-0.8, 0.1, 0.3, 0.1), vbm.ESPLMag2(1e10, 0.1), *wide]

    theirs, ours = both(work)
    assert ours == pytest.approx(theirs, 1e-9)


def test_a_curve_that_means_something_else_is_left_alone_with_a_warning(monkeypatch):
    class Other(CLASS):
        def PSPLLightCurveParallax(self, parameters, times):
            return super().PSPLLightCurveParallax([-parameters[0], *parameters[1:]], times)

    vbm, theirs = Other(), new(Tol=1e-2, RelTol=0, a1=0).BinaryLightCurveParallax(ORBIT, TIMES)
    vbm.SetObjectCoordinates(str(DATA / "OB151212coords.txt"), str(DATA))
    mp.vbmicrolensing.enable()
    with pytest.warns(RuntimeWarning, match="what this version's BinaryLightCurveParallax"):
        assert np.array(vbm.BinaryLightCurveParallax(ORBIT, TIMES)) == pytest.approx(np.array(theirs), 1e-9)


def test_an_inexact_result_warns():
    mp.vbmicrolensing.enable()
    fold = mp.Lens.binary(1.7, 0.2).caustics()[0]["zeta"][40]
    with pytest.warns(mp.FlagWarning):
        assert new(Tol=0, RelTol=0).BinaryMag2(1.7, 0.2, fold.real, fold.imag, 1e-10) > 1000


SCRIPT = f"""
import multiprocessing
from {NAME} import {NAME}
vbm = {NAME}()
vbm.Tol = 1e-3

def work():
    return vbm.BinaryMag2(1.7, 0.2, 0.5, 0, 0.01)

if __name__ == "__main__":
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        print(work(), pool.apply(work))
"""


def test_an_unedited_script_and_its_pool(tmp_path):
    (tmp_path / "fit.py").write_text(SCRIPT)
    command = [sys.executable, "-m", "multipoles", "--only", "VBMicrolensing", tmp_path / "fit.py"]
    theirs, ours = both(lambda vbm: vbm.BinaryMag2(1.7, 0.2, 0.5, 0, 0.01), Tol=1e-3, RelTol=0, a1=0)
    assert list(map(float, subprocess.check_output(command).split())) == [ours] * 2 != [theirs] * 2
