"""The two ways into the library: any call, and a quicker one for a lone source."""

from __future__ import annotations

import contextlib
import ctypes as ct
import threading
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._arrays import one
from ._errors import report
from ._loader import CODES, library

# A call that could take this many seconds runs on a thread, so that Ctrl-C need not wait for it.
_PATIENCE = 1.0
_NO_LOCK = contextlib.nullcontext()

# ctypes takes longer to convert eight arguments than the library takes over one source. So a call for one
# source packs them into a frame, and goes through an entry point that takes them all by reference.
# A call takes its frame out of this list while it runs, so that no two threads share one.
frames: list[tuple[Any, Any]] = []


def take_frame() -> tuple[Any, Any]:
    """Slots of eight bytes, for the arguments and then the results, and an array of their addresses."""
    try:
        return frames.pop()
    except IndexError:
        slots = (ct.c_double * 9)()
        addresses = (ct.c_void_p * 9)(*(ct.addressof(slots) + 8 * i for i in range(9)))
        return memoryview(slots).cast("B").cast("d"), ct.byref(addresses)


def address(array: NDArray[Any]) -> int:
    try:
        return ct.addressof(ct.c_char.from_buffer(array.data))
    except (TypeError, ValueError):  # it is read-only, or empty
        return array.ctypes.data


def _passed(value: Any, code: str) -> Any:
    if code == "p":
        return address(value) if isinstance(value, np.ndarray) else value
    if code == "i":
        # ctypes would wrap an oversized integer round into range; clamping keeps it out of range.
        return max(-(2**31), min(one(value, "an order, a degree or a law"), 2**31 - 1))
    return value if code == "l" else one(value, code)


def _in_background(work: Callable[[], int]) -> int:
    """Python hears Ctrl-C only between calls to C. An interrupted call runs on to its end, unseen."""
    results: list[Any] = []

    def run() -> None:
        try:
            results.append(work())
        except Exception as error:
            results.append(error)

    thread = threading.Thread(target=run, daemon=True)
    try:
        thread.start()
    except RuntimeError:
        return work()
    while thread.is_alive():
        thread.join(0.1)  # on Windows, a wait with no limit cannot be interrupted
    if isinstance(results[0], Exception):
        raise results[0]
    return int(results[0])


def call(
    function: str, *arguments: Any, seconds: float = 0.0, warn: bool = True, lock: Any = _NO_LOCK
) -> int:
    """`seconds` is about the longest that it could take. Without `warn`, the caller reads the status.

    The `lock` is held until the library returns, even if Ctrl-C has ended the wait.
    """

    def work() -> int:
        passed = map(_passed, arguments, CODES[function][1:])
        with lock:
            status = int(getattr(library, f"multipoles_{function}")(*passed))
        report(min(status, 0))
        return status

    waiting = seconds > _PATIENCE and threading.current_thread() is threading.main_thread()
    status = _in_background(work) if waiting else work()
    if warn:
        report(status, 4)
    return status
