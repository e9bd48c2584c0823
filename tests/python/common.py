"""What the Python tests share."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
TARGET = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")).resolve()
LIBRARY = os.environ.get("MULTIPOLES_LIBRARY")
# The worked example, as the short examples print it.
WORKED = "6.18223"
# For the tests of how a build is driven, which need no fast library. Even unoptimised, LLVM would inline
# every kernel, and take five times as long. The one pass that is kept names what the linker needs named.
QUICK_BUILD = {
    "CARGO_PROFILE_RELEASE_OPT_LEVEL": 0,
    "MULTIPOLES_BASELINE_ONLY": 1,
    "RUSTFLAGS": "-Cno-prepopulate-passes -Cpasses=name-anon-globals",
}

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="it checks how Linux links and loads")
on_unix = pytest.mark.skipif(sys.platform == "win32", reason="it needs Unix's paths, links or signals")


def needs(*tools):
    """Skips a test aloud if a tool is missing, unless every tool is required."""
    missing = [tool for tool in tools if not shutil.which(tool)]
    return pytest.mark.skipif(
        bool(missing) and "MULTIPOLES_REQUIRE_TOOLS" not in os.environ,
        reason=f"it needs {' and '.join(missing)}; `make tools` installs it, or says how to",
    )


def needs_extra(tool):
    """As `needs`, for what conda-forge brings. A system with every other tool may lack it, but CI may not."""
    return pytest.mark.skipif(
        not shutil.which(tool) and "MULTIPOLES_REQUIRE_EXTRAS" not in os.environ,
        reason=f"this has NOT been run: it needs {tool}, which `make test` gets if micromamba is here",
    )


def julia(arguments, cwd=ROOT, package=ROOT / "bindings/julia", **variables):
    """With no package manager, which would want a registry, and with a depot of the tests' own."""
    found = {"JULIA_DEPOT_PATH": f"{TARGET / 'julia'}{os.pathsep}", "MULTIPOLES_LIBRARY": LIBRARY} | variables
    return run(f"julia --startup-file=no --project='{package}' {arguments}", cwd, **found)


def run(command, cwd, **variables):
    """Runs a shell command with none of the variables that `make test` sets. None unsets another."""
    hidden = dict.fromkeys(["MULTIPOLES_LIBRARY", "PYTHONPATH", "LD_LIBRARY_PATH", "MAKEFLAGS", "PREFIX"])
    env = {name: str(value) for name, value in (os.environ | hidden | variables).items() if value is not None}
    done = subprocess.run(
        ["sh", "-c", command], cwd=cwd, env=env, stdin=subprocess.DEVNULL, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def commit(folder):
    """Makes a repository of a folder."""
    run(
        "git init -q && git add -A && git -c user.name=test -c user.email=test@example.org commit -qm test",
        folder,
    )
