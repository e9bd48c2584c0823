"""What `make dist` has built, each as far as this machine can run it. `make cross` runs this."""

import re
import shutil
import sys
import zipfile
from pathlib import Path

import multipoles
import pytest
from archives import check_linux_archive, check_pip_install
from common import ROOT, TARGET, WORKED, run

DIST = TARGET / "dist"
WHEELS = {
    "linux-x86_64": "manylinux2014_x86_64",
    "linux-aarch64": "manylinux2014_aarch64",
    "windows-x86_64": "win_amd64",
    "macos-arm64": "macosx_11_0_arm64",
    "macos-x86_64": "macosx_11_0_x86_64",
}
LIBRARIES = {
    "linux": "lib/libmultipoles.so.0",
    "windows": "bin/multipoles.dll",
    "macos": "lib/libmultipoles.0.dylib",
}
FLAGS = f"""-O1 -Wall -Wextra -Werror -DVERSION='"{multipoles.version()}"'"""
PORTABLE = [ROOT / f"tests/programs/{name}.c" for name in ("values", "statuses", "traps")] + [
    ROOT / "examples/demo.c"
]
UNIX = [ROOT / f"tests/programs/{name}.c" for name in ("processes", "reload")]
TABLES = ROOT / "tests/programs/tables.c"
CPP = ROOT / "tests/programs/wrapper.cpp"


@pytest.fixture(scope="module")
def unpack(tmp_path_factory):
    folder = tmp_path_factory.mktemp("unpacked")

    def prefix(platform):
        name = f"multipoles-{multipoles.version()}-{platform}"
        if not (folder / name).exists():
            shutil.unpack_archive(next(DIST.glob(f"{name}.*")), folder)
        return folder / name

    return prefix


def wheel(platform):
    (path,) = DIST.glob(f"multipoles_lensing-*-py3-none-{WHEELS[platform]}.whl")
    return path


def library(prefix, platform):
    return prefix / LIBRARIES[platform.split("-")[0]]


def linking(prefix, options=""):
    return run(
        f"pkg-config {options} --cflags --libs multipoles", ROOT, PKG_CONFIG_PATH=prefix / "lib/pkgconfig"
    ).strip()


def exports(path):
    if path.suffix == ".dll":
        return re.findall(r"Name: (\w+)", run(f"llvm-readobj --coff-exports '{path}'", ROOT))
    which = "--dynamic" if ".so" in path.name else "--extern-only"
    return run(f"llvm-nm --no-llvm-bc {which} --defined-only --just-symbol-name '{path}'", ROOT).split()


@pytest.mark.parametrize("platform", WHEELS)
def test_the_exports(platform, unpack):
    lead = "_" if "macos" in platform else ""
    expected = {lead + name for name in exports(TARGET / "release/libmultipoles.so")}
    assert len(expected) > 80 and set(exports(library(unpack(platform), platform))) == expected
    # Besides its members' names, an archive for Windows lists the system's functions that it imports.
    static = {name for name in exports(unpack(platform) / "lib/libmultipoles.a") if not name.endswith(":")}
    strangers = {name for name in static if not name.startswith(f"{lead}multipoles_")}
    imported = {
        name for name in strangers if f"__imp_{name}" in static or re.search("^__imp_|^_head_|_iname$", name)
    }
    assert expected <= static and strangers == imported


@pytest.mark.parametrize("platform", WHEELS)
def test_a_wheel_holds_the_archives_library(platform, unpack):
    with zipfile.ZipFile(wheel(platform)) as files:
        (name,) = (name for name in files.namelist() if name.startswith("multipoles/_library."))
        assert files.read(name) == library(unpack(platform), platform).read_bytes()


@pytest.mark.parametrize("machine", ["x86_64", "aarch64"])
def test_auditwheel_finds_no_glibc_after_2_17(machine):
    printed = run(f"'{sys.executable}' -m auditwheel show '{wheel(f'linux-{machine}')}'", ROOT)
    assert f'consistent with the following platform tag: "manylinux_2_17_{machine}"' in " ".join(
        printed.split()
    )


def test_linux_x86_64(unpack, tmp_path):
    project = Path(shutil.copytree(ROOT / "examples", tmp_path / "project"))
    check_linux_archive(next(DIST.glob("*-linux-x86_64.tar.gz")), project)
    check_pip_install(wheel("linux-x86_64"), tmp_path, CARGO="false")
    run(f"cc {FLAGS} {TABLES} {linking(unpack('linux-x86_64'))} -lm", tmp_path)
    assert run(f"{tmp_path}/a.out 1", ROOT).startswith("1195 rows")


