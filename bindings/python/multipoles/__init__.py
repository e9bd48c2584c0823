"""Gravitational microlensing magnifications, from the multipoles shared library.

The library is the one that MULTIPOLES_LIBRARY names; else the one in this package, or installed or
built beside it; else the one on the system's path. multipoles.h documents the ranges and the accuracy of
every call.
"""

from __future__ import annotations

import ctypes as ct
import operator
import os
import struct
import sys
import threading
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

Reals = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Outcomes = NDArray[np.int32]
Points = NDArray[np.void]

# Begin generated code: `make header` rewrites it.
OK = 0
EXACT = 100
MAX_ORDER = 16
MAX_MASSES = 16
MAX_IMAGES = 80
LAW_LINEAR = 0
LAW_QUADRATIC = 1
LAW_SQUARE_ROOT = 2
LAW_LOGARITHMIC = 3
LAW_TABLE = 4
ERROR_NULL_POINTER = -1
ERROR_BAD_LENGTH = -2
ERROR_BAD_ORDER = -3
ERROR_BAD_RHO = -4
ERROR_BAD_GAMMA = -5
ERROR_BAD_TOLERANCE = -6
ERROR_BAD_SEPARATION = -7
ERROR_BAD_MASS_RATIO = -8
ERROR_BAD_MASS_COUNT = -9
ERROR_BAD_MASS = -10
ERROR_BAD_POSITION = -11
ERROR_BAD_CONVERGENCE = -12
ERROR_BAD_SHEAR = -13
ERROR_BAD_SOURCE = -14
ERROR_SMALL_CAPACITY = -15
ERROR_BAD_LAW = -16
ERROR_BAD_COEFFICIENTS = -17
ERROR_BAD_MOMENTS = -18
ERROR_BAD_U = -19
ERROR_BAD_OPTIONS = -20
ERROR_BAD_THREADS = -21
ERROR_BAD_BANDS = -22
ERROR_BAD_DEGREE = -23
ERROR_BAD_STEP = -24
ERROR_BAD_JACOBIAN = -25
ERROR_BAD_PHI = -26
ERROR_OVERLAP = -27
ERROR_BAD_ARGC = -28
ERROR_BAD_SHAPE = -29
ERROR_BAD_SOURCE_COUNT = -30
ERROR_MOVING_LENS = -31
ERROR_NO_MEMORY = -32
ERROR_BAD_ABSOLUTE_TOLERANCE = -33
ERROR_BAD_ALLOW_NEGATIVE = -34
ERROR_INTERNAL = -99
FLAG_INEXACT = 101
FLAG_SINGULAR = 102
FLAG_UNSOLVED = 103
FLAG_BAD_POINT = 104

POINT = np.dtype(
    [
        ("z", np.complex128),
        ("zeta", np.complex128),
        ("z_tangent", np.complex128),
        ("zeta_tangent", np.complex128),
        ("phi", np.float64),
        ("jacobian", np.float64),
        ("curve", np.int64),
    ]
)
_OPTIONS = {
    "size": "l",
    "law": "i",
    "n_threads": "i",
    "n_bands": "l",
    "n_coefficients": "l",
    "coefficients": "p",
    "absolute_tolerance": "absolute_tolerance",
    "allow_negative": "l",
}
# The result, then the arguments: i is int32_t, l int64_t, p a pointer. A double has its name.
_SIGNATURES = {
    "version": "text",
    "status_message": "text i",
    "simd_level": "text",
    "mu": "i i l p p",
    "quadrupole": "i l p rho gamma p",
    "hexadecapole": "i l p rho gamma p",
    "totals": "i i l p p rho gamma p",
    "totals_moments": "i i l p p rho p p",
    "taylor": "i i l p p",
    "lens_new": "i l p p convergence shear_re shear_im p",
    "lens_new_binary": "i s q p",
    "lens_new_moving": "i l l p p convergence shear_re shear_im p",
    "lens_new_binary_moving": "i l p q p",
    "lens_free": "void p",
    "images": "i p x y l p p",
    "w": "i p i l p p",
    "gamma_from_u": "i u p",
    "moments": "i i l p i p",
    "expand": "i p i l p p rho gamma p",
    "magnify": "i p l p p rho gamma tolerance p p",
    "binary": "i s q x y rho gamma tolerance p",
    "single": "i u rho gamma tolerance p",
    "magnify_extended": "i p l p p rho tolerance p p p p p",
    "centroid": "i p l p p rho gamma tolerance p p p",
    "gradient_size": "i p p",
    "gradient": "i p l p p rho gamma tolerance p p p",
    "caustics": "i p step l p p",
    "cusps": "i p l p p",
    "j_curves": "i p jacobian step l p p",
    "phi_lines": "i p phi step l p p",
    "boundary_lines": "i p step l p p",
    "extrema": "i p l p p",
    "saddles": "i p l p p",
    "outlines": "i p x y rho step l p p",
    "caustic_distance": "i p l p p p",
}
# End generated code.


