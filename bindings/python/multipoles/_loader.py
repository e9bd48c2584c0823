"""Loads the shared library, and declares its functions."""

from __future__ import annotations

import ctypes as ct
from typing import Any

from ._generated import _OPTIONS, _SIGNATURES
from ._locate import locate

_TYPES: dict[str, Any] = {
    "i": ct.c_int32,
    "l": ct.c_int64,
    "p": ct.c_void_p,
    "text": ct.c_char_p,
    "void": None,
}
CODES = {function: signature.split() for function, signature in _SIGNATURES.items()}


class Options(ct.Structure):
    _fields_ = tuple((name, _TYPES.get(code, ct.c_double)) for name, code in _OPTIONS.items())


def _load() -> ct.CDLL:
    try:
        library = ct.CDLL(locate())
    except OSError as error:
        raise ImportError(f"{error}; set MULTIPOLES_LIBRARY to the path of the shared library") from error
    for function, codes in CODES.items():
        entry = getattr(library, f"multipoles_{function}")
        entry.restype, *entry.argtypes = (_TYPES.get(code, ct.c_double) for code in codes)
    return library


library = _load()


def version() -> str:
    """The library's version."""
    return str(library.multipoles_version().decode())


def simd_level() -> str:
    """The instruction set in use."""
    return str(library.multipoles_simd_level().decode())


def status_message(status: int) -> str:
    """What a status, or a negative outcome, means."""
    return str(library.multipoles_status_message(int(status)).decode())
