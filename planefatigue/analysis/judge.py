"""The one place where a bay is judged. Every command and the workbench come through here."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache

import numpy as np

from planefatigue.analysis.judged import BayResult
from planefatigue.analysis.life.panel_remarks import panel_remarks
from planefatigue.analysis.life.rating import Rating
from planefatigue.analysis.life.remarks import with_remarks
from planefatigue.analysis.life.results import Life, WorstState, shortest
from planefatigue.analysis.life.target import find_target
from planefatigue.analysis.margins.bearing import check_bearing
from planefatigue.analysis.margins.fatigue import check_fatigue
from planefatigue.analysis.margins.finding import Finding
from planefatigue.analysis.margins.rough import buckling_roughly_first, collapse_roughly_first
from planefatigue.analysis.margins.stiffeners import (
    check_columns,
    check_crippling,
    check_stiffeners,
)
from planefatigue.analysis.point.cycles import damage_by_flight
from planefatigue.analysis.point.remarks import target_remarks
from planefatigue.analysis.work import Analysis
from planefatigue.base.errors import ComputationError, in_bay
from planefatigue.model.loads.sequence import Loads

# A new check is one module and one line here.
CHECKS: dict[str, Callable[[Analysis], Finding]] = {
    "fatigue": check_fatigue,
    "buckling": buckling_roughly_first,
    "collapse": collapse_roughly_first,
    "bearing": check_bearing,
    "stiffener": check_stiffeners,
    "crippling": check_crippling,
    "column": check_columns,
}


def assess(analysis: Analysis) -> BayResult:
    """Rate a bay's fatigue and make its checks, which is all that a verdict needs.

    The findings can `follow` a near design, so they hold on to the analysis.
    """
    panel = analysis.problem.panel
    with in_bay(panel.bay_name):
        lives = analysis.lives  # its mesh is the largest, so a model past the limits fails first
        findings = {name: check(analysis) for name, check in CHECKS.items()}
    findings["panel"] = Finding(remarks=list(panel_remarks(analysis.solved)))
    analysis.problem.states.forget()
    return BayResult(
        panel=panel,
        name=panel.name,
        results=tuple(lives),
        findings={name: finding.in_bay(panel.bay_name) for name, finding in findings.items()},
        treatments=analysis.solved.treatments,
        triangles=len(analysis.solved.solution.mesh.elements),
    )


def judge(analysis: Analysis, target_life: float | None = None) -> BayResult:
    """Assess a bay, and add all that a report needs. The result is plain data, and pickles."""
    return with_nodal_values(analysis, traced(analysis, target_life))


def traced(analysis: Analysis, target_life: float | None = None) -> BayResult:
    """Judge a bay, but leave out the nodal values. Only one bay of a frame needs those."""
    bay = assess(analysis)
    states = analysis.problem.states
    lives = []
    for life, rating in zip(bay.results, analysis.ratings, strict=True):
        life = _by_flight(states.traced_life(life), rating, states.loads)
        lives.append(
            _with_target(life, rating, target_life) if target_life and life.counts else life
        )
    hot_spot = shortest(life for life in lives if life.counts).hot_spot
    findings = {
        name: finding._replace(
            margin=finding.margin and states.traced_margin(finding.margin, hot_spot), follow=None
        )
        for name, finding in bay.findings.items()
    }
    states.forget()
    return replace(bay, results=tuple(lives), findings=findings)


def with_nodal_values(analysis: Analysis, bay: BayResult) -> BayResult:
    """Add the unit solutions to each life, and the state that stresses its hot spot most."""
    lives = []
    for life, rating in zip(bay.results, analysis.ratings, strict=True):
        row = life.hot_spot.most_tensile_row
        influence = rating.on(life.hot_spot.face)
        web = influence.at_nodes(np.arange(len(influence.solved.solution.stress)))
        stress = web.under(web.loads[[row]]).histories()[:, 0]
        state = WorstState(life.hot_spot.stresses.path.state_number(row), stress)
        lives.append(replace(life, fields=analysis.solved.fields, worst_state=state))
    analysis.problem.states.forget()
    return replace(bay, results=tuple(lives))


def _by_flight(life: Life, rating: Rating, loads: Loads) -> Life:
    """Add the damage by flight type."""
    point = life.hot_spot.stresses
    if not loads.flights:
        return life
    by_state = point.path.by_user_state(rating.method.suited_to(point).by_state(point))
    return replace(life, damage_by_flight=damage_by_flight(by_state, loads.flights))


def _with_target(life: Life, rating: Rating, passes: float) -> Life:
    """Add the factor on the loads that gives these passes, and the remarks that hold under it."""

    @cache
    def under(factor: float) -> Life:
        """Search the whole panel under this factor, since the hot spot can move."""
        scaled = rating.scaled(factor)
        return life if factor == 1 else with_remarks(scaled.life(life.hot_spot.in_web), scaled)

    def passes_at(factor: float) -> float:
        try:
            return under(factor).life_passes
        except ComputationError:
            if factor <= 1:
                raise
            return 0.0  # the panel has collapsed under this trial load

    target = find_target(passes_at, passes)
    there = under(target.load_factor or 1)
    if target.load_factor:
        target = target._replace(critical_hole=there.critical_hole)
    more = target_remarks(target, life.remarks, there.remarks)
    return replace(life, target=target, remarks=(*life.remarks, *more))
