"""The hot spots once more, on a finer mesh that scikit-fem solves from the weak forms."""

from dataclasses import replace

from planefatigue.analysis.judged import BayResult
from planefatigue.analysis.life.edge_search import search_edges
from planefatigue.analysis.life.rating import Rating
from planefatigue.analysis.life.results import Life, MeshCheck
from planefatigue.analysis.problem import Problem
from planefatigue.analysis.work import Analysis, Meshes
from planefatigue.base import limits
from planefatigue.base.errors import in_bay
from planefatigue.base.remarks import Remark
from planefatigue.fem.membrane.solvers import by_forms

_NOTABLE_STRESS = 0.01  # a change on the finer mesh that is worth a warning
_NOTABLE_DAMAGE = 0.05


def with_mesh_check(problem: Problem, bay: BayResult) -> BayResult:
    """Check the life that governs, and those asked for, on a mesh that is finer where they are.

    That is round the critical edges; or everywhere, if a hot spot is off them.
    """
    lives = list(bay.results)
    governing = next(k for k, life in enumerate(lives) if life is bay.governing)
    checked = [k for k, life in enumerate(lives) if life.asked or k == governing]
    focus = None
    if all(lives[k].hot_spot.s is not None for k in checked):
        focus = frozenset(problem.panel.edge_names.index(lives[k].critical_hole) for k in checked)
    finer = Analysis(replace(problem, density=problem.density.finer(focus)), Meshes(by_forms))
    with in_bay(problem.panel.bay_name):
        try:
            for k in checked:
                lives[k] = _checked(lives[k], finer.ratings[k])
        except limits.TooLarge as error:
            text = f"the mesh check was skipped, since its mesh is too large: {error}"
            remarks = (*lives[governing].remarks, Remark("mesh-unchecked", text))
            lives[governing] = replace(lives[governing], remarks=remarks)
    return replace(bay, results=tuple(lives))


def _checked(life: Life, finer: Rating) -> Life:
    """Search the critical edge again, or else the whole web."""
    before = life.hot_spot
    influence = finer.on(before.face)
    if before.s is None:
        after = finer.life(field=True).hot_spot
        stress = after.peak_stress
    else:
        edge = influence.solved.panel.edge_names.index(before.hole)
        (after,), _ = search_edges(influence, finer.method, [edge], curves=False)
        # Two peaks may be near equal in damage and not in stress, so one point is compared.
        stress = float(abs(influence.at_spot(before).extremes).max())
    from_none = None if after.damage else 0.0
    check = MeshCheck(
        elements=len(influence.solved.solution.mesh.elements),
        stress=stress,
        damage=after.damage,
        stress_change=stress / before.peak_stress - 1 if before.peak_stress else 0.0,
        damage_change=after.damage / before.damage - 1 if before.damage else from_none,
    )
    remarks = list(life.remarks)
    if check.damage_change is None:
        remarks.append(
            Remark(
                "coarse-mesh",
                f"a finer mesh finds damage {check.damage:.3g} where this one finds none. Use a "
                "finer mesh.",
            )
        )
    elif abs(check.stress_change) > _NOTABLE_STRESS or abs(check.damage_change) > _NOTABLE_DAMAGE:
        remarks.append(
            Remark(
                "coarse-mesh",
                f"on a finer mesh the hot spot's stress changes by {check.stress_change:+.1%} and "
                f"its damage by {check.damage_change:+.1%}. Use a finer mesh.",
            )
        )
    return replace(life, mesh_check=check, remarks=tuple(remarks))
