"""Exceptions. Each carries the library's own message."""

from __future__ import annotations

from typing import Any


class KerrtailError(Exception):
    """A call of the library failed. `status` names the cause, as in "KT_ERROR_ARGUMENT", and
    `parameter` the library's argument or option at fault, as in "spin_weight", if there is one."""

    status = ""
    parameter = ""


class ArgumentError(KerrtailError, ValueError):
    """A value is not finite, or out of range."""


class MismatchError(KerrtailError, ValueError):
    """Handles, or a handle and a file, do not belong together."""


class OutOfMemoryError(KerrtailError, MemoryError):
    """There is not enough memory."""


class UnavailableError(KerrtailError):
    """This build, machine or engine lacks the feature."""


class CallbackError(KerrtailError):
    """A callback gave a number that is not finite."""


class DivergedError(KerrtailError, ArithmeticError):
    """The evolution blew up."""


class FileError(KerrtailError, OSError):
    """A file could not be read or written."""


class FormatError(KerrtailError):
    """A file is truncated, altered, too new or of another kind."""


class AccuracyError(KerrtailError):
    """The tolerance was missed. `result` is the Result that was computed all the same."""

    result: Any


class Stopped(KerrtailError):
    """A progress callback stopped a run. The same call continues it."""


BY_STATUS: dict[int, type[KerrtailError]] = {
    1: ArgumentError,
    2: MismatchError,
    3: OutOfMemoryError,
    4: UnavailableError,
    5: CallbackError,
    6: DivergedError,
    7: FileError,
    8: FormatError,
    9: AccuracyError,
    10: Stopped,
}
