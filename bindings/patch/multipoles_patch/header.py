"""The one header that a patched copy includes. It stands beside the copy's, so a build needs no flags."""

from __future__ import annotations

import json
import re
import runpy
from pathlib import Path

from .text import MARK

NAME = "multipoles_guest.hpp"
FIRST_LINE = (
    f"// Written by {MARK}, from the headers of multipoles (MIT licence). `{MARK} --undo` removes it.\n"
)
_HERE = Path(__file__).resolve().parent
# Where the headers are in a wheel, in a checkout, and under a prefix.
_FOLDERS = ".", "include", "cpp", "../../../include", "../../cpp", "../../../../include"


def library() -> str:
    """The one that the Python package of this installation would load."""
    locators = (_HERE / folder / "multipoles/_locate.py" for folder in ("..", "../../python"))
    found = Path(runpy.run_path(str(next(filter(Path.exists, locators))))["locate"]())
    return str(found.resolve() if found.exists() else found)


def _read(name: str) -> str:
    """Without its includes of our other headers."""
    path = next(filter(Path.exists, (_HERE / folder / name for folder in _FOLDERS)), Path(name))
    return re.sub(r'#include "multipoles.*\n', "", path.read_text("utf-8"))


def contents() -> bytes:
    loader = _read("multipoles.hpp").partition("// Begin the loader")[2].partition("\n")[2]
    classes = "multipoles_vbm_parts.hpp", "multipoles_vbm_class.hpp", "multipoles_host.hpp"
    parts = [
        FIRST_LINE + "#ifndef MULTIPOLES_GUEST_HPP\n#define MULTIPOLES_GUEST_HPP\n",
        "// The library is loaded at its first use, unless MULTIPOLES_LINKED says that the program links it.",
        "#if !defined(MULTIPOLES_LINKED) && !defined(MULTIPOLES_DLOPEN)\n#define MULTIPOLES_DLOPEN\n#endif",
        "#ifndef MULTIPOLES_LIBRARY_PATH",
        f"#define MULTIPOLES_LIBRARY_PATH {json.dumps(library(), ensure_ascii=False)}\n#endif\n",
        _read("multipoles.h"),
        "#if __cplusplus >= 201103L || defined(_MSC_VER)",
        loader.partition("// End the loader")[0] + "#endif\n",
        *map(_read, classes),
        "#ifndef MULTIPOLES_TOO_OLD",
        *map(_read, ("batch.hpp", "guest.hpp")),
        "#endif\n#endif\n",
    ]
    return "\n".join(parts).encode("utf-8", "surrogateescape")
