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
        at_one = np.abs(fitting.forces[:, acting]).max()
        share = fitting.zone.area / frame.nastran.area.area
        how = (
            f"The web's fatigue and collapse leave out {fitting.radius:g} mm round "
            f"{len(fitting.unrated)} of its grid points, or up to {share:.1%} of the web, and the "
            "rise of stress towards them."
            if len(fitting.unrated)
            else "That load is rated as the model spreads it along a line."
        )
        yield Remark(
            "fitting",
            f"At {fitting.name}, near {place(complex(fitting.points.mean()))}, a load enters the "
            f"web at {fitting.source}. It is largest in {subcases[k].title}, with Fx = "
            f"{fx[k]:z,.0f} N, Fy = {fy[k]:z,.0f} N and Mz = {moment[k] / 1000:z,.0f} N m. One "
            f"grid point takes up to {at_one:,.0f} N. {how} Check that joint in a detailed model.",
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
