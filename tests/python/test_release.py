"""Programs written against each release still build and pass against today's library.

The programs come from git's history. Each is built with its release's own header or wrapper, and
then with today's.
"""

import pickle
import re
import subprocess
import sys

import multipoles
import pytest
from common import ROOT, TARGET, WORKED, julia, needs, needs_extra, on_linux, run

# The released programs are written for Linux.
pytestmark = on_linux

RELEASES = {"0.1.0": "720f541", "0.2.0": "9f542d5", "0.3.0": "8207863"}
BUILT = TARGET / "release"
LIBRARY = BUILT / "libmultipoles.so"
LINK = f"-L'{BUILT}' -Wl,-rpath,'{BUILT}' -lmultipoles -lm"
VERSION = f"""-DVERSION='"{multipoles.version()}"'"""


@pytest.fixture(scope="module", params=RELEASES)
def release(request, tmp_path_factory):
    commit, folder = RELEASES[request.param], tmp_path_factory.mktemp("release")
    if subprocess.run(
        ["git", "cat-file", "-e", f"{commit}^{{tree}}"], cwd=ROOT, capture_output=True
    ).returncode:
        pytest.skip(f"release {request.param} has NOT been checked: git's history here lacks {commit}")
    run(f"git archive {commit} | tar -x -C '{folder}'", ROOT)
    return folder


@pytest.fixture(params=["its own", "today's"])
def wrappers(request, release):
    return release if request.param == "its own" else ROOT


def test_no_export_has_gone(release):
    sources = "".join(path.read_text() for path in (release / "src/ffi").glob("*.rs"))
    released = set(
        re.findall(r'(?:extern "C" fn |subroutine!\(|^ +(?=multipoles_idl_))(multipoles_\w+)', sources, re.M)
    )
    exported = set(run(f"nm --dynamic --defined-only --format=just-symbols '{LIBRARY}'", ROOT).split())
    assert len(released) > 70 and released <= exported


def test_no_constant_has_changed(release):
    def constants(root):
        return set(
            re.findall(r"(MULTIPOLES_\w+) (?:= )?(-?\d+)\b", (root / "include/multipoles.h").read_text())
        )

    assert len(constants(release)) > 40 and constants(release) <= constants(ROOT)


def test_c(release, wrappers):
    programs = sorted((release / "tests/programs").glob("*.c"))
    assert len(programs) >= 5
    for program in programs:
        command = f"cc -std=c99 {VERSION} -I'{wrappers}/include' {program} {LINK} -pthread -ldl && ./a.out"
        # That program takes the stride through its rows.
        run(command + (" 1" if program.name == "tables.c" else ""), release, MULTIPOLES_LIBRARY=LIBRARY)


@pytest.mark.parametrize("linking", [LINK, "-DMULTIPOLES_DLOPEN -ldl"], ids=["linked", "loaded"])
@needs("c++")
def test_cpp(release, wrappers, linking):
    headers = f"-I'{wrappers}/include' -I'{wrappers}/bindings/cpp'"
    command = f"c++ -std=c++11 {VERSION} {headers} tests/programs/wrapper.cpp {linking} && ./a.out"
    run(command, release, MULTIPOLES_LIBRARY=LIBRARY)


@pytest.mark.parametrize("release", list(RELEASES)[1:], indirect=True)
@needs("c++")
def test_the_cpp_class(release, wrappers):
    # One result of 0.2.0 was wrong, and today's header corrects it: PSPLMag(0) is infinite, and not NaN.
    program = release / "tests/programs/vbm.cpp"
    wrong = "FAILS(vbm.PSPLMag(0), FLAG_SINGULAR)"
    either = "CHECK(!std::isfinite(vbm.PSPLMag(0)) && vbm.status == MULTIPOLES_FLAG_SINGULAR)"
    program.write_text(program.read_text().replace(wrong, either))
    headers = f"-I'{wrappers}/include' -I'{wrappers}/bindings/cpp'"
    run(f"c++ -std=c++11 {VERSION} {headers} tests/programs/vbm.cpp {LINK} && ./a.out", release)
    run(f"c++ -std=c++11 {headers} examples/switch.cpp {LINK} && ./a.out", release)


