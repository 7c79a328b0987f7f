"""Where the loads of a frame's global model may not suit a design of that frame."""

from collections.abc import Iterator

import numpy as np
import shapely

from planefatigue.analysis.life.results import HotSpot
from planefatigue.base.arrays import xy
from planefatigue.base.remarks import Remark
from planefatigue.model.frames.whole import WholeFrame
from planefatigue.model.geometry.contours import place

_NEAR_FORCE = 1.5  # element sizes from a point force


def force_remarks(frame: WholeFrame, hot_spot: HotSpot) -> Iterator[Remark]:
    """Name the edges that are close to a large point force, and a hot spot off them that is."""
    forces = frame.nastran.point_forces
    if not forces:
        return
    points = shapely.points(xy(np.array([force.point for force in forces])))
    spacing = np.array([force.spacing for force in forces])
    places = [(edge.name, edge.label, *edge.core) for edge in frame.edges]
    places.sort(key=lambda named: named[0] != hot_spot.hole)
    if hot_spot.site == "outline":
        at_outline = shapely.Point(hot_spot.x, hot_spot.y)
        places.insert(0, (hot_spot.hole, "the shortest life", at_outline, 0.0))
    for name, label, core, radius in places:
        elements_away = (shapely.distance(points, core) - radius) / spacing
        if elements_away.min() < _NEAR_FORCE:
            force = forces[int(elements_away.argmin())]
            yield Remark(
                "point-force",
                f"The model puts a large force on grid point {force.grid} at "
                f"{place(force.point)}, close to {label}. It is spread over about one "
                "element, so the stress there is uncertain. Check how the force truly enters.",
                name,
            )
