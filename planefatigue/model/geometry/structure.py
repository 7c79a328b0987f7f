"""What a lone panel and a frame have in common: each is a structure of one or more bays."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import shapely

from planefatigue.base.notebook import Drawn, html_view
from planefatigue.base.plan import Notes
from planefatigue.model.geometry.edges import Edge
from planefatigue.model.geometry.shapes import Hole


class GlobalSize(NamedTuple):
    """One part's size as it is analysed, and as it is in the global model that gave the loads."""

    part: str
    analysed: float
    modelled: float
    unit: str


class Structural(Drawn):
    """The base of `Panel` and `WholeFrame`. Both list their bays as `panels`."""

    __slots__ = ()

    if TYPE_CHECKING:
        name: str
        holes: tuple[Hole, ...]

        @property
        def edges(self) -> list[Edge]: ...
        def notes(self) -> Notes: ...

    @property
    def hole_names(self) -> list[str]:
        """The holes' names, in order."""
        return [str(hole.name) for hole in self.holes]

    @property
    def edge_names(self) -> list[str]:
        """The edges' names, in order."""
        return [edge.name for edge in self.edges]

    @property
    def treated(self) -> bool:
        """Whether any hole is cold-worked or holds a pin."""
        return any(hole.treated for hole in self.holes)

    @property
    def pinned(self) -> bool:
        """Whether any hole holds a pin."""
        return any(hole.pinned for hole in self.holes)

    def ligaments(self, within: float) -> list[tuple[int, int, float]]:
        """List the pairs of edges at most `within` mm apart: two indices, and the width in mm."""
        if not self.edges:
            return []
        cores = np.array([edge.core[0] for edge in self.edges])
        margins = np.array([edge.core[1] for edge in self.edges])
        reach = within + margins + margins.max()
        i, j = shapely.STRtree(cores).query(cores, "dwithin", distance=reach)
        once = i < j
        i = i[once]
        j = j[once]
        widths = shapely.distance(cores[i], cores[j]) - margins[i] - margins[j]
        pairs = zip(i.tolist(), j.tolist(), widths.tolist(), strict=True)
        return sorted(pair for pair in pairs if pair[2] <= within)

    def _repr_html_(self) -> str:
        return html_view(self, self.notes(), self.name)
