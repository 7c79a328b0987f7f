"""The hot spots once more, on a finer mesh that scikit-fem solves from the weak forms."""

from collections.abc import Mapping
from dataclasses import replace

from planefatigue.analysis.life.edge_search import search_edges
from planefatigue.analysis.life.rating import Rating
from planefatigue.analysis.life.results import Life, MeshCheck
from planefatigue.analysis.problem import Problem
from planefatigue.analysis.work import Analysis, Meshes
from planefatigue.fem.membrane.solvers import by_forms

_NOTABLE_STRESS = 0.01  # a change on the finer mesh that is worth a warning
_NOTABLE_DAMAGE = 0.05


def with_mesh_checks(problem: Problem, lives: Mapping[int, Life]) -> dict[int, Life]:
    """Check lives, given by the index of their rating, on a mesh that is finer where they are.

    That is round the critical edges; or everywhere, if a hot spot is off them.
    """
    focus = None
    if all(life.hot_spot.s is not None for life in lives.values()):
        focus = frozenset(problem.panel.edge_names.index(x.critical_hole) for x in lives.values())
    finer = Analysis(replace(problem, density=problem.density.finer(focus)), Meshes(by_forms))
    return {k: _checked(life, finer.ratings[k]) for k, life in lives.items()}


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
    warnings = list(life.warnings)
    if check.damage_change is None:
        warnings.append(
            f"a finer mesh finds damage {check.damage:.3g} where this one finds none. Use a finer "
            "mesh."
        )
    elif abs(check.stress_change) > _NOTABLE_STRESS or abs(check.damage_change) > _NOTABLE_DAMAGE:
        warnings.append(
            f"on a finer mesh the hot spot's stress changes by {check.stress_change:+.1%} and its "
            f"damage by {check.damage_change:+.1%}. Use a finer mesh."
        )
    return replace(life, mesh_check=check, warnings=tuple(warnings))
