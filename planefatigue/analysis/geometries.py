"""The one place that tells a panel from a frame, for the callers that take either."""

from planefatigue.analysis.frames.results import FrameResult
from planefatigue.analysis.frames.run import run_frame
from planefatigue.analysis.frames.work import FrameAnalysis, FrameProblem
from planefatigue.analysis.problem import Problem
from planefatigue.analysis.result import Result
from planefatigue.analysis.run import run
from planefatigue.analysis.work import Analysis
from planefatigue.base.errors import InputError
from planefatigue.model.frames.whole import WholeFrame
from planefatigue.model.geometry.design import Geometry
from planefatigue.model.loads.sequence import Loads
from planefatigue.model.material import Material
from planefatigue.model.options import Settings

AnyProblem = Problem | FrameProblem
AnyResult = Result | FrameResult


def problem_of(
    geometry: Geometry, loads: Loads, material: Material, settings: Settings
) -> AnyProblem:
    """Bind a panel or a frame to its loads, its material and the settings."""
    if isinstance(geometry, WholeFrame):
        return FrameProblem.of(geometry, loads, material, settings)
    return Problem.of(geometry, loads, material, settings)


def run_problem(
    problem: AnyProblem,
    *,
    field: bool | None = False,
    check_mesh: bool = True,
    target_life: float | None = None,
) -> AnyResult:
    """Assess a panel or a frame on new meshes, and add all that its report needs."""
    if isinstance(problem, Problem):
        return run(Analysis(problem, field=field), check_mesh=check_mesh, target_life=target_life)
    if target_life is not None:
        raise InputError(
            "--target-life is not for a frame. Give --required-passes: the fatigue margin of "
            "each bay then has the same load factor."
        )
    return run_frame(FrameAnalysis(problem), check_mesh=check_mesh, field=bool(field))
