"""The warnings of a result: every way in which its number may not mean what it seems to."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace

from planefatigue.analysis.influence.elastic import SolvedPanel
from planefatigue.analysis.life.bay_warnings import edge_warnings, sharp_pad_warnings
from planefatigue.analysis.life.faceted import facet_warnings
from planefatigue.analysis.life.results import Life, MeshCheck
from planefatigue.analysis.life.target import Target
from planefatigue.base.errors import listed
from planefatigue.fatigue.method import Method
from planefatigue.fatigue.scatter import survival_warnings
from planefatigue.fatigue.stresses.histories import Stresses
from planefatigue.fem.meshing.web import concave, singular_corners
from planefatigue.model.geometry.contours import place
from planefatigue.model.loads.sequence import Loads
from planefatigue.model.options import IMPLIED_RULES, Options

_CREDIBLE_GAIN = 10
_MESH_STRESS, _MESH_DAMAGE = 0.01, 0.05  # changes on the finer mesh that are worth a warning


def point_warnings(
    method: Method, point: Stresses, damage: float, first_pass: float | None, allowed: float
) -> Iterator[str]:
    """Warnings about the damage at one point."""
    if damage == 0 and point.varies:
        yield f"the unlimited life rests on {method.limit}. Do not size a part on it."
    if first_pass is not None and first_pass - damage > 0.05 * allowed:
        yield (
            f"the first pass alone does damage {first_pass:.3g}, against {damage:.3g} once "
            "settled. The life leaves that out unless it exceeds the allowed damage."
        )
    yield from method.warnings(point, damage)
    yield from survival_warnings(method.scatter, method.options.survival)


def yield_warnings(method: Method, peaks: dict[str, float]) -> Iterator[str]:
    """Warnings about an elastic method where the stress, by place, passes yield."""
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


def target_warnings(target: Target, given: Iterable[str], there: Iterable[str]) -> Iterator[str]:
    """Warnings about a load factor: those of the life `there` that the life as `given` lacks."""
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


def option_warnings(options: Options, used: Iterable[str]) -> Iterator[str]:
    """Choices that were made, and that no method took up."""
    implied = {key for _, key, rule in IMPLIED_RULES if getattr(options, key) == rule}
    for name in options.model_dump(exclude_defaults=True):
        if name not in {*used, *implied}:
            yield f"The option {name} has no effect on the methods that were run."


def panel_warnings(solved: SolvedPanel) -> Iterator[str]:
    """Warnings that hold for every case and method."""
    yield from facet_warnings(solved.panel)
    if concave(solved.panel):
        yield (
            "The outline bends inwards. It carries the running loads there as everywhere, so it "
            "does not raise the stress as a free cut-out would. Model such a notch as a [[cutout]]."
        )
    corners, reach = singular_corners(solved.panel)
    if len(corners):
        yield (
            f"The outline has a sharp re-entrant corner at {listed(map(place, corners), 4)}, where "
            f"the stress has no finite value. The life leaves out the points within {reach:.3g} "
            "mm, and the rise towards them. Round it with outline_radius to have it rated."
        )
    yield from sharp_pad_warnings(solved.panel)
    yield from solved.warnings


def labelled(life: Life) -> list[str]:
    """A life's warnings, with the names of its case and method."""
    return [f"Case '{life.case}', {life.method}: {text}" for text in life.warnings]


def warned(life: Life, method: Method, solved: SolvedPanel, loads: Loads) -> Life:
    """A life from `assess`, with the warnings about its answer added."""
    spot = life.hot_spot
    method = method.suited_to(spot.stresses)
    # Where the solver has followed the yield, it makes its own check.
    peaks = {
        edge.hole: max(edge.max_stress.max(), -edge.min_stress.min())
        for i, edge in enumerate(life.edges)
        if i not in solved.yielded
    }
    if spot.s is None and spot.hole in peaks and not spot.stresses.plastic:
        peaks[f"the {spot.site}"] = spot.peak_stress
    found = [
        *edge_warnings(life, solved.panel),
        *yield_warnings(method, peaks),
        *point_warnings(
            method, spot.stresses, spot.damage, spot.damage_first_pass, loads.allowed_damage
        ),
    ]
    if (plain := life.untreated) and plain.gain and plain.gain > _CREDIBLE_GAIN:
        gain = f"{plain.gain:,.0f} times the life" if plain.gain < math.inf else "an unlimited life"
        found.append(
            f"the treatment is credited with {gain}; untreated, the life is "
            f"{plain.life_passes:,.0f} passes. Tests of cold-worked holes suggest a gain of 3 to "
            "10. Take no more credit without a test."
        )
    return replace(life, warnings=(*life.warnings, *found))


def mesh_warnings(check: MeshCheck) -> list[str]:
    """The warning that a finer mesh gives another answer."""
    found = []
    if check.damage_change is None:
        found.append(
            f"a finer mesh finds damage {check.damage:.3g} where this one finds none. Use a finer "
            "mesh."
        )
    elif abs(check.stress_change) > _MESH_STRESS or abs(check.damage_change or 0) > _MESH_DAMAGE:
        found.append(
            f"on a finer mesh the hot spot's stress changes by {check.stress_change:+.1%} and its "
            f"damage by {check.damage_change:+.1%}. Use a finer mesh."
        )
    return found
