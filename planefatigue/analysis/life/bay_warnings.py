"""Warnings about what a plane model cannot rate at cut-outs and pads."""

from collections.abc import Iterator

import numpy as np

from planefatigue.analysis.life.results import Life
from planefatigue.base.errors import listed
from planefatigue.model.geometry.contours import place
from planefatigue.model.geometry.panel import Panel

PLAIN_WEB = "the panel has no hole, cut-out or step, so this is the life of the plain web."
_FILLET = 1.6  # a stress concentration that the fillet of a step may well have
_NOTABLE = 0.03  # of the worst damage: about half of the worst stress


def sharp_pad_warnings(panel: Panel) -> Iterator[str]:
    """Name the sharp corners of pads that are inside the web."""
    for edge in panel.steps:
        corners = np.array(edge.singular if edge.contour.closed else edge.singular[1:-1])
        if len(corners):
            points = listed(map(place, edge.contour.at(corners).point), 4)
            yield (
                f"Pad '{edge.name}' has a sharp corner at {points}, where the stress has no finite "
                f"value. The step is not rated within {edge.reaches.max():.3g} mm of it. Give the "
                "pad a corner_radius to have it rated."
            )


def edge_warnings(life: Life, panel: Panel) -> Iterator[str]:
    """Give the warnings about the edges of one life."""
    for i, found in life.on_all_faces:
        edge = panel.edges[i]
        damage = found.damage
        if edge.site == "cut-out" or (found.face and not edge.contour.closed):
            least = min(damage.max(), _NOTABLE * life.damage)
            for end, before in ((0, 1), (-1, -2)):
                if damage[end] > damage[before] and damage[end] >= least:
                    yield (
                        f"the damage still rises at {place(complex(found.x[end], found.y[end]))}, "
                        f"where the rated part of {edge.label} ends. Its corner with the outline "
                        "is not rated, and may crack sooner. Check that corner in a detailed model."
                    )
        critical = life.critical_hole == edge.name and damage.max() > _NOTABLE * life.damage
        pad = edge.pad
        has_step = pad and pad.face in ("both", found.face)
        no_fillet = pad and has_step and not (pad.step_kt or pad.fillet_radius)
        if critical and no_fillet:
            yield (
                f"{edge.label} is critical, and has no step_kt. A plane model leaves out the "
                "stress concentration of the step's fillet, so the life is too long. Give step_kt "
                "or fillet_radius."
            )
        elif no_fillet:
            peak = found.peak_stress
            if (ratio := life.hot_spot.peak_stress / (peak or 1)) < _FILLET and peak:
                yield (
                    f"{edge.label} has no step_kt. With one of about {max(ratio, 1):.1f}, its "
                    "stress would be that of the hot spot. Give step_kt or fillet_radius."
                )
        if edge.site == "outline":
            yield PLAIN_WEB
