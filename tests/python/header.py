"""The prototypes, constants and structs of multipoles.h, for holding the wrappers to it."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[2]
TEXT = re.sub(r"/\*.*?\*/", "", (ROOT / "include/multipoles.h").read_text(), flags=re.S)


def declaration(text):
    """("const double *", "w") from "const double *w"."""
    kind, name = re.fullmatch(r"(.*?)(\w+)", " ".join(text.replace("struct ", "").split())).groups()
    return kind.strip(), name


# name -> (result, [(type, argument)]), without the prefix.
FUNCTIONS = {
    name: (result.strip(), [declaration(a) for a in arguments.split(",") if a != "void"])
    for result, name, arguments in re.findall(r"^([\w *]+?)multipoles_(\w+)\(([^)]*)\);", TEXT, re.M)
}
CONSTANTS = {
    name: int(value)
    for name, value in re.findall(r"(?:#define |^ +)MULTIPOLES_(\w+) (?:= )?(-?\d+)", TEXT, re.M)
}
# name -> [(type, field)], with a pair of doubles as "complex".
STRUCTS = {
    name: [declaration(re.sub(r"double (\w+)\[2\]", r"complex \1", field)) for field in body.split(";")[:-1]]
    for name, body in re.findall(r"struct multipoles_(\w+) \{(.*?)\}", TEXT, re.S)
}
