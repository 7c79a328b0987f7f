"""What the analysis of a panel or a frame returns."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from planefatigue.analysis.frames.model_check import ModelCheck
from planefatigue.analysis.influence.elastic import Treatment
from planefatigue.analysis.judged import BayResult, EdgeLife, Judged, shortest_bay
from planefatigue.analysis.life.fields import Fields
from planefatigue.analysis.life.view import damage_lines_of, result_html, result_summary
from planefatigue.analysis.margins.stiffeners import StiffenerStress
from planefatigue.analysis.verdict.outcome import Outcome
from planefatigue.base.notebook import ByName, Drawn, Framed
from planefatigue.base.plan import DamageLines, Plan
from planefatigue.base.remarks import Remark
from planefatigue.fem.membrane.unit_loads import UnitLoad
from planefatigue.model.geometry.design import Geometry
from planefatigue.model.loads.sequence import Loads
from planefatigue.model.material import Material
from planefatigue.model.options import Options


class ToleranceCost(NamedTuple):
    """The share of the life, and of each check's load factor, that one tolerance alone can take."""

    name: str
    below: float
    above: float
    life: float
    factors: dict[str, float]

    @property
    def rank(self) -> float:
        """Larger costs more. A life falls about five times as much as a load factor."""
        return max([self.life / 5, *self.factors.values()])


class WorstCase(NamedTuple):
    """What lies behind the worst results within the tolerances.

    `deviations` has the worst design for "life" and for each check: a deviation in mm by the name
    of each tolerance. That of a position is x + iy. `analyses` counts the designs that were tried.
    """

    nominal: "Result"
    deviations: dict[str, dict[str, complex]]
    costs: tuple[ToleranceCost, ...]
    analyses: int


@dataclass(frozen=True, kw_only=True, repr=False)
class Result(Judged, Outcome, Framed, Drawn):
    """The lives and margins of a structure, with those of each of its `bays` and with its inputs.

    Each of `results` is the shortest life of any bay in one case by one method, and has the edges
    of all the bays. `method_named_by` says who chose the method, unless it is the default. Only a
    frame has a `model_check`.
    """

    panel: Geometry
    material: Material
    loads: Loads
    options: Options
    mesh: str
    max_size: float | None
    method_named_by: str | None
    bays: ByName[BayResult] = field(compare=False)
    model_check: ModelCheck | None
    remarks: tuple[Remark, ...]
    worst_case: WorstCase | None = None

    def __repr__(self) -> str:
        return result_summary(self)

    @property
    def nominal(self) -> "Result":
        """The result as drawn. It is this one, unless the worst case was asked for."""
        return self.worst_case.nominal if self.worst_case else self

    def bay(self, name: str | None) -> BayResult:
        """Find the bay that a life or a margin names. With no name, give the one that governs."""
        return self.bays[name] if name else self.governing_bay

    @property
    def governing_bay(self) -> BayResult:
        """The bay that has the life which governs."""
        return shortest_bay(self.bays)

    @property
    def fields(self) -> Fields:
        """The mesh and the nodal values of the bay that has the life which governs."""
        return self.governing_bay.fields

    @property
    def named_loads(self) -> dict[int, UnitLoad]:
        """The unit loads of `fields` that are loads of the user's, by index. A mix is not one."""
        loads = enumerate(self.fields.unit_loads)
        return {k: load for k, load in loads if load.column in self.loads.all_names}

    @property
    def edge_lives(self) -> list[EdgeLife]:
        """The life of every hole, cut-out and step, the shortest first."""
        edges = [edge for bay in self.bays for edge in bay.edge_lives]
        return sorted(edges, key=lambda edge: edge.spot.urgency, reverse=True)

    @property
    def treatments(self) -> tuple[Treatment, ...]:
        """What cold working or a pin did to each such hole."""
        return tuple(treatment for bay in self.bays for treatment in bay.treatments)

    @property
    def stiffeners(self) -> tuple[StiffenerStress, ...]:
        """Each stiffener's largest tension and compression at limit load, in each bay."""
        return tuple(
            bar._replace(stiffener=" at ".join(filter(None, [bar.stiffener, bay.panel.bay_name])))
            for bay in self.bays
            for bar in bay.stiffeners
        )

    @property
    def mass(self) -> float | None:
        """The mass in kg, with pads and stiffeners, if the material has a density."""
        return self.material.mass(self.panel.volume)

    @property
    def elements(self) -> int:
        """The number of finite elements in all the bays."""
        return sum(bay.triangles for bay in self.bays)

    def rows(self) -> list[dict[str, Any]]:
        """Return a row of a table for each life."""
        return [
            {"case": life.case, "method": life.method}
            | life.hot_spot.record()
            | {"counts": life.counts, "holes_open": bool(life.gains)}
            for life in self.results
        ]

    def plan(self) -> Plan:
        """Collect the shapes of the panel as plain arrays, for drawing."""
        return self.panel.plan()

    def damage_lines(self) -> DamageLines:
        """Collect the damage along the edges for the life that governs, for drawing."""
        return damage_lines_of(self.governing)

    def _repr_html_(self) -> str:
        return result_html(self)
