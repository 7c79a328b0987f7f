"""What the analysis of a frame returns."""

import math
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from planefatigue.analysis.frames.model_check import ModelCheck
from planefatigue.analysis.life.results import HotSpot, Life
from planefatigue.analysis.margins.margin import Margin, verdict
from planefatigue.analysis.margins.stiffeners import StiffenerStress
from planefatigue.analysis.result import Outcome, Result
from planefatigue.base.notebook import ByName
from planefatigue.model.frames.whole import WholeFrame
from planefatigue.model.loads.subcases import Subcase


class EdgeLife(NamedTuple):
    """The shortest life of one edge. `subcase` stresses it most, in its most tensile `state`."""

    bay: str
    spot: HotSpot
    case: str
    method: str
    state: int
    subcase: Subcase


@dataclass(frozen=True, kw_only=True)
class BayResult:
    """One bay of a frame. `elements` are the numbers of its shells in the model.

    `subcases` gives, for each check, the subcase that loads the bay most in the governing state.
    `life_warnings` are about its lives, and `warnings` about all else.
    """

    name: str
    elements: tuple[int, ...] = field(repr=False)
    thickness: float
    margins: tuple[Margin, ...] = field(repr=False)
    results: tuple[Life, ...] = field(repr=False)
    second_opinions: tuple[Life, ...] = field(repr=False)
    governing: Life
    edges: tuple[EdgeLife, ...] = field(repr=False)
    subcases: dict[str, Subcase] = field(repr=False)
    stiffeners: tuple[StiffenerStress, ...] = field(repr=False)
    treatments: tuple[Any, ...] = field(repr=False)
    warnings: tuple[str, ...] = field(repr=False)
    life_warnings: tuple[str, ...] = field(repr=False)
    triangles: int = field(repr=False)

    @property
    def verdict(self) -> str | None:
        """The verdict of this bay alone."""
        return verdict(self.margins)

    @property
    def least(self) -> Margin | None:
        """The least of the bay's margins, if any has a value."""
        found = [margin for margin in self.margins if margin.margin is not None]
        return min(found, key=lambda margin: margin.rank, default=None)

    @property
    def rank(self) -> tuple[float, ...]:
        """Smaller is worse: by the least margin, and then by the life."""
        return self.least.rank if self.least else math.inf, self.governing.life_passes

    def record(self) -> dict[str, Any]:
        """Return the bay as a row of a table."""
        life = self.governing
        row = {"bay": self.name, "thickness": self.thickness, "verdict": self.verdict}
        lives = {"life_passes": life.life_passes, "life_hours": life.life_hours}
        margins = {f"{margin.check}_margin": margin.rank for margin in self.margins}
        return row | lives | {"critical_hole": life.critical_hole} | margins


@dataclass(frozen=True, kw_only=True, repr=False)
class FrameResult(Outcome):
    """The lives and margins of a whole frame, and those of each of its `bays`.

    Each of `results` has the edges of all the bays. `detailed` has the whole `Result` of each bay
    that governs the life or a check, by the bay's name.
    """

    panel: WholeFrame
    bays: ByName[BayResult]
    model_check: ModelCheck
    detailed: dict[str, Result] = field(compare=False)

    @property
    def elements(self) -> int:
        """The number of elements in the meshes of all the bays."""
        return sum(bay.triangles for bay in self.bays)

    @property
    def stiffeners(self) -> tuple[StiffenerStress, ...]:
        """The largest tension and compression in the bars of each bay, at limit load."""
        return tuple(
            one._replace(stiffener=f"{one.stiffener} at {bay.name}")
            for bay in self.bays
            for one in bay.stiffeners
        )

    @property
    def edge_lives(self) -> list[EdgeLife]:
        """The life of every hole, cut-out and step, the shortest first."""
        found = [edge for bay in self.bays for edge in bay.edges]
        return sorted(found, key=lambda edge: (edge.spot.life_passes, -edge.spot.peak_stress))

    @property
    def governing_bay(self) -> BayResult:
        """The bay that has the life which governs."""
        return max(self.bays, key=lambda bay: bay.governing.severity)
