"""From what a caller passes to what C takes."""

from __future__ import annotations

import operator
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import Error, require
from ._generated import ERROR_BAD_ORDER, ERROR_BAD_SHAPE, MAX_ORDER

Reals = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Outcomes = NDArray[np.int32]
Points = NDArray[np.void]
# The types that need no conversion.
BARE = {float, int, np.float64}
_FLOAT64 = np.dtype(np.float64)


def plain(values: Any) -> NDArray[Any]:
    """A bare array, with NaN for what is masked and with any scale of an astropy unit applied."""
    if type(values) is np.ndarray:
        return values
    if isinstance(values, (list, tuple)) and not set(map(type, values)) <= {float, int, complex, np.float64}:
        return np.asarray([plain(value) for value in values])
    array, unit = np.asarray(getattr(values, "unmasked", values)), getattr(values, "unit", None)
    if isinstance(values, np.ndarray) and np.any(getattr(values, "mask", False)):
        array = np.where(getattr(values, "mask", False), np.nan, array)
    # Lengths are in Einstein radii, so astropy raises for a unit that has a dimension.
    return array if unit is None else np.asarray(array * np.float64(unit.to("")))


def one(value: Any, name: str) -> Any:
    if type(value) in (float, int):
        return value
    array = plain(value)
    if array.size != 1:
        hint = "; magnify, binary and single take broadcast=True" * (name in ("q", "rho", "gamma"))
        raise Error(ERROR_BAD_SHAPE, f"{name} must be one number, not an array of shape {array.shape}{hint}")
    return array.item()


def reals(values: ArrayLike) -> Reals:
    if (
        type(values) is np.ndarray
        and values.dtype is _FLOAT64
        and (flags := values.flags).c_contiguous
        and flags.aligned
    ):
        return values
    return np.require(plain(values).astype(np.float64, casting="same_kind", copy=False), None, ("C", "A"))


def complexes(values: ArrayLike) -> Complexes:
    return np.require(plain(values), np.complex128, ("C", "A"))


def sources(x: ArrayLike, y: ArrayLike) -> tuple[Reals, Reals]:
    x, y = plain(x), plain(y)
    if x.shape != y.shape:
        x, y = np.broadcast_arrays(x, y)
    return reals(x), reals(y)


def is_one_real(values: Any) -> bool:
    if type(values) is np.ndarray:
        return values.shape == (1,) and values.dtype is _FLOAT64
    return type(values) is list and len(values) == 1 and type(values[0]) in BARE


def checked_order(order: int) -> int:
    """Checks an order early, since it sizes an array."""
    order = operator.index(one(order, "order"))
    require(0 <= order <= MAX_ORDER, ERROR_BAD_ORDER)
    return order


def rows(w: ArrayLike) -> tuple[Complexes, int]:
    """W_k on the last axis, and the count of images."""
    w = complexes(w)
    require(w.ndim > 0 and w.shape[-1] > 0)
    return w, w.size // w.shape[-1]


def float_if_scalar(a: Reals) -> Any:
    return a if a.ndim else float(a)


def groups(*columns: Reals) -> Iterator[tuple[Any, list[float]]]:
    """An index for each distinct row of these columns, and that row. A call takes one q, rho and gamma."""
    keys = np.column_stack([column.ravel() for column in columns])
    indices: list[Any] = [slice(None)] * (len(keys) > 0)
    if not (keys == keys[:1]).all():
        order = np.lexsort(keys.T)
        indices = np.split(order, 1 + np.flatnonzero((keys[order[1:]] != keys[order[:-1]]).any(axis=1)))
    return ((index, keys[index][0].tolist()) for index in indices)
