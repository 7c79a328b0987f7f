"""Divide the shells of a deck into sheets, and find the plane of each one that is flat enough."""

from collections.abc import Iterator

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.readers.nastran.deck import WholeDeck
from planefatigue.readers.nastran.flat_web import FOLD, MOST_TILT, Plane

_ON_AXIS = 1e-6  # a part of a direction that is smaller than this is rounding
_AS_FLAT = 1.5  # a plane of the basic system is taken if the sheet is at most this much further off
_KINKS = np.radians([8, 4, 2, 1])  # the folds at which a sheet is cut, the sharpest first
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
