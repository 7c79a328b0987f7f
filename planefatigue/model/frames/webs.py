"""A flat web that was found in a deck, in the deck's own unit of length."""

from pathlib import Path
from typing import NamedTuple

from planefatigue.base.arrays import Array
from planefatigue.model.frames.layout import BayLayout, Line
from planefatigue.model.frames.openings import MeshedOpening


class FoundWeb(NamedTuple):
    """One web, with its plane in the basic system. `shells` (shell, 4) has their corners in it.

    `choice` has the keys of a frame file that tell it from other shells in the same plane. A web
    that cannot be analysed has the reason in `refusal`, and no `bays`.
    """

    deck: Path
    origin: tuple[float, ...]
    x_axis: tuple[float, ...]
    y_axis: tuple[float, ...]
    choice: dict[str, list[int | str]]
    properties: tuple[int, ...]
    shells: Array
    bays: tuple[BayLayout, ...] = ()
    lines: tuple[Line, ...] = ()
    openings: tuple[MeshedOpening, ...] = ()
    E: float | None = None
    refusal: str = ""

    @property
    def size(self) -> tuple[float, float]:
        """The web's extent along x and along y."""
        x, y = self.shells.real, self.shells.imag
        return float(x.max() - x.min()), float(y.max() - y.min())

    @property
    def plane(self) -> str:
        """The plane in words, such as "X = 5200"."""
        for axis, name in enumerate("XYZ"):
            if not (self.x_axis[axis] or self.y_axis[axis]):
                return f"{name} = {self.origin[axis]:z.7g}"
        middle = self.shells.mean()
        axes = zip(self.origin, self.x_axis, self.y_axis, strict=True)
        centre = [start + middle.real * x + middle.imag * y for start, x, y in axes]
        return "through (" + ", ".join(f"{value:z.5g}" for value in centre) + ")"


class LeftOutSheet(NamedTuple):
    """A sheet of a deck that is not listed as a web, and the `reason`."""

    elements: tuple[int, ...]
    properties: tuple[int, ...]
    reason: str


class FoundWebs(list[FoundWeb]):
    """The flat webs of a deck. `left_out` has its other sheets, the largest first."""

    def __init__(self) -> None:
        super().__init__()
        self.left_out: list[LeftOutSheet] = []
