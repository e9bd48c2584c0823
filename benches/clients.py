"""One chi^2 of a real event in MulensModel and in pyLIMA, with their own magnifications and with ours."""

import contextlib
import io
from collections.abc import Callable
from functools import partial
from typing import Any

import multipoles as mp
import numpy as np
from fits import BUDGET, event_files, event_track, head, row
from timing import in_turn, timed

# OGLE-2003-BLG-235 (Bond et al. 2004, ApJ 606, L155).
EVENT = {"t_0": 2452848.06, "u_0": 0.133, "t_E": 61.5, "rho": 0.00096, "s": 1.12, "q": 0.0039}


def data_sets() -> list[Any]:
    import MulensModel

    return [
        MulensModel.MulensData(
            file_name=str(file), comments=["\\", "|"], phot_fmt="flux" if "MOA" in file.name else "mag"
        )
        for file in event_files()
    ]


def mulensmodel_chi2() -> Callable[[], float]:
    import MulensModel

    model = MulensModel.Model(EVENT | {"alpha": 43.8})
    model.set_magnification_methods([2452833.0, "VBM", 2452845.0])
    return MulensModel.Event(data_sets(), model).get_chi2  # type: ignore[no-any-return]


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
    x, y = event_track()
    library = timed(lambda: mp.Lens.binary(EVENT["s"], EVENT["q"]).magnify(x, y, EVENT["rho"]), BUDGET)[0]
    head(
        "one χ² of OGLE-2003-BLG-235", "theirs, µs", "ours, µs", "ratio", "target", "in the library, µs", "χ²"
    )
    packages = ("MulensModel", mp.mulensmodel, mulensmodel_chi2, 12), ("pyLIMA", mp.pylima, pylima_chi2, 20)
    for name, back_end, set_up, target in packages:
        with contextlib.redirect_stdout(io.StringIO()):
            chi2 = set_up()
        (stock, before), (ours, after) = in_turn(
            partial(timed, chi2, 4 * BUDGET),
            partial(with_back_end, back_end, chi2),
        )
        row(name, stock * 1e6, ours * 1e6, stock / ours, target, library * 1e6, f"{before:.2f}, {after:.2f}")


SECTIONS = (clients,)
