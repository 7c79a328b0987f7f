"""The whole job: judge every bay, check the mesh where the life is shortest, and keep the worst."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from planefatigue.analysis.frames.model_check import ModelCheck
from planefatigue.analysis.judge import judge
from planefatigue.analysis.judged import BayResult, shortest_bay, worst
from planefatigue.analysis.life.target import check_target
from planefatigue.analysis.mesh_check import with_mesh_check
from planefatigue.analysis.point.remarks import option_remarks
from planefatigue.analysis.result import Result
from planefatigue.analysis.structure import Bays, Structure
from planefatigue.analysis.work import Analysis
from planefatigue.base import progress
from planefatigue.base.errors import InputError
from planefatigue.base.notebook import ByName
from planefatigue.base.remarks import Remark

_NEAR_IN_LIFE = 30  # times the shortest life: twice the stress, at a slope of 5


def run(
    structure: Structure,
    *,
    field: bool | None = False,
    check_mesh: bool = True,
    target_life: float | None = None,
) -> Result:
    """Judge a panel or a frame on new meshes, with all that its report needs."""
    check_target(target_life)
    if target_life and len(structure.geometry.panels) > 1:
        raise InputError(
            "--target-life is not for a frame. Give --required-passes: the fatigue margin of "
            "each bay then has the same load factor."
        )
    bays = judge_all(structure, Bays(structure).analyses(field), check_mesh, target_life)
    return result_of(structure, bays, structure.model_check())


def judge_all(
    structure: Structure,
    analyses: Iterable[Analysis],
    check_mesh: bool = True,
    target_life: float | None = None,
) -> list[BayResult]:
    """Judge the analysis of each bay. Only the one with the shortest life keeps nodal values."""
    bays: list[BayResult] = []
    shortest = 0
    for k, analysis in enumerate(analyses):
        with progress.step("Bays", k, len(structure.geometry.panels)):
            bays.append(judge(analysis, target_life))
        if k == 0:
            problem = analysis.problem
        elif bays[k].governing.severity > bays[shortest].governing.severity:
            bays[shortest] = _without_nodal_values(bays[shortest])
            shortest = k
            problem = analysis.problem
        else:
            bays[k] = _without_nodal_values(bays[k])
    if check_mesh:
        bays[shortest] = with_mesh_check(problem, bays[shortest])
    return bays


def _without_nodal_values(bay: BayResult) -> BayResult:
    lives = (replace(x, fields=None, damage_map=None, worst_state=None) for x in bay.results)
    return replace(bay, results=tuple(lives))


def result_of(
    structure: Structure, bays: Sequence[BayResult], model_check: ModelCheck | None
) -> Result:
    """Keep the worst of a structure's bays, with its inputs and all its remarks."""
    whole = worst(bays, structure.geometry.edge_names)
    remarks = [*structure.input_remarks(model_check), *design_remarks(structure, bays)]
    return Result(
        results=whole.results,
        findings=whole.findings,
        panel=structure.geometry,
        material=structure.material,
        loads=structure.loads,
        options=structure.settings.options,
        mesh=structure.settings.mesh,
        max_size=structure.settings.max_size,
        method_named_by=structure.method_named_by,
        bays=ByName(bays),
        model_check=model_check,
        remarks=tuple(dict.fromkeys(remarks)),
    )


def design_remarks(structure: Structure, bays: Sequence[BayResult]) -> Iterator[Remark]:
    """Give the remarks that can bear on a design's verdict, those of the worst bay first.

    The remarks about a bay's lives stay with that bay alone if its life is far from governing.
    """
    shortest = shortest_bay(bays)
    life = shortest.governing
    yield from structure.loading.remarks(structure.geometry, life.hot_spot)
    used = (name for bay in bays for other in bay.results if other.counts for name in other.choices)
    yield from option_remarks(structure.settings.options, used)
    if life.hot_spot.site == "outline":
        yield Remark(
            "plain-web",
            "The shortest life is that of the plain web, with no allowance for fasteners. If it "
            "has any, add the worst as a hole.",
            bay=life.bay,
        )
    for bay in sorted(bays, key=lambda bay: bay.rank):
        yield from bay.check_remarks
        near = bay.governing.life_passes < _NEAR_IN_LIFE * life.life_passes and not bay.panel.plain
        fails = any(margin.fails for margin in bay.margins if margin.check == "fatigue")
        if bay is shortest or near or fails:
            yield from bay.life_remarks
