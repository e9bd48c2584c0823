"""What the Python tests share."""

import os
import subprocess
from pathlib import Path

ROOT = Path(__file__).parents[2]
TARGET = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")).resolve()
# The worked example, as the short examples print it.
WORKED = "6.18223"


def run(command, cwd, **variables):
    """Runs a shell command with none of the variables that `make test` sets. None unsets another."""
    hidden = dict.fromkeys(["MULTIPOLES_LIBRARY", "PYTHONPATH", "LD_LIBRARY_PATH", "MAKEFLAGS", "PREFIX"])
    env = {name: str(value) for name, value in (os.environ | hidden | variables).items() if value is not None}
    done = subprocess.run(
        command, shell=True, cwd=cwd, env=env, stdin=subprocess.DEVNULL, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout
