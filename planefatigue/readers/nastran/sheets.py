"""Divide the shells of a deck into sheets, and find the plane of each one that is flat enough."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.readers.nastran.deck import WholeDeck, edges_round, grid_pair
from planefatigue.readers.nastran.flat_web import FOLD, MOST_TILT, Plane

_ON_AXIS = 1e-6  # a part of a direction that is smaller than this is rounding
_AS_FLAT = 1.5  # a plane of the basic system is taken if the sheet is at most this much further off
_KINKS = np.radians([8, 4, 2, 1])  # the folds at which a sheet is cut, the sharpest first
_SHALLOW = np.cos(np.radians(60))  # a fold of less than this may be the facet of a curve
_MOSTLY = 0.75
_MOST_PARTS = 6  # a sheet that needs more flat parts is curved


def plane_of(deck: WholeDeck, shells: Array) -> Plane:
    """Fit a plane to some shells, with axes near those of the basic system."""
    points = deck.corners[shells].reshape(-1, 3)
    offsets = points - points.mean(axis=0)
    normal = np.linalg.eigh(offsets.T @ offsets)[1][:, 0]
    normal[np.abs(normal) < _ON_AXIS] = 0
    nearest = int(np.abs(normal).round(6).argmax())
    if np.ptp(offsets[:, nearest]) <= _AS_FLAT * np.ptp(offsets @ normal):
        normal = np.eye(3)[nearest]
    normal *= np.sign(normal[nearest]) / np.linalg.norm(normal)
    x_axis = np.eye(3)[1 if nearest == 0 else 0]
    x_axis -= (x_axis @ normal) * normal
    x_axis /= np.linalg.norm(x_axis)
    y_axis = np.cross(normal, x_axis)
    y_axis *= np.sign(y_axis[np.abs(y_axis).argmax()])
    axes = np.array([x_axis, y_axis, np.cross(x_axis, y_axis)])
    heights = points @ normal
    digits = 1 - int(np.ceil(np.log10(np.ptp(heights) + 1e-12)))  # that the unevenness leaves
    return Plane(round(float(np.median(heights)), digits) * normal, axes)


def tilt_of(deck: WholeDeck, shells: Array) -> float:
    """Give the largest angle between one of some shells and their plane, in radians."""
    return float(plane_of(deck, shells).tilts(deck, shells).max())


def sheets_of(deck: WholeDeck) -> Iterator[Array]:
    """Yield the sheets that have no fold. One that is kinked comes in its flat parts."""
    for sheet in deck.sheets(np.arange(len(deck.shells)), FOLD):
        parts = [sheet]
        for kink in _KINKS:
            bent = [tilt_of(deck, part) > MOST_TILT for part in parts]
            if not any(bent) or len(parts) > _MOST_PARTS:
                break
            parts = [
                piece
                for part, is_bent in zip(parts, bent, strict=True)
                for piece in (deck.sheets(part, kink) if is_bent else [part])
            ]
        flat = len(parts) <= _MOST_PARTS and any(tilt_of(deck, x) <= MOST_TILT for x in parts)
        yield from parts if flat else [sheet]


def is_facet(deck: WholeDeck, shells: Array) -> bool:
    """Tell whether a sheet is one shell wide, and runs on into a curved skin on both sides."""
    own = set(shells.tolist())
    uses = Counter(grid_pair(*edge) for k in own for edge in edges_round(deck.grids[k]))
    rim = [edge for edge, count in uses.items() if count == 1]
    if {grid for edge in rim for grid in edge} != {grid for edge in uses for grid in edge}:
        return False
    lengths = np.array([np.linalg.norm(deck.bulk.grid(a) - deck.bulk.grid(b)) for a, b in rim])
    normal = deck.normals[shells[0]]
    beyond = ([k for k in deck.shells_on[edge] if k not in own] for edge in rim)
    runs_on = [len(x) == 1 and abs(deck.normals[x[0]] @ normal) > _SHALLOW for x in beyond]
    return bool(lengths @ runs_on > _MOSTLY * lengths.sum())
