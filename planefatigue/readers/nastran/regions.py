"""Group the shells of a web into bays, each of one thickness and with one outline."""

from itertools import pairwise

import numpy as np
import shapely

from planefatigue.base.arrays import Array, xy
from planefatigue.base.errors import InputError
from planefatigue.base.graphs import pieces
from planefatigue.model.geometry.contours import place
from planefatigue.readers.nastran.deck import edges_round, grid_pair
from planefatigue.readers.nastran.flat_web import FlatWeb, rim_loops
from planefatigue.readers.nastran.web_edges import WebEdges

_BAND = 1.1  # a plate that tapers is divided where its thickness has grown by this factor


def in_order(first: Array, second: Array, tolerance: float) -> Array:
    """Sort by `first`, and by `second` among values of `first` that are within `tolerance`."""
    order = np.argsort(first)
    group = np.empty(len(first), int)
    group[order] = np.append(0, np.cumsum(np.diff(first[order]) > tolerance))
    return np.lexsort([second, group])


class Regions:
    """The index of each shell's bay in `bay_of`, and the grid points round each bay in `loops`.

    The bays are numbered round the frame if it is a ring, and else along x.
    """

    def __init__(self, web: FlatWeb, edges: WebEdges) -> None:
        self._web = web
        self._gaps = edges.gaps.filled
        self._round_gaps = [
            [web.shells_on[grid_pair(*edge)][0] for edge in gap.edges] for gap in self._gaps
        ]
        self._polygons = shapely.polygons(xy(web.corners))
        self._centres = shapely.get_coordinates(shapely.centroid(self._polygons)) @ [1, 1j]
        inner = [x for edge, x in edges.shells_on.items() if edge not in edges.supported]
        joined = [
            x for x in inner if len(x) == 2 and web.sheets[x[0]].runs_on_into(web.sheets[x[1]])
        ]
        self._pairs = np.array(joined, int).reshape(-1, 2)
        self._part(self._bands())
        self._open_rings()
        self.bay_of = self._numbered(self._regions())
        self.loops = [self._loops(self.bay_of == k)[0] for k in range(self.bay_of.max() + 1)]

    def _regions(self) -> Array:
        """Give each shell the number of its region. The shells round a gap are in one."""
        round_gaps = [pair for shells in self._round_gaps for pair in pairwise(shells)]
        pairs = np.vstack([self._pairs, np.array(round_gaps, int).reshape(-1, 2)])
        return pieces(len(self._web.loops), pairs)

    def _part(self, labels: Array) -> None:
        """Divide the web between shells that have different labels, except round a gap."""
        for shells in self._round_gaps:
            labels[shells] = labels[shells[0]]
        self._pairs = self._pairs[labels[self._pairs[:, 0]] == labels[self._pairs[:, 1]]]

    def _bands(self) -> Array:
        """Number the bands of thickness of each plate, from its thinnest shell."""
        region = self._regions()
        thickness = np.array([sheet.thickness for sheet in self._web.sheets])
        thinnest = np.full(region.max() + 1, np.inf)
        np.minimum.at(thinnest, region, thickness)
        return np.asarray(np.floor(np.log(thickness / thinnest[region]) / np.log(_BAND) + 1e-6))

    def _loops(self, members: Array) -> list[tuple[int, ...]]:
        """List the loops round some shells, with their gaps filled."""
        web = self._web
        edges = {edge for k in np.flatnonzero(members) for edge in edges_round(web.loops[k])}
        for gap, shells in zip(self._gaps, self._round_gaps, strict=True):
            if members[shells[0]]:
                edges = edges.difference(gap.edges).union(pairwise(gap.chord))
        return rim_loops(edges)

    def _open_rings(self) -> None:
        """Divide each region that surrounds a void or another bay, by a line through that."""
        web = self._web
        region = self._regions()
        waiting = [region == k for k in range(region.max() + 1)]
        while waiting:
            members = waiting.pop()
            loops = self._loops(members)
            if len(loops) == 1 and len(set(loops[0])) == len(loops[0]):
                continue
            areas = [shapely.make_valid(shapely.Polygon(xy(web.placed(x)))) for x in loops]
            inside = min(areas, key=lambda area: area.area).representative_point()
            self._part(members & (self._centres.real < inside.x))
            region = self._regions()
            parts = np.unique(region[members])
            if len(parts) == 1:
                raise InputError(
                    f"{web.deck.bulk.path}: the bay with element {web.numbers[members][0]} has no "
                    f"single outline, near {place(complex(inside.x, inside.y))}. Choose a part of "
                    "the web with elements."
                )
            waiting += [region == k for k in parts]

    def _numbered(self, region: Array) -> Array:
        web = self._web
        size = float(np.sqrt(np.median(web.areas)))
        moments = np.zeros(region.max() + 1, complex)
        np.add.at(moments, region, web.areas * self._centres)
        centroids = moments / np.bincount(region, web.areas)
        middle = moments.sum() / web.areas.sum()
        filled = [shapely.Polygon(xy(web.placed(gap.grids))) for gap in self._gaps]
        if shapely.distance([*self._polygons, *filled], shapely.Point(xy(middle))).min() < size:
            order = in_order(centroids.real, centroids.imag, 0.37 * size)
        else:
            angles = (np.angle(centroids - middle, deg=True) + 0.73) % 360
            order = in_order(angles, np.abs(centroids - middle), 0.37)
        return np.asarray(np.argsort(order)[region])
