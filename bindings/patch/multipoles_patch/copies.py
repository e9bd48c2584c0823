"""Finds the copies of the class under a folder, and plans their lines."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from . import cxx, header, lines
from .cxx import Method
from .text import Text

_SUFFIXES = {".h", ".hh", ".hpp", ".hxx", ".c", ".cc", ".cpp", ".cxx", ".c++", ".cu", ".inl"}
_CMAKE = "CMakeLists.txt"
# Every version has these, whatever a fork calls the class.
_TELLTALES = {"BinaryMag0", "BinaryMag"}


class NotUnderstood(Exception):
    """Each argument names a file, and says what is wrong with it."""


@dataclass
class Copy:
    name: str
    header: Text
    closing_brace: int
    declared: list[Method]
    defined: list[tuple[Text, Method]] = field(default_factory=list)

    def served(self) -> list[tuple[Text, Method]]:
        return [(text, method) for text, method in self.defined if lines.is_served(method)]

    def left(self) -> list[str]:
        """A fork's own magnification methods, and its own forms of the usual ones."""
        return sorted(
            {
                method.name
                for method in self.declared
                if any(name in method.name for name in lines.MAGNIFICATIONS)
                and not (lines.is_served(method) or method.shape.endswith("S"))
            }
        )


def texts(folder: Path) -> Iterator[Text]:
    """The files that may matter. Links are not followed, so that nothing outside the folder is changed."""

    def fail(error: OSError) -> None:
        raise error

    for parent, children, names in os.walk(folder, onerror=fail):
        children[:] = sorted(name for name in children if name not in (".git", ".hg", ".svn"))
        for path in (Path(parent, name) for name in sorted(names)):
            if (
                (path.suffix.lower() in _SUFFIXES or path.name == _CMAKE)
                and path.is_file()
                and not path.is_symlink()
            ):
                text = Text(path)
                if (
                    re.search("Mag|LightCurve|SetLDprofile|VB", text.original)
                    or text.patched() != text.stored
                ):
                    yield text


def find(files: list[Text]) -> list[Copy]:
    """Raises NotUnderstood, with every reason, unless all the copies can be served."""
    # Our own headers have a class of that name too.
    others = (
        text for text in files if text.path.name != _CMAKE and "#define MULTIPOLES_" not in text.original
    )
    sources, copies, reasons = {text: cxx.code(text.original) for text in others}, [], []
    for text, source in sources.items():
        for name, start, end in cxx.classes(source):
            members = cxx.members(source, start, end)
            if name in ("VBMicrolensing", "VBBinaryLensing") or {m.name for m in members} >= _TELLTALES:
                within = [(text, method) for method in members if method.body]
                copies.append(Copy(name, text, end, members, within))
    for text, source in sources.items():
        for name, method in cxx.definitions(source):
            if copy := _nearest([copy for copy in copies if copy.name == name], text.path):
                copy.defined.append((text, method))
            elif method.name in _TELLTALES:
                reasons.append(f"{text.path}: there is no one header nearest to it that has the class {name}")
    reasons += [f"{copy.header.path}: {reason}" for copy in copies for reason in _faults(copy, sources)]
    if reasons:
        raise NotUnderstood(*dict.fromkeys(reasons))
    return copies


def _nearest(copies: list[Copy], path: Path) -> Copy | None:
    """The one whose header shares the most folders with this file, and then is the least deep."""

    def closeness(copy: Copy) -> tuple[int, int, bool]:
        own = copy.header.path
        return len(Path(os.path.commonpath([own, path])).parts), -len(own.parts), own.stem == path.stem

    best = [copy for copy in copies if closeness(copy) == max(map(closeness, copies))]
    return best[0] if len(best) == 1 else None


def _faults(copy: Copy, sources: dict[Text, str]) -> Iterator[str]:
    if re.search(r"multipoles\s*::\s*Guest", sources[copy.header]):
        yield "it has lines of multipoles that were pasted by hand. Take those out first"
    if not re.search(r"\bdouble\b[^;(){}]*\bTol\b[^;(){}]*;", sources[copy.header]):
        yield "its class has no field Tol"
    if not copy.defined:
        yield "the source file that defines its methods is not here"
        return
    declared = {(method.name, method.shape) for method in copy.declared if lines.is_served(method)}
    defined = {(method.name, method.shape) for _, method in copy.served()}
    names = _TELLTALES | {method.name for method in copy.declared} & set(lines.SHAPES)
    for name in sorted(names - {name for name, _ in declared}):
        yield f"it has no {name} with the usual arguments"
    for name in sorted({name for name, _ in declared ^ defined if name in lines.SHAPES}):
        yield f"the declaration and the definition of {name} cannot be matched"
    for _, method in copy.served():
        if not all(method.parameters):
            yield f"an argument of {method.name} has no name"
    # A law or a geometry that we do not hear of would give wrong numbers.
    for method in copy.declared:
        if method.name in lines.SETTINGS and not lines.is_served(method):
            yield f"it has a form of {method.name} that is not the usual one"


def insert_lines(copy: Copy) -> None:
    copy.header.insert_first(f'#include "{header.NAME}"')
    copy.header.insert_before(copy.closing_brace, lines.MEMBER)
    for text, method in copy.served():
        text.insert_after(method.body or 0, lines.first_line(method))


def insert_cmake_lines(files: list[Text], copies: list[Copy]) -> None:
    """Into the build of the class's own Python package, whose module has the name of the class."""
    for text in (text for text in files if text.path.name == _CMAKE):
        for name in {copy.name for copy in copies if text.path.parent in copy.header.path.parents}:
            if match := re.search(rf"^target_link_libraries\({name} PRIVATE", text.original, re.MULTILINE):
                text.insert_before(match.start(), f"{match[0]} ${{CMAKE_DL_LIBS}})", comment="#")