class Error(ValueError):
    """The library refused a call. `status` is one of the ERROR_ constants."""

    def __init__(self, status: int, message: str = "") -> None:
        super().__init__(status)
        self.status, self._message = status, message

    def __str__(self) -> str:
        return self._message or status_message(self.status)


class FlagWarning(RuntimeWarning):
    """A call finished, but flagged some points."""


class Result(NamedTuple):
    """What Lens.magnify_extended gives. `a` and `centroid` have the bands on their last axis."""

    a: Reals
    error: Reals
    outcome: Outcomes
    centroid: Complexes | None


_TYPES: dict[str, Any] = {
    "i": ct.c_int32,
    "l": ct.c_int64,
    "p": ct.c_void_p,
    "text": ct.c_char_p,
    "void": None,
}
_CODES = {function: signature.split() for function, signature in _SIGNATURES.items()}
# The types that need no conversion.
_BARE = {float, int, np.float64}
_FLOAT64 = np.dtype(np.float64)
# Up to this many masses, no one source can take long.
_FEW_MASSES = 8
# A call that could take this many seconds runs on a thread, so that Ctrl-C need not wait for it.
_PATIENCE = 1.0


class _Options(ct.Structure):
    _fields_ = tuple((name, _TYPES.get(code, ct.c_double)) for name, code in _OPTIONS.items())


def _locate() -> str:
    names = {"darwin": "libmultipoles.0.dylib", "win32": "multipoles.dll"}
    name, here = names.get(sys.platform, "libmultipoles.so.0"), Path(__file__).parent
    nearby = sorted(here.glob("_library.*"))
    # Without pip, this file is in PREFIX/share/multipoles/python/multipoles, or in a checkout.
    if here.parent.parent.name in ("multipoles", "bindings"):
        installed = here / "../../../.." / ("bin" if sys.platform == "win32" else "lib") / name
        nearby += [installed, here / "../../../target/release" / name.replace(".0", "")]
    return os.environ.get("MULTIPOLES_LIBRARY") or str(next(filter(Path.exists, nearby), name))


def _load() -> ct.CDLL:
    try:
        library = ct.CDLL(_locate())
    except OSError as error:
        raise ImportError(f"{error}; set MULTIPOLES_LIBRARY to the path of the shared library") from error
    for function, codes in _CODES.items():
        entry = getattr(library, f"multipoles_{function}")
        entry.restype, *entry.argtypes = (_TYPES.get(code, ct.c_double) for code in codes)
    return library


_library = _load()

# ctypes takes longer to convert eight arguments than the library takes over one source. So a call for one
# source packs them into a frame, and goes through an entry point that takes them all by reference.
_binary_by_reference, _pack_binary = _library.multipoles_idl_binary, struct.Struct("7d").pack_into
_single_by_reference, _pack_single = _library.multipoles_idl_single, struct.Struct("4d").pack_into
_magnify_by_reference, _pack_magnify = _library.multipoles_idl_magnify, struct.Struct("Qq5d").pack_into
# A call takes its frame out of this list while it runs, so that no two threads share one.
_frames: list[tuple[Any, Any]] = []


