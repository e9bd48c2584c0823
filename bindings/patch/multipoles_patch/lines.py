"""The line that each method of the class gets. Only the public names and shapes are known here."""

from __future__ import annotations

import re

from .cxx import Method

GUEST = "multipoles_guest"
MEMBER = f"public: multipoles::detail::PatchedGuest {GUEST};"

# The shapes that are served, in the letters of cxx.py. Here an o is a complex position.
MAGNIFICATIONS = {
    "PSPLMag": {"d"},
    "ESPLMag": {"dd"},
    "ESPLMag2": {"dd"},
    "ESPLMagDark": {"dd", "ddd"},
    "BinaryMag0": {"dddd"},
    "BinaryMag0_shear": {"ddddddd"},
    "BinaryMag": {"dddddd"},
    "BinaryMag2": {"ddddd"},
    "BinaryMagDark": {"dddddd", "ddddddd"},
    "BinaryMagMultiDark": {"dddddDiDd"},
    "MultiMag0": {"dd", "o"},
    "MultiMag": {"ddd", "dddd", "od", "odd"},
    "MultiMag2": {"ddd"},
    "MultiMagDark": {"dddd"},
}
# The class goes on to do its own part of these.
SETTINGS = {"SetLDprofile": {"o", "fi"}, "SetLensGeometry": {"iD", "iDO"}}
SHAPES = MAGNIFICATIONS | SETTINGS
# Behind one mass, a point source has nothing to gain, and a second pass for two sources or a centroid would
# take longer than the magnifications.
_NOT_BATCHED = "PSPL|ESPLAstro|BinSource(?!BinLens)"


def is_light_curve(method: Method) -> bool:
    """Whether it goes as a batch. Its first arrays are the parameters, times and magnifications."""
    has_the_name = re.search("LightCurve|Xallarap", method.name) and not re.match(_NOT_BATCHED, method.name)
    return bool(has_the_name and re.fullmatch("DDD+ii?", method.shape))


def is_served(method: Method) -> bool:
    return method.shape in SHAPES.get(method.name, ()) or is_light_curve(method)


def first_line(method: Method) -> str:
    name, shape, given = method.name, method.shape, method.parameters
    if name in SETTINGS:
        return f"{GUEST}.{name}({', '.join(given)});"
    if name in MAGNIFICATIONS:
        arguments = [f"{each}.re, {each}.im" if letter == "o" else each for letter, each in zip(shape, given)]
        return f"return {GUEST}.{name}(*this, {', '.join(arguments)});"
    arrays, again = f"{given[1]}, {given[2]}, {given[shape.index('i')]}", f"{name}({', '.join(given)})"
    return f"if ({GUEST}.light_curve(*this, {arrays}, [&] {{ {again}; }})) return;"
