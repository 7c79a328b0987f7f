"""The remarks of a life: every way in which its number may not mean what it seems to."""

import math
from collections.abc import Iterator
from dataclasses import replace

from planefatigue.analysis.life.rating import Rating
from planefatigue.analysis.life.results import Life
from planefatigue.analysis.point.remarks import point_remarks, yield_remarks
from planefatigue.base.remarks import Remark
from planefatigue.model.geometry.contours import place
from planefatigue.model.geometry.panel import Panel

_CREDIBLE_GAIN = 3.5
_NOTABLE_DAMAGE = 0.03  # of the worst damage: about half of the worst stress


def _edge_remarks(life: Life, panel: Panel) -> Iterator[Remark]:
    """Give the remarks about the edges of one life."""
    for i, rated in life.on_all_faces:
        edge = panel.edges[i]
        damage = rated.damage
        if edge.site == "cut-out" or (rated.face and not edge.contour.closed):
            least = min(damage.max(), _NOTABLE_DAMAGE * life.damage)
            for end, before in ((0, 1), (-1, -2)):
                if damage[end] > damage[before] and damage[end] >= least:
                    yield Remark(
                        "unrated-corner",
                        f"the damage still rises at {place(complex(rated.x[end], rated.y[end]))}, "
                        f"where the rated part of {edge.label} ends. Its corner with the outline "
                        "is not rated, and may crack sooner. Check that corner in a detailed "
                        "model.",
                        edge.name,
                    )


def with_remarks(life: Life, rating: Rating, alone: bool = True) -> Life:
    """Add the remarks about its answer to a life. `alone` says that no second method counts."""
    spot = life.hot_spot
    solved = rating.on(spot.face).solved
    method = rating.method.suited_to(spot.stresses)
    # Where the solver has followed the yield, it makes its own check.
    peaks = {
        edge.hole: edge.peak_stress
        for i, edge in sorted(life.on_all_faces, key=lambda pair: pair[1].peak_stress)
        if i not in solved.yielded
    }
    if spot.in_web and spot.hole in peaks and not spot.stresses.plastic:
        peaks[f"the {spot.site}"] = spot.peak_stress
    peaks |= {bar.hole: bar.peak_stress for bar in life.stiffeners}
    remarks = [
        *dict.fromkeys(_edge_remarks(life, solved.panel)),
        *yield_remarks(method, peaks),
        *point_remarks(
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
        remarks.append(
            Remark(
                "large-gain",
                f"the computed life credits the treatment with {gain}; untreated, the life is "
                f"{plain.life_passes:,.0f} passes. Published tests of cold work in 7050 give 1.2 "
                "to 3.5 times, and no gain where a fastener carries all the load. The verdict "
                "takes at most the hole's tested_gain.",
            )
        )
    return replace(life, remarks=(*life.remarks, *remarks))
