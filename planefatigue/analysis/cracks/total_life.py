"""Total life: initiation, and then crack growth from every site that could decide it."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from planefatigue.analysis.cracks.handover import handover
from planefatigue.analysis.cracks.remarks import path_remarks, start_remarks
from planefatigue.analysis.cracks.results import (
    Comparison,
    CrackLife,
    CrackResult,
    CrackSite,
    Intensities,
    Link,
)
from planefatigue.analysis.cracks.sites import Sites
from planefatigue.analysis.cracks.stages import CrackCase, CrackedPanel, Grown
from planefatigue.analysis.cracks.survey import Survey, total_passes
from planefatigue.analysis.judged import BayResult
from planefatigue.analysis.problem import Problem
from planefatigue.analysis.result import Result
from planefatigue.analysis.run import judge_all, result_of
from planefatigue.analysis.structure import Bays, Structure
from planefatigue.analysis.work import Analysis
from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError, choose_from, listed
from planefatigue.base.remarks import Remark
from planefatigue.fatigue.growth.laws import GrowthLaw
from planefatigue.model.geometry.design import Geometry
from planefatigue.model.loads.sequence import Loads
from planefatigue.model.material import Material
from planefatigue.model.options import CrackOptions, Settings

_REQUIRED_UNUSED = Remark(
    "required-life-unused",
    "The required life of the loads is not used here: compare it with the total life yourself. "
    "`run` gives the margin of initiation against it.",
)
_NO_LIMIT_LOADS = Remark(
    "no-limit-loads",
    "No limit loads are given, so the inspections hold only if the history reaches them. Give "
    "limit or limit_factor, which may be 1.",
    status="open",
)
_TYPICAL_GROWTH = Remark(
    "typical-growth", "The survival applies to initiation only. The growth is a typical one."
)
_WORSE_FACE = Remark(
    "worse-face",
    "A pad on one face bends the web. At each length, the crack takes the stress of the worse face "
    "through the whole thickness, which is on the safe side.",
)


def total_life(
    panel: Geometry,
    loads: Loads,
    material: Material,
    settings: Settings,
    crack: CrackOptions,
    hole: str | None,
) -> CrackResult:
    """Find the initiation, and grow a crack from every site that could give the shortest life."""
    law = GrowthLaw(material, crack)
    _check(panel, hole)
    remarks = law.remarks()
    if loads.required_hours or loads.required_passes:
        remarks.append(_REQUIRED_UNUSED)
        loads = loads.replace(required_hours=None, required_passes=None)
    if crack.detectable and not (loads.limit or loads.limit_factor):
        remarks.append(_NO_LIMIT_LOADS)
    structure = Structure.of(panel, loads, material, settings)
    loads = structure.loads
    if any(method.survival_factor > 1 for method in structure.methods.values()):
        remarks.append(_TYPICAL_GROWTH)
    shared = Bays(structure)
    initiation = result_of(structure, judge_all(shared), structure.model_check())
    bays = [
        _CrackedBay(_as_judged(shared, k, bay), law)
        for k, bay in enumerate(initiation.bays)
        if bay.panel.holes or bay.panel.cutouts
    ]
    if any(bay.bends for bay in panel.panels if bay.holes or bay.cutouts):
        remarks.append(_WORSE_FACE)
    cracks = []
    for case in loads.cases:
        computed = [bay.case(case.name, opened=False) for bay in bays]
        opened = [bay.case(case.name, opened=True) for bay in bays if bay.treated]
        survey = Survey(computed, opened, loads, hole, crack.cracks)
        cracks.append(_life(case.name, survey))
        of_case = _case_remarks(survey, cracks[-1], initiation, hole)
        remarks += [remark.prefixed(f"Case '{case.name}': ") for remark in of_case]
    return CrackResult(
        results=tuple(cracks),
        initiation=initiation,
        inputs=law.inputs,
        assumed=tuple(law.assumed),
        remarks=(*initiation.remarks, *remarks),
    )


def _as_judged(bays: Bays, index: int, judged: BayResult) -> Analysis:
    """Set up a bay on the mesh that it was judged on."""
    analysis = bays.for_report(index)
    check = judged.governing.mesh_check
    for _ in range(check.refinements if check else 0):
        analysis = analysis.refined()
    return analysis


def _case_remarks(
    survey: Survey, crack: CrackLife, initiation: Result, hole: str | None
) -> Iterator[Remark]:
    """Remark on the crack that gives a case's total life, and on one that sets its interval."""
    law = survey.worst.case.law
    lives = [life for life in initiation.results if life.counts and life.case == crack.case]
    of_worst = [
        *path_remarks(survey.worst, law, crack.mode_ii),
        *start_remarks(crack, survey.worst, lives, hole),
    ]
    yield from (remark.at(crack.hole) for remark in of_worst)
    if other := crack.inspection_crack:
        state = " left open" if other.tested_gain else ""
        where = f"at {other.hole}{state}, which sets the inspection interval, "
        for remark in path_remarks(survey.soonest, law, other.mode_ii):
            if remark not in of_worst:
                yield remark.prefixed(where).at(other.hole)


