"""The library's interface, read from multipoles.h and from the FORTRAN 77 entry points."""

import re
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).parents[2]

# What C's types do not say. An entry is an argument's name, or function.argument.
COMPLEX = {"w", "z", "position", "centroid", "taylor.a"}
ONE_RESULT = {
    "binary.a",
    "single.a",
    "gamma_from_u.gamma",
    "images.n_images",
    "n_points",
    "size",
    "lens",
    "map",
}
HANDLES = {"lens", "map"}
MAY_BE_NULL = {"outcome", "points", "magnify_extended.error", "magnify_extended.centroid"}


@dataclass(frozen=True)
class Argument:
    name: str
    # int32_t, int64_t, double, complex, char, void, lens, map, options or point.
    kind: str
    # value: passed as it is. input and output: an array. result: one output. A handle is a value.
    role: str = "value"
    nullable: bool = False


@dataclass(frozen=True)
class Function:
    name: str
    result: str
    arguments: list[Argument]


def _listed(table: set[str], function: str, name: str) -> bool:
    return name in table or f"{function}.{name}" in table


def _argument(function: str, text: str) -> Argument:
    *words, name = re.findall(r"\w+", text.replace("[2]", ""))
    kind = words[-1].removeprefix("multipoles_")
    stars = text.count("*") - (kind in HANDLES)
    if "[2]" in text or (stars and _listed(COMPLEX, function, name)):
        kind = "complex"
    output = "result" if _listed(ONE_RESULT, function, name) else "output"
    role = "value" if not stars else "input" if "const" in words else output
    return Argument(name, kind, role, _listed(MAY_BE_NULL, function, name))


def _subroutine(name: str, text: str) -> Function:
    kinds = {"i32": "int32_t", "i64": "int64_t", "f64": "double"}
    arguments = [
        Argument(argument, "complex" if role == "array" and argument in COMPLEX else kinds[kind], role)
        for role, argument, kind in re.findall(r"(\w+) (\w+): (\w+)", text)
    ]
    return Function(name, "void", [*arguments, Argument("ierr", "int32_t", "result")])


_HEADER = re.sub(r"/\*.*?\*/", "", (ROOT / "include/multipoles.h").read_text(), flags=re.S)

CONSTANTS = {
    name: int(value)
    for name, value in re.findall(r"(?:#define |^ +)MULTIPOLES_(\w+) (?:= )?(-?\d+)", _HEADER, re.M)
}
STRUCTS = {
    name: [_argument(name, field) for field in body.split(";")[:-1]]
    for name, body in re.findall(r"struct multipoles_(\w+) \{(.*?)\}", _HEADER, re.S)
}
FUNCTIONS = [
    Function(name, result, [_argument(name, text) for text in arguments.split(",") if text != "void"])
    for result, name, arguments in re.findall(
        r"^(?:const )?(\w+) \*?multipoles_(\w+)\(([^)]*)\);", _HEADER, re.M
    )
]
# Here an argument's role is value, array or result.
SUBROUTINES = [
    _subroutine(name, text)
    for name, text in re.findall(
        r"subroutine!\(multipoles_(\w+)_\((.*?)\)", (ROOT / "src/ffi/fortran77.rs").read_text(), re.S
    )
]
