"""Runs a VBMicrolensing, MulensModel or pyLIMA script, unedited, on this library's magnifications."""

import argparse
import importlib
import importlib.util
import os
import runpy
import sys

from ._errors import Error

# With the packages that each serves. The first must be enabled before the others make their objects.
BACK_ENDS = {
    "VBMicrolensing": ["VBMicrolensing", "VBBinaryLensing"],
    "MulensModel": ["MulensModel"],
    "pyLIMA": ["pyLIMA"],
}


def main() -> None:
    parser = argparse.ArgumentParser("python -m multipoles", description=__doc__)
    parser.add_argument(
        "--tolerance",
        type=float,
        default=1e-4,
        help="for MulensModel and pyLIMA: relative, from 1e-8 to 0.1 (1e-4)",
    )
    parser.add_argument("--only", choices=BACK_ENDS, help="leave the other packages alone")
    parser.add_argument("script")
    parser.add_argument("arguments", nargs=argparse.REMAINDER, help="for the script")
    options = parser.parse_args()
    if not os.path.exists(options.script):
        parser.error(f"there is no script {options.script}")
    sys.argv, sys.path[0] = (
        [options.script, *options.arguments],
        os.path.dirname(os.path.abspath(options.script)),
    )
    wanted = [options.only] if options.only else list(BACK_ENDS)
    names = [name for name in wanted if any(map(importlib.util.find_spec, BACK_ENDS[name]))]
    if not names:
        parser.error(f"it needs {' or '.join(wanted)} to be installed")
    try:
        for name in names:
            # A script gives VBMicrolensing its own tolerances.
            settings = [] if name == "VBMicrolensing" else [options.tolerance]
            importlib.import_module(f"multipoles.{name.lower()}").enable(*settings)
    except (Error, RuntimeError) as error:
        parser.error(str(error))
    runpy.run_path(options.script, run_name="__main__")


if __name__ == "__main__":
    main()
