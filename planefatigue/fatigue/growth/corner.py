"""A corner crack at a hole: it grows along the face and along the bore until it breaks through.

Its K is that of the through crack of the same length, times the handbook's ratio of the two.
"""

from collections.abc import Callable

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.fatigue.growth.handbook import CrackedHole
from planefatigue.fatigue.growth.passes import Fronts, Pass, Track

_ANGLES = 10, 80  # degrees from the face: where the length and the depth take their K
_MAX_STEP = 0.02  # the largest relative growth of either size in one step
_MAX_RATE_CHANGE = 0.15  # in ln of the growth rate: a step that changes it more is halved


def grow_corner(
    loading: Pass,
    unit: Callable[[float], Array],
    hole: CrackedHole,
    length: float,
    depth: float,
    stop: float,
) -> Track:
    """Grow until the crack is through, or `stop` long. `unit` gives a through crack's K.

    A front that reaches the toughness breaks through at once. `end` is "arrest" or "through".
    """

    def at(size: Array) -> tuple[Fronts, Array]:
        c, a = size.tolist()
        through = unit(c)
        shares = [hole.corner(a, c, angle) / hole.through(c) for angle in _ANGLES]
        tips = loading.at(np.repeat(size, len(through)), np.vstack([x * through for x in shares]))
        return tips, tips.rate.reshape(2, -1).max(axis=1)

    size = np.array([length, depth])
    limit = np.array([stop, hole.thickness])
    front, rate = at(size)
    fronts = [front]
    passes = [0.0]
    depths = [depth]
    step = _MAX_STEP
    while front.grows and np.all(size < limit * (1 - 1e-9)):
        # The midpoint rule, in steps of size: they stay finite where a rate is nearly zero.
        room = np.minimum(step * size, limit - size)
        middle, middle_rate = at(size + rate / (rate / room).max() / 2)
        if middle.grows:
            step_passes = 1 / (middle_rate / room).max()
            after, rate_after = at(size + step_passes * middle_rate)
        grows = middle.grows and after.grows
        if not (grows and abs(np.log(rate_after.max() / rate.max())) < _MAX_RATE_CHANGE):
            if step > 1e-5:
                step /= 2
                continue
            if not grows:
                front = after if middle.grows else middle
                break
        size = size + step_passes * middle_rate
        front = after
        rate = rate_after
        step = min(2 * step, _MAX_STEP)
        fronts.append(front)
        passes.append(passes[-1] + step_passes)
        depths.append(size[1])
    end = "through" if front.rate.any() else "arrest"
    return Track(fronts, np.array(passes), end, np.array(depths))
