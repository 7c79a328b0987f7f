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
from planefatigue.fem.meshing.web import concave, singular_corners
from planefatigue.model.geometry.contours import place

_CREDIBLE_GAIN = 10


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


def warned(life: Life, rating: Rating) -> Life:
    """Add the warnings about its answer to a life that this rating found."""
    spot = life.hot_spot
    solved = rating.influence.solved
    method = rating.method.suited_to(spot.stresses)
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
            method,
            spot.stresses,
            spot.damage,
            spot.damage_first_pass,
            rating.service.allowed_damage,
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
