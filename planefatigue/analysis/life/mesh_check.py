"""The hot spots once more, on a finer mesh that scikit-fem solves from the weak forms."""

from dataclasses import replace

import numpy as np

from planefatigue.analysis.influence.elastic import Influence, SolvedPanel
from planefatigue.analysis.influence.solve import solve_panel
from planefatigue.analysis.life.assess import assess
from planefatigue.analysis.life.edge_search import search_edges
from planefatigue.analysis.life.results import Life, MeshCheck
from planefatigue.analysis.life.warnings import mesh_warnings
from planefatigue.fatigue.method import Method
from planefatigue.fem.membrane.solution import by_forms
from planefatigue.fem.meshing.density import Density
from planefatigue.model.loads.sequence import Case, Loads
from planefatigue.model.options import Options


def finer_panel(
    solved: SolvedPanel, lives: list[Life], density: Density, options: Options
) -> SolvedPanel:
    """The panel, finer round the critical edges; or everywhere, if a hot spot is off them."""
    panel, on_edges = solved.panel, all(life.hot_spot.s is not None for life in lives)
    focus = frozenset(panel.edge_names.index(life.critical_hole) for life in lives)
    finer = density.finer(focus if on_edges else None)
    return solve_panel(panel, solved.material, finer, options, solved.solution.loads, by_forms)


def checked(life: Life, finer: Influence, method: Method, loads: Loads, case: Case) -> Life:
    """A life with its mesh check. The critical edge is searched again, or else the whole web."""
    before, s = life.hot_spot.peak_stress, life.hot_spot.s
    if s is None:
        spot = assess(finer, loads, case, {life.method: method}, True)[0].hot_spot
        after = spot.peak_stress
    else:
        i = finer.solved.panel.edge_names.index(life.critical_hole)
        points = {i: finer.solved.edge_points[i]}
        (spot,), _ = search_edges(finer, points, finer.at_edges(points), method)
        # Two peaks may be near equal in damage and not in stress, so one point is compared.
        after = float(abs(finer.at_edges({i: np.array([s])}).extremes).max())
    from_none = None if spot.damage else 0.0
    check = MeshCheck(
        elements=len(finer.solved.solution.mesh.elements),
        stress=after,
        damage=spot.damage,
        stress_change=after / before - 1 if before else 0.0,
        damage_change=spot.damage / life.damage - 1 if life.damage else from_none,
    )
    return replace(life, mesh_check=check, warnings=(*life.warnings, *mesh_warnings(check)))
