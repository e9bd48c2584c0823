"""Rewrites the generated block of each wrapper. `make header` runs it; with --check, it only compares."""

import re
import sys

import languages
from interface import ROOT

BLOCKS = {
    "bindings/fortran/multipoles.f90": languages.fortran,
    "bindings/fortran/multipoles.inc": languages.fortran77,
    "bindings/idl/multipoles.pro": languages.idl,
    "bindings/julia/src/generated.jl": languages.julia,
    "bindings/python/multipoles/_generated.py": languages.python,
    "src/ffi/idl.rs": languages.idl_entry_points,
}
BLOCK = re.compile(r"(.*Begin generated code[^\n]*\n).*?(^[^\n]*End generated code.*)", re.S | re.M)


def main() -> None:
    for name, generate in BLOCKS.items():
        text = (ROOT / name).read_text(encoding="utf-8")
        parts = BLOCK.fullmatch(text) or sys.exit(f"{name} has lost the comments round its generated code")
        fresh = parts[1] + "".join(f"{line}\n" for line in generate()) + parts[2]
        if fresh != text and "--check" in sys.argv:
            sys.exit(f"{name} is stale: run `make header`")
        elif fresh != text:
            (ROOT / name).write_text(fresh, encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
