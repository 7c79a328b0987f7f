"""The criteria of Crossland, Sines and Dang Van as lives: Duprat, equations 2 and 6 to 8.

N = cycles (A / (shear + B pressure))^p
"""

from abc import abstractmethod
from collections.abc import Iterator

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.base.compiled import in_blocks
from planefatigue.base.remarks import Remark
from planefatigue.fatigue.counting.miner import CountedMethod, RatedCycles
from planefatigue.fatigue.counting.rainflow import Reversals, count_repeating
from planefatigue.fatigue.method import Damage
from planefatigue.fatigue.multiaxial.stress_paths import (
    ball_centres,
    coordinates,
    largest_shear,
    longest_chord,
)
from planefatigue.fatigue.stresses.histories import BLOCK_VALUES, Stresses
from planefatigue.fatigue.stresses.load_path import collinear
from planefatigue.fatigue.stresses.planes import on_planes, principal_angle
from planefatigue.model.material import Material
from planefatigue.model.options import Options

_SQRT3 = 3**0.5
_TESTED_LIVES = (1e4, 1e7)  # cycles: the paper takes the S-N curves as straight in this range
_ROUNDING = 1e-3  # the share of the load range that may be rounding error in a table
MANY_CYCLES = (
    "away from a free edge, the criteria need proportional loads or a pass of one cycle, and these "
    "loads are neither. The endurance method has no such limit."
)


def one_cycle(states: Array) -> bool:
    """Tell whether the path has at most one cycle in each of its principal directions."""
    centred = states - states.mean(axis=0)
    along = centred @ np.linalg.eigh(centred.T @ centred)[1]
    reversals = count_repeating(along.T)
    low, high = reversals.span(reversals.value)
    significant = high - low > _ROUNDING * np.ptp(along)
    return bool(reversals.totals(significant.astype(float)).max() <= 1)


