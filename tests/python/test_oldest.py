"""The package on the oldest Python and NumPy that it claims, with MulensModel 2.24 and VBBinaryLensing."""

import tomllib

from common import LIBRARY, ROOT, TARGET, needs_extra, on_unix, run

PYTHON = TARGET / "oldest/bin/python"
pytestmark = [on_unix, needs_extra(PYTHON)]


def test_these_are_the_oldest():
    claimed = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    versions = (
        "import sys, numpy; print('%d.%d' % sys.version_info[:2], numpy.__version__.rpartition('.')[0])"
    )
    python, numpy = run(f"'{PYTHON}' -c \"{versions}\"", ROOT).split()
    assert (claimed["requires-python"], claimed["dependencies"]) == (f">={python}", [f"numpy>={numpy}"])


def test_the_tests_pass_there():
    names = "module", "geometry", "map", "mulensmodel", "vbmicrolensing"
    files = " ".join(f"tests/python/test_{name}.py" for name in names)
    found = {"PYTHONPATH": ROOT / "bindings/python", "MULTIPOLES_LIBRARY": LIBRARY}
    assert " passed" in run(f"'{PYTHON}' -m pytest -q -p no:cacheprovider {files}", ROOT, **found)


def test_the_patch_command_runs_there(tmp_path):
    command = (
        f"cp -R tests/programs/fork '{tmp_path}' && '{PYTHON}' bindings/patch/multipoles-patch '{tmp_path}'"
    )
    assert "forwarded" in run(command, ROOT)
