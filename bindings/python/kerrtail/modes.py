"""Sets of angular modes."""

from __future__ import annotations

from ._native import Handle, Reals, call, call_for_array, choose
from .errors import ArgumentError

PARITIES = ("even", "odd", "both")


class Modes(Handle):
    """All l of `parity` ("even", "odd" or "both") with |m| <= l <= `l_max`.

    With a `spin_weight` s, from -2 to 2, l starts at max(|m|, |s|) and the parity is "both". The
    operator is then Teukolsky's, and states hold Psi = r Delta^s psi.
    """

    _free = "kt_modes_free"
    _shown = ("m", "parity", "l_max", "spin_weight")
    _asked: tuple[str, int] | None = None

    def __init__(self, m: int, parity: str, l_max: int, *, spin_weight: int = 0) -> None:
        if spin_weight == 0:
            self._create("kt_modes_create", m, choose("parity", parity, PARITIES), l_max)
        elif parity == "both":
            self._create("kt_modes_create_spin_weighted", spin_weight, m, l_max)
        else:
            raise ArgumentError(f"parity = {parity!r} must be 'both' for spin weight "
                                f"{spin_weight}, which mixes even and odd l")
        self._asked = parity, l_max

    def __len__(self) -> int:
        return int(call("kt_modes_count", self))

    @property
    def m(self) -> int:
        """The azimuthal number."""
        return int(call("kt_modes_m", self))

    @property
    def spin_weight(self) -> int:
        """0 for the scalar field."""
        return int(call("kt_modes_spin_weight", self))

    @property
    def l(self) -> list[int]:
        """The l of each mode, increasing."""
        return [call("kt_modes_l", self, index) for index in range(len(self))]

    @property
    def parity(self) -> str:
        """That of l: "even", "odd" or "both"."""
        present = {l % 2 for l in self.l}
        single = len(present) == 1 and self.spin_weight == 0
        return self._asked[0] if self._asked else PARITIES[min(present) if single else 2]

    @property
    def l_max(self) -> int:
        """The bound on l."""
        return self._asked[1] if self._asked else self.l[-1]

    def harmonics(self, theta: float) -> Reals:
        """The harmonic of each mode at theta and varphi = 0."""
        return call_for_array("kt_modes_harmonics", self, theta, count=len(self))

    def index(self, l: int) -> int:
        """The place of the mode `l` in the set."""
        index = int(call("kt_modes_index", self, l))
        if index < 0:
            raise ArgumentError(f"l = {l} is outside the mode set {self.l}")
        return index
