"""The main job: from a panel and its loads to damage round every hole edge."""

from collections.abc import Iterable
from dataclasses import replace

from planefatigue.analysis import doubts
from planefatigue.analysis.cycles import damage_by_flight
from planefatigue.analysis.edge_search import search_edges
from planefatigue.analysis.methods import set_up
from planefatigue.analysis.results import HotSpot, Life, MeshCheck, Result
from planefatigue.analysis.stressed import StressedPanel
from planefatigue.analysis.target import Target, check_target, find_target
from planefatigue.base.arrays import Array
from planefatigue.base.errors import announce
from planefatigue.fatigue.method import Method
from planefatigue.fem.sizing import Density
from planefatigue.model.loads import Case, Loads
from planefatigue.model.material import Material
from planefatigue.model.options import Options
from planefatigue.model.panel import Panel
from planefatigue.readers.material import as_material
from planefatigue.readers.text import PathLike


def analyze(
    panel: Panel,
    loads: Loads,
    *,
    methods: str | Iterable[str] | None = None,
    material: Material | PathLike | None = None,
    options: Options | None = None,
    mesh: str = "normal",
    max_size: float | None = None,
    check_mesh: bool = True,
    target_life: float | None = None,
) -> Result:
    """The life of a panel in every case of the loads, by each method.

    `material` replaces the panel's. `mesh` is "coarse", "normal" or "fine", and `max_size` caps
    the element size in mm. `check_mesh` solves again on a finer mesh, to show the change.
    `target_life`, in passes, asks for the load factor that gives that life.
    Warnings are in the result, and are also raised as `FatigueWarning`.
    """
    material = as_material(material or panel.material)
    ready, density = set_up(methods, material, options), Density.named(mesh, max_size)
    check_target(target_life)
    stressed = StressedPanel.solve(panel, material, density)
    finer = StressedPanel.solve(panel, material, density.finer()) if check_mesh else None
    lives = []
    for case in loads.cases:
        states = loads.states(case)
        for life in assess(stressed, loads, case, states, ready):
            if finer:
                life = replace(life, mesh_check=_check(life, finer, states))
            if loads.flights:
                by_state = life._method.by_state(life.hot_spot._stresses)
                life = replace(life, damage_by_flight=damage_by_flight(by_state, loads.flights))
            if target_life:
                life = replace(life, target=_target(life, stressed, loads, case, target_life))
            lives.append(life)
    warnings = [
        *panel.provenance.joined(loads.provenance).warnings,
        *doubts.of_options(options or Options(), ready.values()),
    ]
    warnings += [text for life in lives for text in doubts.of_life(life, loads)]
    announce(warnings)
    return Result(
        panel=panel,
        material=material,
        loads=loads,
        options=options or Options(),
        mesh=mesh,
        max_size=max_size,
        results=tuple(lives),
        warnings=tuple(warnings),
        _stressed=stressed,
    )


def assess(
    stressed: StressedPanel, loads: Loads, case: Case, states: Array, methods: dict[str, Method]
) -> list[Life]:
    """One case, whose loads are `states`, by each method."""
    points = stressed.edge_points
    stresses = stressed.on_edges(points, states)
    lives = []
    for name, method in methods.items():
        spots, edges = search_edges(stressed, points, stresses, states, method)
        worst = max(
            spots,
            key=lambda spot: (-loads.life(spot.damage, spot.damage_first_pass), spot.severity),
        )
        passes = loads.life(worst.damage, worst.damage_first_pass)
        lives.append(
            Life(
                case=case.name,
                method=name,
                life_passes=passes,
                life_hours=loads.in_hours(passes),
                hot_spot=worst,
                holes=tuple(spots),
                edges=tuple(edges),
                choices=method.choices(),
                _method=method,
            )
        )
    return lives


def _target(life: Life, stressed: StressedPanel, loads: Loads, case: Case, passes: float) -> Target:
    """The whole panel is searched at each factor, since the hot spot can move."""
    states = loads.states(case)

    def at(factor: float) -> Life:
        return assess(stressed, loads, case, factor * states, {life.method: life._method})[0]

    target = find_target(lambda factor: at(factor).life_passes, passes)
    return (
        target._replace(critical_hole=at(target.load_factor).critical_hole)
        if target.load_factor
        else target
    )


def _check(life: Life, finer: StressedPanel, states: Array) -> MeshCheck:
    """Search the critical hole again, on the finer mesh."""
    i = finer.panel.hole_names.index(life.critical_hole)
    points = {i: finer.edge_points[i]}
    (spot,), _ = search_edges(finer, points, finer.on_edges(points, states), states, life._method)
    # Two peaks may be near equal in damage and not in stress, so the stress is the same point's.
    assert life.hot_spot.s is not None
    same = finer.on_edges({i: points[i][:1] * 0 + life.hot_spot.s}, states)
    before, after = _peak(life.hot_spot), float(abs(same.extremes).max())
    return MeshCheck(
        elements=len(finer.solution.mesh.elements),
        stress=after,
        damage=spot.damage,
        stress_change=after / before - 1 if before else 0.0,
        damage_change=spot.damage / life.damage - 1
        if life.damage
        else None
        if spot.damage
        else 0.0,
    )


def _peak(spot: HotSpot) -> float:
    return max(spot.max_stress, -spot.min_stress)