class _CrackedBay:
    """One bay that cracks grow in: as it is, and with any treated holes left open."""

    def __init__(self, analysis: Analysis, law: GrowthLaw) -> None:
        self._analysis = analysis
        self._law = law
        self.treated = analysis.problem.panel.treated
        solved = analysis.solved
        self._panels = {
            opened: CrackedPanel(panel, analysis.problem.density)
            for opened, panel in ((False, solved), (True, solved.untreated))
            if panel
        }

    def case(self, name: str, opened: bool) -> CrackCase:
        """Set up one load case. Its cracks start from the lives that count."""
        analysis = self._analysis
        lives = [
            (life, analysis.ratings[k])
            for k, life in analysis.counted.items()
            if life.case == name and bool(life.gains) == opened
        ]
        limit = _limit_states(analysis.problem, name)
        return CrackCase(self._panels[opened], self._law, Sites(lives), limit)


def _check(panel: Geometry, hole: str | None) -> None:
    if pinned := [part.name for part in panel.holes if part.pinned]:
        raise InputError(
            f"crack growth does not cover the interference pin in {listed(pinned, 6)}. Remove "
            "interference to grow the crack from an open hole."
        )
    names = [edge.name for edge in panel.edges if edge.site in ("edge", "cut-out")]
    if not names:
        raise InputError(
            "cracks are grown from holes and cut-outs, and the panel has none. Add one."
        )
    if hole is not None and hole not in names:
        raise InputError(f"there is no hole or cut-out '{hole}'. {choose_from(hole, names)}")


def _limit_states(problem: Problem, case: str) -> Array:
    """Give the weights (state, unit load) that a crack must bear, besides this case's history."""
    history = problem.states.paths[case].loads
    if factor := problem.loads.limit_factor:
        return factor * history
    return np.vstack([history[:0], *problem.states.limit_states.values()])


def _mode_ii(grown: Grown) -> float:
    """Find the largest ratio of the peak K_II to the peak K_I, with no residual stress."""
    history = grown.case.loading.history
    largest = 0.0
    for stage in grown.stages:
        reached = stage.curve.lengths <= stage.cracks.shortest * (1 + 1e-9)
        applied = stage.curve.K[reached]
        applied[..., -1] = 0
        for opening, sliding in applied.reshape(-1, *applied.shape[2:]):
            peak_opening = max(np.abs(history(opening)).max(), 1e-9)
            largest = max(largest, float(np.abs(history(sliding)).max() / peak_opening))
    return largest


def _two_cracks(survey: Survey) -> Comparison | None:
    """Find what `--cracks 2` gives, if one was grown and the other could start before it ends."""
    worst = survey.worst
    other = worst.case.sites.opposite(worst.start) if survey.cracks == 1 else None
    if other and (other.passes < total_passes(worst, survey.loads) or worst.broken):
        return survey.with_two_cracks().least()
    return None


def _site(grown: Grown, loads: Loads) -> CrackSite:
    start = grown.start
    growth = grown.growth
    return CrackSite(
        hole=start.spot.hole,
        s=start.s,
        x=start.spot.x,
        y=start.spot.y,
        initiation_passes=start.passes,
        growth_passes=growth.life / loads.scatter_factor,
        total_passes=total_passes(grown, loads),
        end=growth.end,
        first_inspection_passes=growth.first_inspection_passes,
        inspection_passes=growth.inspection_passes,
    )


