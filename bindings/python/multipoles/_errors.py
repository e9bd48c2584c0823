"""What a status becomes."""

from __future__ import annotations

import warnings

from ._generated import ERROR_BAD_SHAPE
from ._loader import status_message


class Error(ValueError):
    """The library refused a call. `status` is one of the ERROR_ constants."""

    def __init__(self, status: int, message: str = "") -> None:
        super().__init__(status)
        # The library names the cause only until its next refusal on this thread.
        self.status, self._message = status, message or status_message(status)

    def __str__(self) -> str:
        return self._message


class FlagWarning(RuntimeWarning):
    """A call finished, but flagged some points."""


def report(status: int, stacklevel: int = 3) -> None:
    if status < 0:
        raise Error(status)
    if status > 0:
        warnings.warn(status_message(status), FlagWarning, stacklevel=stacklevel)


def require(valid: bool, status: int = ERROR_BAD_SHAPE) -> None:
    if not valid:
        raise Error(status)
