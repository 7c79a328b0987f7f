"""The straight path of a crack from an edge, and the cracks that a panel has at one moment."""

from typing import NamedTuple

import numpy as np
import shapely

from planefatigue.base.arrays import Array, xy
from planefatigue.base.cores import cached_property
from planefatigue.model.geometry.panel import Panel

# Share of the ligament that is followed: K is unbounded at its end, where growth is fast.
REACH = 0.97
_GRAZING_GAP = 0.02  # an edge counts as reached if the gap is below this share of the length
_MIN_HOLE_SINE = 0.5  # of the angle at which a broken ligament may meet its hole
_MIN_STEP_SINE = 0.25  # of the angle at which a crack is followed across a step
_PAST_STEP = 0.03  # K is next solved when the tip is this share of its length beyond a step


class Anchor(NamedTuple):
    """A point on one of the panel's contours, at an arc length."""

    contour: int
    arc: float
    point: complex


class Slit(NamedTuple):
    """A ligament that has broken, from edge to edge."""

    start: Anchor
    end: Anchor

    @property
    def line(self) -> shapely.LineString:
        """The slit in plan."""
        return shapely.LineString(xy(np.array([self.start.point, self.end.point])))


class Crossing(NamedTuple):
    """The place where a straight line crosses the step of a pad.

    `distance` is measured from the line's start, in mm. `sine` is that of the angle of crossing.
    """

    distance: float
    anchor: Anchor
    sine: float


def step_crossings(panel: Panel, start: complex, end: complex) -> list[Crossing]:
    """List the crossings of a straight line with the panel's steps, in order from its start."""
    line = shapely.LineString(xy(np.array([start, end])))
    direction = (end - start) / abs(end - start)
    crossings = []
    for i, step in enumerate(panel.steps, len(panel.holes)):
        points = shapely.get_coordinates(line & step.contour.line) @ [1, 1j]
        for point in points.tolist():
            arc = step.contour.locate(np.array([point]))
            frame = step.contour.at(arc)
            anchor = Anchor(i, float(arc[0]), complex(frame.point[0]))
            sine = abs((frame.tangent[0] / direction).imag)
            crossings.append(Crossing(abs(point - start), anchor, float(sine)))
    return sorted(crossings, key=lambda crossing: crossing.distance)


