"""The mesh of a cracked panel: faces apart, and quarter-point elements at each tip."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.fem.cracks.path import Anchor, CrackPath, Cracks, Slit, step_crossings
from planefatigue.fem.meshing.density import Density
from planefatigue.fem.meshing.generate import filled, lay_out, node_arcs
from planefatigue.fem.meshing.mesh import EdgeNodes, Mesh
from planefatigue.model.geometry.panel import Panel

_TIP_ELEMENTS = 10  # elements across the clear distance round the tip
_SHARES = np.linspace(0, 1, 400)  # the points of a crack, as shares of its length


@dataclass(frozen=True, eq=False)
class _CrackedEdge(EdgeNodes):
    """An edge with two nodes at each crack's mouth, so that the two faces are loaded separately."""

    apart: Array = field(kw_only=True)

    @property
    def sides(self) -> Array:
        return self.apart


class _Steeper(Density):
    """Elements that grow faster away from the edges. K is an integral, so it needs fewer."""

    @property
    def slope(self) -> float:
        return 1.3 * super().slope


class Faces(NamedTuple):
    """The three-node sides (side, 3) on the two faces of a crack, from its mouth onwards."""

    left: Array
    right: Array


class CrackedMesh(NamedTuple):
    """A mesh with open cracks.

    `faces` lists the growing cracks first, and then the slits. `clear` is the distance from each
    tip within which there is no edge, in mm.
    """

    mesh: Mesh
    faces: list[Faces]
    clear: list[float]


class _Line(NamedTuple):
    """A crack or a slit, with its points and element sizes at `_SHARES`.

    `anchors` are the places where it meets an edge or a step, by their share of its length. A crack
    has one at 0, and a slit has one at 1 too.
    """

    anchors: dict[float, Anchor]
    points: Array
    size: Array

    @property
    def spots(self) -> tuple[Array, Array]:
        """Some of the points with their sizes, to which the edges and steps nearby are refined."""
        at_steps = [round(share * (len(_SHARES) - 1)) for share in self.anchors if 0 < share < 1]
        chosen = [*range(len(_SHARES) - 1, -1, -21), *at_steps]
        return self.points[chosen], self.size[chosen]


def _step_anchors(panel: Panel, start: complex, end: complex) -> dict[float, Anchor]:
    length = abs(end - start)
    return {x.distance / length: x.anchor for x in step_crossings(panel, start, end)}


def _crack_line(path: CrackPath, length: float, clear: float, density: Density) -> _Line:
    probes = length * _SHARES
    size = clear / (_TIP_ELEMENTS * density.fineness) + 0.6 * density.slope * (length - probes)
    size = np.minimum(size, np.maximum(path.rough_clearance(probes), clear / 8 + probes[::-1] / 50))
    size = np.minimum(size, density.largest(path.panel))
    anchors = {0.0: path.anchor}
    if path.crossed:
        anchors |= _step_anchors(path.panel, path.mouth, complex(path.at(length)))
    return _Line(anchors, path.at(probes), size)


def _slit_line(panel: Panel, slit: Slit, largest: float) -> _Line:
    way = slit.end.point - slit.start.point
    at_steps = _step_anchors(panel, slit.start.point, slit.end.point)
    anchors = {0.0: slit.start, **at_steps, 1.0: slit.end}
    shortest_piece = abs(way) * np.diff(list(anchors)).min()
    size = np.full(len(_SHARES), min(shortest_piece / 4, largest))
    return _Line(anchors, slit.start.point + way * _SHARES, size)


class _Piece(NamedTuple):
    """The stretch of a line from one anchor to the next, or to the tip.

    It starts at this `node` of a `contour`, and then runs through these new `points`.
    """

    contour: int
    node: int
    points: Array


