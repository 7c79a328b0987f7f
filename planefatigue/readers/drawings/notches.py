"""A notch in a drawn outline as a cut-out: the outline is made whole, and the notch crosses it."""

from typing import Any

import numpy as np
import shapely

from planefatigue.base.arrays import Array, xy
from planefatigue.base.errors import InputError
from planefatigue.model.geometry.contours import ChainContour, bulged, place

_ON_SIDE = 1e-4  # of the outline's perimeter
_OR_LAYER = "Draw the outline whole and the cut-out as a closed shape on a layer, and give layer."


def _ends(chain: ChainContour, at: complex) -> tuple[int, int]:
    """The vertices on the outline's convex hull before and after the notch that is nearest."""
    hull, slack = chain.polygon.convex_hull.exterior, _ON_SIDE * chain.perimeter
    arc = np.linspace(0, chain.perimeter, 4000, endpoint=False)
    points = chain.at(arc).point
    inner = np.flatnonzero(shapely.distance(hull, shapely.points(xy(points))) > slack)
    if not len(inner) or np.abs(points[inner] - at).min() > 0.1 * chain.perimeter:
        raise InputError(f"the outline has no notch near {place(at)}. Give a point in the notch.")
    nearest = arc[inner[np.abs(points[inner] - at).argmin()]]
    outer = np.flatnonzero(shapely.distance(hull, shapely.points(xy(chain.vertices))) <= slack)
    ahead = (chain.locate(chain.vertices[outer]) - nearest) % chain.perimeter
    return int(outer[ahead.argmax()]), int(outer[ahead.argmin()])


def _profile(vertices: Array, sweeps: Array) -> tuple[Any, Any]:
    return xy(vertices).tolist(), np.tan(sweeps / 4).tolist()


def take_notch(outline: dict[str, Any], at: complex) -> tuple[dict[str, Any], dict[str, Any]]:
    """The keys of the outline without the notch near `at`, and those of the cut-out."""
    chain = bulged(outline["outline"], outline["outline_bulges"])
    first, last = _ends(chain, at)
    z, sweeps = np.roll(chain.vertices, -first), np.roll(chain.sweeps, -first)
    n = (last - first) % len(z)
    if not 0 < n < len(z) - 1 or sweeps[-1] or sweeps[n]:
        raise InputError(f"the notch near {place(at)} is not between straight sides. {_OR_LAYER}")
    arriving, leaving = (step / abs(step) for step in (z[0] - z[-1], z[n + 1] - z[n]))
    sine, gap = (leaving / arriving).imag, (z[n] - z[0]) / arriving
    in_line = abs(sine) < 1e-3 and abs(gap.imag) < _ON_SIDE * chain.perimeter
    if not in_line and sine < 0.1:
        raise InputError(f"the sides at the notch near {place(at)} do not meet. {_OR_LAYER}")
    corner = (z[0] + z[n]) / 2 if in_line else z[n] - leaving * gap.imag / sine
    kept = np.append(z[n + 1 :], [] if in_line else [corner])
    whole = _profile(kept, np.append(sweeps[n + 1 :], [] if in_line else [0.0]))
    out = -0.2j * abs(gap) * np.array([leaving, leaving + arriving, arriving])
    around = np.append(z[: n + 1], np.array([z[n], corner, z[0]]) + out)
    vertices, bulges = _profile(around, np.append(sweeps[:n], np.zeros(4)))
    return (
        {"outline": whole[0], "outline_bulges": whole[1]},
        {"shape": "profile", "vertices": vertices, "bulges": bulges},
    )
