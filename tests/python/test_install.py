"""Projects outside the checkout build against an installed copy, an archive and a git URL."""

import os
import shutil
import sys
import tarfile
from pathlib import Path

import multipoles
import pytest
from archives import build_with_cmake, check_linux_archive
from common import QUICK_BUILD, ROOT, TARGET, WORKED, commit, needs, on_linux, on_unix, run

pytestmark = on_unix
LOADER = "DYLD_LIBRARY_PATH" if sys.platform == "darwin" else "LD_LIBRARY_PATH"


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    prefix = tmp_path_factory.mktemp("prefix")
    run(f"make install PREFIX={prefix}", ROOT)
    return prefix


@pytest.fixture
def project(tmp_path):
    return Path(shutil.copytree(ROOT / "examples", tmp_path / "project"))


@pytest.fixture(scope="module")
def unpacked(tmp_path_factory):
    folder, name = tmp_path_factory.mktemp("archive"), f"multipoles-{multipoles.version()}"
    run("cargo package --allow-dirty --no-verify", ROOT)
    with tarfile.open(TARGET / f"package/{name}.crate") as archive:
        archive.extraction_filter = getattr(tarfile, "data_filter", None)
        archive.extractall(folder)
    return folder / name


@needs("pkg-config", "gfortran", "c++")
def test_pkg_config(prefix, project):
    flags = "$(pkg-config --cflags --libs multipoles)"
    module = "$(pkg-config --variable=fortran_module multipoles)"
    found = {"PKG_CONFIG_PATH": prefix / "lib/pkgconfig"}
    assert "exact" in run(f"cc demo.c {flags} -lm && ./a.out", project, **found)
    assert WORKED in run(f"gfortran {module} magnify.f90 {flags} && ./a.out", project, **found)
    assert WORKED in run(
        f"c++ -std=c++11 -DMULTIPOLES_DLOPEN -I{prefix}/include magnify.cpp && {LOADER}={prefix}/lib ./a.out",
        project,
    )


@needs("pkg-config", "cmake", "c++")
def test_the_peers_headers_are_found_only_on_request(prefix, tmp_path):
    program, found = ROOT / "tests/programs/unchanged.cpp", {"PKG_CONFIG_PATH": prefix / "lib/pkgconfig"}
    assert not list((prefix / "include").glob("VB*"))
    command = f"c++ -std=c++11 '{program}' $(pkg-config --cflags --libs multipoles-vbm)"
    assert "all checked" in run(f"{command} && {LOADER}={prefix}/lib ./a.out", tmp_path, **found)
    (tmp_path / "CMakeLists.txt").write_text(f"""
        cmake_minimum_required(VERSION 3.13)
        project(user CXX)
        set(CMAKE_CXX_STANDARD 11)
        find_package(multipoles REQUIRED)
        add_executable(fitter "{program}")
        target_link_libraries(fitter multipoles::vbm)
    """)
    command = f"cmake -B build -DCMAKE_PREFIX_PATH={prefix} && cmake --build build && build/fitter"
    assert "all checked" in run(command, tmp_path)


@on_linux
@needs("pkg-config")
def test_a_static_link(prefix, project):
    command = "cc -static demo.c $(pkg-config --static --cflags --libs multipoles) && ./a.out"
    assert "exact" in run(command, project, PKG_CONFIG_PATH=prefix / "lib/pkgconfig")


@on_linux
def test_a_static_link_leaves_the_callers_mathematics_alone(prefix):
    symbols = run("nm --extern-only --defined-only --format=just-symbols lib/libmultipoles.a", prefix).split()
    assert "multipoles_binary" in symbols and all(name.startswith("multipoles_") for name in symbols)


@needs("cmake")
def test_cmake_through_a_link_and_with_a_range(prefix, tmp_path):
    (tmp_path / "lib").symlink_to(prefix / "lib")
    (tmp_path / "CMakeLists.txt").write_text(f"""
        cmake_minimum_required(VERSION 3.19)
        project(user NONE)
        foreach(range 0.1...0.1.9 0.1...<{multipoles.version()} 0.1...{multipoles.version()} 99)
          unset(multipoles_DIR CACHE)
          find_package(multipoles ${{range}} QUIET)
          message(STATUS "found ${{multipoles_FOUND}}")
        endforeach()
        message(STATUS "${{multipoles_FORTRAN_MODULE}}")
    """)
    printed = run(f"cmake -B build -DCMAKE_PREFIX_PATH={tmp_path}", tmp_path)
    assert [line[-1] for line in printed.splitlines() if "found" in line] == ["0", "0", "1", "0"]
    assert f"{prefix}/share/multipoles/fortran/multipoles.f90" in printed