def _pieces(line: _Line, panel: Panel, arcs: list[Array], slope: float) -> list[_Piece]:
    """Place the nodes of a line. The nearest node in `arcs` is moved onto each of its anchors."""
    length = abs(line.points[-1] - line.points[0])
    size = line.size
    nodes = []
    for share, anchor in line.anchors.items():
        arc = arcs[anchor.contour]
        contour = panel.contours[anchor.contour]
        ahead = anchor.arc - arc
        if contour.closed:
            ahead = (ahead + contour.perimeter / 2) % contour.perimeter - contour.perimeter / 2
        node = int(np.abs(ahead).argmin())
        arc[node] += ahead[node]
        nodes.append(node)
        away = np.abs(_SHARES - share)
        beside = np.abs(np.delete(ahead, node)).min(initial=size[away.argmin()])
        size = np.minimum(size, beside + slope * length * away)
    count = np.append(0, np.cumsum(length * np.diff(_SHARES) * 2 / (size[1:] + size[:-1])))
    marks = np.interp([*line.anchors, 1.0], _SHARES, count)
    pieces = []
    for k, anchor in enumerate(line.anchors.values()):
        counts = np.linspace(marks[k], marks[k + 1], int(marks[k + 1] - marks[k]) + 2)
        ends_at_tip = k == len(nodes) - 1 and 1.0 not in line.anchors
        inner = counts[1:] if ends_at_tip else counts[1:-1]
        pieces.append(_Piece(anchor.contour, nodes[k], np.interp(inner, count, line.points)))
    return pieces


def cracked_mesh(cracks: Cracks, density: Density) -> CrackedMesh:
    """Mesh a panel with its cracks open.

    The mesh is fine on the cracked edges and beside the cracks. Other edges get only enough
    elements to keep their stiffness.
    """
    panel = cracks.paths[0].panel
    focus = {path.edge for path in cracks.paths}
    focus |= {i for i in cracks.joined if i < len(panel.holes)}
    density = replace(density, focus=frozenset(focus), rings=False)
    clear = [min(length, path.clearance(length)) for path, length in cracks.tips]
    lines = [_crack_line(*tip, gap, density) for tip, gap in zip(cracks.tips, clear, strict=True)]
    lines += [_slit_line(panel, slit, density.largest(panel)) for slit in cracks.slits]
    spot_points, spot_sizes = zip(*(line.spots for line in lines), strict=True)
    arcs = node_arcs(panel, density, (np.hstack(spot_points), np.hstack(spot_sizes)))
    placed = [_pieces(line, panel, arcs, density.slope) for line in lines]
    layout = lay_out(panel, arcs, rings=False)
    points = layout.points
    seams = []
    for pieces in placed:
        chain = []
        for piece in pieces:
            chain.append(layout.chains[piece.contour][piece.node])
            chain.extend(len(points) + np.arange(len(piece.points)))
            points = np.append(points, piece.points)
        seams.append(np.array(chain))
    layout = layout._replace(points=points, seams=[*layout.seams, *seams])
    mesh = filled(panel, _Steeper(density.fineness, density.max_size, density.focus), layout)
    faces = []
    for seam, line in zip(seams, lines, strict=True):
        mesh, both = _opened(mesh, seam, closed_tips=0 if 1.0 in line.anchors else 1)
        faces.append(both)
    return CrackedMesh(mesh, faces, clear)


def _opened(mesh: Mesh, seam: Array, closed_tips: int) -> tuple[Mesh, Faces]:
    """Open a crack: give its left face new nodes, and move tip midsides to the quarter points."""
    nodes = mesh.nodes.copy()
    elements = mesh.elements.copy()
    first = elements[:, :3]
    second = np.roll(elements[:, :3], -1, axis=1)
    middle = elements[:, 3:]
    for tip in seam[len(seam) - closed_tips :]:
        at_tip = middle[(first == tip) | (second == tip)]
        nodes[at_tip] = (nodes[at_tip] + nodes[tip]) / 2
    mouth = nodes[seam[0]]
    way = nodes[seam[-1]] - nodes[seam[0]]
    midsides = np.unique(middle[np.isin(first, seam) & np.isin(second, seam)])
    midsides = midsides[np.argsort(np.abs(nodes[midsides] - mouth))]
    face = np.append(seam[: len(seam) - closed_tips], midsides)
    left = ((nodes[first].mean(axis=1) - mouth) / way).imag > 0
    twin = np.arange(len(nodes))
    on_left = np.zeros(len(nodes), bool)
    twin[face] = len(nodes) + np.arange(len(face))
    on_left[middle[left]] = True
    elements[left] = twin[elements[left]]
    curves = []
    for c in mesh.curves:
        apart = np.where(on_left[c.midsides, None], twin[c.sides], c.sides)
        curves.append(_CrackedEdge(c.contour, c.arc, c.corners, c.midsides, c.last, apart=apart))
    right = np.column_stack([seam[:-1], midsides, seam[1:]])
    nodes = np.append(nodes, nodes[face])
    opened = replace(mesh, nodes=nodes, elements=elements, curves=tuple(curves))
    return opened, Faces(twin[right], right)
