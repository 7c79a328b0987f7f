"""Where a frame's global model may not suit a design of that frame."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from planefatigue.base.arrays import xy
from planefatigue.base.remarks import Remark
from planefatigue.model.frames.whole import WholeFrame
from planefatigue.model.geometry.contours import place

_NEAR_FITTING = 1.5  # radii of its zone


def fitting_remarks(frame: WholeFrame, acting: Sequence[int]) -> Iterator[Remark]:
    """Give one item for each fitting, with its largest loads in the `acting` subcases."""
    subcases = [frame.subcases[k] for k in acting]
    for fitting in frame.nastran.fittings:
        fx, fy, moment, size = fitting.resultants[:, acting]
        k = int(size.argmax())
        yield Remark(
            "fitting",
            f"At {fitting.name}, {fitting.source} loads the web near "
            f"{place(complex(fitting.points.mean()))}: most in {subcases[k].title}, with Fx = "
            f"{fx[k]:z,.0f} N, Fy = {fy[k]:z,.0f} N and Mz = {moment[k] / 1000:z,.0f} N m. Fatigue "
            f"and collapse leave out {fitting.radius:g} mm round each of its grid points, and the "
            "rise of stress towards them. Check that joint in a detailed model.",
            fitting.name,
        )


def edge_remarks(frame: WholeFrame) -> Iterator[Remark]:
    """Name the edges that are close to a fitting."""
    for fitting in frame.nastran.fittings:
        points = shapely.points(xy(fitting.points))
        for edge in (edge for edge in frame.edges if edge.site != "outline"):
            core, margin = edge.core
            if np.min(shapely.distance(points, core)) - margin < _NEAR_FITTING * fitting.radius:
                yield Remark(
                    "point-force",
                    f"The load of {fitting.name} enters close to {edge.label}, so the stress there "
                    "is uncertain. Check how that load truly enters.",
                    edge.name,
                )
