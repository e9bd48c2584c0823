"""Finds the shared library. multipoles-patch runs this file too, so it imports nothing of the package."""

import os
import sys
from pathlib import Path


def locate() -> str:
    names = {"darwin": "libmultipoles.0.dylib", "win32": "multipoles.dll"}
    name, here = names.get(sys.platform, "libmultipoles.so.0"), Path(__file__).parent
    nearby = sorted(here.glob("_library.*"))
    # Without pip, this file is in PREFIX/share/multipoles/python/multipoles, or in a checkout.
    if here.parent.parent.name in ("multipoles", "bindings"):
        installed = here / "../../../.." / ("bin" if sys.platform == "win32" else "lib") / name
        nearby += [installed, here / "../../../target/release" / name.replace(".0", "")]
    return os.environ.get("MULTIPOLES_LIBRARY") or str(next(filter(Path.exists, nearby), name))
