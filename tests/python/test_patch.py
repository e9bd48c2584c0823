"""multipoles-patch, on copies from PyPI and on a made-up fork."""

import os
import shutil
import subprocess
import sys

import peers
import pytest
from common import ROOT, TARGET, WORKED, needs, on_unix, run

COMMAND = [sys.executable, "-S", ROOT / "bindings/patch/multipoles-patch"]


def patch(*arguments):
    return subprocess.run([*COMMAND, *arguments], capture_output=True, text=True)


def snapshot(folder):
    return {path: (path.read_bytes(), path.stat().st_mode) for path in folder.rglob("*") if path.is_file()}


@pytest.fixture
def fork(tmp_path):
    return shutil.copytree(ROOT / "tests/programs/fork", tmp_path / "my fork")


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


@pytest.fixture(scope="module")
def older_tables(tmp_path_factory):
    """Version 2 ships none."""
    return (
        peers.download("VBBinaryLensing", "3.3.0", tmp_path_factory.mktemp("tables")) / "VBBinaryLensing/data"
    )


@on_unix
@needs("c++")
@pytest.mark.parametrize(
    ("name", "version", "count"),
    [("VBMicrolensing", "5.6.1", 42), ("VBMicrolensing", "4.0.0", 28), ("VBBinaryLensing", "2.0.5", 17)],
)
def test_a_patched_copy_agrees_with_itself(name, version, count, older_tables, tmp_path_factory):
    top, work = (
        peers.download(name, version, tmp_path_factory.mktemp("peer")),
        tmp_path_factory.mktemp("work"),
    )
    header, before = top / name / f"lib/{name}Library.h", snapshot(top)
    data = top / name / "data" if version > "3" else older_tables
    # Version 2's source includes these headers for nothing.
    (work / "pybind11").mkdir()
    for unused in ("pybind11.h", "stl.h"):
        (work / "pybind11" / unused).write_text("namespace pybind11 {}\n")
    arguments = header, list(header.parent.glob("*.cpp")), data, work, "-I."
    theirs = peers.results(*arguments)
    assert patch(top).returncode == 0
    ours = peers.results(*arguments)
    assert len(theirs) == len(ours) == count
    for (method, expected), (_, found) in zip(theirs, ours):
        # One mass comes from a coarse table there.
        assert found == pytest.approx(expected, 2e-4, 2e-4), method
        is_a_point = method.startswith(("BinSourceLightCurve", "PSPL", "Set"))
        assert is_a_point or found[0] != expected[0], method
    if version > "5":
        assert "${CMAKE_DL_LIBS}" in (top / "CMakeLists.txt").read_text()
    assert patch("--undo", top).returncode == 0 and snapshot(top) == before


@on_unix
@needs("c++")
@pytest.mark.parametrize("linked", [False, True])
def test_a_fork(fork, linked):
    printed = patch(fork).stdout
    assert "left as they were: BinaryMag2Coarse\n" in printed and os.environ["MULTIPOLES_LIBRARY"] in printed
    built = TARGET / "release"
    link = f"-DMULTIPOLES_LINKED -L'{built}' -Wl,-rpath,'{built}' -lmultipoles" if linked else "-ldl"
    warnings = "-Wall -Wextra -Wconversion -pedantic -Werror"
    assert WORKED in run(f"c++ -std=c++11 {warnings} *.cpp {link} && ./a.out", fork)


@pytest.mark.parametrize(
    ("encoding", "newline"), [("latin-1", "\r\n"), ("utf-8-sig", "\n"), ("utf-16", "\r\n")]
)
def test_every_byte_is_kept(fork, encoding, newline):
    for path in fork.iterdir():
        path.write_bytes(f"// Bozza è\n{path.read_text().rstrip()}".replace("\n", newline).encode(encoding))
        path.chmod(0o444)
    before = snapshot(fork)
    assert "changed" in patch(fork).stdout
    once = snapshot(fork)
    for path in (fork / "Lensing.h", fork / "Lensing.cpp"):
        text = once[path][0].decode(encoding)
        assert "Bozza è" in text and "multipoles_guest" in text and "\ufeff" not in text
        assert text.count("\n") == text.count(newline) and once[path][1] == before[path][1]
    assert "Nothing to change" in patch(fork).stdout and snapshot(fork) == once
    assert patch(fork, "--undo").returncode == 0 and snapshot(fork) == before


def test_each_copy_gets_its_own_sources(fork):
    for folder in ("a", "b"):
        for name, place in [("Lensing.h", "include"), ("Lensing.cpp", "src")]:
            (fork / folder / place).mkdir(parents=True)
            shutil.copy(fork / name, fork / folder / place)
    shutil.copytree(ROOT / "bindings/cpp", fork / "ours")
    assert patch(fork).stdout.count("forwarded:") == 3
    assert len({path.read_bytes() for path in fork.rglob("Lensing.*")}) == 2


@pytest.mark.parametrize(
    ("name", "old", "new", "reason"),
    [
        ("Lensing.h", "y2, double rho);", "y2, double rho, int mode);", "no BinaryMag2 with the usual"),
        ("Lensing.cpp", "double y2, double rho)", "float y2, double rho)", "of BinaryMag2 cannot be matched"),
        ("Lensing.cpp", "double radius, double Tol)", "double radius, double)", "BinaryMag has no name"),
        ("Lensing.h", "int passes", "void SetLDprofile(double *law); int passes", "SetLDprofile"),
        ("Lensing.h", "int passes", "multipoles::Guest guest; int passes", "pasted by hand"),
        ("Lensing.h", "Tol = 1e-6", "accuracy", "no field Tol"),
        ("Lensing.h", "class Lensing", "class Another", "cannot be matched"),
        ("Lensing.cpp", "Lensing::", "Another::", "no one header"),
    ],
)
def test_a_copy_that_is_not_understood_stops_everything(fork, name, old, new, reason):
    shutil.copytree(fork, fork.parent / "elsewhere/deeper/sound")
    edit(fork / name, old, new)
    before, done = snapshot(fork.parent), patch(fork.parent)
    assert done.returncode == 1 and reason in done.stderr and "my fork" in done.stderr
    assert snapshot(fork.parent) == before


def test_other_refusals(fork):
    (fork / "multipoles_guest.hpp").write_text("mine")
    assert "a file of yours" in patch(fork).stderr and (fork / "multipoles_guest.hpp").read_text() == "mine"
    (fork / "Lensing.cpp").unlink()
    assert "Lensing.h" in patch(fork).stderr
    (fork / "Lensing.h").unlink()
    assert "holds no copy" in patch(fork).stderr and "not a folder" in patch(fork / "main.cpp").stderr
