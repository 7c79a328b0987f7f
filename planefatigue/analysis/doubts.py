"""The warnings of a result: every way in which its number may not mean what it seems to."""

import math
from collections.abc import Iterable, Iterator

from planefatigue.analysis.faceted import facet_warnings
from planefatigue.analysis.results import Life
from planefatigue.analysis.stressed import StressedPanel
from planefatigue.analysis.target import Target
from planefatigue.base.errors import listed
from planefatigue.fatigue.method import Method
from planefatigue.fatigue.stresses import Stresses
from planefatigue.fem.web import concave, singular_corners
from planefatigue.model.contours import place
from planefatigue.model.loads import Loads
from planefatigue.model.options import IMPLIED_RULES, Options
from planefatigue.model.panel import Panel

_CREDIBLE_GAIN = 10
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
            "settled. The life leaves that out unless it exceeds the allowed damage."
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


def of_target(target: Target, given: Iterable[str], there: Iterable[str]) -> Iterator[str]:
    """Doubts about a load factor: those of the life `there` that the life as `given` lacks."""
    if target.load_factor is None or target.life_passes is None:
        yield "no load factor from 0.0001 to 10,000 gives the target life."
        return
    if abs(target.life_passes / target.target_passes - 1) > 0.01:
        yield f"the life jumps past the target at a load factor of {target.load_factor:.4g}."
    known = set(given)
    yield from (
        f"at the target's load factor of {target.load_factor:.4g}, {text}"
        for text in there
        if text not in known
    )


def of_options(options: Options, methods: Iterable[Method]) -> Iterator[str]:
    """Choices that were made, and that no method took up."""
    used = {name for method in methods for name in method.choices()}
    implied = {key for _, key, rule in IMPLIED_RULES if getattr(options, key) == rule}
    for name in options.model_dump(exclude_defaults=True):
        if name not in used | implied:
            yield f"The option {name} has no effect on the methods that were run."


def of_panel(stressed: StressedPanel) -> Iterator[str]:
    """Doubts that hold for every case and method."""
    yield from facet_warnings(stressed.panel)
    if concave(stressed.panel):
        yield (
            "The outline bends inwards. It carries the running loads there as everywhere, so it "
            "does not raise the stress as a free cut-out would. Such a cut-out needs its own check."
        )
    corners, reach = singular_corners(stressed.panel)
    if len(corners):
        yield (
            f"The outline has a sharp re-entrant corner at {listed(map(place, corners), 4)}, where "
            f"the stress has no finite value. The life leaves out the points within {reach:.3g} "
            "mm, and the rise towards them. Round it with outline_radius to have it rated."
        )
    if stressed.treated and stressed.treated.curve == "no hardening":
        yield (
            f"'{stressed.material.name}' has no stress-strain curve, so the holes are treated "
            "with no hardening. Add [tensile] or [cyclic] to a material file."
        )


def of_life(life: Life, panel: Panel, loads: Loads) -> Iterator[str]:
    """All doubts about one case and method."""
    yield from (f"Case '{life.case}', {life.method}: {t}" for t in unlabelled(life, panel, loads))


def unlabelled(life: Life, panel: Panel, loads: Loads) -> Iterator[str]:
    """The same, without the names of the case and the method."""
    spot, method = life.hot_spot, life._method
    peaks = {edge.hole: max(edge.max_stress.max(), -edge.min_stress.min()) for edge in life.edges}
    if spot.s is None:
        peaks[f"the {spot.site}"] = max(spot.max_stress, -spot.min_stress)
    # Treated holes have yielded on purpose, and have their own check.
    checked = {hole.name for hole in panel.holes if hole.treated}
    if panel.pinned or spot.hole in checked:
        checked.add(f"the {spot.site}")
    found = [
        *of_yield(method, {at: peak for at, peak in peaks.items() if at not in checked}),
        *of_point(
            method, spot._stresses, spot.damage, spot.damage_first_pass, loads.allowed_damage
        ),
    ]
    if (plain := life.untreated) and plain.gain and plain.gain > _CREDIBLE_GAIN:
        gain = f"{plain.gain:,.0f} times the life" if plain.gain < math.inf else "an unlimited life"
        found.append(
            f"the treatment is credited with {gain}; untreated, the life is "
            f"{plain.life_passes:,.0f} passes. Tests of cold-worked holes suggest a gain of 3 to "
            "10. Take no more credit without a test."
        )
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
    yield from life._doubts
    yield from found
