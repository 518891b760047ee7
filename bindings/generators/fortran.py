#!/usr/bin/env python3
"""Writes the Fortran module from the C headers, to the file that is its last argument."""

from __future__ import annotations

import re
import sys
import textwrap
from pathlib import Path
from typing import Iterator

TYPES = {"double": "real(c_double)", "size_t": "integer(c_size_t)",
         "char": "character(kind=c_char)"}
INTEGER = "integer(c_int)"

HEAD = """\
! libkerrtail for Fortran 2018, generated from the C headers, which document every name.
! A handle is a type(c_ptr). A string that goes in ends with c_null_char; kt_string converts one
! that comes out. An array that C allows to be NULL is optional. Indices count from 0.
module kerrtail
  use, intrinsic :: iso_c_binding
  implicit none
"""

TAIL = """\
  end interface

contains

  function kt_string(pointer) result(text)
    type(c_ptr), intent(in) :: pointer
    character(len=:), allocatable :: text
    character(kind=c_char), pointer :: letters(:)
    integer :: i
    text = ""
    if (.not. c_associated(pointer)) return
    call c_f_pointer(pointer, letters, [huge(i)])
    do i = 1, huge(i) - 1
      if (letters(i) == c_null_char) exit
      text = text // letters(i)
    end do
  end function
end module
"""


def line(text: str, indent: int) -> str:
    return " &\n".join(textwrap.wrap(text, 96, initial_indent=" " * indent,
                                     subsequent_indent=" " * (indent + 4)))


def constants(source: str) -> Iterator[str]:
    for name, value in re.findall(r"\b(KT_\w+) +(?:= )?(\d[\d.]*(?:e-?\d+)?)\b", source):
        kind, suffix = (INTEGER, "") if value.isdigit() else (TYPES["double"], "_c_double")
        yield line(f"{kind}, parameter :: {name} = {value}{suffix}", 2)


def declaration(function: str, argument: str, counted: bool) -> tuple[str, str, str]:
    """The attributes, name and shape of a dummy argument."""
    match = re.fullmatch(r"(const )?(\w+) (\**)(\w+)(\[\w+\])?", argument)
    assert match, argument
    const, kind, stars, name, limbs = match.groups()
    # Fortran ignores case, and the maps have both r and R, t and T.
    name = {"r": "r_kerr", "t": "t_kerr"}.get(name, name)
    base = TYPES.get(kind, INTEGER)
    if kind.endswith("_callback"):
        return "type(c_funptr), value", name, ""
    if stars and (kind.startswith("kt_") or kind == "void"):
        return "type(c_ptr), " + ("intent(out)" if stars == "**" else "value"), name, ""
    if not stars and not limbs:
        return base + ", value", name, ""
    optional = name == "l" or name.startswith("psi_") or (name == "im" and "ring" not in function)
    return (f"{base}, intent({'in' if const else 'out'})" + ", optional" * optional, name,
            "(KT_LIMBS)" if limbs else "(*)" if counted or kind == "char" else "")


def interfaces(source: str) -> Iterator[str]:
    for result, name, text in re.findall(r"\nKT_API ([^;(]*?)(kt_\w+)\(([^;]*)\);", source):
        arguments = [declaration(name, " ".join(argument.split()), "count" in text)
                     for argument in text.split(",") if argument != "void"]
        result = result.strip()
        kind = "type(c_ptr)" if "*" in result else TYPES.get(result, INTEGER)
        opening = "subroutine" if result == "void" else f"{kind} function"
        yield line(f"{opening} {name}({', '.join(each[1] for each in arguments)}) bind(c)", 4)
        yield line("import", 6)
        yield from (line(f"{attributes} :: {dummy}{shape}", 6)
                    for attributes, dummy, shape in arguments)
        yield line("end " + opening.split()[-1], 4)


def main() -> None:
    *headers, target = map(Path, sys.argv[1:])
    source = re.sub(r"/\*.*?\*/", "", "".join(map(Path.read_text, headers)), flags=re.S)
    parts = [HEAD, *constants(source), "\n  interface", *interfaces(source), TAIL]
    target.write_text("\n".join(parts))


if __name__ == "__main__":
    main()
