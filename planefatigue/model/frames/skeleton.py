"""The lines of a frame in short segments, along which its bays are joined.

Segments are shorter near holes, cut-outs, steps and fittings, where the load changes quickly. A
segment is halved until it is short enough, so most variants of a frame have the same.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from planefatigue.base.arrays import Array, xy
from planefatigue.base.errors import InputError
from planefatigue.model.frames.bay import Bay, Rim
from planefatigue.model.frames.layout import BayLayout, Layout, Line
from planefatigue.model.geometry.contours import place
from planefatigue.model.geometry.framing import SLIGHT_BEND

_LENGTH_PER_WIDTH = 0.43  # the longest segment, over the width of the narrower of its bays
_LENGTH_PER_GAP = 0.73  # the same, over its distance from a hole, a cut-out or a step
_LENGTH_PER_PERIMETER = 0.041  # what is added to that, over the perimeter of that edge
_LENGTH_PER_RADIUS = 0.5  # the same at a fitting, over the radius of its zone
_LENGTH_PER_GRID = 0.5  # the same beside a hole, on the outline, over the model's element size
_MOST_SEGMENTS = 40  # that a long line is divided into for its length alone, before halving
_SNAP_TO_CORNER = 0.26  # of a segment: it is split at a corner that is this near to its middle
_SAME_POINT = 1e-6  # of a line's length: two points this near each other are one
_ALIGNED_COSINE = np.cos(np.radians(30))  # bars that meet within this angle count as one


class Segments(NamedTuple):
    """The segments of one line: the distances along it of their `ends` and their `middles`.

    A segment is not `joined` if a cut-out has removed the web there.
    """

    ends: tuple[float, ...]
    middles: tuple[float, ...]
    joined: tuple[bool, ...]


class Links(NamedTuple):
    """The numbers of the skeleton's unknowns at a bay's rim.

    Each segment has three: for its start, its end and its middle. Each bar end has one.
    """

    of_segments: Array
    of_bar_ends: Array


def _middle(line: Line, start: float, end: float) -> float:
    """Choose where to halve a segment: at a corner of the line, if one is near its middle."""
    middle = (start + end) / 2
    offsets = np.abs(line.arcs - middle) / (end - start)
    nearest = int(np.flatnonzero(offsets < offsets.min() + 0.01)[0])
    return float(line.arcs[nearest]) if offsets[nearest] < _SNAP_TO_CORNER else middle


def _stops(line: Line, bays: Sequence[Bay]) -> list[float]:
    """List the ends of a line, and the places where a cut-out, a step or an upright meets it."""
    length = float(line.arcs[-1])
    opened = [edge.contour for bay in bays for edge in (*bay.cuts, *bay.steps)]
    opened += [upright for bay in bays for upright in bay.upright_lines]
    ends = [z for x in opened if not x.closed for z in x.at(np.array([0, x.perimeter])).point]
    stops = [0.0, length]
    for point in ends:
        arc = float(line.locate(np.array(point)))
        on_line = abs(line.at(arc) - point) < _SAME_POINT * length
        if on_line and np.abs(np.array(stops) - arc).min() > _SAME_POINT * length:
            stops.append(arc)
    return sorted(stops)


def segments_of(line: Line, bays: Sequence[Bay], grids: Array) -> Segments:
    """Divide a line into segments that suit the bays beside it, and the model's `grids` on it.

    The traction on the outline is known, so there a hole needs none much finer than the grids.
    """
    width = min(bay.width for bay in bays)
    longest = max(_LENGTH_PER_WIDTH * width, line.arcs[-1] / _MOST_SEGMENTS)
    shortest = _LENGTH_PER_GRID * np.median(np.abs(np.diff(grids))) if len(bays) == 1 else 0.0
    edges = [edge for bay in bays for edge in bay.edges if edge.site != "outline"]
    near = []
    for edge in edges:
        size = _LENGTH_PER_PERIMETER * edge.contour.perimeter
        near.append((*edge.core, max(size, shortest) if edge.site == "edge" else size))
    for centre, radius in (zone for bay in bays for zone in bay.framing.zones):
        near.append((shapely.Point(centre.real, centre.imag), 0.0, _LENGTH_PER_RADIUS * radius))
    cores = np.array([core for core, _, _ in near], object)
    margins, least = np.array([sizes for _, *sizes in near]).reshape(-1, 2).T
    removed = [cutout.contour.polygon for bay in bays for cutout in bay.cutouts]
    segments: list[tuple[float, float, bool]] = []

    def divide(start: float, end: float) -> None:
        middle = _middle(line, start, end)
        points = line.at(np.array([start, (start + end) / 2, end]))
        joined = not shapely.contains_xy(removed, points[1].real, points[1].imag).any()
        apart = np.maximum(shapely.distance(shapely.LineString(xy(points)), cores) - margins, 0)
        if joined and end - start > (_LENGTH_PER_GAP * apart + least).min(initial=longest):
            divide(start, middle)
            divide(middle, end)
        else:
            segments.append((end, middle, joined))

    stops = _stops(line, bays)
    for start, end in zip(stops, stops[1:], strict=False):
        divide(start, end)
    ends, middles, joined = zip(*segments, strict=True)
    return Segments((0.0, *ends), middles, joined)


class Skeleton:
    """The segments of all lines, with a number for each unknown displacement.

    A segment has one at each end, and one for its middle's departure from the line between them.
    The joints come first. `points` has the place of each. It is `in_web` unless a cut-out has
    removed the web there.
    """

    def __init__(self, layout: Layout, segments: Sequence[Segments]) -> None:
        self._lines = layout.lines
        self.segments = segments
        joints = {
            joint: line.corners[end]
            for line in layout.lines
            for joint, end in zip(line.joints, (0, -1), strict=True)
        }
        points = [joints[joint] for joint in range(len(joints))]
        self.unknowns = []  # of each line: (segment, 3) for its start, end and middle
        for line, of_line in zip(layout.lines, segments, strict=True):
            count = len(of_line.middles)
            new = len(points) + np.arange(2 * count - 1)
            chain = np.r_[line.joints[0], new[count:], line.joints[1]]
            self.unknowns.append(np.column_stack([chain[:-1], chain[1:], new[:count]]))
            points += line.at(np.array([*of_line.middles, *of_line.ends[1:-1]])).tolist()
        self.points = np.array(points)
        self.in_web = np.zeros(len(points), bool)
        for of_line, unknowns in zip(segments, self.unknowns, strict=True):
            self.in_web[unknowns[np.array(of_line.joined)]] = True
        self._check_joints(len(joints))

    def _check_joints(self, count: int) -> None:
        """Refuse a cut-out over a joint, unless the outline only runs straight on there."""
        for joint in np.flatnonzero(~self.in_web[:count]):
            ways = [
                line.corners[beside] - line.corners[end]
                for line in self._lines
                for at, end, beside in zip(line.joints, (0, -1), (1, -2), strict=True)
                if at == joint
            ]
            if len(ways) > 2 or abs(np.angle(-ways[0] / ways[1])) > SLIGHT_BEND:
                raise InputError(
                    f"a cut-out removes the corner of a bay at {place(self.points[joint])}. That "
                    "is not modelled. Move the cut-out along one side of the bay."
                )

    def rim_of(self, bay: BayLayout) -> tuple[Rim, Links]:
        """Collect the segments and the bar ends round one bay."""
        rows = []
        ends: list[tuple[int, complex]] = []
        for index, forward in bay.lines:
            line = self._lines[index]
            unknowns = self.unknowns[index][np.array(self.segments[index].joined)]
            rows.append(unknowns if forward else unknowns[::-1, [1, 0, 2]])
            if line.bars:
                directions = np.diff(line.corners)[[0, -1]]
                for joint, direction in zip(line.joints, directions, strict=True):
                    if self.in_web[joint]:
                        _add_bar_end(ends, joint, direction / abs(direction))
        of_segments = np.concatenate(rows)
        rim = Rim(
            tuple(map(tuple, self.points[of_segments[:, [0, 2, 1]]].tolist())),
            tuple((complex(self.points[joint]), direction) for joint, direction in ends),
        )
        return rim, Links(of_segments, np.array([joint for joint, _ in ends], int))


def _add_bar_end(ends: list[tuple[int, complex]], joint: int, direction: complex) -> None:
    """Add a bar's end to the list. Two bars in line share one end, with their mean direction."""
    for k, (other, known) in enumerate(ends):
        cosine = (direction / known).real
        if other == joint and abs(cosine) > _ALIGNED_COSINE:
            mean = known + np.sign(cosine) * direction
            ends[k] = joint, complex(mean / abs(mean))
            return
    ends.append((joint, complex(direction)))
