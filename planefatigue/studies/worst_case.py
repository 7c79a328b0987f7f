"""The verdict within the tolerances: the worst designs, each analysed in full, as one result."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from planefatigue.analysis.frames.results import BayResult, FrameResult
from planefatigue.analysis.geometries import AnyProblem, AnyResult, run_problem
from planefatigue.analysis.life.results import Life, shortest
from planefatigue.analysis.margins.margin import Margin
from planefatigue.analysis.result import Result, ToleranceCost, WorstCase
from planefatigue.base.errors import InputError, listed
from planefatigue.base.notebook import ByName
from planefatigue.fem.meshing.density import Density
from planefatigue.model.geometry.design import Geometry
from planefatigue.model.geometry.shapes import Circle
from planefatigue.model.tolerances.freedoms import Freedom, freedoms_of
from planefatigue.studies.goal import AIM, LIFE_POWER
from planefatigue.studies.worst_designs import Tried, WorstSearch

LIFE = "life"  # in place of a check's name


def required_freedoms(problem: AnyProblem) -> list[Freedom]:
    """List the sizes that have a tolerance, and refuse a design that has none."""
    if freedoms := freedoms_of(problem.panel):
        return freedoms
    raise InputError(
        f"'{problem.panel.name}' has no tolerance that applies to any of its parts, so it has no "
        "worst case. Add a [tolerance] table with thickness, diameter or position."
    )


def run_worst_case(
    problem: AnyProblem,
    *,
    field: bool | None = False,
    check_mesh: bool = True,
    target_life: float | None = None,
) -> AnyResult:
    """Give the worst life and margins within a design's tolerances, and those as drawn."""
    freedoms = required_freedoms(problem)
    nominal = run_problem(problem, check_mesh=False, target_life=target_life)
    searched = Density(min(problem.density.fineness, 1.0), problem.density.max_size)
    search = WorstSearch(replace(problem, density=searched), freedoms)
    worst = {LIFE if kind == AIM else kind: search.worst(kind) for kind in search.kinds}
    runs: dict[int, AnyResult] = {}
    for what, tried in worst.items():
        if id(tried) not in runs:
            runs[id(tried)] = run_problem(
                problem.with_panel(tried.geometry),  # type: ignore[arg-type]
                field=field if what == LIFE else False,
                check_mesh=check_mesh and what == LIFE,
                target_life=target_life,
            )
    found = WorstCase(
        nominal=nominal,
        deviations={what: _by_name(search, tried) for what, tried in worst.items()},
        costs=tuple(sorted(_costs(search), key=lambda one: one.rank, reverse=True)),
        analyses=len(search.tried),
    )
    result = _combined([*runs.values(), nominal])
    warnings = [
        *_findings(search),
        *_left_out(problem.panel, freedoms),
        *(text for run in runs.values() for text in run.warnings),
    ]
    return replace(
        result,
        panel=problem.panel,  # type: ignore[arg-type]
        margins=(*result.margins, *_clearance(search)),
        warnings=tuple(dict.fromkeys(warnings)),
        worst_case=found,
    )


def _by_name(search: WorstSearch, tried: Tried) -> dict[str, complex]:
    pairs = zip(search.freedoms, tried.deviations.tolist(), strict=True)
    return {one.name: value for one, value in pairs}


def _least(margins: Sequence[Margin]) -> tuple[Margin, ...]:
    """Keep the least margin of each check."""
    checks = dict.fromkeys(margin.check for margin in margins)
    return tuple(
        min((one for one in margins if one.check == check), key=lambda one: one.rank)
        for check in checks
    )


def _worst_bay(bays: Sequence[BayResult]) -> BayResult:
    return replace(bays[0], margins=_least([margin for bay in bays for margin in bay.margins]))


