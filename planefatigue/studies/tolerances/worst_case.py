"""The verdict within the tolerances: the worst designs, each analysed in full, as one result."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from planefatigue.analysis.judged import BayResult, shortest_bay, worst
from planefatigue.analysis.margins.finding import Finding
from planefatigue.analysis.margins.margin import Margin
from planefatigue.analysis.result import Result, ToleranceCost, WorstCase
from planefatigue.analysis.run import judge_all, result_of, run
from planefatigue.analysis.structure import Bays, Structure
from planefatigue.base.errors import InputError, listed
from planefatigue.base.remarks import Remark
from planefatigue.fem.meshing.density import Density
from planefatigue.model.geometry.design import Geometry
from planefatigue.model.geometry.shapes import Circle
from planefatigue.model.tolerances.freedoms import Freedom, freedoms_of
from planefatigue.studies.goal import AIM, LIFE_POWER
from planefatigue.studies.tolerances.worst_designs import Tried, WorstSearch

LIFE = "life"  # in place of a check's name


def required_freedoms(geometry: Geometry) -> list[Freedom]:
    """List the sizes that have a tolerance, and refuse a design that has none."""
    if freedoms := freedoms_of(geometry):
        return freedoms
    raise InputError(
        f"'{geometry.name}' has no tolerance that applies to any of its parts, so it has no "
        "worst case. Add a [tolerance] table with thickness, diameter or position."
    )


def run_worst_case(
    structure: Structure,
    *,
    field: bool | None = False,
    check_mesh: bool = True,
    target_life: float | None = None,
) -> Result:
    """Give the worst life and margins within a design's tolerances, and those as drawn."""
    freedoms = required_freedoms(structure.geometry)
    where_near = None if check_mesh else False
    nominal = run(structure, check_mesh=where_near, target_life=target_life)
    searched = Density(min(structure.density.fineness, 1.0), structure.density.max_size)
    search = WorstSearch(replace(structure, density=searched), freedoms)
    designs = {LIFE if kind == AIM else kind: search.worst(kind) for kind in search.kinds}
    judged: dict[int, list[BayResult]] = {}
    for what, tried in designs.items():
        if id(tried) not in judged:
            deviated = structure.with_geometry(tried.geometry)
            mapped, checked = (field, check_mesh) if what == LIFE else (False, where_near)
            judged[id(tried)] = judge_all(Bays(deviated), mapped, checked, target_life)
    bays = [_worst_of(bay) for bay in zip(*judged.values(), nominal.bays, strict=True)]
    remarks = [*_search_remarks(search), *_left_out(structure.geometry, freedoms)]
    result = result_of(structure, bays, nominal.model_check, remarks)
    return replace(
        result,
        findings=result.findings | _clearance(search),
        worst_case=WorstCase(
            nominal=nominal,
            deviations={what: _by_name(search, tried) for what, tried in designs.items()},
            costs=tuple(sorted(_costs(search), key=lambda cost: cost.rank, reverse=True)),
            analyses=len(search.tried),
        ),
    )


def _worst_of(designs: Sequence[BayResult]) -> BayResult:
    """Give one bay the worst that any design has, and the sizes of that with the shortest life."""
    shortest = shortest_bay(designs)
    least = worst(designs)
    return replace(shortest, results=least.results, findings=least.findings)


def _by_name(search: WorstSearch, tried: Tried) -> dict[str, complex]:
    pairs = zip(search.freedoms, tried.deviations.tolist(), strict=True)
    return {freedom.name: value for freedom, value in pairs}


def _clearance(search: WorstSearch) -> dict[str, Finding]:
    """Give a failing margin if the tolerances can close a ligament: its width over its loss."""
    narrowest = next(iter(search.ligaments), None)
    if narrowest is None or narrowest.width > narrowest.loss:
        return {}
    factor = min(narrowest.width / narrowest.loss, 0.999)
    return {"clearance": Finding(Margin.of("clearance", 1.0, factor, place=narrowest.between))}


def _search_remarks(search: WorstSearch) -> Iterator[Remark]:
    closed = [gap for gap in search.ligaments if gap.width <= gap.loss]
    for gap in closed:
        yield Remark(
            "parts-touch",
            f"The tolerances let {gap.between} touch: {gap.width:.3g} mm lies between them, and "
            f"up to {gap.loss:.3g} mm can go. The life and the other margins are those of designs "
            "short of that. Tighten the tolerances, or move the parts apart.",
            gap.between,
        )
    if search.unmade and not closed:
        yield Remark(
            "unmade-design",
            "A design within the tolerances could not be analysed, so the worst case may be worse "
            f"than shown: {search.unmade[0]}",
        )


def _left_out(geometry: Geometry, freedoms: Sequence[Freedom]) -> Iterator[Remark]:
    """Name the parts that the tolerances do not reach, and treatments that they do not change."""
    fixed = [str(cutout.name) for cutout in geometry.cutouts]
    if fixed and geometry.tolerance.keys() & {"diameter", "position"}:
        yield Remark(
            "no-tolerance",
            f"Cut-out {listed(fixed, 6)} has no tolerance. Draw it at its worst size and place, "
            "and accept this item.",
        )
    unsized = [str(hole.name) for hole in geometry.holes if not isinstance(hole, Circle)]
    if unsized and "diameter" in geometry.tolerance:
        yield Remark(
            "no-tolerance",
            f"Hole {listed(unsized, 6)} is not round, so the tolerance on diameters does not "
            "apply to it. Draw it at its worst size, and accept this item.",
        )
    bars = (bar for panel in geometry.panels for bar in panel.bars if bar.section.flats)
    walled = dict.fromkeys(bar.modelled_as or bar.name for bar in bars)
    if walled and "thickness" in geometry.tolerance:
        yield Remark(
            "no-tolerance",
            f"The tolerance on thicknesses does not apply to stiffener {listed(walled, 6)}. Give "
            "its section at its least size, and accept this item.",
        )
    oversize = {
        freedom.part for freedom in freedoms if freedom.kind == "diameter" and freedom.above
    }
    if treated := [str(x.name) for x in geometry.holes if x.treated and x.name in oversize]:
        yield Remark(
            "oversize-treated",
            f"Hole {listed(treated, 6)} keeps its treatment and its tested_gain when it is "
            "oversize, unless its pin comes loose. Give the values that hold at its largest size.",
        )


def _costs(search: WorstSearch) -> Iterator[ToleranceCost]:
    """Estimate what each tolerance alone takes from the life and from each load factor."""
    rises = {}
    for kind, planes in search.as_drawn.items():
        levels = planes.levels[:, None] + planes.changes(search.worst_of(planes))
        rises[kind] = np.maximum(levels.max(axis=0) - planes.levels.max(), 0)
    for k, freedom in enumerate(search.freedoms):
        life = -math.expm1(-rises[AIM][k] / LIFE_POWER) if AIM in rises else 0.0
        factors = {kind: -math.expm1(-rise[k]) for kind, rise in rises.items() if kind != AIM}
        yield ToleranceCost(freedom.name, freedom.below, freedom.above, life, factors)
