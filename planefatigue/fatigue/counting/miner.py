"""What the counted methods share: rainflow at every point, and Miner's sum."""

from abc import abstractmethod
from copy import copy
from typing import NamedTuple, Self

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.base.compiled import in_blocks
from planefatigue.base.errors import InputError
from planefatigue.fatigue.counting.notch_rules import Notch
from planefatigue.fatigue.counting.rainflow import Reversals, count_repeating
from planefatigue.fatigue.counting.stress_strain import curve_name, curve_section, stress_strain
from planefatigue.fatigue.method import Damage, Method
from planefatigue.fatigue.stresses.histories import BLOCK_VALUES, Stresses
from planefatigue.fatigue.stresses.planes import critical_planes
from planefatigue.model.material import Material
from planefatigue.model.options import Options

_STATIC = 10  # cycles: a shorter life is a question of static strength


class RatedCycles(NamedTuple):
    """One point's cycles: their elastic stresses, the state of each peak, and their damage."""

    low: Array
    high: Array
    state: Array
    damage: Array


class CountedMethod(Method):
    """A method that rates each rainflow cycle."""

    multiaxial = False
    limit = "the rule that a cycle with no tension does no damage"

    @abstractmethod
    def rate(self, reversals: Reversals) -> Array:
        """The damage of each cycle, taken once."""

    def damage(self, stresses: Stresses) -> Damage:
        if stresses.uniaxial:
            return Damage(self._uniaxial(stresses))
        return Damage(critical_planes(stresses, self._uniaxial)[1])

    def _summed(self, reversals: Reversals) -> Array:
        return reversals.totals(self.rate(reversals))

    def _uniaxial(self, stresses: Stresses) -> Array:
        line = stresses.line
        if line is None:
            return in_blocks(
                "Damage",
                lambda block: self._summed(count_repeating(stresses[block].histories())),
                len(stresses),
                stresses.block_size,
            )
        # Every point has the signal's cycles, counted from whichever end is its larger stress.
        factors, offsets = stresses.unit @ line.direction, stresses.unit @ line.origin
        offsets += 0 if stresses.residual is None else stresses.residual
        low, high = line.signal.min(), line.signal.max()
        from_top = np.abs(factors * high + offsets) >= np.abs(factors * low + offsets)
        damage = np.zeros(len(stresses))
        for points, far in ((from_top, low), (~from_top, high)):
            if (points := points & (factors != 0)).any():
                shape = count_repeating(line.signal[None] - far).merged()
                shape = shape._replace(value=line.signal[shape.state])
                damage[points] = self._alike(shape, factors[points], offsets[points])
        return damage

    def _alike(self, shape: Reversals, factors: Array, offsets: Array) -> Array:
        return in_blocks(
            "Damage",
            lambda block: self._summed(shape.scaled(factors[block], offsets[block])),
            len(factors),
            max(1, BLOCK_VALUES // len(shape.value)),
        )

    def reversals(self, point: Stresses) -> Reversals:
        """What is counted at one point."""
        plane = point if point.uniaxial else critical_planes(point, self._uniaxial)[0]
        return count_repeating(plane.histories())

    def cycles(self, point: Stresses) -> RatedCycles:
        """One point's cycles."""
        found = self.reversals(point)
        low, high = found.span(found.value)
        peak = np.where(found.value[found.tips] == high, found.tips, found.origin[found.tips])
        return RatedCycles(low, high, found.state[peak], self.rate(found))

    def by_state(self, point: Stresses) -> Array:
        cycles = self.cycles(point)
        return np.bincount(cycles.state, cycles.damage, len(point.loads))

    def specimen_warnings(self) -> list[str]:
        """The warning about a curve of nominal stress at another notch than its own."""
        if self.kt in (1, self.options.kt):
            return []
        return [
            f"the curve is for the nominal stress of a Kt = {self.kt:g} specimen, so the local "
            f"stress was divided by {self.kt:g}. That holds only for a notch like the specimen's."
        ]

    def warnings(self, point: Stresses, damage: float) -> list[str]:
        if damage * _STATIC > 1 and self.cycles(point).damage.max(initial=0) * _STATIC > 1:
            return [
                f"one cycle has a life below {_STATIC} cycles. Check the static strength, and the "
                "units."
            ]
        return []


class NotchMethod(CountedMethod):
    """A counted method that turns elastic stress into local stress."""

    elastic = False
    remembers = True  # whether a cycle's local stress depends on the cycles before it

    def __init__(self, material: Material, options: Options) -> None:
        super().__init__(material, options)
        rule = options.notch_rule
        if rule == "neuber-nominal" and options.kt is None:
            raise InputError(
                "the notch rule 'neuber-nominal' needs the nominal stress. Give the Kt that "
                "relates it to the local stress, with --kt."
            )
        rho = None if rule == "glinka" else options.rho or 1.0
        self.notch = Notch(
            stress_strain(material, options), rho, options.kt if rule == "neuber-nominal" else None
        )

    @classmethod
    def lacks(cls, material: Material, options: Options) -> list[str]:
        section = curve_section(material, options)
        return super().lacks(material, options) + ([] if getattr(material, section) else [section])

    def suited_to(self, stresses: Stresses) -> Self:
        if not stresses.plastic:
            return self
        method = copy(self)
        method.notch = Notch(self.notch.curve, rho=0.0)
        return method

    def choices(self) -> dict[str, object]:
        used: dict[str, object] = {
            "notch_rule": self.options.notch_rule,
            "rho": self.options.rho,
            "kt": self.notch.kt,
        }
        used["curve"] = curve_name(self.material, self.options)
        return super().choices() | {name: value for name, value in used.items() if value}

    def warnings(self, point: Stresses, damage: float) -> list[str]:
        strain = self.notch.strain(np.abs(point.extremes[0])).max()
        found = super().warnings(point, damage)
        if strain > 0.02:
            found.append(
                f"the local strain reaches {strain:.1%}. Yield is then hardly local, as notch "
                "rules assume: check the net section."
            )
        return found
