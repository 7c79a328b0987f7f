"""The whole job: judge every bay, settle the mesh where it matters, and keep the worst."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from planefatigue.analysis.each_bay import each_alone
from planefatigue.analysis.frames.model_check import ModelCheck
from planefatigue.analysis.judged import BayResult, worst
from planefatigue.analysis.life.target import check_target
from planefatigue.analysis.mesh_check import buckled_together
from planefatigue.analysis.result import Result
from planefatigue.analysis.structure import Bays, Spread, Structure, on_cores
from planefatigue.analysis.verdict.codes import classified, closes
from planefatigue.analysis.verdict.design import design_remarks
from planefatigue.analysis.verdict.inputs import input_remarks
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
    spread: Spread = on_cores,
) -> Result:
    """Judge a panel or a frame on new meshes, with all that its report needs.

    `check_mesh` is as for `judge_all`, and `spread` as for `Bays`.
    """
    check_target(target_life)
    if target_life and len(structure.geometry.panels) > 1:
        raise InputError(
            "--target-life is not for a frame. Give --required-passes: the fatigue margin of "
            "each bay then has the same load factor."
        )
    bays = Bays(structure, spread=spread)
    alone, pieces = each_alone(bays, field, check_mesh, target_life)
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
    alone, pieces = each_alone(bays, field, check_mesh, target_life)
    return buckled_together(alone, pieces, bays.shares.whole(), check_mesh is not False)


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
