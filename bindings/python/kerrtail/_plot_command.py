"""`python -m kerrtail plot FILE`."""

from __future__ import annotations

import argparse
import os
import sys
from typing import Any

from ._pictures.canvas import matplotlib
from ._pictures.choice import PICTURES
from .errors import FileError, KerrtailError
from .result import Result

_EXIT_FAILED, _EXIT_USAGE = 1, 2


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "python -m kerrtail plot", allow_abbrev=False,
        description="Draws a result that the command or Result.save wrote. HDF5 keeps the signals "
                    "behind a fit and the slices of a field, which CSV does not.")
    parser.add_argument("file", help="CSV, HDF5 or .npz")
    parser.add_argument("-o", "--output", metavar="FILE",
                        help="such as .png, .pdf or .svg, or .gif for an animation (default: a "
                             "window)")
    parser.add_argument("--picture", choices=PICTURES, metavar="NAME",
                        help=f"{', '.join(PICTURES)} (default: the one that suits the file)")
    parser.add_argument("--l", type=int, help="only this mode")
    parser.add_argument("--m", type=int, help="only this one of several m")
    parser.add_argument("--at", metavar="PLACE", help="only this place, such as r=20 or scri")
    return parser


def _has_window() -> bool:
    canvas = matplotlib().figure().canvas
    matplotlib().close(canvas.figure)
    return canvas.required_interactive_framework is not None


def _save(drawn: Any, path: str) -> None:
    if hasattr(drawn, "to_jshtml"):
        drawn.save(path, writer="pillow" if path.endswith(".gif") else None)
    else:
        matplotlib().gcf().savefig(path, dpi=150)


def _draw(given: argparse.Namespace, parser: argparse.ArgumentParser) -> None:
    result = Result.load(given.file)
    if given.output and os.path.exists(given.output) and os.path.samefile(given.file, given.output):
        parser.error(f"--output: {given.output} is the file that is read; choose another")
    if not given.output and not _has_window():
        parser.error("no window can be opened here; give --output FILE.png")
    if warning := result.settings.get("warning"):
        print(f"kerrtail: {given.file}: {warning}", file=sys.stderr)
    keys = {name: value for name, value in (("l", given.l), ("m", given.m), ("R", given.at))
            if value is not None}
    drawn = result.where(**keys).plot(picture=given.picture)
    if given.output:
        _save(drawn, given.output)
    else:
        matplotlib().show()


def main(words: list[str]) -> int:
    parser = _parser()
    given = parser.parse_args(words)
    try:
        _draw(given, parser)
    except (KerrtailError, ValueError, OSError) as error:
        print(f"kerrtail: {error}", file=sys.stderr)
        unwritten = isinstance(error, OSError) and not isinstance(error, FileError)
        return _EXIT_FAILED if unwritten else _EXIT_USAGE
    return 0
