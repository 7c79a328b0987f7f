"""The whole job for one panel: its assessment, the mesh check, and the detail for a report."""

from dataclasses import replace
from functools import cache

import numpy as np

from planefatigue.analysis.assessment import Assessment, assess
from planefatigue.analysis.life.rating import Rating
from planefatigue.analysis.life.results import Life, WorstState
from planefatigue.analysis.life.target import check_target, find_target
from planefatigue.analysis.life.warnings import labelled, warned
from planefatigue.analysis.mesh_check import with_mesh_checks
from planefatigue.analysis.point.cycles import damage_by_flight
from planefatigue.analysis.point.warnings import target_warnings
from planefatigue.analysis.result import Fields, Result
from planefatigue.analysis.work import Analysis
from planefatigue.base import limits
from planefatigue.base.errors import ComputationError
from planefatigue.fatigue.stresses.histories import mohr
from planefatigue.model.loads.sequence import Loads


def run(analysis: Analysis, *, check_mesh: bool = True, target_life: float | None = None) -> Result:
    """Assess a problem, and add all that its report needs."""
    check_target(target_life)
    return run_assessed(analysis, assess(analysis), check_mesh=check_mesh, target_life=target_life)


def run_assessed(
    analysis: Analysis,
    assessment: Assessment,
    *,
    check_mesh: bool = True,
    target_life: float | None = None,
) -> Result:
    """Add all that a report needs to a problem that has been assessed."""
    problem = analysis.problem
    found = analysis.lives
    governing = found.governing_index
    lives = found.asked | found.second | {governing: found.governing}
    for k, life in lives.items():
        lives[k] = _in_detail(life, analysis.ratings[k], problem.loads)
        if target_life and k in found.asked:
            lives[k] = _with_target(lives[k], analysis.ratings[k], target_life)
    reported = [*found.asked, governing]
    warnings = [*problem.panel.provenance.joined(problem.loads.provenance).warnings]
    warnings += assessment.warnings
    if check_mesh:
        try:
            lives |= with_mesh_checks(problem, {k: lives[k] for k in reported})
        except limits.TooLarge as error:
            warnings.append(f"The mesh check was skipped, since its mesh is too large: {error}")
    warnings += [text for k in reported for text in labelled(lives[k])]
    return Result(
        panel=problem.panel,
        material=problem.material,
        loads=problem.loads,
        options=problem.settings.options,
        mesh=problem.settings.mesh,
        max_size=problem.settings.max_size,
        results=tuple(lives[k] for k in found.asked),
        second_opinions=tuple(lives[k] for k in found.second),
        governing=lives[governing],
        method_named_by=problem.method_named_by,
        warnings=tuple(dict.fromkeys(warnings)),
        treatments=analysis.solved.treatments,
        fields=Fields.of(analysis.solved),
        margins=assessment.margins,
        details={name: finding.detail for name, finding in assessment.findings.items()},
    )


def _in_detail(life: Life, rating: Rating, loads: Loads) -> Life:
    """Add the state that stresses the hot spot most, and the damage by flight type."""
    point = life.hot_spot.stresses
    history = life.hot_spot.history
    row = int((history if history.ndim == 1 else np.add(*mohr(history))).argmax())
    influence = rating.on(life.hot_spot.face)
    web = influence.at_nodes(np.arange(len(influence.solved.solution.stress)))
    stress = web.under(web.loads[[row]]).histories()[:, 0]
    life = replace(life, worst_state=WorstState(point.path.state_number(row), stress))
    if not loads.flights:
        return life
    by_state = point.path.by_user_state(rating.method.suited_to(point).by_state(point))
    return replace(life, damage_by_flight=damage_by_flight(by_state, loads.flights))


def _with_target(life: Life, rating: Rating, passes: float) -> Life:
    """Add the factor on the loads that gives these passes, and the warnings that hold under it."""

    @cache
    def under(factor: float) -> Life:
        """Search the whole panel under this factor, since the hot spot can move."""
        scaled = rating.scaled(factor)
        return life if factor == 1 else warned(scaled.life(life.hot_spot.in_web), scaled)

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
    more = target_warnings(target, life.warnings, there.warnings)
    return replace(life, target=target, warnings=(*life.warnings, *more))
