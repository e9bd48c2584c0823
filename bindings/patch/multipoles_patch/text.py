"""A file's text, and marked lines in it that can be taken out again to the byte."""

from __future__ import annotations

import codecs
import re
from pathlib import Path

MARK = "multipoles-patch"
_OWN_LINES = re.compile(rf"(?:(?<=\n)|(?<=\A\ufeff)|\A)[^\n\ufeff]* (?://|#) {MARK}\r?\n")
_WITHIN_A_LINE = re.compile(rf"/\*{MARK}\*/.*?/\*end\*/")


class Text:
    """An encoding that keeps ASCII's bytes passes as UTF-8 with escapes. UTF-16 is known by its mark."""

    def __init__(self, path: Path) -> None:
        self.path, self.stored = path, path.read_bytes()
        encodings = {codecs.BOM_UTF16_LE: "utf-16-le", codecs.BOM_UTF16_BE: "utf-16-be"}
        wide = encodings.get(self.stored[:2]) if len(self.stored) % 2 == 0 else None
        self._codec = (wide, "surrogatepass") if wide else ("utf-8", "surrogateescape")
        marked = self.stored.decode(*self._codec)
        # As it was before any run of this command.
        self.original = _WITHIN_A_LINE.sub("", _OWN_LINES.sub("", marked)) if MARK in marked else marked
        self._insertions: list[tuple[int, str]] = []
        self._newline = "\r\n" if "\r\n" in self.original else "\n"

    def _add_line(self, position: int, line: str, comment: str = "//") -> None:
        self._insertions.append((position, f"{line} {comment} {MARK}{self._newline}"))

    def insert_first(self, line: str) -> None:
        self._add_line(int(self.original.startswith("\ufeff")), line)

    def insert_after(self, position: int, statement: str) -> None:
        """On a line of its own, unless code follows that position on the same line."""
        rest = re.compile(r"[ \t]*(?://[^\n]*[^\\\r\n])?\r?\n").match(self.original, position)
        if rest:
            self._add_line(rest.end(), f"\t{statement}")
        else:
            self._insertions.append((position, f"/*{MARK}*/ {statement} /*end*/"))

    def insert_before(self, position: int, statement: str, comment: str = "//") -> None:
        start = self.original.rfind("\n", 0, position) + 1
        if self.original[start:position].strip():
            self.insert_after(position, statement)
        else:
            self._add_line(start, f"{self.original[start:position]}{statement}", comment)

    def patched(self) -> bytes:
        text = self.original
        for position, insertion in sorted(self._insertions, key=lambda each: each[0])[::-1]:
            text = text[:position] + insertion + text[position:]
        return text.encode(*self._codec)
