"""`python -m kerrtail`, and the `kerrtail` that pip installs. Both become the C command, except
for `plot`."""

from __future__ import annotations

import os
import signal
import sys
from pathlib import Path

from . import _plot_command


def _is_binary(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(4) == b"\x7fELF"


def _command() -> Path | None:
    """That of KERRTAIL_LIBRARY's build or installation, or else the package's own."""
    places = [Path(__file__).parent]
    if library := os.environ.get("KERRTAIL_LIBRARY"):
        directory = Path(library).parent
        places = [directory / way for way in ("../tools", "../bin", "../../bin")] + places
    for command in (place / "kerrtail" for place in places):
        # A script of that name could be pip's, which would come back here.
        if command.is_file() and _is_binary(command):
            return command
    return None


def main() -> None:
    if sys.argv[1:2] == ["plot"]:
        sys.exit(_plot_command.main(sys.argv[2:]))
    command = _command()
    if command is None:
        sys.exit("kerrtail: this copy of the package has no command; install it with pip")
    # Python ignores it, and the command would inherit that.
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    os.execv(command, ["kerrtail", *sys.argv[1:]])


if __name__ == "__main__":
    main()