class Criterion(CountedMethod):
    """The base of the multiaxial criteria.

    Cycles are counted on a free edge and under proportional loads. Under other loads, the whole
    pass is one cycle.
    """

    needs = ("multiaxial",)
    multiaxial = True
    on_maximum = False
    limit = "the rule that a cycle under enough pressure does no damage"
    shear_in_tension = 1 / _SQRT3  # the shear measure, per unit of uniaxial amplitude

    def __init__(self, material: Material, options: Options) -> None:
        super().__init__(material, options)
        assert material.multiaxial
        self.strengths = material.multiaxial
        self.A, self.B, self.calibration = self.calibrate()

    def calibrate(self) -> tuple[float, float, str]:
        """Return A and B, and the tests that they come from. Torsion is used if it is known."""
        sigma = self.strengths.sigma_reversed
        k = self.shear_in_tension
        if tau := self.strengths.tau_reversed:
            return tau, 3 * (tau / sigma - k), "tension and torsion"
        repeated = self.strengths.sigma_repeated
        assert repeated
        B = 1.5 * k * (2 * sigma - repeated) / (repeated - sigma)
        return sigma * (k + B / 3), B, "two tension curves"

    @abstractmethod
    def uniaxial(self, low: Array, high: Array) -> Array:
        """Compute shear + B pressure of uniaxial cycles."""

    @abstractmethod
    def equivalent(self, paths: Array) -> Array:
        """Compute shear + B pressure of paths (point, state, 6). Each path is one cycle."""

    def of_cycles(self, stress: Array) -> Array:
        """Compute the damage of each cycle, from its stresses (cycle, state, component)."""
        paths = stress @ coordinates(stress.shape[2]).T
        return self._damage(self.equivalent(paths)) * np.ptp(paths, axis=1).any(axis=1)

    def _damage(self, equivalent: Array) -> Array:
        ratio = np.maximum(equivalent, 0) / (self.A * self.options.surface_factor)
        return ratio**self.strengths.p / self.strengths.cycles

    def rate(self, reversals: Reversals) -> Array:
        return self._damage(self.uniaxial(*reversals.span(reversals.value)))

    def undefined(self, stresses: Stresses) -> str | None:
        if stresses.uniaxial or collinear(stresses.applied, _ROUNDING):
            return None
        return None if one_cycle(stresses.applied) else MANY_CYCLES

    def _states(self, stresses: Stresses, merge: bool) -> tuple[Array, Array]:
        """Return the states (cycle, state) that make up each cycle, and how often it occurs."""
        loads = stresses.applied
        line = collinear(loads, _ROUNDING)
        if line is None or (len(loads) <= 1000 and one_cycle(loads)):
            return np.arange(len(loads))[None], np.ones(1)
        reversals = count_repeating(line.signal[None])
        if merge and loads is stresses.loads:
            reversals = reversals.merged()
        return reversals.cycle_states(), reversals.counts

    def _by_cycle(self, stresses: Stresses, states: Array) -> Array:
        stress = stresses.under(stresses.loads[states.ravel()]).histories()
        return self.of_cycles(stress.reshape(-1, states.shape[1], 3)).reshape(len(stresses), -1)

    def damage(self, stresses: Stresses) -> Damage:
        if stresses.uniaxial:
            return super().damage(stresses)
        if self.undefined(stresses):
            points = (stresses[i : i + 1] for i in range(len(stresses)))
            return Damage(
                np.array([self._by_normal_stress(point).damage.sum() for point in points])
            )
        states, counts = self._states(stresses, merge=True)
        if not states.size:
            return Damage(np.zeros(len(stresses)))
        size = max(1, BLOCK_VALUES // states.size)

        def of_block(block: slice) -> Array:
            return self._by_cycle(stresses[block], states) @ counts

        return Damage(in_blocks("Damage", of_block, len(stresses), size))

    def cycles(self, point: Stresses) -> RatedCycles:
        if point.uniaxial or not point.varies:
            return super().cycles(point)
        if self.undefined(point):
            return self._by_normal_stress(point)
        return self._rated(point, self._states(point, merge=False)[0])

    def _by_normal_stress(self, point: Stresses) -> RatedCycles:
        """Rate the cycles of the principal normal stress, where the criterion defines no cycle."""
        normal = on_planes(point, principal_angle(point)[:, None]).histories()
        states = count_repeating(normal).cycle_states()
        return self._rated(point, states) if states.size else RatedCycles(*np.zeros((4, 0), int))

    def _rated(self, point: Stresses, states: Array) -> RatedCycles:
        normal = on_planes(point, principal_angle(point)[:, None]).histories()[0][states]
        peak = states[np.arange(len(states)), normal.argmax(axis=1)]
        return RatedCycles(
            normal.min(axis=1), normal.max(axis=1), peak, self._by_cycle(point, states)[0]
        )

    def choices(self) -> dict[str, object]:
        return super().choices() | {"calibration": self.calibration}

    def remarks(self, point: Stresses, damage: float) -> Iterator[Remark]:
        if self.B < 0:
            yield Remark(
                "torsion-strength",
                "this torsion strength makes tension help the material, which is outside the "
                "criterion's range. Use another criterion.",
            )
        if not damage:
            return
        if self.undefined(point):
            yield Remark(
                "non-proportional",
                "the stress here is not uniaxial and the loads are not proportional, which the "
                "criterion does not cover. Cycles were counted on the principal normal stress. "
                "Check the life by the endurance method.",
            )
        low, high, _, by_cycle = self.cycles(point)
        outside = (by_cycle * _TESTED_LIVES[0] > 1) | (by_cycle * _TESTED_LIVES[1] < 1)
        if by_cycle[outside].sum() > 0.5 * by_cycle.sum():
            yield Remark(
                "untested-lives",
                "most of the damage is from cycles with lives outside 10,000 to 10 million, "
                "where the S-N line is extrapolated.",
            )
        if by_cycle[(low > 0.7 * high) & (low > 0)].sum() > 0.25 * by_cycle.sum():
            yield Remark(
                "high-mean",
                "much of the damage is from small cycles at a high mean. The criterion "
                "charges each for its mean however small it is, so the life is too short and "
                "depends on how the history was filtered.",
            )


class Crossland(Criterion):
    """Crossland's criterion: half the path's longest chord, and the largest hydrostatic stress."""

    def uniaxial(self, low: Array, high: Array) -> Array:
        return (high - low) / (2 * _SQRT3) + self.B / 3 * high

    def equivalent(self, paths: Array) -> Array:
        return longest_chord(paths) / (2 * _SQRT3) + self.B / 3 * paths[..., 5].max(axis=1)


class Sines(Criterion):
    """Sines's criterion: half the path's longest chord, and the mid-range hydrostatic stress."""

    @classmethod
    def lacks(cls, material: Material, options: Options) -> list[str]:
        if material.multiaxial and not material.multiaxial.sigma_repeated:
            return ["multiaxial.sigma_repeated"]  # reversed tests have no mean to fix B
        return super().lacks(material, options)

    def calibrate(self) -> tuple[float, float, str]:
        sigma = self.strengths.sigma_reversed
        repeated = self.strengths.sigma_repeated
        assert repeated
        B = _SQRT3 * (2 * sigma / repeated - 1)
        if tau := self.strengths.tau_reversed:
            return tau, B, "tension and torsion"
        return sigma / _SQRT3, B, "two tension curves"

    def uniaxial(self, low: Array, high: Array) -> Array:
        return (high - low) / (2 * _SQRT3) + self.B / 6 * (low + high)

    def equivalent(self, paths: Array) -> Array:
        trace = paths[..., 5]
        twice_mean = trace.min(axis=1) + trace.max(axis=1)
        return longest_chord(paths) / (2 * _SQRT3) + self.B / 6 * twice_mean


class DangVan(Criterion):
    """Dang Van's criterion: the worst sum of shear and hydrostatic stress at one instant.

    The shear is measured from the centre of the smallest ball round the stress path.
    """

    shear_in_tension = 0.5

    def uniaxial(self, low: Array, high: Array) -> Array:
        return (high - low) / 4 + self.B / 3 * (high if self.B >= 0 else low)

    def equivalent(self, paths: Array) -> Array:
        shear = largest_shear(paths[..., :5] - ball_centres(paths)[:, None])
        return (shear + self.B / 3 * paths[..., 5]).max(axis=1)
