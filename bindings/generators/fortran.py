"""Writes the Fortran module from the C headers, to the file that is its last argument."""

from __future__ import annotations

import sys
import textwrap
from pathlib import Path
from typing import Iterator

from headers import Argument, Function, Headers

TYPES = {"double": "real(c_double)", "size_t": "integer(c_size_t)",
         "char": "character(kind=c_char)"}
INTEGER = "integer(c_int)"

# What C allows to be NULL, in any function or in one.
OPTIONAL = {"l", "psi_re", "psi_im", "psi_T_re", "psi_T_im", "columns", "notes", "omega", "m",
            "kt_run_set_checkpoint path", "kt_worldline_create_from_arrays theta",
            *(f"kt_result_{finder} place" for finder in ("row", "select", "signal")),
            *(f"kt_worldline_position {output}" for output in ("r_kerr", "theta", "phi"))}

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


def constant(name: str, value: str) -> str:
    kind, suffix = (INTEGER, "") if value.isdigit() else (TYPES["double"], "_c_double")
    return line(f"{kind}, parameter :: {name} = {value}{suffix}", 2)


def declaration(function: Function, argument: Argument) -> tuple[str, str, str]:
    """The attributes, name and shape of a dummy argument."""
    const, kind, stars, name, limbs = argument
    # Fortran ignores case, and the maps have both r and R, t and T.
    name = {"r": "r_kerr", "t": "t_kerr"}.get(name, name)
    base = TYPES.get(kind, INTEGER)
    if kind.endswith("_callback"):
        return "type(c_funptr), value", name, ""
    if stars and (kind.startswith("kt_") or kind == "void"):
        return "type(c_ptr), " + ("intent(out)" if stars == "**" else "value"), name, ""
    if not stars and not limbs:
        return base + ", value", name, ""
    counted = any("count" in other.name for other in function.arguments)
    optional = (name in OPTIONAL or f"{function.name} {name}" in OPTIONAL
                or (name == "im" and not function.name.startswith(("kt_ringdown", "kt_qnm"))))
    intent = "in" if const else "inout" if name in ("start", "end") else "out"
    return (f"{base}, intent({intent})" + ", optional" * optional, name,
            "(KT_LIMBS)" if limbs else "(*)" if counted or kind == "char" else "")


def interface(function: Function) -> Iterator[str]:
    arguments = [declaration(function, argument) for argument in function.arguments]
    kind = "type(c_ptr)" if "*" in function.result else TYPES.get(function.result, INTEGER)
    opening = "subroutine" if function.result == "void" else f"{kind} function"
    yield line(f"{opening} {function.name}({', '.join(each[1] for each in arguments)}) bind(c)", 4)
    yield line("import", 6)
    yield from (line(f"{attributes} :: {dummy}{shape}", 6)
                for attributes, dummy, shape in arguments)
    yield line("end " + opening.split()[-1], 4)


def main() -> None:
    *paths, target = map(Path, sys.argv[1:])
    headers = Headers(paths)
    parts = [HEAD, *(constant(*each) for each in headers.constants), "\n  interface",
             *(own for function in headers.functions for own in interface(function)), TAIL]
    target.write_text("\n".join(parts))


if __name__ == "__main__":
    main()
