"""The geometry of a stress cycle. A path has a row per state, in the coordinates of `coordinates`.

The first five are deviatoric, and their length is the von Mises stress; the last is the trace.
"""

from itertools import combinations

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.base.compiled import kernel
from planefatigue.base.errors import ComputationError

_SQRT3 = 3**0.5
# From xx, yy, zz, xy, yz, zx.
_COORDINATES = np.array(
    [
        [0.5, 0.5, -1, 0, 0, 0],
        [_SQRT3 / 2, -_SQRT3 / 2, 0, 0, 0, 0],
        [0, 0, 0, _SQRT3, 0, 0],
        [0, 0, 0, 0, _SQRT3, 0],
        [0, 0, 0, 0, 0, _SQRT3],
        [1, 1, 1, 0, 0, 0],
    ]
)
_COMPONENTS = {1: [0], 3: [0, 1, 3], 6: [0, 1, 2, 3, 4, 5]}


def coordinates(components: int) -> Array:
    """Return the matrix from uniaxial (1), plane (3) or full (6) stress to a row of a path."""
    return np.ascontiguousarray(_COORDINATES[:, _COMPONENTS[components]])


def largest_shear(deviator: Array) -> Array:
    """Return the largest shear stress of deviators (..., 5), from the Lode angle theta.

    tau = s_vM / sqrt(3) sin(theta + pi/3),    cos(3 theta) = 27/2 J3 / s_vM^3
    """
    a, b, xy, yz, zx = np.moveaxis(deviator, -1, 0) / _SQRT3
    xx = a / _SQRT3 + b
    yy = a / _SQRT3 - b
    zz = -2 * a / _SQRT3
    third = xx * yy * zz + 2 * xy * yz * zx - xx * yz**2 - yy * zx**2 - zz * xy**2
    mises = np.linalg.norm(deviator, axis=-1)
    angle = np.arccos(np.clip(13.5 * third / np.maximum(mises**3, 1e-300), -1, 1)) / 3
    return mises / _SQRT3 * np.sin(angle + np.pi / 3)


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

    # For most paths, a long chord is a diameter of the ball.
    first = farthest(points.mean(axis=1))[0]
    second, length = farthest(first)
    centres = (first + second) / 2
    for p in np.flatnonzero(farthest(centres)[1] > length / 2 * (1 + 1e-9)):
        centres[p] = _ball_centre(points[p], np.array([first[p], second[p]]))
    return centres


def _ball_centre(points: Array, support: Array) -> Array:
    """Add the farthest point to the ball's `support`, until no point is outside the ball."""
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
