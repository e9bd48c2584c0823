"""One chi^2 in MulensModel and in pyLIMA, with their own magnifications and with ours."""

import contextlib
import io
from collections.abc import Callable
from functools import partial
from typing import Any

import multipoles as mp
import numpy as np
from fits import BUDGET, event_files, head, row
from timing import in_turn, timed

# OGLE-2003-BLG-235 (Bond et al. 2004, ApJ 606, L155).
EVENT = {"t_0": 2452848.06, "u_0": 0.133, "t_E": 61.5, "rho": 0.00096, "s": 1.12, "q": 0.0039}
# Like OGLE-2016-BLG-1195 (Shvartzvald et al. 2017, ApJ 840, L3).
PLANET = {"t_0": 0.0, "u_0": 0.053, "t_E": 10.0, "rho": 0.0032, "s": 1.09, "q": 5.5e-5, "alpha": 124.5}
ONE_MASS, YOO = {"t_0": 0.0, "u_0": 0.005, "t_E": 10.0, "rho": 0.01}, "finite_source_LD_Yoo04"


def data_sets() -> list[Any]:
    import MulensModel

    return [
        MulensModel.MulensData(
            file_name=str(file), comments=["\\", "|"], phot_fmt="flux" if "MOA" in file.name else "mag"
        )
        for file in event_files()
    ]


def moving_chi2(data: list[Any], parameters: dict[str, float], methods: list[Any]) -> Callable[[], float]:
    """Every call has a new lens, as in a fit."""
    import MulensModel

    model, name = MulensModel.Model(parameters), "s" if "s" in parameters else "u_0"
    model.set_magnification_methods(methods)
    model.set_limb_coeff_u("I", 0.5)
    event, values = MulensModel.Event(data, model), iter(parameters[name] + np.arange(1e6) * 1e-15)

    def chi2() -> float:
        setattr(model.parameters, name, float(next(values)))
        return float(event.get_chi2())

    return chi2


def mulensmodel_chi2() -> Callable[[], float]:
    return moving_chi2(data_sets(), EVENT | {"alpha": 43.8}, [2452833.0, "VBM", 2452845.0])


def survey_chi2(sets: int, epochs: int, parameters: dict[str, float], method: str) -> Callable[[], float]:
    """Made-up data of a whole season, with a finite source for 0.4 days round the peak or the anomaly."""
    import MulensModel

    random, middle = np.random.default_rng(0), 0.3 * ("s" in parameters)
    times = np.sort(random.uniform(-100, 100, (sets, epochs)))
    data = [
        MulensModel.MulensData([t, 10 / np.hypot(t, 1), np.ones(epochs)], phot_fmt="flux", bandpass="I")
        for t in times
    ]
    return moving_chi2(data, parameters, [middle - 0.2, method, middle + 0.2])


def pylima_chi2() -> Callable[[], float]:
    from pyLIMA import event, fits, models, telescopes

    sky, columns = event.Event(), {"lightcurve_names": ["time", "flux", "err_flux"]}
    for number, data in enumerate(data_sets()):
        curve = np.c_[data.time, data.flux, data.err_flux]
        units = {"lightcurve_units": ["JD", "W/m^2", "W/m^2"]}
        sky.telescopes.append(telescopes.Telescope(f"T{number}", "I", lightcurve=curve, **columns, **units))
    fit = fits.DEfit(models.USBLmodel(sky), loss_function="chi2")
    return lambda: float(fit.objective_function(np.array([*EVENT.values(), np.radians(43.8)])))


def with_back_end(back_end: Any, chi2: Callable[[], float]) -> tuple[float, float]:
    back_end.enable()
    try:
        return timed(chi2, 4 * BUDGET)
    finally:
        back_end.disable()


def clients() -> None:
    head("one χ²", "theirs, µs", "ours, µs", "ratio", "target", "χ²")
    works: list[tuple[str, Any, Callable[[], Callable[[], float]], Any]] = [
        ("MulensModel, OGLE-2003-BLG-235", mp.mulensmodel, mulensmodel_chi2, 12),
        ("nine sets of 1100 epochs", mp.mulensmodel, partial(survey_chi2, 9, 1100, PLANET, "VBM"), 12),
        ("one set of 40 000", mp.mulensmodel, partial(survey_chi2, 1, 40_000, PLANET, "VBM"), 12),
        ("one mass, nine sets", mp.mulensmodel, partial(survey_chi2, 9, 1100, ONE_MASS, YOO), ""),
        ("pyLIMA, OGLE-2003-BLG-235", mp.pylima, pylima_chi2, 20),
    ]
    for name, back_end, set_up, target in works:
        with contextlib.redirect_stdout(io.StringIO()):
            chi2 = set_up()
        (stock, before), (ours, after) = in_turn(
            partial(timed, chi2, 4 * BUDGET),
            partial(with_back_end, back_end, chi2),
        )
        row(name, stock * 1e6, ours * 1e6, stock / ours, target, f"{before:.2f}, {after:.2f}")


SECTIONS = (clients,)