@needs("gfortran")
def test_fortran(release, wrappers):
    run(
        f"gfortran '{wrappers}/bindings/fortran/multipoles.f90' tests/programs/wrapper.f90 {LINK} && ./a.out",
        release,
    )


@needs("gfortran")
def test_fortran_77(release, wrappers):
    run(
        f"gfortran -std=legacy -I'{wrappers}/bindings/fortran' tests/programs/legacy.f {LINK} && ./a.out",
        release,
    )


@needs("gdl")
def test_idl(release, wrappers):
    found = {"GDL_PATH": f"{wrappers}/bindings/idl:{release}/tests/programs", "MULTIPOLES_LIBRARY": LIBRARY}
    printed = run("gdl -quiet tests/programs/run_wrapper.pro", release, DISPLAY=None, **found)
    assert printed.strip().endswith("all checked")


def test_python(release, wrappers):
    files = " ".join(f"tests/python/test_{name}.py" for name in ("module", "geometry", "taylor", "migration"))
    found = {"PYTHONPATH": wrappers / "bindings/python", "MULTIPOLES_LIBRARY": LIBRARY}
    assert " passed" in run(f"'{sys.executable}' -m pytest -q {files}", release, **found)


def pickled_by(release, lenses):
    command = (
        f"""'{sys.executable}' -c "import multipoles as m, pickle; print(pickle.dumps({lenses}).hex())" """
    )
    stored = run(command, release, PYTHONPATH=release / "bindings/python", MULTIPOLES_LIBRARY=LIBRARY)
    return pickle.loads(bytes.fromhex(stored))


def test_a_pickled_lens(release):
    lenses = "[m.Lens.binary(1.7, 0.2), m.Lens([1 / 1.2, 0.2 / 1.2], [-1.7 / 6, 1.7 / 1.2], 0, 0j)]"
    found = [lens.magnify(0.5, 0, 0.01, tolerance=1e-7) for lens in pickled_by(release, lenses)]
    assert found == pytest.approx([6.18223286] * 2, 1e-7)


@pytest.mark.parametrize("release", list(RELEASES)[1:], indirect=True)
def test_a_pickled_moving_lens(release):
    """The second configuration is the mirror image of the first."""
    orbit = [[-1.7 / 6, 1.7 / 1.2], [1.7 / 6, -1.7 / 1.2]]
    lenses = f"[m.Lens.binary_moving([1.7, -1.7], 0.2), m.Lens.moving([1 / 1.2, 0.2 / 1.2], {orbit})]"
    for lens in pickled_by(release, lenses):
        assert lens.magnify([0.5, -0.5], 0, 0.01, tolerance=1e-7) == pytest.approx([6.18223286] * 2, 1e-7)


@pytest.mark.parametrize("release", list(RELEASES)[1:], indirect=True)
@needs_extra("julia")
def test_a_serialised_julia_lens(release):
    """The first release could serialise none."""
    (release / "store.jl").write_text("""
        using Multipoles, Serialization
        masses, places = [1, 0.2] / 1.2, [-1, 5] * 1.7 / 6
        serialize("stored", [binary_lens(1.7, 0.2), Lens(masses, places),
                             Multipoles.moving_binary_lens([1.7], 0.2),
                             Multipoles.moving_lens(masses, reshape(places, 2, 1))])
    """)
    (release / "open.jl").write_text("""
        using Multipoles, Serialization
        foreach(lens -> println(magnify(lens, 0.5, 0, 0.01; tolerance=1e-7)), deserialize("stored"))
    """)
    julia("--compiled-modules=no --compile=min store.jl", release, release / "bindings/julia")
    assert julia("open.jl", release).count(WORKED) == 4


@needs_extra("julia")
def test_julia(release):
    assert "Pass" in julia("-O0 bindings/julia/test/runtests.jl", release)


def test_rust(release):
    crate = f"--extern multipoles='{BUILT}/libmultipoles.rlib' -L '{BUILT}/deps'"
    assert WORKED in run(f"rustc --edition 2024 {crate} examples/magnify.rs && ./magnify", release)
