"""The pieces of one DXF entity, placed by the matrix of the blocks that hold it."""

import cmath
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy.interpolate import make_interp_spline

from planefatigue.base import limits
from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError
from planefatigue.base.remarks import Remark
from planefatigue.model.geometry.arcs import follow, nurbs
from planefatigue.model.geometry.contours import STRAIGHT
from planefatigue.readers.drawings.pieces import EdgePiece, Oval

_TILT = 1e-4  # radians out of the x-y plane
_CONTROL_POINT = 16  # the flag of a vertex that steers a smoothed polyline, and is not on it


@dataclass
class Tracer:
    """Turns an entity into pieces. It keeps the z levels and the remarks that it meets."""

    matrix: Any
    layer: str
    tolerance: float
    levels: list[float] = field(default_factory=list)
    remarks: list[Remark] = field(default_factory=list)

    def pieces(self, entity: Any) -> list[EdgePiece]:
        """Convert an entity to pieces in world coordinates."""
        dxf = entity.dxf
        match entity.dxftype():
            case "LINE":
                return [self._piece(self._points([dxf.start, dxf.end]), [0.0])]
            case "CIRCLE":
                return self._arc(entity.ocs(), dxf.center, abs(dxf.radius), 0.0, math.tau)
            case "ARC":
                span = dxf.end_angle - dxf.start_angle
                if span != 0:
                    span = span % 360 or 360
                angles = math.radians(dxf.start_angle), math.radians(span)
                return self._arc(entity.ocs(), dxf.center, dxf.radius, *angles)
            case "ELLIPSE":
                span = (dxf.end_param - dxf.start_param) % math.tau
                span = span if span > 1e-5 else math.tau
                axes = dxf.major_axis, entity.minor_axis
                return self._conic(dxf.center, *axes, dxf.start_param, span)
            case "SPLINE":
                return [self._spline(entity)]
            case "LWPOLYLINE":
                corners = [((x, y, dxf.elevation), b) for x, y, b in entity.get_points("xyb")]
                return list(self._polyline(entity, corners, entity.closed))
            case "POLYLINE" if entity.is_2d_polyline or entity.is_3d_polyline:
                return list(self._old_polyline(entity))
        raise InputError(
            "it cannot be read. Explode it to lines and arcs, or choose other layers with "
            "layers = [...]."
        )

    def _piece(self, points: Any, sweeps: Any, stands_for: Oval | str | None = None) -> EdgePiece:
        return EdgePiece(np.array(points, complex), np.array(sweeps, float), self.layer, stands_for)

    def _points(self, vertices: Iterable[Any]) -> Array:
        """Convert vertices to world points, x + iy. Refuse them if they are not at one z level."""
        x, y, z = np.array([v.xyz for v in self.matrix.transform_vertices(vertices)]).T
        if not np.all(np.abs([x, y, z]) < limits.MAGNITUDE):
            raise InputError("it has a coordinate that is not finite. Export the drawing again.")
        if np.ptp(z) > _TILT * math.hypot(np.ptp(x), np.ptp(y)):
            raise InputError("it is not in the x-y plane. Export a flat view of the web.")
        self.levels.append(float(z[0]))
        return x + 1j * y

    def _arc(
        self, ocs: Any, centre: Any, radius: float, first: float, span: float
    ) -> list[EdgePiece]:
        axes = ocs.to_wcs((radius, 0, 0)), ocs.to_wcs((0, radius, 0))
        return self._conic(ocs.to_wcs(centre), *axes, first, span)

    def _conic(self, centre: Any, u: Any, v: Any, first: float, span: float) -> list[EdgePiece]:
        """Trace the curve centre + u cos t + v sin t. Unequal scales make a circle an ellipse."""
        middle = self._points([centre, centre + u, centre + v])[0]
        u, v = (complex(*self.matrix.transform_direction(axis).vec2) for axis in (u, v))
        p = (u - 1j * v) / 2
        q = (u + 1j * v) / 2

        def curve(t: Array) -> tuple[Array, Array, Array]:
            ahead = p * np.exp(1j * t)
            back = q * np.exp(-1j * t)
            return middle + ahead + back, 1j * (ahead - back), -ahead - back

        major = abs(p) + abs(q)
        minor = abs(abs(p) - abs(q))
        if not math.isfinite(first + span):
            raise InputError("it has an angle that is not finite. Export the drawing again.")
        if minor >= (1 - 1e-9) * major:
            count = 2 if span > 3.5 else 1
            points = curve(first + span * np.arange(count + 1) / count)[0]
            sweep = math.copysign(span / count, abs(p) - abs(q))
            return [self._piece(points[i : i + 2], [sweep]) for i in range(count)]
        axis = cmath.rect(major, (cmath.phase(p) + cmath.phase(q)) / 2)
        arcs = follow(curve, first + np.linspace(0, span, 5), self.tolerance)
        return [self._piece(*arcs, Oval(complex(middle), axis, minor / major))]

    def _old_polyline(self, entity: Any) -> Iterator[EdgePiece]:
        vertices = [v.dxf for v in entity.vertices if not v.dxf.flags & _CONTROL_POINT]
        if entity.is_3d_polyline:
            corners = [(v.location, 0.0) for v in vertices]
        else:
            level = entity.dxf.elevation[2]
            corners = [(v.location.replace(z=level), v.bulge) for v in vertices]
        return self._polyline(entity, corners, entity.is_closed)

    def _polyline(self, entity: Any, corners: list[Any], closed: bool) -> Iterator[EdgePiece]:
        if entity.has_width:
            self.remarks.append(
                Remark(
                    "line-width", "has a line width. The middle of the line is taken as the edge."
                )
            )
        if not corners:
            return
        ocs = entity.ocs()
        if closed:
            corners = [*corners, corners[0]]
        points = self._points(ocs.to_wcs(corner) for corner, _ in corners)
        for i, ((a, bulge), (b, _)) in enumerate(zip(corners, corners[1:], strict=False)):
            sweep = 4 * math.atan(bulge)
            start = complex(a[0], a[1])
            end = complex(b[0], b[1])
            if abs(sweep) < STRAIGHT or start == end:
                yield self._piece(points[i : i + 2], [0.0])
                continue
            centre = (start + end) / 2 + 0.5j * (end - start) / math.tan(sweep / 2)
            radius, first = cmath.polar((start if sweep > 0 else end) - centre)
            arcs = self._arc(ocs, (centre.real, centre.imag, a[2]), radius, first, abs(sweep))
            arcs = arcs if sweep > 0 else [arc.reversed() for arc in arcs[::-1]]
            arcs[0].points[0], arcs[-1].points[-1] = points[i : i + 2]  # a far centre is inexact
            yield from arcs

    def _spline(self, entity: Any) -> EdgePiece:
        by_fit_points = not entity.control_point_count()
        if by_fit_points:
            self.remarks.append(
                Remark(
                    "fit-points",
                    "has fit points only, and CAD programs differ in the curve that they draw "
                    "through these. Export it with control points.",
                )
            )
        if by_fit_points and entity.closed:  # ezdxf would leave it open
            through = np.array(entity.fit_points)
            through = through[np.linalg.norm(through - np.roll(through, -1, 0), axis=1) > 0]
            through = np.vstack([through, through[:1]])
            along = np.append(0, np.cumsum(np.linalg.norm(np.diff(through, axis=0), axis=1)))
            knots, controls, degree = make_interp_spline(along, through, bc_type="periodic").tck
            weights = ()
        else:
            tool = entity.construction_tool()
            knots = tool.knots()
            controls = tool.control_points
            degree = tool.degree
            weights = tool.weights()
        points = self._points(controls)
        curve = nurbs(np.array(knots), points, np.array(weights or np.ones(len(points))), degree)
        return self._piece(*follow(*curve, self.tolerance), "spline")