@needs("pkg-config")
def test_a_prefix_may_be_relative_or_under_home_and_the_umask_tight(tmp_path):
    for given, name in [("'~/my tools'", "my tools"), (os.path.relpath(tmp_path / "near", ROOT), "near")]:
        run(f"umask 077 && make install PREFIX={given}", ROOT, HOME=tmp_path)
        prefix = tmp_path / name
        assert all(path.stat().st_mode & 0o044 == 0o044 for path in [prefix, *prefix.rglob("*")])
        command = 'eval "set -- $(pkg-config --cflags multipoles)"; echo "$1"'
        assert run(command, tmp_path, PKG_CONFIG_PATH=prefix / "lib/pkgconfig") == f"-I{prefix}/include\n"


def test_the_licences_are_installed(prefix):
    for name in ("LICENSE", "THIRD-PARTY-LICENSES.yml"):
        assert (prefix / "share/doc/multipoles" / name).read_bytes() == (ROOT / name).read_bytes()


@needs("cmake", "c++")
def test_cmake(prefix, project):
    build_with_cmake(prefix, project)


@needs("gdl")
def test_the_interpreted_wrappers_find_the_library(prefix, project):
    share = prefix / "share/multipoles"
    assert WORKED in run(f"{sys.executable} magnify.py", project, PYTHONPATH=share / "python")
    assert WORKED in run("env -u DISPLAY gdl -quiet magnify.pro", project, GDL_PATH=share / "idl")


def test_destdir_and_uninstall(tmp_path):
    where = f"DESTDIR={tmp_path} PREFIX=/opt/lensing"
    run(f"make install {where}", ROOT, SYSTEM="Windows")  # a variable of the user's own
    assert "prefix=/opt/lensing\n" in (tmp_path / "opt/lensing/lib/pkgconfig/multipoles.pc").read_text()
    stranger = tmp_path / "opt/lensing/share/multipoles/notes.txt"
    stranger.touch()
    run(f"make uninstall {where}", ROOT)
    assert [path for path in tmp_path.rglob("*") if not path.is_dir()] == [stranger]


@on_linux
def test_the_archive_in_a_path_with_a_space(unpacked, project, tmp_path):
    checkout = Path(shutil.copytree(unpacked, tmp_path / "alone/my checkout"))
    assert "exact" in run(
        f"make demo install PREFIX={tmp_path}", checkout, CARGO_TARGET_DIR=None, **QUICK_BUILD
    )
    assert list(checkout.parent.iterdir()) == [checkout]
    command = f"cc demo.c -I{tmp_path}/include -L{tmp_path}/lib -lmultipoles -lm && ./a.out"
    assert "exact" in run(command, project, LD_LIBRARY_PATH=tmp_path / "lib")


@needs("git")
def test_a_git_url(unpacked, tmp_path):
    repository = Path(shutil.copytree(unpacked, tmp_path / "repository"))
    (repository / "Cargo.toml.orig").replace(repository / "Cargo.toml")
    commit(repository)
    run(f"cargo new --vcs none user && cd user && cargo add multipoles --git file://{repository}", tmp_path)
    shutil.copy(ROOT / "examples/magnify.rs", tmp_path / "user/src/main.rs")
    assert WORKED in run(
        "cargo run --release", tmp_path / "user", CARGO_TARGET_DIR=tmp_path / "target", **QUICK_BUILD
    )


@on_linux
@needs("pkg-config", "gfortran", "cmake", "c++")
def test_an_archive_works_wherever_it_is_unpacked(project, tmp_path):
    run(f"packaging/archive here '{tmp_path}'", ROOT, BUILT=TARGET / "release")
    check_linux_archive(next(tmp_path.glob("*.tar.gz")), project)
