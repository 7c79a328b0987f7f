"""Stress histories at many points, kept as coefficients so that memory is points plus states."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from planefatigue.base.arrays import Array, along
from planefatigue.base.compiled import in_blocks, inlined, kernel
from planefatigue.base.cores import cached_property
from planefatigue.fatigue.stresses.lanes import (
    WIDTH,
    Lanes,
    full,
    load,
    root,
    size,
    some,
    store,
    where,
)
from planefatigue.fatigue.stresses.load_path import LoadPath, widened

_RUN_STATES = 512  # states that are superposed at a time
BLOCK_VALUES = 40_000  # stresses in one block: few enough to stay in the cache


@dataclass(frozen=True, eq=False)
class Stresses:
    """The stress at point p in state t is `residual[p] + unit[p] @ loads[t]`.

    `unit` is (point, load) for uniaxial stress, or (point, component, load) for plane stress.
    `slopes` (point, 2, ..., load) are its derivatives in two directions, for the stress gradient;
    `gradient` states the relative gradient in their place. There may be any number of loads.
    """

    unit: Array
    path: LoadPath
    residual: Array | None = None
    slopes: Array | None = None
    gradient: Array | None = None
    mix: Array | None = None  # the matrix that gives the applied loads, on one scale, from `loads`
    repeats: Array | None = None  # how often each state occurs, where not all are written out
    plastic: bool = False  # the stresses have yielded already, and need no notch rule
    factor: float = 1.0  # on the loads, which `scaled` has put into `unit`

    def __post_init__(self) -> None:
        count = self.path.table[0].shape[1]
        object.__setattr__(self, "unit", widened(self.unit, count))
        if self.slopes is not None:
            object.__setattr__(self, "slopes", widened(self.slopes, count))

    @classmethod
    def single(cls, history: Array, gradient: float = 0.0) -> Self:
        """Make one point with this uniaxial history."""
        return cls(np.ones((1, 1)), LoadPath(history[:, None]), gradient=np.array([gradient]))

    @property
    def loads(self) -> Array:
        """The loads (state, load)."""
        return self.path.loads

    def under(self, loads: Array) -> Self:
        """Give the same points under other loads (state, load)."""
        return replace(self, path=LoadPath(loads))

    def by_components(self) -> Self:
        """Rewrite one point in plane stress so that its three stress components are its loads."""
        components = replace(self, residual=None).histories()[0]
        return replace(self, unit=np.eye(3)[None], path=LoadPath(components), slopes=None, mix=None)

    def scaled(self, factor: float) -> Self:
        """Give the same points under a factor on the loads. The residual stress stays."""
        if factor == 1:
            return self
        slopes = None if self.slopes is None else factor * self.slopes
        return replace(self, unit=factor * self.unit, slopes=slopes, factor=factor * self.factor)

    def __len__(self) -> int:
        return len(self.unit)

    def __getitem__(self, points: slice | Array) -> Self:
        per_point = ("unit", "residual", "slopes", "gradient")
        values = {name: getattr(self, name) for name in per_point}
        return replace(self, **{k: v[points] for k, v in values.items() if v is not None})

    @property
    def uniaxial(self) -> bool:
        """Whether each point has one stress component, as on a free edge."""
        return self.unit.ndim == 2

    @property
    def varies(self) -> bool:
        """Whether the first point's stress changes at all."""
        return bool(np.ptp(self[:1].histories()[0], axis=0).any())

    @property
    def block_size(self) -> int:
        """How many points to expand into histories at a time."""
        return max(1, BLOCK_VALUES // (len(self.path) * (1 if self.uniaxial else 6)))

    @property
    def applied(self) -> Array:
        """The applied loads in each state, by which the shape of the path is judged."""
        return self.loads if self.mix is None else self.loads @ self.mix

    def histories(self) -> Array:
        """Write out the stresses: (point, state) or (point, state, component)."""
        unit = np.ascontiguousarray(self.unit).reshape(-1, self.unit.shape[-1])
        rows, order = self.path.table
        stress = _superpose(unit, rows)
        if order is not None:
            stress = stress.take(order.index, axis=1)
        stress = stress.reshape(*self.unit.shape[:-1], -1)
        if self.residual is not None:
            stress += self.residual[..., None]
        return stress if self.uniaxial else stress.swapaxes(1, 2)

    @cached_property
    def extremes(self) -> Array:
        """The least and largest stress (point, 2), along the pass's greatest principal stress."""
        loads = self.path.corners
        unit = self.unit
        residual = self.residual
        if not self.uniaxial:
            count = lane_block(3 * len(loads))
            normal = along(in_blocks("Stress range", self._greatest_principal, len(self), count))
            unit = np.einsum("pc,pck->pk", normal, unit)
            residual = None if residual is None else np.sum(normal * residual, axis=1)
        bounds = in_blocks(
            "Stress range",
            lambda block: from_lanes(_bounds(to_lanes(unit[block]), loads), block),
            len(self),
            lane_block(len(loads)),
        )
        return bounds if residual is None else bounds + residual[:, None]

    def _greatest_principal(self, block: slice) -> Array:
        """Find the direction of the pass's greatest principal stress at each of these points."""
        unit = self.unit[block]
        residual = np.zeros(unit.shape[:2]) if self.residual is None else self.residual[block]
        rows = np.concatenate([unit, residual[..., None]], axis=2).swapaxes(1, 2)
        worst = _at_greatest_principal(to_lanes(rows.reshape(len(unit), -1)), self.path.corners)
        return principal_direction(*from_lanes(worst, block).T)


def mohr(stress: Array) -> tuple[Array, Array]:
    """Give the centre and the radius of Mohr's circle for plane stress (..., 3)."""
    xx, yy, xy = np.moveaxis(stress, -1, 0)
    return (xx + yy) / 2, np.hypot((xx - yy) / 2, xy)


def principal_direction(xx: Array, yy: Array, xy: Array) -> Array:
    """Give the complex direction of the principal stress that has the larger magnitude."""
    return np.exp(0.5j * np.angle(np.where(xx + yy < 0, -1, 1) * (xx - yy + 2j * xy)))


def lane_block(states: int) -> int:
    """Count the points in one block for the vector kernels: about ten milliseconds of work."""
    return WIDTH * max(1, 500_000 // (states + 500))


def to_lanes(values: Array) -> Array:
    """Arrange (point, k) as (group, k, lane). The last point fills up the last group."""
    padded = np.concatenate([values, np.repeat(values[-1:], -len(values) % WIDTH, axis=0)])
    return np.ascontiguousarray(padded.reshape(-1, WIDTH, values.shape[1]).swapaxes(1, 2))


def from_lanes(values: Array, block: slice) -> Array:
    """Arrange (group, k, lane) as (point, k) again, for a block of points."""
    return values.swapaxes(1, 2).reshape(-1, values.shape[1])[: block.stop - block.start]


@kernel
def _superpose(unit: Array, loads: Array) -> Array:
    # Equal states must give equal stresses to the last bit. A matrix product does not ensure that.
    stress = np.empty((len(unit), len(loads)))
    columns = np.empty((loads.shape[1], _RUN_STATES))
    for first in range(0, len(loads), _RUN_STATES):
        count = min(_RUN_STATES, len(loads) - first)
        run = loads[first : first + count]
        for k in range(loads.shape[1]):
            for t in range(count):
                columns[k, t] = run[t, k]
        for p in range(len(unit)):
            row = stress[p, first : first + count]
            x = unit[p, 0]
            y = unit[p, 1]
            z = unit[p, 2]
            for t in range(count):
                row[t] = x * columns[0, t] + y * columns[1, t] + z * columns[2, t]
            for k in range(3, loads.shape[1]):
                for t in range(count):
                    row[t] += unit[p, k] * columns[k, t]
    return stress


@inlined
def first_three(unit: Array, group: int) -> tuple[Lanes, Lanes, Lanes]:
    """Read a group's stress per unit of its first three loads, to keep it in registers."""
    row = unit.shape[1] * group
    return load(unit, row), load(unit, row + 1), load(unit, row + 2)


@inlined
def stress_in(
    three: tuple[Lanes, Lanes, Lanes], unit: Array, group: int, loads: Array, t: int
) -> Lanes:
    """Give a group's stress in state t, from `unit` (group, load, lane)."""
    stress = three[0] * loads[t, 0] + three[1] * loads[t, 1] + three[2] * loads[t, 2]
    for k in range(3, loads.shape[1]):
        stress = stress + load(unit, unit.shape[1] * group + k) * loads[t, k]
    return stress


@kernel
def _bounds(unit: Array, loads: Array) -> Array:
    """Give the least and the largest stress (group, 2, lane) over all states."""
    out = np.empty((len(unit), 2, WIDTH))
    for g in range(len(unit)):
        three = first_three(unit, g)
        low = full(np.inf)
        high = full(-np.inf)
        for t in range(len(loads)):
            stress = stress_in(three, unit, g, loads, t)
            low = min(stress, low)
            high = max(stress, high)
        store(out, 2 * g, low)
        store(out, 2 * g + 1, high)
    return out


@kernel
def _at_greatest_principal(unit: Array, loads: Array) -> Array:
    """Give the stress (group, 3, lane) in the state with the principal stress of largest size.

    `unit` (group, 3 (load + 1), lane) has xx, yy and xy for each load, and then the residual's.
    """
    out = np.empty((len(unit), 3, WIDTH))
    count = loads.shape[1]
    for g in range(len(unit)):
        first = g * unit.shape[1]
        most = full(-1.0)
        worst_xx = full(0.0)
        worst_yy = full(0.0)
        worst_xy = full(0.0)
        for t in range(len(loads)):
            row = first + 3 * count
            xx = load(unit, row)
            yy = load(unit, row + 1)
            xy = load(unit, row + 2)
            for k in range(count):
                row = first + 3 * k
                xx = xx + load(unit, row) * loads[t, k]
                yy = yy + load(unit, row + 1) * loads[t, k]
                xy = xy + load(unit, row + 2) * loads[t, k]
            square = (xx - yy) * (xx - yy) + 4.0 * xy * xy
            room = most - size(xx + yy)
            if some((room < 0.0) | (square > room * room)):  # few states need the root
                twice = size(xx + yy) + root(square)
                more = twice > most
                most = max(twice, most)
                worst_xx = where(more, xx, worst_xx)
                worst_yy = where(more, yy, worst_yy)
                worst_xy = where(more, xy, worst_xy)
        store(out, 3 * g, worst_xx)
        store(out, 3 * g + 1, worst_yy)
        store(out, 3 * g + 2, worst_xy)
    return out
