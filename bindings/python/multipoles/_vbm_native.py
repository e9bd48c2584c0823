"""What is kept for each of VBMicrolensing's objects, and the library's own methods, which read it.

src/ffi/python.rs and src/ffi/vbm.rs are the other half, and have the same structs.
"""

from __future__ import annotations

import contextlib
import ctypes as ct
import math
import weakref
from collections.abc import Iterator
from typing import Any

import numpy as np

from ._arrays import Complexes, Reals
from ._backend import require_numbers
from ._calls import address
from ._generated import LAW_LINEAR, LAW_TABLE
from ._lens import Lens
from ._loader import library

NAMES = (
    *("PSPLMag", "ESPLMag", "ESPLMag2", "ESPLMagDark"),
    *("BinaryMag0", "BinaryMag", "BinaryMag2", "BinaryMagDark"),
    *("MultiMag0", "MultiMag", "MultiMag2", "MultiMagDark"),
)
# The fields that an object lets us read. Its law and its geometry are not among them.
READABLE = "Tol", "RelTol", "a1", "a2", "astrometry"
ONE_MASS = Lens([1.0], [0.0])

_PYTHON_FUNCTIONS = (
    *("PyFloat_AsDouble", "PyFloat_FromDouble", "PyLong_FromVoidPtr", "PyLong_AsVoidPtr", "PyDict_GetItem"),
    *("PyTuple_New", "PyTuple_SetItem", "PyObject_CallMethod", "PyObject_SetAttrString"),
    *("PyErr_Occurred", "PyErr_Clear", "Py_IncRef", "Py_DecRef"),
)
_UNKNOWN_LAW = -1
# The laws differ by about 0.05 or more in the probe's magnification.
_PROBE_ACCURACY = 1e-3
_METH_FASTCALL = 0x80
_POINTER = ct.c_void_p


class Fields(ct.Structure):
    _fields_ = (
        *((name, ct.c_double) for name in READABLE[:4]),
        ("law", ct.c_int32),
        ("astrometry", ct.c_bool),
    )


class Settings(ct.Structure):
    _fields_ = (
        ("fields", Fields),
        *((name, _POINTER) for name in ("single", "multiple", "binary")),
        *((name, ct.c_double) for name in ("s", "q")),
    )

    def read(self, vbm: Any) -> None:
        for name in READABLE:
            setattr(self.fields, name, getattr(vbm, name, 0))

    def set_geometry(self, lens: Lens | None) -> None:
        # The old lens must outlive its address, which another thread may read.
        self.multiple = lens._handle if lens else None
        self.geometry = lens

    def __del__(self, free: Any = library.multipoles_lens_free) -> None:
        free(self.binary)


class _Python(ct.Structure):
    _fields_ = (
        *((name, _POINTER) for name in _PYTHON_FUNCTIONS),
        *((name, ct.py_object) for name in ("settings", "otherwise")),
        *((name, _POINTER) for name in ("last_object", "last_settings")),
    )


class _MethodDef(ct.Structure):
    _fields_ = ("name", ct.c_char_p), ("function", _POINTER), ("flags", ct.c_int), ("doc", ct.c_char_p)


# Each class's own methods, by name.
own_methods: dict[type, dict[str, Any]] = {}
# Both are by the id of each object.
known: dict[int, Settings] = {}
_addresses: dict[int, int] = {}

_python = _Python(*(ct.cast(ct.pythonapi[name], _POINTER) for name in _PYTHON_FUNCTIONS), _addresses)
_functions = (_POINTER * (len(NAMES) + 1))()
_fill = ct.CFUNCTYPE(ct.c_bool, _POINTER, _POINTER, ct.c_size_t)(("multipoles_python_methods", library))
if not _fill(ct.byref(_python), _functions, ct.sizeof(_Python) + ct.sizeof(Settings) + ct.sizeof(_functions)):
    raise ImportError("the multipoles library is not of this package's version")
_definitions = [
    _MethodDef(name.encode(), function, _METH_FASTCALL) for name, function in zip(NAMES, _functions)
]
_magnify = ct.CFUNCTYPE(
    ct.c_int32, *[_POINTER] * 2, ct.c_int64, *[_POINTER] * 2, ct.c_double, *[_POINTER] * 2
)(_functions[-1] or 0)
# A method may be called at any time, even as Python shuts down, so these are never freed.
ct.PYFUNCTYPE(None, ct.py_object)(("Py_IncRef", ct.pythonapi))((_python, _definitions, ONE_MASS, known))


def methods(owner: type, otherwise: Any) -> dict[str, Any]:
    """The methods for a class. `otherwise` has the `declined` and `inexact` that python.rs describes."""
    _python.otherwise = otherwise
    new = ct.PYFUNCTYPE(ct.py_object, ct.py_object, _POINTER)(("PyDescr_NewMethod", ct.pythonapi))
    return {name: new(owner, ct.byref(definition)) for name, definition in zip(NAMES, _definitions)}


def class_of(vbm: Any) -> type:
    """The package's, whatever has been derived from it."""
    return next(owner for owner in own_methods if isinstance(vbm, owner))


def settings_of(vbm: Any, law: int | None = None) -> Settings:
    """The first call for an object finds its law, unless that is given."""
    if (settings := known.get(id(vbm))) is None:
        fields = Fields(law=_find_law(vbm) if law is None else law)
        fresh = Settings(fields, ONE_MASS._handle, None, None, math.nan, math.nan)
        fresh.read(vbm)
        weakref.finalize(vbm, forget, id(vbm))
        settings = known.setdefault(id(vbm), fresh)
        _addresses[id(vbm)] = ct.addressof(settings)
    return settings


def _find_law(vbm: Any) -> int:
    """By the magnification of a source that each law darkens differently."""
    if not hasattr(vbm, "SetLDprofile"):
        return LAW_LINEAR
    probe, u, rho = Fields(Tol=_PROBE_ACCURACY, a1=0.1, a2=0.5), 0.01, 0.1
    with fields_set(vbm, probe):
        theirs = own_methods[class_of(vbm)]["ESPLMag2"](vbm, u, rho)
    for law in range(LAW_TABLE):
        probe.law = law
        if (
            abs(magnify(probe, ONE_MASS, np.array([u]), np.zeros(1), rho)[0][0] - theirs)
            < 10 * _PROBE_ACCURACY
        ):
            return law
    return _UNKNOWN_LAW


@contextlib.contextmanager
def fields_set(vbm: Any, fields: Fields) -> Iterator[None]:
    """Gives the object these for the time being, but for the law."""
    kept = {name: getattr(vbm, name) for name in READABLE if hasattr(vbm, name)}
    try:
        for name in kept:
            setattr(vbm, name, getattr(fields, name))
        yield
    finally:
        for name, value in kept.items():
            setattr(vbm, name, value)


def forget(key: int) -> None:
    _addresses.pop(key, None)
    _python.last_object = None
    known.pop(key, None)


def magnify(fields: Fields, lens: Lens, x: Reals, y: Reals, rho: float) -> tuple[Reals, Complexes]:
    """The magnifications, and with astrometry the centroids. It raises NotServed unless all are numbers."""
    a, centroid = np.empty(len(x)), np.empty(len(x) * fields.astrometry, np.complex128)
    outputs = address(a), address(centroid)
    own = Fields.from_buffer_copy(fields)
    require_numbers(_magnify(ct.byref(own), lens._handle, len(x), address(x), address(y), rho, *outputs), a)
    return a, centroid
