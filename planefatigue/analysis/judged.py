"""Lives and findings; and how the worst of several is kept."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from planefatigue.analysis.influence.elastic import Treatment
from planefatigue.analysis.life.fields import Fields
from planefatigue.analysis.life.results import EdgeDamage, HotSpot, Life, shortest
from planefatigue.analysis.life.worst import worst_life
from planefatigue.analysis.margins.bearing import Bearing
from planefatigue.analysis.margins.buckling import Buckling
from planefatigue.analysis.margins.collapse import Collapse
from planefatigue.analysis.margins.finding import Finding
from planefatigue.analysis.margins.margin import Margin
from planefatigue.analysis.margins.stiffeners import StiffenerStress
from planefatigue.analysis.verdict.outcome import Outcome
from planefatigue.base.cores import cached_property
from planefatigue.base.notebook import ByName
from planefatigue.base.remarks import Remark
from planefatigue.model.geometry.panel import Panel


@dataclass(frozen=True, kw_only=True)
class Judged:
    """Every life that was rated, and what each check found, for one bay or for several."""

    results: tuple[Life, ...] = field(repr=False)
    findings: dict[str, Finding] = field(repr=False, compare=False)

    @property
    def governing(self) -> Life:
        """The shortest life that counts. The verdict rests on it."""
        return shortest(life for life in self.results if life.counts)

    @property
    def holes(self) -> ByName[HotSpot]:
        """The worst point of each hole, cut-out and step, in the life that governs there."""
        return self._worst_of_each_edge.holes

    @property
    def edges(self) -> ByName[EdgeDamage]:
        """The stress and the damage along each edge, in the life that governs there."""
        return self._worst_of_each_edge.edges

    @cached_property
    def _worst_of_each_edge(self) -> Life:
        """Give each edge its own worst case and method, which may not be those of the whole."""
        return worst_life([life for life in self.results if life.counts])

    @property
    def stress_range(self) -> float:
        """The largest range of hoop stress at any hole, in MPa."""
        return max(life.stress_range for life in self.results if life.asked)

    @property
    def margins(self) -> tuple[Margin, ...]:
        """The least margin of each check that was made."""
        return tuple(finding.margin for finding in self.findings.values() if finding.margin)

    @property
    def least(self) -> Margin | None:
        """The least margin that has a value. A lower bound counts only if it fails."""
        known = (x for x in self.margins if x.margin is not None and (x.fails or not x.bound))
        return min(known, key=lambda margin: margin.rank, default=None)

    @property
    def buckling(self) -> Buckling | None:
        """The critical buckling state; None if it was not sought, or is too far off to matter."""
        return self._detail("buckling")

    @property
    def collapse(self) -> Collapse | None:
        """The critical state for collapse, if it was found."""
        return self._detail("collapse")

    @property
    def bearings(self) -> tuple[Bearing, ...]:
        """The bearing check of each fastener, in each direction that it is loaded in."""
        return self._detail("bearing") or ()

    @property
    def stiffeners(self) -> tuple[StiffenerStress, ...]:
        """Each stiffener's largest tension and compression at limit load, with its strength."""
        return self._detail("stiffener") or ()

    @property
    def bar_stresses(self) -> dict[str, tuple[StiffenerStress, ...]]:
        """The stresses and strengths behind each of the three checks of the stiffeners."""
        return {check: self._detail(check) or () for check in ("stiffener", "crippling", "column")}

    def _detail(self, check: str) -> Any:
        return self.findings.get(check, Finding()).detail


class EdgeLife(NamedTuple):
    """The worst point of one edge, in the case and by the method that give it its shortest life."""

    bay: str
    spot: HotSpot
    case: str
    method: str

    @property
    def state(self) -> int | None:
        """The point's most tensile state, in a frame."""
        return self.spot.state


