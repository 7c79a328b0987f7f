"""Total life: initiation, and then crack growth from every site that could decide it."""

from dataclasses import replace

import numpy as np

from planefatigue.analysis.cracks.handover import handover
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
from planefatigue.analysis.cracks.warnings import initiation_warnings, path_warnings, start_warnings
from planefatigue.analysis.frames.run import run_frame
from planefatigue.analysis.frames.work import FrameAnalysis
from planefatigue.analysis.geometries import AnyProblem, AnyResult, problem_of
from planefatigue.analysis.life.rating import Rating
from planefatigue.analysis.life.results import Life
from planefatigue.analysis.problem import Problem
from planefatigue.analysis.run import run
from planefatigue.analysis.work import Analysis
from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError, choose_from, listed
from planefatigue.fatigue.growth.laws import GrowthLaw
from planefatigue.model.geometry.design import Geometry
from planefatigue.model.loads.sequence import Loads
from planefatigue.model.material import Material
from planefatigue.model.options import CrackOptions, Settings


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
    warnings = law.warnings()
    if loads.required_hours or loads.required_passes:
        warnings.append(
            "The required life of the loads is not used here: compare it with the total life "
            "yourself. `run` gives the margin of initiation against it."
        )
        loads = loads.replace(required_hours=None, required_passes=None)
    problem = problem_of(panel, loads, material, settings)
    loads = problem.loads
    (method,) = problem.methods.values()
    initiation, analyses = _initiation(problem)
    if method.survival_factor > 1:
        warnings.append("The survival applies to initiation only. The growth is a typical one.")
    warnings += initiation_warnings(initiation)
    if any(analysis.problem.panel.bends for analysis in analyses):
        warnings.append(
            "A pad on one face bends the web. At each length, the crack takes the stress of the "
            "worse face through the whole thickness, which is on the safe side."
        )
    panels = [_Panels(analysis, law) for analysis in analyses]
    lives = []
    for life in initiation.results:
        cases, open_cases = zip(*(one.cases(life.case) for one in panels), strict=True)
        survey = Survey(list(cases), list(filter(None, open_cases)), loads, hole, crack.cracks)
        found = _life(life.case, survey)
        lives.append(found)
        texts = [
            *path_warnings(survey.worst, law, found.mode_ii),
            *start_warnings(found, survey.worst, life, method, loads, hole),
        ]
        if other := found.inspection_crack:
            state = " left open" if other.tested_gain else ""
            where = f"at {other.hole}{state}, which sets the inspection interval"
            more = path_warnings(survey.soonest, law, other.mode_ii)
            texts += [f"{where}, {text}" for text in more if text not in texts]
        warnings += [f"Case '{life.case}': {text}" for text in texts]
    return CrackResult(
        results=tuple(lives),
        initiation=initiation,
        inputs=law.inputs,
        assumed=tuple(law.assumed),
        warnings=(*initiation.warnings, *warnings),
    )


def _initiation(problem: AnyProblem) -> tuple[AnyResult, list[Analysis]]:
    """Find where cracks start. Give the analysis of each panel or bay that they may start in."""
    if isinstance(problem, Problem):
        analysis = Analysis(problem)
        return run(analysis), [analysis]
    frame = FrameAnalysis(problem)
    bays = enumerate(problem.panel.panels)
    return run_frame(frame), [frame.bay(k) for k, bay in bays if bay.holes or bay.cutouts]


class _Panels:
    """One panel or bay that cracks grow in: as it is, and with any treated holes left open."""

    def __init__(self, analysis: Analysis, law: GrowthLaw) -> None:
        self._analysis = analysis
        self._law = law
        density = analysis.problem.density
        self._cracked = CrackedPanel(analysis.solved, density)
        untreated = analysis.solved.untreated
        self._opened = untreated and law.options.detectable and CrackedPanel(untreated, density)

    def cases(self, name: str) -> tuple[CrackCase, CrackCase | None]:
        """Set up one load case, and the same with the holes open if the inspections need that."""
        analysis = self._analysis
        k, life = next((k, x) for k, x in analysis.lives.asked.items() if x.case == name)
        rating = analysis.ratings[k]
        case = _case(analysis.problem, self._cracked, self._law, rating, life)
        untreated = analysis.solved.untreated
        if not (untreated and self._opened):
            return case, None
        rating = replace(rating, faces=(untreated.influence(rating.on(None).path),))
        return case, _case(analysis.problem, self._opened, self._law, rating, rating.life())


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


def _case(
    problem: Problem, cracked: CrackedPanel, law: GrowthLaw, rating: Rating, life: Life
) -> CrackCase:
    sites = Sites(life, rating, problem.loads)
    return CrackCase(cracked, law, rating.on(None), sites, _limit_states(problem, life.case))


def _mode_ii(grown: Grown) -> float:
    """Find the largest ratio of the peak K_II to the peak K_I, with no residual stress."""
    history = grown.case.loading.history
    found = 0.0
    for stage in grown.stages:
        reached = stage.curve.lengths <= stage.cracks.shortest * (1 + 1e-9)
        applied = stage.curve.K[reached]
        applied[..., -1] = 0
        for opening, sliding in applied.reshape(-1, *applied.shape[2:]):
            peak_opening = max(np.abs(history(opening)).max(), 1e-9)
            found = max(found, float(np.abs(history(sliding)).max() / peak_opening))
    return found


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
