"""One bay of a frame: a panel whose sides are joined to its neighbours."""

from collections.abc import Sequence
from copy import copy
from typing import ClassVar, NamedTuple, Self

import numpy as np
from pydantic import Field, InstanceOf

from planefatigue.base.arrays import Array
from planefatigue.model.geometry.framing import SLIGHT_BEND, Framing
from planefatigue.model.geometry.panel import Panel


class Rim(NamedTuple):
    """Where the rest of the frame holds a bay.

    Each of the `segments` carries a traction that is linear along it. It is given by its start, a
    point near its middle, and its end. Each of the `bar_ends` carries a force, and is given by its
    point and its direction.
    """

    segments: tuple[tuple[complex, complex, complex], ...] = ()
    bar_ends: tuple[tuple[complex, complex], ...] = ()


class Bay(Panel):
    """A panel in a frame. Its stiffeners are its share of the bars round it."""

    rim: InstanceOf[Rim] = Field(Rim(), exclude=True, repr=False)
    in_frame: InstanceOf[Framing] = Field(Framing(), exclude=True, repr=False)
    elements: tuple[int, ...] = Field((), exclude=True, repr=False)

    sides_must_remain: ClassVar[bool] = False  # a removed side hands its load to its neighbours
    least_inward_turn: ClassVar[float] = SLIGHT_BEND
    corner_mend: ClassVar[str] = "Check that corner in a detailed model."
    bar_end_mend: ClassVar[str] = "move the cut-out clear of the point where the bars meet."

    def held_by(self, rim: Rim) -> Self:
        """Return a copy of the bay with this rim. The bay's mesh follows the rim's segments."""
        held = copy(self)
        held.__dict__["rim"] = rim
        for name in ("boundary", "edges"):
            held.__dict__.pop(name, None)
        return held

    @property
    def bay_name(self) -> str:
        return self.name

    @property
    def shells(self) -> list[int]:
        return list(self.elements)

    @property
    def unheld_sides(self) -> Sequence[str]:
        return self.open_sides

    @property
    def framing(self) -> Framing:
        return self.in_frame

    @property
    def marks(self) -> Array:
        return np.array(self.rim.segments, complex).ravel()

    @property
    def outline_name(self) -> str:
        return f"outline of {self.name}"

    @property
    def concave(self) -> bool:
        """Always False: the neighbours of a bay load its outline correctly, whatever its shape."""
        return False
