"""What the Python wrapper adds to a map: shapes, copies, threads and forks."""

import copy
import os
import pickle
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import multipoles as mp
import numpy as np
import pytest
from common import on_unix

EXACT = 6.18223286


@pytest.fixture
def tiles():
    return mp.Lens.binary(1.7, 0.2).map(0.01, tolerance=1e-5)


def test_shapes_and_statuses(tiles):
    assert tiles.magnify(np.full((20, 30), 0.5), 0) == pytest.approx(np.full((20, 30), EXACT), 1e-5)
    assert tiles.magnify(0.5, 0).shape == () and tiles.magnify([], []).shape == (0,)
    with pytest.warns(mp.FlagWarning):
        assert np.isnan(tiles.magnify([np.nan, 0.5], 0)).tolist() == [True, False]
    with pytest.raises(mp.Error, match="still"):
        mp.Lens.binary_moving([1.0], 0.2).map(0.01)
    with pytest.raises(mp.Error, match="rho"):
        mp.Lens.binary(1, 0.2).map(-1)
    assert repr(tiles) == "Lens.binary(s=1.7, q=0.2).map(rho=0.01, gamma=0.0, tolerance=1e-05)"


def test_a_copy_has_its_own_tiles(tiles):
    for other in copy.copy(tiles), copy.deepcopy(tiles), pickle.loads(pickle.dumps(tiles)):
        assert other._handle.value != tiles._handle.value
        assert other.magnify([0.5] * 300, 0) == pytest.approx([EXACT] * 300, 1e-5)


def test_threads_may_share_one():
    lens, x = mp.Lens.binary(1.1, 0.1), np.linspace(-1, 1, 2000)
    tiles, heights = lens.map(1e-3, tolerance=1e-3), np.linspace(-0.3, 0.3, 200)
    with ThreadPoolExecutor(8) as pool:
        found = np.array(list(pool.map(lambda y: tiles.magnify(x, y), heights)))
    assert abs(found / lens.magnify(x, heights[:, None], 1e-3, tolerance=1e-5) - 1).max() < 1e-3


@on_unix
@pytest.mark.filterwarnings("ignore:.*fork")
def test_the_child_of_a_fork_does_not_wait_for_its_parents_threads(tiles):
    with tiles._lock:
        if (child := os.fork()) == 0:
            os._exit(int(tiles._lock.locked() or not abs(tiles.magnify(0.5, 0) / EXACT - 1) < 1e-5))
    assert os.waitpid(child, 0)[1] == 0


@on_unix
@pytest.mark.filterwarnings("ignore:.*fork")
def test_nor_for_one_that_has_just_been_handed_the_lock(tiles):
    x, stop = np.full(3000, 0.5), threading.Event()

    def work():
        while not stop.is_set():
            tiles.magnify(x, 0)

    with ThreadPoolExecutor(2) as pool:
        workers = [pool.submit(work) for _ in range(2)]
        try:
            for _ in range(150):
                if (child := os.fork()) == 0:
                    signal.signal(signal.SIGALRM, signal.SIG_DFL)
                    signal.alarm(10)
                    os._exit(int(not abs(tiles.magnify(0.5, 0) / EXACT - 1) < 1e-5))
                assert os.waitpid(child, 0)[1] == 0
        finally:
            stop.set()
    assert [worker.result() for worker in workers] == [None, None]
