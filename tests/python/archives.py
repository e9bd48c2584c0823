"""What a user does with an installed copy or a wheel. `make test` and `make cross` share these checks."""

import shutil
import sys
from pathlib import Path

from common import ROOT, WORKED, run


def build_with_cmake(prefix, project):
    (project / "CMakeLists.txt").write_text("""
        cmake_minimum_required(VERSION 3.13)
        project(user CXX)
        set(CMAKE_CXX_STANDARD 11)
        find_package(multipoles 0.1 REQUIRED)
        add_executable(shared magnify.cpp)
        target_link_libraries(shared multipoles::multipoles)
        add_executable(static magnify.cpp)
        target_link_libraries(static multipoles::static)
    """)
    run(f"cmake -B build -DCMAKE_PREFIX_PATH='{prefix}' && cmake --build build", project)
    assert run("build/shared && build/static", project).count(WORKED) == 2


def check_patch(command, folder, **variables):
    """The command finds its own headers and library, wherever it is installed."""
    copy = shutil.copytree(ROOT / "tests/programs/fork", folder / "fork")
    run(f"'{command}' fork", folder, **variables)
    assert WORKED in run("c++ -std=c++11 *.cpp -ldl && ./a.out", copy)


def check_linux_archive(archive, project):
    """`project` is a copy of the examples."""
    run(f"mkdir ../elsewhere && tar -xzf '{archive}' -C ../elsewhere --strip-components=1", project)
    prefix, tools = project.parent / "elsewhere", project.parent / "tools"
    # A system's own cargo may share a folder with the compilers.
    tools.mkdir()
    for tool in ("sh", "cc", "gfortran", "as", "ld", "pkg-config"):
        (tools / tool).symlink_to(shutil.which(tool))
    bare = {"PATH": tools, "PKG_CONFIG_PATH": prefix / "lib/pkgconfig"}
    flags, module = (
        "$(pkg-config --cflags --libs multipoles)",
        "$(pkg-config --variable=fortran_module multipoles)",
    )
    assert "exact" in run(f"! command -v cargo && cc demo.c {flags} -lm && ./a.out", project, **bare)
    assert WORKED in run(f"gfortran {module} magnify.f90 {flags} && ./a.out", project, **bare)
    assert WORKED in run(f"gfortran magnify77.f {flags} && ./a.out", project, **bare)
    assert "exact" in run(
        "cc -static demo.c $(pkg-config --static --cflags --libs multipoles) && ./a.out", project, **bare
    )
    assert WORKED in run(
        f"'{sys.executable}' magnify.py", project, PYTHONPATH=prefix / "share/multipoles/python"
    )
    build_with_cmake(prefix, project)
    check_patch(prefix / "bin/multipoles-patch", project)


def check_pip_install(requirement, folder, **variables):
    """Installs into a fresh environment in `folder`, and runs the example there with nothing set."""
    run(f"'{sys.executable}' -m venv --without-pip env", folder)
    python = folder / "env" / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
    install = "install --quiet --disable-pip-version-check --no-compile"
    run(f"'{sys.executable}' -m pip --python '{python}' {install} '{requirement}'", folder, **variables)
    assert WORKED in run(f"'{python}' '{shutil.copy(ROOT / 'examples/magnify.py', folder)}'", folder)
    loaded = run(f"'{python}' -c 'import multipoles; print(multipoles._library._name)'", folder)
    assert Path(loaded.strip()).parent.samefile(next(folder.glob("env/**/site-packages/multipoles")))
