"""The warnings of a result: every way in which its number may not mean what it seems to."""

import math
from collections.abc import Iterator
from dataclasses import replace

from planefatigue.analysis.influence.elastic import SolvedPanel
from planefatigue.analysis.life.bay_warnings import edge_warnings, sharp_pad_warnings
from planefatigue.analysis.life.faceted import facet_warnings
from planefatigue.analysis.life.rating import Rating
from planefatigue.analysis.life.results import Life
from planefatigue.analysis.point.warnings import point_warnings, yield_warnings
from planefatigue.base.errors import listed
from planefatigue.fem.meshing.web import singular_corners
from planefatigue.model.geometry.contours import place

_CREDIBLE_GAIN = 3.5


def panel_warnings(solved: SolvedPanel) -> Iterator[str]:
    """Give the warnings that hold for every case and method."""
    yield from facet_warnings(solved.panel)
    if solved.panel.concave:
        yield (
            "The outline bends inwards. It carries the running loads there as everywhere, so it "
            "does not raise the stress as a free cut-out would. Model such a notch as a [[cutout]]."
        )
    corners, reach = singular_corners(solved.panel)
    if len(corners):
        yield (
            f"The outline has a sharp re-entrant corner at {listed(map(place, corners), 4)}, where "
            f"the stress has no finite value. The life leaves out the points within {reach:.3g} "
            f"mm, and the rise towards them. {solved.panel.corner_mend}"
        )
    yield from sharp_pad_warnings(solved.panel)
    for bar in solved.panel.stiffeners:
        if bar.kt and bar.E and abs(bar.E / solved.material.E - 1) > 0.1:
            yield (
                f"The life of stiffener '{bar.name}' is that of the web's material, though its E "
                "is that of another metal. Check it with `point` and its own material."
            )
    yield from solved.warnings


def labelled(life: Life) -> list[str]:
    """List a life's warnings, each with the names of its case and method."""
    basis = ", with the holes open" if life.gains else ""
    return [f"Case '{life.case}', {life.method}{basis}: {text}" for text in life.warnings]


def warned(life: Life, rating: Rating, alone: bool = True) -> Life:
    """Add the warnings about its answer to a life. `alone` says that no second method counts."""
    spot = life.hot_spot
    solved = rating.on(spot.face).solved
    method = rating.method.suited_to(spot.stresses)
    # Where the solver has followed the yield, it makes its own check.
    peaks = {
        edge.hole: edge.peak_stress
        for i, edge in sorted(life.on_all_faces, key=lambda one: one[1].peak_stress)
        if i not in solved.yielded
    }
    if spot.in_web and spot.hole in peaks and not spot.stresses.plastic:
        peaks[f"the {spot.site}"] = spot.peak_stress
    peaks |= {bar.hole: bar.peak_stress for bar in life.stiffeners}
    found = [
        *dict.fromkeys(edge_warnings(life, solved.panel)),
        *yield_warnings(method, peaks),
        *point_warnings(
            method,
            spot.stresses,
            spot.damage,
            spot.damage_first_pass,
            rating.service.allowed_damage,
            alone=alone,
        ),
    ]
    if (plain := life.untreated) and plain.gain and plain.gain > _CREDIBLE_GAIN:
        gain = f"{plain.gain:,.0f} times the life" if plain.gain < math.inf else "an unlimited life"
        found.append(
            f"the computed life credits the treatment with {gain}; untreated, the life is "
            f"{plain.life_passes:,.0f} passes. Published tests of cold work in 7050 give 1.2 to "
            "3.5 times, and no gain where a fastener carries all the load. The verdict takes at "
            "most the hole's tested_gain."
        )
    return replace(life, warnings=(*life.warnings, *found))