@dataclass(frozen=True, kw_only=True)
class BayResult(Judged, Outcome):
    """One bay, as plain data. `triangles` counts the elements of its mesh.

    Its `remarks` are those of the whole result that are about this bay, or about all. It is
    `settled` if each mesh that could decide its verdict has been refined.
    """

    panel: Panel = field(repr=False)
    name: str
    treatments: tuple[Treatment, ...] = field(repr=False)
    triangles: int = field(repr=False)
    remarks: tuple[Remark, ...] = field(default=(), repr=False)
    settled: bool = field(default=False, repr=False)

    @property
    def thickness(self) -> float:
        """The thickness of the bay's web, in mm."""
        return self.panel.thickness

    @property
    def elements(self) -> tuple[int, ...]:
        """The numbers of the bay's shells in the global model."""
        return tuple(self.panel.shells)

    @property
    def fields(self) -> Fields:
        """The mesh and the nodal values. Of several bays, only the one that governs keeps them."""
        assert self.governing.fields
        return self.governing.fields

    @property
    def rank(self) -> tuple[float, float]:
        """Smaller is worse: by the least margin, and then by the life."""
        return self.least.rank if self.least else math.inf, self.governing.life_passes

    @property
    def check_remarks(self) -> list[Remark]:
        """The remarks of all the checks."""
        return [remark for finding in self.findings.values() for remark in finding.remarks]

    @property
    def edge_lives(self) -> list[EdgeLife]:
        """The shortest life that counts at each hole, cut-out and step."""
        counted = [life for life in self.results if life.counts]
        edge_lives = []
        for i in () if self.panel.plain else range(len(self.panel.edges)):
            life = max(counted, key=lambda life: life.holes[i].urgency)
            edge_lives.append(EdgeLife(self.name, life.holes[i], life.case, life.method))
        return edge_lives

    def record(self) -> dict[str, Any]:
        """Return the bay as a row of a table."""
        life = self.governing
        row = {"bay": self.name, "thickness": self.thickness, "verdict": self.verdict}
        lives = {"life_passes": life.life_passes, "life_hours": life.life_hours}
        margins = {f"{margin.check}_margin": margin.rank for margin in self.margins}
        return row | lives | {"critical_hole": life.critical_hole} | margins


def shortest_bay(bays: Iterable[BayResult]) -> BayResult:
    """Choose the bay that has the shortest life."""
    return max(bays, key=lambda bay: bay.governing.severity)


def worst(parts: Sequence[Judged], edge_names: Sequence[str] = ()) -> Judged:
    """Keep the shortest life of each case and method, and the least margin of each check.

    The parts are the bays of one design, or one bay in several designs. `edge_names` is as for
    `worst_life`.
    """
    tables = [{(x.case, x.method, bool(x.gains)): x for x in part.results} for part in parts]
    results = []
    for case, method, opened in dict.fromkeys(key for table in tables for key in table):
        # A bay with no treated hole has the same life whether the holes are open or not.
        lives = [table.get((case, method, opened), table[case, method, False]) for table in tables]
        life = worst_life(lives, edge_names)
        results.append(replace(life, asked=False, untreated=None) if opened else life)
    findings = {
        check: _worst_finding([part.findings[check] for part in parts])
        for check in parts[0].findings
    }
    return Judged(results=tuple(results), findings=findings)


def _worst_finding(findings: Sequence[Finding]) -> Finding:
    """Keep the finding with the least margin, and what the others say about other places."""
    worst_first = sorted(findings, key=lambda x: (x.margin.rank, 0) if x.margin else (math.inf, 1))
    return worst_first[0]._replace(remarks=tuple(_first_of_each(worst_first)))


def _first_of_each(findings: Sequence[Finding]) -> Iterator[Remark]:
    """Yield the findings' remarks, but none whose code and place an earlier finding has."""
    said: set[Remark] = set()
    for finding in findings:
        yield from (remark for remark in finding.remarks if remark._replace(text="") not in said)
        said.update(remark._replace(text="") for remark in finding.remarks)
