"""A map, for many light curves across one lens."""

from __future__ import annotations

import ctypes as ct
import os
import threading
import weakref
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Reals, one, sources
from ._calls import call
from ._loader import library

if TYPE_CHECKING:
    from ._lens import Lens

_MAPS: weakref.WeakSet[Map] = weakref.WeakSet()


class Map:
    """What Lens.map gives. It starts empty, and fits small polynomials where sources keep falling.

    A result may depend on earlier calls, within the tolerance, so take no finite differences of them. Threads
    that share a map take turns. A copy or a pickle of one starts empty again.
    """

    def __init__(self, lens: Lens, rho: float, gamma: float = 0.0, tolerance: float = 1e-4) -> None:
        self._recipe = lens, one(rho, "rho"), one(gamma, "gamma"), one(tolerance, "tolerance")
        self._make()
        self._longest_each = lens._longest(np.empty(1), self._recipe[2] != 0, tolerance)
        _MAPS.add(self)

    def _make(self) -> None:
        self._handle, self._lock = ct.c_void_p(), threading.Lock()
        call("map_new", *self._recipe, ct.byref(self._handle))

    def magnify(self, x: ArrayLike, y: ArrayLike) -> Reals:
        """The magnification of each source. x and y broadcast, and are fastest in time order."""
        x, y = sources(x, y)
        a = np.empty(x.shape)
        call("map_magnify", self, x.size, x, y, a, seconds=x.size * self._longest_each, lock=self._lock)
        return a

    def __repr__(self) -> str:
        return "{!r}.map(rho={}, gamma={}, tolerance={})".format(*self._recipe)

    # A call that holds the map itself keeps it from being freed.
    @property
    def _as_parameter_(self) -> ct.c_void_p:
        return self._handle

    def __reduce__(self) -> tuple[Any, ...]:
        return Map, self._recipe

    def __del__(self, free: Any = library.multipoles_map_free) -> None:
        free(self.__dict__.pop("_handle", None))


def _after_fork() -> None:
    """A map that another thread was changing is half written in the child, and its lock is held for ever."""
    for each in _MAPS:
        # Not locked(), which is false for a lock that a waiting thread has only just taken.
        if each._lock.acquire(blocking=False):
            each._lock.release()
        else:
            each._make()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)
