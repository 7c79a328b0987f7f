"""The mesh of a cracked panel: faces apart, and quarter-point elements at each tip."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.fem.cracks.path import Anchor, CrackPath, Cracks, Slit
from planefatigue.fem.meshing.density import Density
from planefatigue.fem.meshing.generate import filled, lay_out, node_arcs
from planefatigue.fem.meshing.mesh import EdgeNodes, Mesh

_AT_TIP = 10  # elements across the clear distance round the tip
_ALONG = np.linspace(0, 1, 400)


@dataclass(frozen=True, eq=False)
class _CrackedEdge(EdgeNodes):
    """An edge with two nodes at each crack's mouth, so that each face takes its own load."""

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
    """A crack or a slit, with the element sizes at `_ALONG`."""

    anchors: tuple[Anchor, ...]
    points: Array
    size: Array


def _crack_line(path: CrackPath, length: float, clear: float, density: Density) -> _Line:
    probes = length * _ALONG
    size = clear / (_AT_TIP * density.fineness) + 0.6 * density.slope * (length - probes)
    size = np.minimum(size, np.maximum(path.rough_clearance(probes), clear / 8 + probes[::-1] / 50))
    return _Line((path.anchor,), path.at(probes), np.minimum(size, density.largest(path.panel)))


def _slit_line(slit: Slit, largest: float) -> _Line:
    way = slit.end.point - slit.start.point
    size = np.full(len(_ALONG), min(abs(way) / 4, largest))
    return _Line(slit, slit.start.point + way * _ALONG, size)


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
    lines += [_slit_line(slit, density.largest(panel)) for slit in cracks.slits]
    spots = np.hstack([x.points[::-21] for x in lines]), np.hstack([x.size[::-21] for x in lines])
    arcs = node_arcs(panel, density, spots)
    contours = panel.contours
    placed = []
    for line in lines:
        length = abs(line.points[-1] - line.points[0])
        size = line.size
        ends = []
        for anchor, away in zip(line.anchors, (_ALONG, _ALONG[::-1]), strict=False):
            arc = arcs[anchor.contour]
            perimeter = contours[anchor.contour].perimeter
            ahead = (anchor.arc - arc + perimeter / 2) % perimeter - perimeter / 2
            node = int(np.abs(ahead).argmin())
            arc[node] += ahead[node]
            beside = min(np.abs(np.delete(ahead, node)).min(), size[away.argmin()])
            size = np.minimum(size, beside + density.slope * length * away)
            ends.append((anchor.contour, node))
        count = np.append(0, np.cumsum(length * np.diff(_ALONG) * 2 / (size[1:] + size[:-1])))
        steps = np.interp(np.linspace(0, count[-1], int(count[-1]) + 2), count, line.points)
        placed.append((ends, steps[1 : len(steps) + 1 - len(ends)]))
    layout = lay_out(panel, arcs, rings=False)
    points = layout.points
    seams = []
    for ends, steps in placed:
        mouths = [layout.chains[contour][node] for contour, node in ends]
        inner = len(points) + np.arange(len(steps))
        seams.append(np.array([mouths[0], *inner, *mouths[1:]]))
        points = np.append(points, steps)
    layout = layout._replace(points=points, seams=[*layout.seams, *seams])
    mesh = filled(panel, _Steeper(density.fineness, density.max_size, density.focus), layout)
    faces = []
    for seam, line in zip(seams, lines, strict=True):
        mesh, both = _opened(mesh, seam, closed_tips=2 - len(line.anchors))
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
