"""examples/grid_search.c on the real event, over a small part of its grid."""

import os
import shlex
from pathlib import Path

import MulensModel as mm
import numpy as np
import pytest
from common import ROOT, needs, on_unix, run

DATA = Path(mm.DATA_PATH) / "photometry_files/OB03235"
# Shared memory and loopback alone: the ranks are on this machine.
MPIRUN = "mpirun --mca btl self,vader --mca oob_tcp_if_include lo --oversubscribe"


@on_unix
@needs("mpicc", "mpirun")
def test_any_number_of_ranks_finds_the_planet(tmp_path):
    root, built = (shlex.quote(str(path)) for path in (ROOT, Path(os.environ["MULTIPOLES_LIBRARY"]).parent))
    flags = f"-std=c99 -pedantic -O2 -Wall -Wextra -Werror -DGRID=1.09,1.15,3,3e-3,1e-2,3 -I{root}/include"
    run(
        f"mpicc {flags} {root}/examples/grid_search.c -L{built} -Wl,-rpath,{built} -lmultipoles -lm", tmp_path
    )
    files = shlex.join(str(DATA / f"OB03235_{name}.tbl.txt") for name in ("OGLE", "MOA"))
    as_root = {"OMPI_ALLOW_RUN_AS_ROOT": 1, "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": 1}
    one, two = (run(f"{MPIRUN} -n {n} ./a.out {files} {n}.csv", tmp_path, **as_root) for n in (1, 2))
    assert one == two and (tmp_path / "1.csv").read_text() == (tmp_path / "2.csv").read_text()
    chi2, s, q, alpha = np.loadtxt(one.splitlines()[2:], ndmin=2)[0, :4]
    # The published planet has q = 0.0039 and chi2 = 1640.7. Its valley has a second minimum, 7.4 higher.
    assert 1640 < chi2 < 1650 and s == pytest.approx(1.12, abs=0.007)
    assert 0.003 < q < 0.009 and 36 < alpha < 46