class CrackPath:
    """The straight path of a crack, from a point on a hole or a cut-out and normal to that edge.

    The path ends at the first edge or step that it meets or passes very closely, after `ligament`
    mm. `edge` is an index into the panel's edges. `target` is an index into the panel's contours
    followed by the `slits`.

    A path that has `crossed` a step begins just beyond it, at `first_length`. All lengths are still
    measured from the mouth.
    """

    def __init__(
        self,
        panel: Panel,
        edge: int,
        s: float,
        slits: tuple[Slit, ...] = (),
        crossed: Crossing | None = None,
    ) -> None:
        self.panel = panel
        self.edge = edge
        self.s = s
        self.slits = slits
        self.crossed = crossed
        contours = panel.contours
        edge_contour = panel.edges[edge].contour
        arc = edge_contour.arc_of(np.array([s]))
        frame = edge_contour.at(arc)
        self.mouth = complex(frame.point[0])
        self.direction = complex(frame.outward[0])
        self.anchor = Anchor(edge, float(arc[0]), self.mouth)
        if edge >= len(panel.holes):
            arc = panel.boundary.locate(frame.point)
            self.anchor = Anchor(len(contours) - 1, float(arc[0]), self.mouth)
        self._edges = [contour.line for contour in contours] + [slit.line for slit in slits]
        start = 2 * contours[self.anchor.contour].sag + 1e-6
        self._ray_start = crossed.distance * (1 + 1e-6) if crossed else start
        ray_ends = self.at(np.array([self._ray_start, panel.contour.perimeter]))
        ray = shapely.LineString(xy(ray_ends))
        mouth = shapely.Point(xy(np.array(self.mouth)))
        hits = shapely.distance(mouth, shapely.intersection(ray, self._edges))
        self.target = int(np.nanargmin(hits))
        self.ligament = float(hits[self.target])
        self._first_hit = self.ligament
        self.first_length = 0.0
        if crossed:
            clear_of_step = crossed.distance * (1 + _PAST_STEP / crossed.sine)
            self.first_length = min(clear_of_step, (crossed.distance + self.ligament) / 2)
        first_probe = min(5 * start, self.ligament / 2)
        probes = np.geomspace(first_probe, REACH * self.ligament, 100)
        probes = np.union1d(probes, np.geomspace(0.02, 1, 400) * probes[-1])
        probes = probes[probes >= first_probe]
        gaps = self._gaps(probes)
        grazes = (gaps.min(axis=1) < _GRAZING_GAP * probes) & (probes >= self.first_length)
        if grazes.any():
            k = int(grazes.argmax())
            self.target = int(gaps[k].argmin())
            self.ligament = float(probes[k] / REACH)
        self._probes = probes
        self._gap = gaps.min(axis=1)
        at, near = np.nonzero((gaps[1:-1] < gaps[:-2]) & (gaps[1:-1] < gaps[2:]))
        # The edges that the path passes: the length at which it does, the gap, and the contour.
        self.passed = [
            (float(probes[k]), float(gaps[k, i]), i)
            for k, i in zip((at + 1).tolist(), near.tolist(), strict=True)
            if gaps[k, i] < probes[k] < self.ligament
        ]

    def at(self, length: Array | float) -> Array:
        """Return the position of the tip at these lengths."""
        return self.mouth + self.direction * np.asarray(length)

    def clearance(self, length: float) -> float:
        """Measure the distance from the tip to the nearest edge or step."""
        return float(self._gaps(np.array([length])).min())

    def rough_clearance(self, length: Array) -> Array:
        """Interpolate the distance from the tip to the nearest edge or step, at many lengths."""
        return np.interp(length, np.append(0, self._probes), np.append(0, self._gap))

    def _gaps(self, length: Array) -> Array:
        return shapely.distance(shapely.points(xy(self.at(length)))[:, None], self._edges)

    @property
    def ends_at_step(self) -> bool:
        """Whether the target is the step of a pad."""
        return 0 <= self.target - len(self.panel.holes) < len(self.panel.steps)

    @cached_property
    def beyond_step(self) -> "CrackPath | None":
        """The path on the far side of the step at which this one ends.

        It is None if the path ends at an edge, or runs along the step and does not cross it.
        """
        if not self.ends_at_step:
            return None
        reach = self.ligament * (1 + _PAST_STEP / _MIN_STEP_SINE)
        for crossing in step_crossings(self.panel, self.mouth, complex(self.at(reach))):
            if crossing.distance > self._ray_start:
                comes_first = crossing.distance < self._first_hit * (1 + 1e-6)
                if comes_first and crossing.sine >= _MIN_STEP_SINE:
                    return CrackPath(self.panel, self.edge, self.s, self.slits, crossing)
                break
        return None

    @cached_property
    def target_name(self) -> str:
        """The name of the edge at which the path ends, for messages."""
        panel = self.panel
        end = shapely.Point(xy(self.at(self.ligament)))
        if self.target < len(panel.holes):
            return f"hole {panel.hole_names[self.target]}"
        if self.ends_at_step:
            return f"the step of pad {panel.steps[self.target - len(panel.holes)].name}"
        if 0 <= (k := self.target - len(panel.holes) - len(panel.steps)) < len(panel.uprights):
            return f"upright {panel.uprights[k].name}"
        if self.target >= len(panel.contours):
            return "a ligament that has broken"
        names = [f"the {panel.outline_name}", *(f"cut-out {cut.name}" for cut in panel.cuts)]
        lines = [panel.contour.line, *(cut.contour.line for cut in panel.cuts)]
        return names[int(shapely.distance(end, lines).argmin())]

    @cached_property
    def broken(self) -> Slit | None:
        """The whole ligament as a slit, if the path ends in a hole.

        A crack that would meet the hole at a shallow angle is turned towards the hole.
        """
        if self.target >= len(self.panel.holes):
            return None
        hole = self.panel.contours[self.target]
        end = self.at(np.array([self.ligament]))
        arc = np.append(hole.locate(end), np.linspace(0, hole.perimeter, 360, endpoint=False))
        frame = hole.at(arc)
        way = frame.point - self.mouth
        square = -(way * frame.outward.conj()).real > _MIN_HOLE_SINE * np.abs(way)
        k = int(np.where(square, np.abs(frame.point - end), np.inf).argmin())
        inner = shapely.LineString(xy(self.mouth + way[k] * np.array([0.01, 0.99])))
        blocked = shapely.intersects(inner, self._edges)
        first_step = len(self.panel.holes)
        blocked[first_step : first_step + len(self.panel.steps)] = False
        crossings = step_crossings(self.panel, self.mouth, complex(frame.point[k]))
        if not square[k] or blocked.any() or any(x.sine < _MIN_STEP_SINE for x in crossings):
            return None
        return Slit(self.anchor, Anchor(self.target, float(arc[k]), complex(frame.point[k])))


class Cracks(NamedTuple):
    """The cracks that grow, each with its path and length, and the ligaments that have broken."""

    paths: tuple[CrackPath, ...]
    lengths: tuple[float, ...]
    slits: tuple[Slit, ...] = ()

    @property
    def tips(self) -> list[tuple[CrackPath, float]]:
        """Each path with its length."""
        return list(zip(self.paths, self.lengths, strict=True))

    @property
    def joined(self) -> set[int]:
        """The contours that the cracks have opened."""
        ends = [end for slit in self.slits for end in slit]
        return {anchor.contour for anchor in (*ends, *(path.anchor for path in self.paths))}

    @property
    def shortest(self) -> float:
        """The length of the shortest crack, by which growth is measured."""
        return min(self.lengths)

    @property
    def last_step(self) -> float:
        """The shortest crack's length when a tip last crossed a step, or zero."""
        since = [length - path.crossed.distance for path, length in self.tips if path.crossed]
        return max(self.shortest - min(since, default=np.inf), 0.0)

    def limit(self, share: float) -> float:
        """Find the shortest crack's length when one crack has crossed this share of its path."""
        return self.shortest + min(share * path.ligament - length for path, length in self.tips)

    def grown(self, shortest: float) -> "Cracks":
        """Lengthen all cracks by the same amount, so that the shortest has this length."""
        return self._replace(lengths=tuple(c - self.shortest + shortest for c in self.lengths))
