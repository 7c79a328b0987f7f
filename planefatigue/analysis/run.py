"""The whole job: judge every bay, settle the mesh where it matters, and keep the worst."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial

from planefatigue.analysis.frames.model_check import ModelCheck
from planefatigue.analysis.judge import judge, traced, with_nodal_values
from planefatigue.analysis.judged import BayResult, shortest_bay, worst
from planefatigue.analysis.known import Known
from planefatigue.analysis.life.target import check_target
from planefatigue.analysis.margins.frame_buckling import Piece
from planefatigue.analysis.mesh_check import buckled_together, settled
from planefatigue.analysis.result import Result
from planefatigue.analysis.structure import Bays, Structure
from planefatigue.analysis.verdict.codes import classified, closes
from planefatigue.analysis.verdict.design import design_remarks
from planefatigue.analysis.verdict.inputs import input_remarks
from planefatigue.analysis.work import Analysis
from planefatigue.base.cores import alongside
from planefatigue.base.errors import InputError
from planefatigue.base.notebook import ByName
from planefatigue.base.remarks import Remark
from planefatigue.model.geometry.parts import Accepted


def run(
    structure: Structure,
    *,
    field: bool | None = False,
    check_mesh: bool | None = True,
    target_life: float | None = None,
) -> Result:
    """Judge a panel or a frame on new meshes, with all that its report needs.

    `check_mesh` is as for `judge_all`.
    """
    check_target(target_life)
    if target_life and len(structure.geometry.panels) > 1:
        raise InputError(
            "--target-life is not for a frame. Give --required-passes: the fatigue margin of "
            "each bay then has the same load factor."
        )
    bays = Bays(structure)
    alone, pieces = _each_alone(bays, field, check_mesh, target_life)
    with alongside(structure.model_check) as model_check:
        together = buckled_together(alone, pieces, bays.shares.whole(), check_mesh is not False)
        return result_of(structure, together, model_check())


def judge_all(
    bays: Bays,
    field: bool | None = False,
    check_mesh: bool | None = True,
    target_life: float | None = None,
) -> list[BayResult]:
    """Judge each bay. Only the one with the shortest life keeps its nodal values.

    Unless `check_mesh` is False, a bay's mesh is refined until it settles if the mesh could decide
    its verdict. With True, that of the bay with the shortest life is too.
    """
    alone, pieces = _each_alone(bays, field, check_mesh, target_life)
    return buckled_together(alone, pieces, bays.shares.whole(), check_mesh is not False)


def _each_alone(
    bays: Bays, field: bool | None, check_mesh: bool | None, target_life: float | None
) -> tuple[list[BayResult], list[Piece]]:
    """Judge each bay with its buckling on its own, and give its plate too."""
    in_detail = partial(judge, target_life=target_life)

    def finished(analysis: Analysis, bay: BayResult, is_shortest: bool) -> BayResult:
        if check_mesh is False or bay.governing.mesh_check:
            return bay
        return settled(analysis, bay, in_detail, life=is_shortest and bool(check_mesh))

    def judged(known: Known, k: int) -> tuple[Analysis, BayResult]:
        analysis = bays.for_report(k, field, known)
        return analysis, finished(analysis, traced(analysis, target_life), False)

    by_index: dict[int, BayResult] = {}
    plates: dict[int, Piece] = {}
    shortest = None
    for k, analysis, bay in bays.each_judged(judged):
        by_index[k] = _without_nodal_values(bay)
        plates[k] = Piece(analysis.problem, analysis.finest_plate)
        if not shortest or (bay.governing.severity, -k) > shortest[0]:
            shortest = (bay.governing.severity, -k), k, analysis, bay
    assert shortest
    _, best, analysis, bay = shortest
    results = [by_index[k] for k in sorted(by_index)]
    pieces = [plates[k] for k in sorted(plates)]
    bay = bay if bay.governing.fields else with_nodal_values(analysis, bay)
    results[best] = finished(analysis, bay, True) if check_mesh else bay
    detailed = {best}
    # A finer mesh can give a longer life, and another bay then has the shortest.
    while (best := _shortest(results)) not in detailed:
        analysis = bays.for_report(best, field)
        results[best] = finished(analysis, in_detail(analysis), True)
        detailed.add(best)
    return results, pieces


def _shortest(bays: Sequence[BayResult]) -> int:
    """Give the index of the bay that has the shortest life."""
    return [bay.name for bay in bays].index(shortest_bay(bays).name)


def _without_nodal_values(bay: BayResult) -> BayResult:
    lives = (replace(x, fields=None, damage_map=None, worst_state=None) for x in bay.results)
    return replace(bay, results=tuple(lives))


def result_of(
    structure: Structure,
    bays: Sequence[BayResult],
    model_check: ModelCheck | None,
    more: Iterable[Remark] = (),
) -> Result:
    """Keep the worst of a structure's bays, with its inputs, its remarks and any `more`."""
    whole = worst(bays, structure.geometry.edge_names)
    remarks = [*input_remarks(structure, model_check), *design_remarks(structure, bays)]
    remarks = list(dict.fromkeys([*classified(more, structure.geometry.accepted), *remarks]))
    remarks += _unused_acceptances(structure.geometry.accepted, remarks)
    bays = [
        replace(bay, remarks=tuple(x for x in remarks if x.bay in (None, bay.name))) for bay in bays
    ]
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
        remarks=tuple(remarks),
    )


def _unused_acceptances(entries: Sequence[Accepted], remarks: Sequence[Remark]) -> list[Remark]:
    """Name the entries that close nothing while items are open, as a misspelt one would."""
    if not any(remark.status == "open" for remark in remarks):
        return []
    return [
        Remark(
            "unused-acceptance",
            f"The [[accepted]] entry '{entry.code}' closes no item. Check its code and its place.",
            entry.code,
        )
        for entry in entries
        if not any(closes(entry, remark) for remark in remarks)
    ]
