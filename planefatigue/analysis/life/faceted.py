"""Warnings about edges that are drawn as many short sides."""

from collections.abc import Iterator

from planefatigue.base.errors import listed
from planefatigue.model.geometry.panel import Panel


def facet_warnings(panel: Panel) -> Iterator[str]:
    """Name the holes with facets, and the outline if it has facets where it bends inwards."""
    faceted = [f"hole '{hole.name}'" for hole in panel.holes if len(hole.contour.facets[0])]
    if (panel.contour.facets[1] < 0).sum() > 2:
        faceted.append("the outline")
    if faceted:
        yield (
            f"There are facets (short straight sides in place of a curve) on {listed(faceted, 6)}. "
            "Facets that turn by about 1 degree or less are rated as a smooth curve. Larger ones "
            "are rated as drawn, so the life can differ greatly from that of the curve. If a "
            "curve is meant, give it as a circle, an ellipse or arcs."
        )