def _take_frame() -> tuple[Any, Any]:
    """Slots of eight bytes, for the arguments and then the results, and an array of their addresses."""
    try:
        return _frames.pop()
    except IndexError:
        slots = (ct.c_double * 9)()
        addresses = (ct.c_void_p * 9)(*(ct.addressof(slots) + 8 * i for i in range(9)))
        return memoryview(slots).cast("B").cast("d"), ct.byref(addresses)


def _address(array: NDArray[Any]) -> int:
    try:
        return ct.addressof(ct.c_char.from_buffer(array.data))
    except (TypeError, ValueError):  # it is read-only, or empty
        return array.ctypes.data


def _passed(value: Any, code: str) -> Any:
    if code == "p":
        return _address(value) if isinstance(value, np.ndarray) else value
    if code == "i":
        # ctypes would wrap an oversized integer round into range; clamping keeps it out of range.
        return max(-(2**31), min(_one(value, "an order, a degree or a law"), 2**31 - 1))
    return value if code == "l" else _one(value, code)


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


def _call(function: str, *arguments: Any, seconds: float = 0.0) -> None:
    """`seconds` is about the longest that the call could take."""

    def work() -> int:
        passed = map(_passed, arguments, _CODES[function][1:])
        return int(getattr(_library, f"multipoles_{function}")(*passed))

    waiting = seconds > _PATIENCE and threading.current_thread() is threading.main_thread()
    _report(_in_background(work) if waiting else work(), 4)


def _report(status: int, stacklevel: int = 3) -> None:
    if status < 0:
        raise Error(status)
    if status > 0:
        warnings.warn(status_message(status), FlagWarning, stacklevel=stacklevel)


def _require(valid: bool, status: int = ERROR_BAD_SHAPE) -> None:
    if not valid:
        raise Error(status)


def _plain(values: Any) -> NDArray[Any]:
    """A bare array, with NaN for what is masked and with any scale of an astropy unit applied."""
    if type(values) is np.ndarray:
        return values
    if isinstance(values, (list, tuple)) and not set(map(type, values)) <= {float, int, complex, np.float64}:
        return np.asarray([_plain(value) for value in values])
    array, unit = np.asarray(getattr(values, "unmasked", values)), getattr(values, "unit", None)
    if isinstance(values, np.ndarray) and np.any(getattr(values, "mask", False)):
        array = np.where(getattr(values, "mask", False), np.nan, array)
    # Lengths are in Einstein radii, so astropy raises for a unit that has a dimension.
    return array if unit is None else np.asarray(array * np.float64(unit.to("")))


def _one(value: Any, name: str) -> Any:
    if type(value) in (float, int):
        return value
    array = _plain(value)
    if array.size != 1:
        raise Error(ERROR_BAD_SHAPE, f"{name} must be one number, not an array of shape {array.shape}")
    return array.item()


def _reals(values: ArrayLike) -> Reals:
    if (
        type(values) is np.ndarray
        and values.dtype is _FLOAT64
        and (flags := values.flags).c_contiguous
        and flags.aligned
    ):
        return values
    return np.require(_plain(values).astype(np.float64, casting="same_kind", copy=False), None, ("C", "A"))


def _complexes(values: ArrayLike) -> Complexes:
    return np.require(_plain(values), np.complex128, ("C", "A"))


def _sources(x: ArrayLike, y: ArrayLike) -> tuple[Reals, Reals]:
    x, y = _plain(x), _plain(y)
    if x.shape != y.shape:
        x, y = np.broadcast_arrays(x, y)
    return _reals(x), _reals(y)


def _is_one_real(values: Any) -> bool:
    if type(values) is np.ndarray:
        return values.shape == (1,) and values.dtype is _FLOAT64
    return type(values) is list and len(values) == 1 and type(values[0]) in _BARE


def _order(order: int) -> int:
    """Checks an order early, since it sizes an array."""
    order = operator.index(_one(order, "order"))
    _require(0 <= order <= MAX_ORDER, ERROR_BAD_ORDER)
    return order


def _rows(w: ArrayLike) -> tuple[Complexes, int]:
    """W_k on the last axis, and the count of images."""
    w = _complexes(w)
    _require(w.ndim > 0 and w.shape[-1] > 0)
    return w, w.size // w.shape[-1]


