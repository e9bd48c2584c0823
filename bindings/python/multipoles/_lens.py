"""A lens, and every call that takes one."""

from __future__ import annotations

import ctypes as ct
import struct
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import (
    BARE,
    Complexes,
    Outcomes,
    Points,
    Reals,
    checked_order,
    complexes,
    groups,
    is_one_real,
    one,
    reals,
    sources,
)
from ._calls import call, frames, take_frame
from ._errors import Error, report, require
from ._generated import (
    ERROR_BAD_BANDS,
    ERROR_BAD_LAW,
    ERROR_BAD_SHAPE,
    ERROR_BAD_SOURCE_COUNT,
    ERROR_BAD_THREADS,
    ERROR_SMALL_CAPACITY,
    LAW_LINEAR,
    MAX_IMAGES,
    POINT,
)
from ._loader import Options, library
from ._map import Map

# Room for the points of all but the finest curves, so that they are not traced once more for their count.
_USUAL_POINTS = 32768

# Up to this many masses, no one source can take long.
_FEW_MASSES = 8
_magnify_by_reference, _pack_magnify = library.multipoles_idl_magnify, struct.Struct("Qq5d").pack_into


def _brief(values: Any) -> str:
    return (
        str(values.tolist() if np.size(values) <= 16 else f"<{values.shape}>")
        if np.ndim(values)
        else str(values)
    )


class Result(NamedTuple):
    """What Lens.magnify_extended gives.

    a         the magnifications, with the bands on the last axis
    error     the estimated relative error of each source's worst band
    outcome   for each source: the order of the series used, EXACT, or minus its FLAG_ constant
    centroid  shaped like `a`, or None
    """

    a: Reals
    error: Reals
    outcome: Outcomes
    centroid: Complexes | None


