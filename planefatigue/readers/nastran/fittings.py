"""Where a fitting puts its load into a web.

A plane model has no finite stress at a point force, and the true stress there depends on bolts and
flanges that the model does not have. A zone round each such point is therefore left unrated.
A load that is spread along a line, over more than the width of a bay, needs no zone.
"""

from collections import defaultdict
from itertools import pairwise

import numpy as np
import shapely
from scipy.spatial import cKDTree

from planefatigue.base.arrays import Array, xy
from planefatigue.base.errors import listed
from planefatigue.base.graphs import pieces
from planefatigue.model.frames.layout import Fitting
from planefatigue.readers.nastran.bays import Division
from planefatigue.readers.nastran.flat_web import FlatWeb
from planefatigue.readers.nastran.links import joined_grids
from planefatigue.readers.nastran.outside_loads import OutsideLoads
from planefatigue.readers.nastran.regions import in_order

_PER_WIDTH = 0.25  # the largest radius of a zone, over the width of its narrowest bay


def _rigid_elements(web: FlatWeb) -> dict[int, list[str]]:
    """Name the rigid elements at each grid point of the web that has any."""
    bulk = web.deck.bulk
    names = defaultdict(list)
    for card in (*bulk.every("link"), *bulk.every("spreader")):
        for grid in joined_grids(card) if card.name.startswith("R") else ():
            if grid in web.points:
                names[grid].append(f"{card.name} {card.whole(0)}")
    return names


def _in_long_runs(web: FlatWeb, division: Division, loaded: set[int]) -> list[int]:
    """List the `loaded` grid points that follow each other on a line, for over a bay's width."""
    edges = [x for chain in division.chains for x in pairwise(chain) if loaded.issuperset(x)]
    if not edges:
        return []
    grids, ends = np.unique(edges, return_inverse=True)
    ends = ends.reshape(-1, 2)
    run = pieces(len(grids), ends)
    lengths = np.abs(np.diff(web.placed(grids.tolist())[ends]))[:, 0]
    long = np.bincount(run[ends[:, 0]], lengths) > max(bay.width for bay in division.bays)
    return list(grids[long[run]].tolist())


def _radii(division: Division, points: Array, spacing: Array) -> Array:
    """Give the radius of each point's zone: one element, unless that is much of a bay."""
    radii = spacing.copy()
    for bay in division.bays:
        near = shapely.distance(bay.polygon, shapely.points(xy(points))) < 0.1 * spacing
        radii[near] = np.minimum(radii[near], _PER_WIDTH * bay.width)
    return radii


def fittings_of(web: FlatWeb, division: Division, outside: OutsideLoads) -> tuple[Fitting, ...]:
    """Group the points at which large loads enter, by their rigid elements and by nearness."""
    rigid = _rigid_elements(web)
    grids = np.array(list(web.points))
    # The load that a mousehole turns aside is no fitting's, and the cut-out's edge is rated.
    at_gaps = np.isin(grids, [grid for gap in division.edges.gaps.filled for grid in gap.chord])
    pointed = outside.pointed & ~at_gaps[:, None]
    at_rigid = outside.large.any(axis=1) & np.isin(grids, list(rigid))
    spread = np.isin(grids, _in_long_runs(web, division, set(rigid)))
    singular = (outside.large & pointed).any(axis=1) | (at_rigid & ~spread)
    loading = {name for grid in grids[at_rigid].tolist() for name in rigid[grid]}
    joined = [not loading.isdisjoint(rigid.get(grid, ())) for grid in grids.tolist()]
    chosen = np.flatnonzero(singular | joined)
    if not len(chosen):
        return ()
    grids = grids[chosen]
    points = web.placed(grids.tolist())
    radii = _radii(division, points, outside.spacing[chosen])
    pairs = list(cKDTree(xy(points)).query_pairs(2 * radii.max()))
    first_of: dict[str, int] = {}
    for k, grid in enumerate(grids.tolist()):
        pairs += [(first_of.setdefault(name, k), k) for name in rigid.get(grid, ())]
    group = pieces(len(grids), np.array(pairs))
    groups = [np.flatnonzero(group == k) for k in range(group.max() + 1)]
    centres = np.array([points[members].mean() for members in groups])
    fittings = []
    for number, k in enumerate(in_order(centres.real, centres.imag, 0.37 * radii.min()), 1):
        members = groups[k]
        own = tuple(grids[members].tolist())
        names = dict.fromkeys(name for grid in own for name in rigid.get(grid, ()))
        source = listed(names, 3) or f"grid point {listed(own, 4)}"
        forces = outside.nodal[chosen[members]]
        radius = float(f"{radii[members].min():.2g}")
        at = points[members]
        unrated = at[singular[chosen[members]]]
        fittings.append(Fitting(f"fitting{number}", source, own, at, forces, unrated, radius))
    return tuple(fittings)