def _intensities(grown: Grown) -> Intensities:
    """Collect the solved K of the first crack, across any steps."""
    stages = grown.first_crack
    path = stages[-1].cracks.paths[0]
    solved_at = np.concatenate([stage.curve.lengths + stage.lead for stage in stages])
    lengths, rows = np.unique(solved_at, return_index=True)
    K = np.concatenate([stage.curve.K[:, 0] for stage in stages])[rows]
    return Intensities(
        mouth=path.mouth,
        direction=path.direction,
        ligament=path.ligament,
        target=path.target_name,
        loads=tuple(load.name for load in grown.case.cracked.model.loads),
        lengths=lengths,
        K=K[..., :-1],
        settled=all(stage.curve.settled for stage in stages),
        residual=K[..., -1],
    )


def _links(grown: Grown, loads: Loads) -> tuple[Link, ...]:
    links = []
    passes = 0.0
    for stage in grown.stages[:-1]:
        passes += stage.growth.life / loads.scatter_factor
        if stage.growth.end != "step":
            hole = stage.path.panel.hole_names[stage.path.target]
            links.append(Link(hole, float(stage.growth.length[-1]), passes))
    return tuple(links)


def _crack(name: str, grown: Grown, loads: Loads) -> CrackLife:
    """Describe the crack from one site, as if it were the only one of its case."""
    site = _site(grown, loads)
    growth = grown.growth
    last = grown.stages[-1]
    first = growth.first_inspection_passes
    interval = growth.inspection_passes
    lines = [(slit.start.point, slit.end.point) for slit in last.cracks.slits]
    lines += [(path.mouth, complex(path.at(length))) for path, length in last.cracks.tips]
    return CrackLife(
        case=name,
        method=grown.start.rating.name,
        hole=site.hole,
        s=site.s,
        initiation_passes=site.initiation_passes,
        growth_passes=site.growth_passes,
        total_passes=site.total_passes,
        initiation_hours=loads.in_hours(site.initiation_passes),
        growth_hours=loads.in_hours(site.growth_passes),
        total_hours=loads.in_hours(site.total_passes),
        end=growth.end,
        final_length=float(growth.length[-1]),
        critical_length=growth.critical_length,
        mode_ii=_mode_ii(grown),
        cracks=len(last.cracks.paths),
        first_inspection_passes=first,
        first_inspection_hours=None if first is None else loads.in_hours(first),
        inspection_passes=interval,
        inspection_hours=None if interval is None else loads.in_hours(interval),
        inspection_hole=None if first is None else site.hole,
        life_gain=grown.tested_gain,
        tested_gain=grown.tested_gain,
        unretarded=None,
        two_cracks=None,
        links=_links(grown, loads),
        target=last.path.target_name,
        growth=growth,
        sites=(site,),
        curve=_intensities(grown),
        lines=np.array(lines),
        handover=handover(grown.first_crack, grown.case.loading),
    )


def _life(name: str, survey: Survey) -> CrackLife:
    """Describe a case: its crack with the shortest total life, and its least inspections."""
    loads = survey.loads
    worst = _crack(name, survey.worst, loads)
    soonest = worst if survey.soonest is survey.worst else _crack(name, survey.soonest, loads)
    least = survey.least()
    return replace(
        worst,
        first_inspection_passes=least.first_inspection_passes,
        first_inspection_hours=least.first_inspection_hours,
        inspection_passes=least.inspection_passes,
        inspection_hours=least.inspection_hours,
        inspection_hole=soonest.inspection_hole,
        inspection_crack=None if soonest is worst else soonest,
        tested_gain=soonest.tested_gain,
        unretarded=survey.least(retarded=False)
        if survey.worst.case.law.options.retardation
        else None,
        two_cracks=_two_cracks(survey),
        sites=tuple(_site(grown, loads) for grown in survey.computed),
        open_sites=tuple(_site(grown, loads) for grown in survey.credited),
    )
