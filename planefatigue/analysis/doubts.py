"""The warnings of a result: every way in which its number may not mean what it seems to."""

from collections.abc import Iterator

from planefatigue.analysis.results import Life
from planefatigue.base.errors import listed
from planefatigue.fatigue.method import Method
from planefatigue.fatigue.stresses import Stresses
from planefatigue.model.loads import Loads

_MESH_STRESS, _MESH_DAMAGE = 0.01, 0.05  # changes on the finer mesh that are worth a warning


def of_point(
    method: Method, point: Stresses, damage: float, first_pass: float | None, allowed: float
) -> Iterator[str]:
    """Doubts about the damage at one point."""
    if damage == 0 and point.varies:
        yield f"the unlimited life rests on {method.limit}. Do not size a part on it."
    if first_pass is not None and first_pass - damage > 0.05 * allowed:
        yield (
            f"the first pass alone does damage {first_pass:.3g}, against {damage:.3g} once "
            "settled. "
            "The life leaves that out unless it exceeds the allowed damage."
        )
    yield from method.doubts(point, damage)


def of_yield(method: Method, peaks: dict[str, float]) -> Iterator[str]:
    """Doubts about an elastic method where the stress, by place, passes yield."""
    strength = method.material.yield_strength
    if (
        method.elastic
        and strength
        and (places := [p for p, peak in peaks.items() if peak > strength])
    ):
        yield (
            f"the elastic stress reaches {max(peaks.values()):.0f} MPa, past the yield strength of "
            f"{strength:g} MPa, at {listed(places, 6)}. This method leaves plasticity out."
        )


def of_life(life: Life, loads: Loads) -> Iterator[str]:
    """All doubts about one case and method."""
    spot, method = life.hot_spot, life._method
    peaks = {edge.hole: max(edge.max_stress.max(), -edge.min_stress.min()) for edge in life.edges}
    found = [
        *of_yield(method, peaks),
        *of_point(
            method, spot._stresses, spot.damage, spot.damage_first_pass, loads.allowed_damage
        ),
    ]
    check = life.mesh_check
    if check and check.damage_change is None:
        found.append(
            f"a finer mesh finds damage {check.damage:.3g} where this one finds none. Use a finer "
            "mesh."
        )
    elif check and (
        abs(check.stress_change) > _MESH_STRESS or abs(check.damage_change or 0) > _MESH_DAMAGE
    ):
        found.append(
            f"on a finer mesh the hot spot's stress changes by {check.stress_change:+.1%} and its "
            f"damage by {check.damage_change:+.1%}. Use a finer mesh."
        )
    return (f"Case '{life.case}', {life.method}: {text}" for text in found)