def test_the_check_that_a_release_runs():
    assert run(f"packaging/try linux-x86_64 '{DIST}'", ROOT).count(WORKED) >= 2


def test_linux_aarch64_under_qemu(unpack, tmp_path):
    prefix = unpack("linux-aarch64")
    shared = f"{linking(prefix)} -pthread"

    def build_and_run(program, arguments="", link=shared):
        run(f"aarch64-linux-gnu-gcc {FLAGS} {program} {link} -lm", tmp_path)
        command = f"qemu-aarch64 -L /usr/aarch64-linux-gnu {tmp_path}/a.out {arguments}"
        return run(command, ROOT, MULTIPOLES_LIBRARY=library(prefix, "linux"))

    for program in PORTABLE + UNIX:
        build_and_run(program)
    build_and_run(PORTABLE[0], link=f"-static {linking(prefix, '--static')}")
    assert build_and_run(TABLES, 20) == "60 rows on neon\n"


def test_windows_under_wine(unpack, tmp_path):
    prefix, gcc, gxx = unpack("windows-x86_64"), "x86_64-w64-mingw32-gcc", "x86_64-w64-mingw32-g++ -std=c++11"
    wine = {
        "WINEPREFIX": TARGET / "cross/wine",
        "WINEDEBUG": "-all",
        "WINEPATH": prefix / "bin",
        "DISPLAY": None,
    }
    run(f"{gcc} {FLAGS} -shared {ROOT}/tests/cross/random.c -ladvapi32 -o bcryptprimitives.dll", tmp_path)

    def build_and_run(command, arguments=""):
        run(f"{command} {FLAGS} -o a.exe", tmp_path)
        return run(f"wine {tmp_path}/a.exe {arguments}", ROOT, **wine)

    for program in PORTABLE:
        build_and_run(f"{gcc} {program} {linking(prefix)}")
    assert build_and_run(f"{gcc} {TABLES} {linking(prefix)}", 1).startswith("1195 rows")
    build_and_run(f"{gcc} -static {PORTABLE[0]} {linking(prefix, '--static')}")
    build_and_run(f"{gcc} {PORTABLE[0]} -I{prefix}/include {prefix}/lib/multipoles.lib")
    build_and_run(f"{gxx} -static -DMULTIPOLES_DLOPEN {CPP} -I{prefix}/include")
    example = f"{ROOT}/examples/magnify.cpp -I{prefix}/include"
    assert WORKED in build_and_run(f"{gxx} -static -DMULTIPOLES_DLOPEN -include windows.h {example}")
    # As packaging/try links it.
    assert WORKED in build_and_run(f"{gxx} {example} {prefix}/lib/libmultipoles.dll.a -static")
    shutil.copytree(ROOT / "tests/programs/fork", tmp_path / "fork")
    run(f"'{sys.executable}' {prefix}/bin/multipoles-patch fork", tmp_path)
    assert WORKED in build_and_run(f"{gxx} -static fork/*.cpp")


@pytest.mark.parametrize(("platform", "machine"), [("macos-arm64", "aarch64"), ("macos-x86_64", "x86_64")])
def test_macos_links(platform, machine, unpack, tmp_path):
    prefix, cc = unpack(platform), f"'{sys.executable}' -m ziglang cc -target {machine}-macos.11.0 {FLAGS}"
    for program in [*PORTABLE, *UNIX, TABLES]:
        run(f"{cc} {program} {linking(prefix)} -o a.out", tmp_path)
    assert "@rpath/libmultipoles.0.dylib" in run("llvm-objdump --macho --dylibs-used a.out", tmp_path)
    run(f"{cc} {TABLES} -I{prefix}/include {prefix}/lib/libmultipoles.a -o a.out", tmp_path)
    headers = run(f"llvm-objdump --macho --private-headers {library(prefix, platform)}", ROOT)
    assert "minos 11.0" in headers and set(re.findall(r"name (/\S+)", headers)) == {
        "/usr/lib/libSystem.B.dylib"
    }
    # Apple Silicon loads nothing that is unsigned.
    assert "LC_CODE_SIGNATURE" in headers or machine == "x86_64"