def version() -> str:
    """The library's version."""
    return str(_library.multipoles_version().decode())


def simd_level() -> str:
    """The instruction set in use."""
    return str(_library.multipoles_simd_level().decode())


def status_message(status: int) -> str:
    """What a status, or a negative outcome, means."""
    return str(_library.multipoles_status_message(int(status)).decode())


def _paper(function: str, order: int, Wk: ArrayLike, rho: float, Gamma: float) -> Reals:
    Wk = _complexes(Wk)
    _require(Wk.ndim in (1, 2) and len(Wk) >= order + 3)
    w, count = _rows(Wk[2 : order + 3].T)
    a = np.empty(order // 2 + 1)
    _call(function, count, w, rho, Gamma, a)
    return a


def quadrupole(Wk: ArrayLike, rho: float, Gamma: float) -> Reals:
    """[A0, A2], where Wk[k] holds W_k for every image, k = 2 .. 4. Rows 0 and 1 are unused."""
    return _paper("quadrupole", 2, Wk, rho, Gamma)


def hexadecapole(Wk: ArrayLike, rho: float, Gamma: float) -> Reals:
    """[A0, A2, A4], where Wk[k] holds W_k for every image, k = 2 .. 6. Rows 0 and 1 are unused."""
    return _paper("hexadecapole", 4, Wk, rho, Gamma)


def mu(w: ArrayLike) -> Reals:
    """mu_0, mu_2 .. mu_order on the last axis, from W_2 .. W_(order+2) on the last axis of w."""
    w, count = _rows(w)
    order = w.shape[-1] - 1
    terms = np.empty((*w.shape[:-1], order // 2 + 1))
    _call("mu", order, count, w, terms)
    return terms


def totals(
    n_images: ArrayLike, w: ArrayLike, rho: float, gamma: float = 0.0, moments: ArrayLike | None = None
) -> Reals:
    """The series for each source, whose n_images rows of w follow one another.

    `moments`, <(r/rho)^2> .. <(r/rho)^order>, replaces the linear law.
    """
    counts = np.require(_plain(n_images).astype(np.int64, casting="same_kind"), None, ("C", "A"))
    w, count = _rows(w)
    order, a = w.shape[-1] - 1, np.empty(counts.shape)
    _require(counts.sum() == count)
    if moments is None:
        _call("totals", order, counts.size, counts, w, rho, gamma, a)
    else:
        moments = _reals(moments)
        _require(moments.size == order // 2)
        _call("totals_moments", order, counts.size, counts, w, rho, moments, a)
    return a


def taylor(w: ArrayLike) -> Complexes:
    """a_10, a_01, a_20, a_11, a_02 .. a_0p on the last axis, from W_2 .. W_(p+1) on that of w."""
    w, count = _rows(w)
    degree = w.shape[-1]
    _require(degree <= MAX_ORDER + 1, ERROR_BAD_DEGREE)
    a = np.empty((*w.shape[:-1], degree * (degree + 3) // 2), np.complex128)
    _call("taylor", degree, count, w, a)
    return a


def gamma_from_u(u: float) -> float:
    """The linear law's gamma, from the u of I = 1 - u (1 - mu)."""
    gamma = np.empty(())
    _call("gamma_from_u", u, gamma)
    return float(gamma)


def moments(law: int, coefficients: ArrayLike, order: int = 4) -> Reals:
    """<(r/rho)^2> .. <(r/rho)^order> for one of the LAW_ constants."""
    coefficients, means = _reals(coefficients), np.empty(_order(order) // 2)
    _call("moments", law, coefficients.size, coefficients, order, means)
    return means


def single(u: ArrayLike, rho: float, gamma: float = 0.0, tolerance: float = 1e-4) -> Any:
    """The magnification by one unit mass at a distance u: a float, or an array if u is one."""
    if not {type(u), type(rho), type(gamma), type(tolerance)} <= _BARE:
        u = _reals(u)
        _require(not (u < 0).any(), ERROR_BAD_SOURCE)
        return _float_if_scalar(Lens([1.0], [0.0]).magnify(u, 0.0, rho, gamma, tolerance))
    slots, addresses = frame = _take_frame()
    _pack_single(slots, 0, u, rho, gamma, tolerance)
    status, a = _single_by_reference(5, addresses), slots[4]
    _frames.append(frame)
    if status:
        _report(status)
    return a


def binary(
    s: ArrayLike,
    q: float,
    x: ArrayLike,
    y: ArrayLike,
    rho: float,
    gamma: float = 0.0,
    tolerance: float = 1e-4,
) -> Any:
    """The magnification by a binary lens: a float, or an array if s, x or y is one. They broadcast.

    In an array, s is signed, as for Lens.binary_moving.
    """
    if not (
        type(s) in _BARE
        and type(q) in _BARE
        and type(x) in _BARE
        and type(y) in _BARE
        and type(rho) in _BARE
        and type(gamma) in _BARE
        and type(tolerance) in _BARE
    ):
        s = _reals(s)
        if s.ndim == 0:
            return _float_if_scalar(Lens.binary(float(s), q).magnify(x, y, rho, gamma, tolerance))
        s, x, y = np.broadcast_arrays(s, _plain(x), _plain(y))
        return Lens.binary_moving(s, q).magnify(x, y, rho, gamma, tolerance)
    try:  # a call to _take_frame would be a twentieth of the whole
        slots, addresses = frame = _frames.pop()
    except IndexError:
        slots, addresses = frame = _take_frame()
    _pack_binary(slots, 0, s, q, x, y, rho, gamma, tolerance)
    status, a = _binary_by_reference(8, addresses), slots[7]
    _frames.append(frame)
    if status:
        _report(status)
    return a


def _float_if_scalar(a: Reals) -> Any:
    return a if a.ndim else float(a)


class Lens:
    """Point masses at complex positions, with convergence and shear. Threads may share a lens.

    x and y broadcast against each other, and results have their shape.
    """

    def __init__(
        self, masses: ArrayLike, positions: ArrayLike, convergence: float = 0.0, shear: complex = 0j
    ) -> None:
        masses, positions = _reals(masses), _complexes(positions)
        _require(masses.shape == positions.shape)
        convergence, shear = _one(convergence, "convergence"), _one(shear, "shear")
        self._make("lens_new", masses.size, masses, positions, convergence, shear.real, shear.imag)

    @classmethod
    def binary(cls, s: float, q: float) -> Lens:
        """Total mass 1, centre of mass at 0, and the mass q / (1 + q) at x = s / (1 + q)."""
        lens = cls.__new__(cls)
        lens._make("lens_new_binary", _one(s, "s"), _one(q, "q"))
        return lens

    @classmethod
    def moving(
        cls, masses: ArrayLike, positions: ArrayLike, convergence: float = 0.0, shear: complex = 0j
    ) -> Lens:
        """positions[i] holds the masses' positions for source i. Calls must have that many sources."""
        masses, positions, lens = _reals(masses), _complexes(positions), cls.__new__(cls)
        _require(masses.ndim == 1 and positions.ndim > 1 and positions.shape[-1] == masses.size > 0)
        convergence, shear = _one(convergence, "convergence"), _one(shear, "shear")
        counts = (positions.size // masses.size, masses.size)
        lens._make("lens_new_moving", *counts, masses, positions, convergence, shear.real, shear.imag)
        return lens

    @classmethod
    def binary_moving(cls, s: ArrayLike, q: float) -> Lens:
        """As binary, with a separation for each source. A negative one mirrors the lens, and 0 merges it."""
        s, lens = _reals(s), cls.__new__(cls)
        lens._make("lens_new_binary_moving", s.size, s, _one(q, "q"))
        return lens

    def _make(self, function: str, *arguments: Any) -> None:
        self._handle = ct.c_void_p()
        self._recipe = (function, *(np.array(a) if isinstance(a, np.ndarray) else a for a in arguments))
        self._masses = 2 if "binary" in function else arguments[1 if "moving" in function else 0]
        _call(function, *arguments, ct.byref(self._handle))

    # What ctypes passes for a lens. A call that holds the lens itself keeps it from being freed.
    @property
    def _as_parameter_(self) -> ct.c_void_p:
        return self._handle

    def _longest(self, x: Reals, darkened: bool = False, tolerance: float = 0.1) -> float:
        """Roughly the seconds that these sources would take, were they all on caustics."""
        tight = _one(tolerance, "tolerance") < 1e-5
        return float(x.size * self._masses**4 * 1e-6 * (10 if darkened else 1) * (10 if tight else 1))

    # A copy or a pickle makes its own lens, and never shares the handle.
    def __getstate__(self) -> Sequence[Any]:
        return self._recipe

    def __setstate__(self, recipe: Sequence[Any]) -> None:
        self._make(*recipe)

    def __del__(self, free: Any = _library.multipoles_lens_free) -> None:
        free(self.__dict__.pop("_handle", None))

    def images(self, x: float, y: float) -> Complexes:
        """The images of a point source."""
        z, count = np.empty(MAX_IMAGES, np.complex128), np.zeros((), np.int64)
        _call("images", self, x, y, z.size, z, count)
        return z[: int(count)]

    def w(self, z: ArrayLike, order: int = 4) -> Complexes:
        """W_2 .. W_(order+2) at each z, on the last axis."""
        z = _complexes(z)
        w = np.empty((*z.shape, _order(order) + 1), np.complex128)
        _call("w", self, order, z.size, z, w)
        return w

    def expand(self, order: int, x: ArrayLike, y: ArrayLike, rho: float = 0.0, gamma: float = 0.0) -> Reals:
        """The series to a fixed order, valid or not. Order 0 is the point source."""
        x, y = _sources(x, y)
        a = np.empty(x.shape)
        _call("expand", self, order, x.size, x, y, rho, gamma, a, seconds=self._longest(x) / 10)
        return a

    def magnify(
        self, x: ArrayLike, y: ArrayLike, rho: float, gamma: float = 0.0, tolerance: float = 1e-4
    ) -> Reals:
        """The magnification, within a relative tolerance."""
        if (
            type(rho) in _BARE
            and type(gamma) in _BARE
            and type(tolerance) in _BARE
            and self._masses <= _FEW_MASSES
        ):
            if type(x) in _BARE and type(y) in _BARE:
                return np.array(self._magnify_one(x, y, rho, gamma, tolerance))
            if _is_one_real(x) and _is_one_real(y):
                return np.array((self._magnify_one(x[0], y[0], rho, gamma, tolerance),))  # type: ignore[index]
        x, y = _sources(x, y)
        a = np.empty(x.shape)
        seconds = self._longest(x, _one(gamma, "gamma") != 0, tolerance)
        _call("magnify", self, x.size, x, y, rho, gamma, tolerance, a, None, seconds=seconds)
        return a

    def _magnify_one(self, x: Any, y: Any, rho: float, gamma: float, tolerance: float) -> Any:
        slots, addresses = frame = _take_frame()
        _pack_magnify(slots, 0, self._handle.value, 1, x, y, rho, gamma, tolerance)
        status, a = _magnify_by_reference(9, addresses), slots[7]
        _frames.append(frame)
        if status:
            _report(status, 4)
        return a

    def magnify_extended(
        self,
        x: ArrayLike,
        y: ArrayLike,
        rho: float,
        bands: ArrayLike = (0.0,),
        tolerance: float = 1e-4,
        law: int = LAW_LINEAR,
        threads: int = 1,
        centroid: bool = False,
        absolute_tolerance: float = 0.0,
        allow_negative: bool = False,
    ) -> Result:
        """As magnify, where bands[i] holds the coefficients of band i for the given law."""
        (x, y), bands = _sources(x, y), _reals(bands)
        _require(bands.ndim > 0 and 1 <= len(bands) <= 64, ERROR_BAD_BANDS)
        threads, law = _one(threads, "threads"), _one(law, "law")
        _require(0 <= threads < 2**31, ERROR_BAD_THREADS)
        _require(0 <= law < 2**31, ERROR_BAD_LAW)
        options = _Options(ct.sizeof(_Options), law, threads, len(bands), bands[0].size, bands.ctypes.data)
        options.absolute_tolerance = _one(absolute_tolerance, "absolute_tolerance")
        options.allow_negative = bool(allow_negative)
        a, error, outcome = np.empty((*x.shape, len(bands))), np.empty(x.shape), np.empty(x.shape, np.int32)
        centroids = np.empty(a.shape, np.complex128) if centroid else None
        options.owner = bands  # which must outlive an interrupted call
        outputs, seconds = (a, error, centroids, outcome), self._longest(x, bool(bands.any()), tolerance)
        _call(
            "magnify_extended",
            self,
            x.size,
            x,
            y,
            rho,
            tolerance,
            ct.byref(options),
            *outputs,
            seconds=seconds,
        )
        return Result(a, error, outcome, centroids)

    def centroid(
        self, x: ArrayLike, y: ArrayLike, rho: float, gamma: float = 0.0, tolerance: float = 1e-4
    ) -> tuple[Reals, Complexes]:
        """The magnification, and the light-weighted centroid of the images."""
        x, y = _sources(x, y)
        a, centroid = np.empty(x.shape), np.empty(x.shape, np.complex128)
        seconds = self._longest(x, _one(gamma, "gamma") != 0, tolerance)
        _call("centroid", self, x.size, x, y, rho, gamma, tolerance, a, centroid, None, seconds=seconds)
        return a, centroid

    def gradient_size(self) -> int:
        """How many derivatives each source has."""
        size = np.zeros((), np.int64)
        _call("gradient_size", self, size)
        return int(size)

    def gradient(
        self, x: ArrayLike, y: ArrayLike, rho: float, gamma: float = 0.0, tolerance: float = 1e-4
    ) -> tuple[Reals, Reals]:
        """The magnification, and on the last axis its derivatives in x, y, rho, gamma and the lens."""
        x, y = _sources(x, y)
        a, da = np.empty(x.shape), np.empty((*x.shape, self.gradient_size()))
        seconds = self._longest(x, True, tolerance)
        _call("gradient", self, x.size, x, y, rho, gamma, tolerance, a, da, None, seconds=seconds)
        return a, da

    def caustic_distance(self, x: ArrayLike, y: ArrayLike) -> Reals:
        """The distance to the nearest caustic."""
        x, y = _sources(x, y)
        distance = np.empty(x.shape)
        _call("caustic_distance", self, x.size, x, y, distance, seconds=self._longest(x))
        return distance

    def _points(self, function: str, *arguments: float) -> Points:
        count = np.zeros((), np.int64)
        _call(function, self, *arguments, 0, None, count)
        points = np.empty(int(count), POINT)
        if points.size:
            _call(function, self, *arguments, points.size, points, count)
        return points

    def _curves(self, function: str, *arguments: float) -> list[Points]:
        points = self._points(function, *arguments)
        return np.split(points, np.flatnonzero(np.diff(points["curve"])) + 1) if points.size else []

    def caustics(self, step: float = 0.02) -> list[Points]:
        """Closed curves of POINT: "z" is the critical curve and "zeta" its caustic."""
        return self._curves("caustics", step)

    def j_curves(self, jacobian: float, step: float = 0.02) -> list[Points]:
        """The closed curves on which J has this value."""
        return self._curves("j_curves", jacobian, step)

    def phi_lines(self, phi: float, step: float = 0.05) -> list[Points]:
        """The lines on which phi has this value."""
        return self._curves("phi_lines", phi, step)

    def boundary_lines(self, step: float = 0.05) -> list[Points]:
        """The two phi-lines through each saddle of J."""
        return self._curves("boundary_lines", step)

    def outlines(self, x: float, y: float, rho: float, step: float = 0.02) -> list[Points]:
        """Closed curves of POINT, whose "z" outlines the images of a source, with the light on the left."""
        return self._curves("outlines", x, y, rho, step)

    def cusps(self) -> Points:
        """The cusps, in order along each caustic."""
        return self._points("cusps")

    def extrema(self) -> Points:
        """The extrema of J."""
        return self._points("extrema")

    def saddles(self) -> Points:
        """The saddle points of J."""
        return self._points("saddles")
