"""The generated part of each wrapper is current, and the part written by hand uses all of it."""

import re
import subprocess
import sys

import multipoles
import pytest
from common import ROOT


def read(path):
    return (ROOT / path).read_text()


def test_the_generated_code_is_current():
    subprocess.run([sys.executable, "bindings/generate/main.py", "--check"], cwd=ROOT, check=True)


@pytest.mark.parametrize(
    ("path", "call"),
    [
        ("cpp/multipoles.hpp", r"MULTIPOLES_C\(multipoles_{}\)"),
        ("fortran/multipoles.f90", r"\bc_{}\("),
        ("idl/multipoles.pro", r"\bmultipoles_c_{}\("),
        ("julia/src/*.jl", r"\bc_{}\b"),
        ("python/multipoles/_[a-z]*.py", r'\(\s*"{0}"|\.multipoles_(idl_)?{0}\b'),
    ],
)
def test_every_export_is_wrapped(path, call):
    exports = re.findall(r"^\w.*\bmultipoles_(\w+)\(", read("include/multipoles.h"), re.M)
    by_hand = "".join(read(file).split("End generated code")[-1] for file in ROOT.glob(f"bindings/{path}"))
    assert len(exports) > 30 and [name for name in exports if not re.search(call.format(name), by_hand)] == []


def test_every_status_has_its_own_message():
    codes = [value for name, value in vars(multipoles).items() if name.startswith(("ERROR_", "FLAG_"))]
    assert len({multipoles.status_message(code) for code in [*codes, 12345]}) == len(codes) + 1 > 30


def test_one_version():
    for path in [
        "Cargo.toml",
        "pyproject.toml",
        "bindings/python/pyproject.toml",
        "bindings/julia/Project.toml",
    ]:
        assert f'\nversion = "{multipoles.version()}"' in read(path)
