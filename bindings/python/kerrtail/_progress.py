"""A progress bar on standard error: tqdm's if that is installed."""

from __future__ import annotations

import contextlib
import importlib
import sys
from typing import Any, Callable, Iterator

_STEPS = 100
_WIDTH = 30


class _PlainBar:
    """As much of tqdm's interface as is used."""

    def __init__(self, label: str) -> None:
        self.label, self.n = label, 0
        self.update(0)

    def update(self, more: int) -> None:
        self.n += more
        filled = "#" * (_WIDTH * self.n // _STEPS)
        print(f"\r{self.label}: {self.n:3}%|{filled:{_WIDTH}}|", end="", file=sys.stderr,
              flush=True)

    def close(self) -> None:
        print(file=sys.stderr)


def _open(label: str) -> Any:
    try:
        tqdm = importlib.import_module("tqdm.auto").tqdm
    except ImportError:
        return _PlainBar(label)
    return tqdm(total=_STEPS, desc=label, bar_format="{l_bar}{bar}| {elapsed}<{remaining}")


@contextlib.contextmanager
def bar(label: str) -> Iterator[Callable[[float], None]]:
    """Gives a function that shows which fraction is done."""
    drawn = _open(label)

    def show(fraction: float) -> None:
        if (more := int(_STEPS * min(fraction, 1)) - drawn.n) > 0:
            drawn.update(more)

    try:
        yield show
    finally:
        drawn.close()
