"""What the readers of tables share."""

from __future__ import annotations

import os
import warnings
from typing import Iterable, Union

from ._native import Handle, call

Columns = Union[str, Iterable[Union[int, str]]]


def listed(columns: Columns) -> str:
    """As the library takes them."""
    return columns if isinstance(columns, str) else ",".join(map(str, columns))


def warn(function: str, handle: Handle, path: str | os.PathLike[str]) -> None:
    """Shows the reader's notice to the caller of from_file."""
    if notice := call(function, handle):
        warnings.warn(f"{os.fspath(path)}: {notice}", stacklevel=3)
