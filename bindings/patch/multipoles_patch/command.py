"""Makes each copy of VBMicrolensing or VBBinaryLensing in DIR take its magnifications from multipoles."""

from __future__ import annotations

import argparse
import os
import shutil
import sys
import tempfile
from pathlib import Path

from . import copies, header, lines
from .copies import Copy, NotUnderstood
from .text import MARK, Text

# The new bytes of each file, or None to remove it.
Changes = dict[Path, "bytes | None"]

_HOW_TO_BUILD = """
Now rebuild everything that includes that header, as C++11 or later.
Link with -ldl, where your system needs that for dlopen. The program will load
  {library}
or the library that the environment variable MULTIPOLES_LIBRARY names. To link the library instead,
compile with -DMULTIPOLES_LINKED and link with $(pkg-config --libs multipoles)."""


def main() -> None:
    parser = argparse.ArgumentParser(MARK, description=__doc__)
    parser.add_argument("folder", metavar="DIR", type=Path, help="a source tree, or an installed package")
    parser.add_argument("--undo", action="store_true", help="give every file its old bytes back")
    options = parser.parse_args()
    if not options.folder.is_dir():
        parser.error(f"{options.folder} is not a folder")
    try:
        (_undo if options.undo else _patch)(list(copies.texts(options.folder)), options.folder)
    except (NotUnderstood, OSError) as error:
        reasons = error.args if isinstance(error, NotUnderstood) else [error]
        sys.exit("".join(f"{MARK}: {reason}.\n" for reason in reasons) + "No file was changed.")


def _is_our_header(text: Text) -> bool:
    return text.path.name == header.NAME and text.original.startswith(header.FIRST_LINE.rstrip())


def _planned(files: list[Text]) -> Changes:
    """Each file with the lines inserted so far, and none of an earlier run. Our header is removed."""
    return {text.path: None if _is_our_header(text) else text.patched() for text in files}


def _undo(files: list[Text], folder: Path) -> None:
    if not _apply(_planned(files)):
        print(f"Nothing under {folder} is patched.")


def _patch(files: list[Text], folder: Path) -> None:
    """It starts from each file as it was before any run, so a second run gives the same bytes."""
    found = copies.find(files)
    if not found:
        raise NotUnderstood(f"{folder} holds no copy of VBMicrolensing or VBBinaryLensing")
    for copy in found:
        copies.insert_lines(copy)
    copies.insert_cmake_lines(files, found)
    changes = _planned(files)
    for path in {copy.header.path.with_name(header.NAME) for copy in found}:
        if os.path.lexists(path) and changes.get(path, b"") is not None:
            raise NotUnderstood(f"{path}: a file of yours has the name that is needed")
        changes[path] = header.contents()
    if not _apply(changes):
        print("Nothing to change: every copy is patched already.")
    for copy in found:
        _describe(copy)
    print(_HOW_TO_BUILD.format(library=header.library()))


def _describe(copy: Copy) -> None:
    methods = [method for _, method in copy.served()]
    lists = {
        "forwarded": [method.name for method in methods if method.name in lines.MAGNIFICATIONS],
        "in one batch": [method.name for method in methods if lines.is_light_curve(method)],
        "not known, and left as they were": copy.left(),
    }
    print(f"\n{copy.name} in {copy.header.path}")
    for title, names in lists.items():
        if names:
            print(f"  {title}: {', '.join(sorted(set(names)))}")


def _apply(changes: Changes) -> bool:
    """Every new file is written before any old one is replaced, so a full disk leaves the tree as it was."""
    changes = {
        path: new for path, new in changes.items() if new != (path.read_bytes() if path.exists() else None)
    }
    drafts: dict[Path, Path] = {}
    try:
        for path, new in changes.items():
            descriptor, name = tempfile.mkstemp(prefix=f".{MARK}", dir=path.parent)
            drafts[path] = Path(name)
            with open(descriptor, "wb") as file:
                file.write(new or b"")
            if path.exists():
                shutil.copymode(path, name)
            else:
                os.chmod(name, 0o644)
        for path, new in changes.items():
            print("removed" if new is None else "changed" if path.exists() else "added", path)
            if new is None:
                path.unlink()
            else:
                drafts[path].replace(path)
    finally:
        for draft in drafts.values():
            draft.unlink(missing_ok=True)
    return bool(changes)