class Lens:
    """Point masses with convergence and shear. It never changes: threads may share it, and it pickles.

    masses       1 to 16, each from 0 to 1e12, and used as given
    positions    complex, within 1e4 Einstein radii of each other
    convergence  from -1000 to under 1
    shear        complex, with a modulus under 1 - convergence

    Lens.binary, Lens.moving and Lens.binary_moving make the other kinds. In every method the sources' x and
    y broadcast against each other, and results have their shape.
    """

    def __init__(
        self, masses: ArrayLike, positions: ArrayLike, convergence: float = 0.0, shear: complex = 0j
    ) -> None:
        masses, positions = reals(masses), complexes(positions)
        require(masses.shape == positions.shape)
        convergence, shear = one(convergence, "convergence"), one(shear, "shear")
        self._make("lens_new", masses.size, masses, positions, convergence, shear.real, shear.imag)

    @classmethod
    def binary(cls, s: float, q: float) -> Lens:
        """Total mass 1, centre of mass at 0, and the mass q / (1 + q) at x = s / (1 + q).

        s is above 0 and up to 1e4, and q is any number above 0.
        """
        lens = cls.__new__(cls)
        lens._make("lens_new_binary", one(s, "s"), one(q, "q"))
        return lens

    @classmethod
    def moving(
        cls, masses: ArrayLike, positions: ArrayLike, convergence: float = 0.0, shear: complex = 0j
    ) -> Lens:
        """positions[i] holds the masses' positions for source i.

        A call must have one source for each, in that shape or flat.
        """
        masses, positions, lens = reals(masses), complexes(positions), cls.__new__(cls)
        require(masses.ndim == 1 and positions.ndim > 1 and positions.shape[-1] == masses.size > 0)
        convergence, shear = one(convergence, "convergence"), one(shear, "shear")
        counts = (positions.size // masses.size, masses.size)
        lens._make("lens_new_moving", *counts, masses, positions, convergence, shear.real, shear.imag)
        return lens

    @classmethod
    def binary_moving(cls, s: ArrayLike, q: float) -> Lens:
        """As binary, with a separation for each source. A negative one mirrors the lens, and 0 merges it."""
        s, lens = reals(s), cls.__new__(cls)
        lens._make("lens_new_binary_moving", s.size, s, one(q, "q"))
        return lens

    def _make(self, function: str, *arguments: Any) -> None:
        self._handle = ct.c_void_p()
        copies = (np.array(a) if isinstance(a, np.ndarray) else a for a in arguments)
        self._recipe: tuple[Any, ...] = (function, *copies)
        self._masses = 2 if "binary" in function else arguments[1 if "moving" in function else 0]
        self._shape: tuple[int, ...] = ()
        if "moving" in function:
            self._shape = arguments[1].shape if "binary" in function else arguments[3].shape[:-1]
        call(function, *arguments, ct.byref(self._handle))

    def __repr__(self) -> str:
        function, *arguments = self._recipe
        name = "Lens" + function.removeprefix("lens_new").replace("_", ".", 1)
        if "binary" in function:
            return f"{name}(s={_brief(arguments[-2])}, q={arguments[-1]})"
        masses, positions, convergence, *shear = arguments[-5:]
        return f"{name}({_brief(masses)}, {_brief(positions)}, {convergence}, {complex(*shear)})"

    def _sources(self, x: ArrayLike, y: ArrayLike) -> tuple[Reals, Reals]:
        x, y = sources(x, y)
        if self._shape and x.shape != self._shape:
            own, given = ([n for n in shape if n != 1] for shape in (self._shape, x.shape))
            if own != given and min(len(own), len(given)) > 1:
                message = f"the lens moves through the shape {self._shape}, but the sources have {x.shape}"
                raise Error(ERROR_BAD_SHAPE, message)
        return x, y

    def _part(self, index: Any) -> Lens:
        """The lens that some of the sources see."""
        if isinstance(index, slice) and index == slice(None):
            return self
        function, *arguments = self._recipe
        if function == "lens_new_binary_moving":
            return Lens.binary_moving(arguments[1].ravel()[index], arguments[2])
        if function == "lens_new_moving":
            masses, positions, convergence, *shear = arguments[2:]
            return Lens.moving(
                masses, positions.reshape(-1, masses.size)[index], convergence, complex(*shear)
            )
        return self

    # What ctypes passes for a lens. A call that holds the lens itself keeps it from being freed.
    @property
    def _as_parameter_(self) -> ct.c_void_p:
        return self._handle

    def _longest(self, x: Reals, darkened: bool = False, tolerance: float = 0.1) -> float:
        """Roughly the seconds that these sources would take, were they all on caustics."""
        tight = one(tolerance, "tolerance") < 1e-5
        return float(x.size * self._masses**4 * 5e-7 * (3 if darkened else 1) * (3 if tight else 1))

    # A copy or a pickle makes its own lens, and never shares the handle.
    def __getstate__(self) -> Sequence[Any]:
        return self._recipe

    def __setstate__(self, recipe: Sequence[Any]) -> None:
        self._make(*recipe)

    def __del__(self, free: Any = library.multipoles_lens_free) -> None:
        free(self.__dict__.pop("_handle", None))

    def images(self, x: float, y: float) -> Complexes:
        """The complex positions of the images of one point source."""
        z, count = np.empty(MAX_IMAGES, np.complex128), np.zeros((), np.int64)
        call("images", self, x, y, z.size, z, count)
        return z[: int(count)]

    def w(self, z: ArrayLike, order: int = 4) -> Complexes:
        """W_2 .. W_(order+2) at each z, on the last axis."""
        z = complexes(z)
        w = np.empty((*z.shape, checked_order(order) + 1), np.complex128)
        call("w", self, order, z.size, z, w)
        return w

    def expand(self, order: int, x: ArrayLike, y: ArrayLike, rho: float = 0.0, gamma: float = 0.0) -> Reals:
        """The series to an even order from 0, the point source, to 16. The rest is as for magnify.

        Beside a caustic it is wrong, and does not say so.
        """
        x, y = self._sources(x, y)
        a = np.empty(x.shape)
        call("expand", self, order, x.size, x, y, rho, gamma, a, seconds=self._longest(x) / 10)
        return a

    def magnify(
        self,
        x: ArrayLike,
        y: ArrayLike,
        rho: ArrayLike,
        gamma: ArrayLike = 0.0,
        tolerance: float = 1e-4,
        *,
        broadcast: bool = False,
    ) -> Reals:
        """The magnification of each source. A light curve is fastest in time order, and in one call.

        x, y       the sources' centres
        rho        their radius, from 0 to 1000
        gamma      their linear limb darkening, from 0 to 1: see gamma_from_u
        tolerance  the relative error allowed, from 1e-8 to 0.1
        broadcast  lets rho and gamma be arrays too, as for joined data sets. Each distinct pair takes a call.
        """
        if broadcast:
            return self._magnify_each(x, y, rho, gamma, tolerance)
        if (
            type(rho) in BARE
            and type(gamma) in BARE
            and type(tolerance) in BARE
            and self._masses <= _FEW_MASSES
        ):
            if type(x) in BARE and type(y) in BARE:
                return np.array(self._magnify_one(x, y, rho, gamma, tolerance))
            if is_one_real(x) and is_one_real(y):
                return np.array((self._magnify_one(x[0], y[0], rho, gamma, tolerance),))  # type: ignore[index]
        x, y = self._sources(x, y)
        a = np.empty(x.shape)
        seconds = self._longest(x, one(gamma, "gamma") != 0, tolerance)
        call("magnify", self, x.size, x, y, rho, gamma, tolerance, a, None, seconds=seconds)
        return a

    def _magnify_each(
        self, x: ArrayLike, y: ArrayLike, rho: ArrayLike, gamma: ArrayLike, tolerance: float
    ) -> Reals:
        x, y, rho, gamma = np.broadcast_arrays(*map(reals, (x, y, rho, gamma)))
        x, y = self._sources(x, y)
        require(not self._shape or x.size == np.prod(self._shape), ERROR_BAD_SOURCE_COUNT)
        a = np.empty(x.size)
        for index, (own_rho, own_gamma) in groups(rho, gamma):
            a[index] = self._part(index).magnify(
                x.ravel()[index], y.ravel()[index], own_rho, own_gamma, tolerance
            )
        return a.reshape(x.shape)

    def _magnify_one(self, x: Any, y: Any, rho: Any, gamma: Any, tolerance: float) -> Any:
        slots, addresses = frame = take_frame()
        _pack_magnify(slots, 0, self._handle.value, 1, x, y, rho, gamma, tolerance)
        status, a = _magnify_by_reference(9, addresses), slots[7]
        frames.append(frame)
        if status:
            report(status, 4)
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
        """As magnify, for any darkening law and several bands at once. Returns a Result.

        bands               bands[i] holds band i's coefficients; up to 64 bands share their work
        law                 LAW_LINEAR: gamma. LAW_QUADRATIC, LAW_SQUARE_ROOT or LAW_LOGARITHMIC: the law's
                            usual two. LAW_TABLE: pairs of mu, from 0 to 1, and intensity.
        threads             up to 1024; the results do not depend on it
        centroid            whether to find the images' centroid too
        absolute_tolerance  an error that is always good enough: the looser tolerance rules each source
        allow_negative      allows an intensity that dips below zero, such as a gamma outside 0 to 1. The
                            tolerance is then relative to the larger of |A| and a uniform source's A.
        """
        (x, y), bands = self._sources(x, y), reals(bands)
        if bands.ndim == 0:
            raise Error(ERROR_BAD_BANDS, f"bands must have an entry for each band, such as [{bands}]")
        require(1 <= len(bands) <= 64, ERROR_BAD_BANDS)
        threads, law = one(threads, "threads"), one(law, "law")
        require(0 <= threads < 2**31, ERROR_BAD_THREADS)
        require(0 <= law < 2**31, ERROR_BAD_LAW)
        options = Options(ct.sizeof(Options), law, threads, len(bands), bands[0].size, bands.ctypes.data)
        options.absolute_tolerance = one(absolute_tolerance, "absolute_tolerance")
        options.allow_negative = bool(allow_negative)
        a, error, outcome = np.empty((*x.shape, len(bands))), np.empty(x.shape), np.empty(x.shape, np.int32)
        centroids = np.empty(a.shape, np.complex128) if centroid else None
        options.owner = bands  # which must outlive an interrupted call
        outputs, seconds = (a, error, centroids, outcome), self._longest(x, bool(bands.any()), tolerance)
        call(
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

    def map(self, rho: float, gamma: float = 0.0, tolerance: float = 1e-4) -> Map:
        """A Map, whose magnify(x, y) is several times faster than this one's over many light curves.

        The lens must be still. The arguments are as for magnify.
        """
        return Map(self, rho, gamma, tolerance)

    def centroid(
        self, x: ArrayLike, y: ArrayLike, rho: float, gamma: float = 0.0, tolerance: float = 1e-4
    ) -> tuple[Reals, Complexes]:
        """As magnify, and the light-weighted centroid of each source's images, as a complex position.

        Its error is under tolerance * (the Einstein radius + rho + its distance from the source).
        """
        x, y = self._sources(x, y)
        a, centroid = np.empty(x.shape), np.empty(x.shape, np.complex128)
        seconds = self._longest(x, one(gamma, "gamma") != 0, tolerance)
        call("centroid", self, x.size, x, y, rho, gamma, tolerance, a, centroid, None, seconds=seconds)
        return a, centroid

    def gradient_size(self) -> int:
        """How many derivatives each source has."""
        size = np.zeros((), np.int64)
        call("gradient_size", self, size)
        return int(size)

    def gradient(
        self, x: ArrayLike, y: ArrayLike, rho: float, gamma: float = 0.0, tolerance: float = 1e-4
    ) -> tuple[Reals, Reals]:
        """As magnify, and the derivatives of each magnification, on a last axis and in this order:

        x, y, rho, gamma, and then
        for a binary     s, q; the centre of mass stays at 0
        for any other    mass, x, y of each mass; convergence; the shear's real and imaginary parts

        Scaled to the steps of docs/derivatives.md, they are good to sqrt(tolerance) of their norm.
        """
        x, y = self._sources(x, y)
        a, da = np.empty(x.shape), np.empty((*x.shape, self.gradient_size()))
        seconds = self._longest(x, True, tolerance)
        call("gradient", self, x.size, x, y, rho, gamma, tolerance, a, da, None, seconds=seconds)
        return a, da

    def caustic_distance(self, x: ArrayLike, y: ArrayLike) -> Reals:
        """The distance to the nearest caustic."""
        x, y = self._sources(x, y)
        distance = np.empty(x.shape)
        call("caustic_distance", self, x.size, x, y, distance, seconds=self._longest(x))
        return distance

    def _points(self, function: str, *arguments: float) -> Points:
        count = np.zeros((), np.int64)
        points = np.empty(_USUAL_POINTS, POINT)
        try:
            call(function, self, *arguments, points.size, points, count)
        except Error as error:
            if error.status != ERROR_SMALL_CAPACITY:
                raise
            call(function, self, *arguments, 0, None, count)
            points = np.empty(int(count), POINT)
            call(function, self, *arguments, points.size, points, count)
        return points[: int(count)].copy()

    def _curves(self, function: str, *arguments: float) -> list[Points]:
        points = self._points(function, *arguments)
        return np.split(points, np.flatnonzero(np.diff(points["curve"])) + 1) if points.size else []

    def caustics(self, step: float = 0.02) -> list[Points]:
        """A list of closed curves of POINT: "z" is the critical curve and "zeta" its caustic.

        step, from 1e-3 to 1, is the largest change of Witt's phase between two points.
        """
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


def checked_tolerance(tolerance: float) -> float:
    """Raises now if the library would refuse it: a bad tolerance is a mistake, and no model to reject."""
    Lens([1.0], [0.0]).magnify(1.0, 0.0, 0.0, 0.0, tolerance)
    return tolerance
