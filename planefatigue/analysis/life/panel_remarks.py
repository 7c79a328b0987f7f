"""Remarks about what a plane model cannot rate in a panel, whatever its loads."""

from collections.abc import Iterator

import numpy as np

from planefatigue.analysis.influence.elastic import SolvedPanel
from planefatigue.base.errors import listed
from planefatigue.base.remarks import Remark
from planefatigue.fem.meshing.web import singular_corners
from planefatigue.model.geometry.contours import place
from planefatigue.model.geometry.panel import Panel


def _sharp_pad_remarks(panel: Panel) -> Iterator[Remark]:
    """Name the sharp corners of pads that are inside the web."""
    for edge in panel.steps:
        corners = np.array(edge.singular if edge.contour.closed else edge.singular[1:-1])
        if len(corners):
            points = listed(map(place, edge.contour.at(corners).point), 4)
            yield Remark(
                "sharp-pad-corner",
                f"Pad '{edge.name}' has a sharp corner at {points}, where the stress has no finite "
                f"value. The step is not rated within {edge.reaches.max():.3g} mm of it. Give the "
                "pad a corner_radius to have it rated.",
                edge.name,
            )


def facet_remarks(panel: Panel) -> Iterator[Remark]:
    """Name the holes with facets, and the outline if it has facets where it bends inwards."""
    faceted = [f"hole '{hole.name}'" for hole in panel.holes if len(hole.contour.facets[0])]
    if (panel.contour.facets[1] < 0).sum() > 2:
        faceted.append("the outline")
    if faceted:
        yield Remark(
            "facets",
            f"There are facets (short straight sides in place of a curve) on {listed(faceted, 6)}. "
            "Facets that turn by about 1 degree or less are rated as a smooth curve. Larger ones "
            "are rated as drawn, so the life can differ greatly from that of the curve. If a "
            "curve is meant, give it as a circle, an ellipse or arcs.",
        )


def panel_remarks(solved: SolvedPanel) -> Iterator[Remark]:
    """Give the remarks that hold for every case and method."""
    yield from facet_remarks(solved.panel)
    if solved.panel.concave:
        yield Remark(
            "notched-outline",
            "The outline bends inwards. It carries the running loads there as everywhere, so it "
            "does not raise the stress as a free cut-out would. Model such a notch as a "
            "[[cutout]].",
        )
    corners, reach = singular_corners(solved.panel)
    if len(corners):
        yield Remark(
            "sharp-corner",
            f"The outline has a sharp re-entrant corner at {listed(map(place, corners), 4)}, where "
            f"the stress has no finite value. The life leaves out the points within {reach:.3g} "
            f"mm, and the rise towards them. {solved.panel.corner_mend}",
        )
    yield from _sharp_pad_remarks(solved.panel)
    for pad in solved.panel.stepped:
        if not pad.is_given("face"):
            yield Remark(
                "pad-face",
                f"Pad '{pad.name}' has no face, so it is taken as symmetric. On one face it would "
                "bend the web, with up to 1.5 times the stress. Give its face: both, front or "
                "back.",
                pad.name,
            )
    for bar in solved.panel.stiffeners:
        if bar.E and abs(bar.E / solved.material.E - 1) > 0.1:
            yield Remark(
                "stiffener-material",
                f"The life of stiffener '{bar.name}' is that of the web's material, though its E "
                "is that of another metal. Check it with `point` and its own material.",
                bar.name,
            )
    yield from solved.remarks
