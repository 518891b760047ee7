"""The declarations of the public C headers, for the bindings that are generated from them."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Iterable, NamedTuple


class Argument(NamedTuple):
    const: bool
    kind: str
    stars: str
    name: str
    limbs: bool


class Function(NamedTuple):
    doc: str
    result: str
    name: str
    arguments: list[Argument]


def _words(comment: str) -> str:
    return " ".join(re.sub(r"\n \*", " ", comment).split())


def _argument(text: str) -> Argument:
    match = re.fullmatch(r"(const )?(\w+) (\**)(\w+)(\[KT_LIMBS\])?", " ".join(text.split()))
    assert match, text
    const, kind, stars, name, limbs = match.groups()
    return Argument(bool(const), kind, stars, name, bool(limbs))


class Headers:
    """Their functions, their constants, and what is said of each handle."""

    def __init__(self, paths: Iterable[Path]) -> None:
        source = "".join(path.read_text() for path in paths if path.suffix == ".h")
        doc = r"/\*\*((?:(?!\*/).)*)\*/\n"
        self.functions = [
            Function(_words(comment), result.strip(), name,
                     [_argument(each) for each in text.split(",") if each != "void"])
            for comment, result, name, text
            in re.findall(doc + r"KT_API ([^;(]*?)(kt_\w+)\(([^;]*)\);", source, re.S)]
        assert len(self.functions) == source.count("\nKT_API "), "a function lacks its comment"
        self.handles = {name: _words(comment) for comment, name
                        in re.findall(doc + r"typedef struct (kt_\w+) ", source, re.S)}
        self.constants: list[tuple[str, str]] = re.findall(
            r"\b(KT_\w+) +(?:= )?(\d[\d.]*(?:e-?\d+)?)\b",
            re.sub(r"/\*.*?\*/", "", source, flags=re.S))
