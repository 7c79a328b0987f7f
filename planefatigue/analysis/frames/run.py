"""The whole job for a frame: every bay, the model check, and detail for the bays that govern."""

from dataclasses import replace

from planefatigue.analysis.frames.assessment import JudgedBay, joined, judge_bay
from planefatigue.analysis.frames.model_check import check_model
from planefatigue.analysis.frames.results import BayResult, FrameResult
from planefatigue.analysis.frames.work import FrameAnalysis, in_bay
from planefatigue.analysis.life.warnings import labelled
from planefatigue.analysis.result import Result
from planefatigue.analysis.run import run_assessed
from planefatigue.base import progress
from planefatigue.base.notebook import ByName


def _governing(judged: list[JudgedBay]) -> list[JudgedBay]:
    """Keep the bay with the shortest life, and each that has the least margin of a check."""
    kept = [max(judged, key=lambda one: one.result.governing.severity)]
    least: dict[str, tuple[float, JudgedBay]] = {}
    for one in judged:
        for margin in one.result.margins:
            if margin.check not in least or margin.rank < least[margin.check][0]:
                least[margin.check] = margin.rank, one
    kept += [one for _, one in least.values()]
    return [one for one in judged if any(one is other for other in kept)]


def _with_detail(bay: BayResult, detail: Result) -> BayResult:
    """Give a bay its lives as the mesh check left them, with any new warnings."""
    warnings = [text for life in (*detail.results, detail.governing) for text in labelled(life)]
    skipped = [text for text in detail.warnings if text.startswith("The mesh check")]
    return replace(
        bay,
        results=detail.results,
        second_opinions=detail.second_opinions,
        governing=detail.governing,
        life_warnings=tuple(dict.fromkeys([*bay.life_warnings, *warnings, *skipped])),
    )


def run_frame(
    analysis: FrameAnalysis, *, check_mesh: bool = True, field: bool = False
) -> FrameResult:
    """Assess every bay of a frame, and add all that its report needs."""
    problem = analysis.problem
    frame = problem.panel
    bays: dict[str, BayResult] = {}
    kept: list[JudgedBay] = []
    for k, bay in enumerate(frame.panels):
        with progress.step("Bays", k, len(frame.panels)):
            judged = judge_bay(analysis, k, field)
        bays[bay.name] = judged.result
        kept = _governing([*kept, judged])
    shortest = max(kept, key=lambda one: one.result.governing.severity)
    detailed: dict[str, Result] = {}
    for one in kept:
        name = one.result.name
        with in_bay(frame.panels[name]), progress.step("Detail", len(detailed), len(kept)):
            checked = check_mesh and one is shortest
            detailed[name] = run_assessed(one.analysis, one.assessment, check_mesh=checked)
        bays[name] = _with_detail(one.result, detailed[name])
    model_check = check_model(problem)
    whole = joined(frame, list(bays.values()))
    read = frame.provenance.joined(problem.loads.provenance).warnings
    return FrameResult(
        panel=frame,
        material=problem.material,
        loads=problem.loads,
        options=problem.settings.options,
        mesh=problem.settings.mesh,
        max_size=problem.settings.max_size,
        results=whole.results,
        second_opinions=whole.second_opinions,
        governing=whole.governing,
        method_named_by=problem.method_named_by,
        warnings=(*read, *model_check.warnings(), *whole.warnings),
        treatments=tuple(one for bay in bays.values() for one in bay.treatments),
        margins=whole.margins,
        bays=ByName(bays.values()),
        model_check=model_check,
        detailed=detailed,
    )
