"""MulensModel with the back end on, against its own magnifications run tight."""

import warnings

import MulensModel as mm
import multipoles as mp
import numpy as np
import pytest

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


def curve(parameters, method, **options):
    model = mm.Model(parameters, coords="18:00:00 -30:00:00")
    model.default_magnification_method = method
    if method == "VBBL":
        model.set_magnification_methods_parameters({"VBBL": {"accuracy": 1e-5}})
    return np.array(model.get_magnification(TIMES, **options))


@pytest.mark.parametrize(
    ("parameters", "method", "options"),
    [
        (BINARY, "point_source", {}),
        (BINARY | {"rho": 0.02}, "VBBL", {}),
        # Before version 3, VBBL ignores the darkening.
        (BINARY | {"t_star": 0.4}, "VBBL", {"gamma": 0.5 if mm.__version__ >= "3" else 0.0}),
        (BINARY | {"rho": 0.02, "q": 20.0}, "VBBL", {}),
        (BINARY | {"rho": 0.02, "ds_dt": 3.0, "dalpha_dt": 100.0}, "VBBL", {}),
        (BINARY | {"rho": 0.02, "pi_E_N": 0.5, "pi_E_E": 0.3, "t_0_par": T0 - 30}, "VBBL", {}),
        (
            TWO_SOURCES | {"s": 0.9, "q": 0.05, "alpha": 250.0, "rho_1": 0.02, "rho_2": 0.01},
            "VBBL",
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
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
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


def event(parameters, windows, gamma):
    model = mm.Model(parameters, coords="18:00:00 -30:00:00")
    model.set_limb_coeff_gamma("I", gamma)
    if windows:
        model.set_magnification_methods(windows)
    times = T0 + np.linspace(-1, 1, 30)
    columns = [times, 50 + 10 * np.exp(-abs(times - T0 - 0.1)), np.ones(len(times))]
    data = mm.MulensData(columns, phot_fmt="flux", bandpass="I", bad=np.arange(len(times)) == 3)
    return mm.Event(data, model, coords=model.coords)


CROSSING = {"t_0": T0, "u_0": 0.004, "t_E": 20.0}
WINDOWS = [T0 - 0.3, "finite_source_uniform_Lee09", T0, "finite_source_LD_Yoo04", T0 + 0.25]


@pytest.mark.filterwarnings("ignore:This model has a rho")
@pytest.mark.parametrize(
    ("parameters", "windows", "gamma"),
    [
        (CROSSING | {"rho": 0.01}, None, 0.0),
        (CROSSING | {"t_star": 0.2}, None, 1.2),
        ({"t_0": T0, "t_eff": 0.08, "t_E": 20.0, "rho": 0.01}, None, 0.5),
        (CROSSING | {"rho": 0.01, "pi_E_N": 0.02, "pi_E_E": 0.0, "t_0_par": T0 - 10}, WINDOWS, 0.5),
    ],
)
def test_the_gradient_is_that_of_chi2(parameters, windows, gamma):
    mp.mulensmodel.enable(1e-8, windows=bool(windows))
    names = [name for name in parameters if name not in ("t_star", "t_0_par")]
    expected = []
    for name in names:
        ends = parameters[name] + np.array([1, -1]) * (1e-7 if name in ("u_0", "rho") else 1e-5)
        above, below = (event(parameters | {name: end}, windows, gamma).get_chi2() for end in ends.tolist())
        expected.append((above - below) / (ends[0] - ends[1]))
    fit = event(parameters, windows, gamma)
    assert fit.get_chi2_gradient(names) == pytest.approx(expected, 1e-3)
    if "rho" in names:
        assert fit.fits[0].get_d_A_d_rho().min() < -1000


def test_an_overridden_choice_is_warned_of_once():
    mp.mulensmodel.enable()
    point = {"t_0": T0, "u_0": 0.002, "t_E": 20.0, "rho": 0.01}
    with pytest.warns(UserWarning, match="windows=True") as said:
        for _ in range(2):
            assert curve(point, "point_source").max() == pytest.approx(198, 1e-3)
            curve(BINARY, "point_source_point_lens")
            curve(BINARY | {"rho": 0.01}, "hexadecapole")
    assert ["point_lens" in str(each.message) for each in said if each.category is UserWarning] == [
        False,
        True,
    ]
    mp.mulensmodel.enable(windows=True)
    with pytest.warns(UserWarning, match="no finite-source method is set"):
        assert curve(point, "point_source").max() == pytest.approx(500, 1e-5)


@pytest.mark.parametrize(
    ("parameters", "windows"),
    [
        (
            PEAK,
            [T0 - 2, "finite_source_uniform_Gould94_direct", T0, "finite_source_LD_Yoo04_direct", T0 + 0.7],
        ),
        (BINARY | {"s": 1.2, "rho": 0.02}, [T0 - 3, "point_source_point_lens", T0 - 1.1, "VBBL", T0 + 1.1]),
    ],
)
def test_windows_keep_their_kinds_of_source(parameters, windows):
    model = mm.Model(parameters)
    model.set_magnification_methods(windows)
    if "VBBL" in windows:
        model.set_magnification_methods_parameters({"VBBL": {"accuracy": 1e-5}})
    gamma = 0.0 if "VBBL" in windows and mm.__version__ < "3" else 0.5
    expected = model.get_magnification(TIMES, gamma=gamma)
    mp.mulensmodel.enable(1e-6, windows=True)
    found = model.get_magnification(TIMES, gamma=gamma)
    assert found == pytest.approx(expected, 1e-5) and (found != expected).any()


@pytest.mark.parametrize("windows", [False, True])
def test_a_misspelt_method_raises_where_it_is_used(windows):
    mp.mulensmodel.enable(windows=windows)
    model = mm.Model(BINARY | {"rho": 0.02})
    model.set_magnification_methods([T0 - 1, "VBLL", T0 + 1])
    with pytest.raises(ValueError, match="Unknown method"):
        model.get_magnification(TIMES)
    assert (model.get_magnification(TIMES + 10) > 1).all()