def _combined(runs: Sequence[AnyResult]) -> AnyResult:
    """Give the run with the shortest life the worst of every life and margin, with its detail."""
    runs = sorted(runs, key=lambda run: run.governing.severity, reverse=True)
    main = runs[0]
    margins = _least([margin for run in runs for margin in run.margins])
    source = {m.check: next(run for run in runs if m in run.margins) for m in margins}

    def worst_life(*lives: Life) -> Life:
        """Keep the lives of the case that governs together: the note draws them on one mesh."""
        return lives[0] if lives[0].case == main.governing.case else _unmapped(shortest(lives))

    lives = {
        "results": tuple(map(worst_life, *(run.results for run in runs))),
        "second_opinions": tuple(map(worst_life, *(run.second_opinions for run in runs))),
    }
    if isinstance(main, Result):
        details = {check: run.details[check] for check, run in source.items()}  # type: ignore[union-attr]
        return replace(main, margins=margins, details=main.details | details, **lives)  # type: ignore[arg-type]
    frames = [run for run in runs if isinstance(run, FrameResult)]
    bays = ByName(map(_worst_bay, zip(*(run.bays for run in frames), strict=True)))
    detailed = {str(m.bay): source[m.check].detailed[str(m.bay)] for m in margins}  # type: ignore[union-attr]
    return replace(main, margins=margins, bays=bays, detailed=detailed | main.detailed, **lives)  # type: ignore[arg-type]


def _unmapped(life: Life) -> Life:
    """Drop what a life has by node, since it may be from another mesh than the result's."""
    return replace(life, damage_map=None, worst_state=None)


def _clearance(search: WorstSearch) -> list[Margin]:
    """Give a failing margin if the tolerances can close a ligament: its width over its loss."""
    closed = [one for one in search.ligaments[:1] if one.width <= one.loss]
    return [
        Margin.of("clearance", 1.0, min(one.width / one.loss, 0.999), place=one.between)
        for one in closed
    ]


def _findings(search: WorstSearch) -> Iterator[str]:
    closed = [one for one in search.ligaments if one.width <= one.loss]
    for one in closed:
        yield (
            f"The tolerances let {one.between} touch: {one.width:.3g} mm lies between them, and "
            f"up to {one.loss:.3g} mm can go. The life and the other margins are those of designs "
            "short of that. Tighten the tolerances, or move the parts apart."
        )
    if search.unmade and not closed:
        yield (
            "A design within the tolerances could not be analysed, so the worst case may be worse "
            f"than shown: {search.unmade[0]}"
        )


def _left_out(geometry: Geometry, freedoms: Sequence[Freedom]) -> Iterator[str]:
    """Name the edges that the tolerances do not reach, and treatments that they do not change."""
    fixed = [str(cutout.name) for cutout in geometry.cutouts]
    if fixed and geometry.tolerance.keys() & {"diameter", "position"}:
        yield f"Cut-out {listed(fixed, 6)} has no tolerance. Draw it at its worst size and place."
    unsized = [str(hole.name) for hole in geometry.holes if not isinstance(hole, Circle)]
    if unsized and "diameter" in geometry.tolerance:
        yield (
            f"Hole {listed(unsized, 6)} is not round, so the tolerance on diameters does not "
            "apply to it. Draw it at its worst size."
        )
    oversize = {one.part for one in freedoms if one.kind == "diameter" and one.above}
    if treated := [str(x.name) for x in geometry.holes if x.treated and x.name in oversize]:
        yield (
            f"Hole {listed(treated, 6)} keeps its treatment and its tested_gain when it is "
            "oversize, unless its pin comes loose. Give the values that hold at its largest size."
        )


def _costs(search: WorstSearch) -> Iterator[ToleranceCost]:
    """Estimate what each tolerance alone takes from the life and from each load factor."""
    rises = {}
    for kind, planes in search.as_drawn.items():
        levels = planes.levels[:, None] + planes.changes(search.worst_of(planes))
        rises[kind] = np.maximum(levels.max(axis=0) - planes.levels.max(), 0)
    for k, one in enumerate(search.freedoms):
        life = -math.expm1(-rises[AIM][k] / LIFE_POWER) if AIM in rises else 0.0
        factors = {kind: -math.expm1(-rise[k]) for kind, rise in rises.items() if kind != AIM}
        yield ToleranceCost(one.name, one.below, one.above, life, factors)
