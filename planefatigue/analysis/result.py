"""What the analysis of a panel returns."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from planefatigue.analysis.influence.elastic import SolvedPanel, Treatment
from planefatigue.analysis.life.results import EdgeDamage, HotSpot, Life, shortest
from planefatigue.analysis.life.view import damage_lines_of, result_html, result_summary
from planefatigue.analysis.margins.bearing import Bearing
from planefatigue.analysis.margins.buckling import Buckling
from planefatigue.analysis.margins.collapse import Collapse
from planefatigue.analysis.margins.margin import Margin, verdict
from planefatigue.analysis.margins.stiffeners import StiffenerStress
from planefatigue.base.arrays import Array
from planefatigue.base.notebook import ByName, Drawn, Framed
from planefatigue.base.plan import DamageLines, Plan
from planefatigue.fem.membrane.unit_loads import Forces, UnitLoad
from planefatigue.fem.meshing.mesh import Mesh
from planefatigue.fem.offset.solution import BentSolution
from planefatigue.model.geometry.design import Geometry
from planefatigue.model.geometry.panel import Panel
from planefatigue.model.loads.sequence import Loads
from planefatigue.model.material import Material
from planefatigue.model.options import Options


@dataclass(frozen=True, eq=False)
class Fields:
    """The mesh, and the values at its nodes per unit of each of `unit_loads`."""

    mesh: Mesh
    unit_loads: tuple[UnitLoad, ...]
    stress: Array  # node, component, load
    displacement: Array  # node, direction, load
    residual: Array | None  # node, component
    singular: Array  # the nodes beside a sharp corner, which are not rated
    forces: Forces
    faces: dict[str, Array]  # the stress on each face, if the web bends; `stress` is their mean
    deflection: Array | None  # node, load
    rotation: Array | None  # node, direction, load

    @property
    def loads(self) -> tuple[str, ...]:
        """The names of the unit loads."""
        return tuple(load.name for load in self.unit_loads)

    @classmethod
    def of(cls, solved: SolvedPanel) -> "Fields":
        """Collect the mesh and the nodal stresses that the figures need."""
        unit = solved.solution
        bent = unit if isinstance(unit, BentSolution) else None
        return cls(
            unit.mesh,
            unit.loads,
            unit.stress,
            unit.displacement,
            solved.residual,
            solved.web.singular,
            unit.forces,
            {one.face: one.stress for one in unit.faces if one.face},
            bent.deflection if bent else None,
            bent.rotation if bent else None,
        )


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

    nominal: "Outcome"
    deviations: dict[str, dict[str, complex]]
    costs: tuple[ToleranceCost, ...]
    analyses: int


@dataclass(frozen=True, kw_only=True)
class Outcome(Framed, Drawn):
    """The lives of a panel or a frame, one per case and method, with their inputs and warnings.

    `governing` is the shortest life that the verdict rests on. It is one of `results` if a method
    was named, and `method_named_by` then says by whom. Otherwise it may be one of the
    `second_opinions`. For a treated panel it has no more than the tested gain.
    """

    panel: Geometry = field(repr=False)
    material: Material = field(repr=False)
    loads: Loads = field(repr=False)
    options: Options = field(repr=False)
    mesh: str
    max_size: float | None
    results: tuple[Life, ...]
    governing: Life = field(repr=False)
    second_opinions: tuple[Life, ...] = field(default=(), repr=False)
    method_named_by: str | None = None
    warnings: tuple[str, ...]
    treatments: tuple[Treatment, ...] = ()  # what cold working or a pin did to each such hole
    margins: tuple[Margin, ...] = ()  # the least of each check that was made
    worst_case: WorstCase | None = field(default=None, repr=False)

    def __repr__(self) -> str:
        return result_summary(self)

    @property
    def verdict(self) -> str | None:
        """The verdict: "fail" if a margin is negative, "pass" if a life was required, or None."""
        return verdict(self.margins)

    @property
    def nominal(self) -> "Outcome":
        """The result as drawn. It is this one, unless the worst case was asked for."""
        return self.worst_case.nominal if self.worst_case else self

    @property
    def critical(self) -> Life:
        """The shortest of `results`. Size a part on `governing`, which may be shorter."""
        return shortest(self.results)

    @property
    def holes(self) -> ByName[HotSpot]:
        """The worst point of each hole, cut-out and step, in the critical case."""
        return self.critical.holes

    @property
    def edges(self) -> ByName[EdgeDamage]:
        """The stress and the damage along each edge, in the critical case."""
        return self.critical.edges

    @property
    def stress_range(self) -> float:
        """The largest range of hoop stress at any hole, in MPa."""
        return max(life.stress_range for life in self.results)

    @property
    def mass(self) -> float | None:
        """The panel's mass in kg, with pads and stiffeners, if the material has a density."""
        return self.material.mass(self.panel.volume)

    @property
    def stiffeners(self) -> tuple[StiffenerStress, ...]:
        """Each stiffener's largest tension and compression at limit load, with its strength."""
        raise NotImplementedError

    @property
    def elements(self) -> int:
        """The number of finite elements."""
        raise NotImplementedError

    def rows(self) -> list[dict[str, Any]]:
        """Return a row of a table for each case and method."""
        return [
            {"case": life.case, "method": life.method} | life.hot_spot.record()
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


@dataclass(frozen=True, kw_only=True, repr=False)
class Result(Outcome):
    """The lives and margins of one panel, with what lies behind them. See `Outcome`."""

    panel: Panel = field(repr=False)
    details: dict[str, Any] = field(default_factory=dict, repr=False)  # behind each check's margin
    fields: Fields = field(repr=False, compare=False)

    @property
    def buckling(self) -> Buckling | None:
        """The critical buckling state; None if it was not sought, or is too far off to matter."""
        return self.details.get("buckling")

    @property
    def collapse(self) -> Collapse | None:
        """The critical state for collapse, if it was found."""
        return self.details.get("collapse")

    @property
    def bearings(self) -> tuple[Bearing, ...]:
        """The bearing check of each fastener, in each direction that it is loaded in."""
        return self.details.get("bearing") or ()

    @property
    def stiffeners(self) -> tuple[StiffenerStress, ...]:
        """Each stiffener's largest tension and compression at limit load, with its strength."""
        return self.details.get("stiffener") or ()

    @property
    def elements(self) -> int:
        """The number of elements in the mesh."""
        return len(self.fields.mesh.elements)
