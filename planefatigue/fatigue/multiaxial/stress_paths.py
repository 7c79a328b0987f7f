"""The geometry of a stress cycle. A path has a row per state, in the coordinates of `coordinates`.

The first five are deviatoric, and their length is the von Mises stress; the last is the trace.
"""

from itertools import combinations

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.base.compiled import kernel
from planefatigue.base.errors import ComputationError

_R3 = 3**0.5
# From xx, yy, zz, xy, yz, zx.
_COORDINATES = np.array(
    [
        [0.5, 0.5, -1, 0, 0, 0],
        [_R3 / 2, -_R3 / 2, 0, 0, 0, 0],
        [0, 0, 0, _R3, 0, 0],
        [0, 0, 0, 0, _R3, 0],
        [0, 0, 0, 0, 0, _R3],
        [1, 1, 1, 0, 0, 0],
    ]
)
_COMPONENTS = {1: [0], 3: [0, 1, 3], 6: [0, 1, 2, 3, 4, 5]}


def coordinates(components: int) -> Array:
    """The matrix that takes uniaxial (1), plane (3) or full (6) stress to a path's row."""
    return np.ascontiguousarray(_COORDINATES[:, _COMPONENTS[components]])


def largest_shear(deviator: Array) -> Array:
    """Half the spread of the principal values of deviators (..., 5), by the Lode angle."""
    a, b, xy, yz, zx = np.moveaxis(deviator, -1, 0) / _R3
    xx = a / _R3 + b
    yy = a / _R3 - b
    zz = -2 * a / _R3
    third = xx * yy * zz + 2 * xy * yz * zx - xx * yz**2 - yy * zx**2 - zz * xy**2
    mises = np.linalg.norm(deviator, axis=-1)
    angle = np.arccos(np.clip(13.5 * third / np.maximum(mises**3, 1e-300), -1, 1)) / 3
    return mises / _R3 * np.sin(angle + np.pi / 3)


@kernel
def longest_chord(paths: Array) -> Array:
    """The largest von Mises distance between two states of each path (point, state, 6)."""
    longest = np.zeros(len(paths))
    for p in range(len(paths)):
        for i in range(paths.shape[1]):
            for j in range(i):
                square = 0.0
                for k in range(5):
                    square += (paths[p, i, k] - paths[p, j, k]) ** 2
                longest[p] = max(longest[p], square)
    return np.sqrt(longest)


def ball_centres(paths: Array) -> Array:
    """The centre (point, 5) of the smallest ball round the deviators of each path."""
    points = paths[..., :5]
    rows = np.arange(len(points))

    def farthest(centre: Array) -> tuple[Array, Array]:
        distance = np.linalg.norm(points - centre[:, None], axis=-1)
        return points[rows, distance.argmax(axis=1)], distance.max(axis=1)

    # Most paths are settled by a chord.
    first = farthest(points.mean(axis=1))[0]
    second, length = farthest(first)
    centres = (first + second) / 2
    for p in np.flatnonzero(farthest(centres)[1] > length / 2 * (1 + 1e-9)):
        centres[p] = _ball_centre(points[p], np.array([first[p], second[p]]))
    return centres


def _ball_centre(points: Array, support: Array) -> Array:
    """Take in the farthest point until none is outside. The radius grows at each step."""
    centre = support.mean(axis=0)
    for _ in range(500):
        distance = np.linalg.norm(points - centre, axis=1)
        if distance.max() <= np.linalg.norm(support - centre, axis=1).max() * (1 + 1e-8):
            return centre
        new = points[distance.argmax()]
        best = np.inf
        old = support - points[distance.argmax()]
        for size in range(1, min(len(old), 5) + 1):
            for chosen in combinations(old, size):
                on = np.array(chosen)
                offset = np.linalg.lstsq(on, (on * on).sum(axis=1) / 2, rcond=1e-10)[0]
                radius = max(np.linalg.norm(old - offset, axis=1).max(), np.linalg.norm(offset))
                if radius < best * (1 - 1e-13):
                    best = float(radius)
                    centre = new + offset
                    support = np.vstack([new + on, new])
    raise ComputationError("the smallest ball round the stress path was not found.")
