"""What the counted methods share: rainflow at every point, and Miner's sum.

damage of a pass = sum over its cycles (count / N)
"""

from abc import abstractmethod
from collections.abc import Iterator
from copy import copy
from dataclasses import replace
from typing import NamedTuple, Self

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.base.compiled import in_blocks
from planefatigue.base.errors import InputError
from planefatigue.base.remarks import Remark
from planefatigue.fatigue.counting.compression import (
    compression_remarks,
    compressive,
    reversed_amplitude,
)
from planefatigue.fatigue.counting.notch_rules import NotchRule
from planefatigue.fatigue.counting.rainflow import Reversals, count_repeating
from planefatigue.fatigue.counting.stress_strain import curve_name, curve_section, stress_strain
from planefatigue.fatigue.method import Damage, Method
from planefatigue.fatigue.stresses.gradient import relative_gradient
from planefatigue.fatigue.stresses.histories import BLOCK_VALUES, Stresses
from planefatigue.fatigue.stresses.load_path import LoadPath
from planefatigue.fatigue.stresses.planes import critical_planes, on_likely_planes
from planefatigue.model.material import Material
from planefatigue.model.options import Options

_MIN_LIFE = 10  # cycles: a shorter life is a question of static strength
_MAX_LOCAL_STRAIN = 0.02  # above this strain, yield is no longer local to the notch


class RatedCycles(NamedTuple):
    """One point's cycles: their elastic stresses, each peak's state, and their median damage."""

    low: Array
    high: Array
    state: Array
    damage: Array


class CountedMethod(Method):
    """A method that rates each rainflow cycle."""

    multiaxial = False
    limit = "the rule that a cycle with no tension does no damage"
    on_maximum = True  # whether a cycle's damage goes to zero with its maximum stress

    @abstractmethod
    def rate(self, reversals: Reversals) -> Array:
        """Compute the damage 1/N of each cycle, for one occurrence of it."""

    def rate_at(self, reversals: Reversals, gradient: Array | None) -> Array:
        """Rate each cycle once. A `graded` method uses each point's relative stress gradient."""
        return self.rate(reversals)

    def damage(self, stresses: Stresses) -> Damage:
        stresses = self._with_gradient(stresses)
        if stresses.uniaxial:
            median = self._uniaxial(stresses)
        elif len(stresses.path.table[0]) < BLOCK_VALUES or stresses.path.line:
            median = critical_planes(stresses, self._uniaxial)[1]
        else:  # a long history: all planes of a point come from its three components
            each = (stresses[p : p + 1].by_components() for p in range(len(stresses)))
            median = np.concatenate(
                [np.empty(0), *(critical_planes(point, self._uniaxial)[1] for point in each)]
            )
        return Damage(median * self.survival_factor)

    def for_plotting(self, stresses: Stresses) -> Array:
        if stresses.uniaxial or stresses.path.thinned is None:
            return super().for_plotting(stresses)
        stresses = self._with_gradient(stresses)
        damage = on_likely_planes(stresses, self._uniaxial) * self.survival_factor
        if (doubtful := np.isnan(damage)).any():
            damage[doubtful] = self.damage(stresses[doubtful]).settled
        return damage

    def _with_gradient(self, stresses: Stresses) -> Stresses:
        if not self.graded or stresses.gradient is not None:
            return stresses
        return replace(stresses, slopes=None, gradient=relative_gradient(stresses))

    def _summed(self, reversals: Reversals, gradient: Array | None, points: slice) -> Array:
        chi = None if gradient is None else gradient[points]
        return reversals.totals(self.rate_at(reversals, chi))

    def _uniaxial(self, stresses: Stresses) -> Array:
        """Sum the median damage of one pass at each point in uniaxial stress."""
        line = stresses.path.line
        gradient = stresses.gradient
        if line is None:
            return in_blocks(
                "Damage",
                lambda b: self._summed(count_repeating(stresses[b].histories()), gradient, b),
                len(stresses),
                stresses.block_size,
            )
        # The loads are on one line, so all points share the cycles of one signal. The count starts
        # at the end of the signal where the point's stress has the larger magnitude.
        factors = stresses.unit @ line.direction
        offsets = stresses.unit @ line.origin
        offsets += 0 if stresses.residual is None else stresses.residual
        low = line.signal.min()
        high = line.signal.max()
        from_top = np.abs(factors * high + offsets) >= np.abs(factors * low + offsets)
        damage = np.zeros(len(stresses))
        for chosen, far in ((from_top, low), (~from_top, high)):
            points = chosen & (factors != 0)
            if points.any():
                shape = count_repeating(line.signal[None] - far).merged()
                shape = shape._replace(value=line.signal[shape.state])
                chi = None if gradient is None else gradient[points]
                damage[points] = self._alike(shape, factors[points], offsets[points], chi)
        return damage

    def _alike(
        self, shape: Reversals, factors: Array, offsets: Array, gradient: Array | None
    ) -> Array:
        """Sum the damage of points whose histories are one `shape`, scaled and shifted."""
        return in_blocks(
            "Damage",
            lambda b: self._summed(shape.scaled(factors[b], offsets[b]), gradient, b),
            len(factors),
            max(1, BLOCK_VALUES // len(shape.value)),
        )

    def rated_stress(self, point: Stresses) -> Stresses:
        """Give the uniaxial stress that is counted: in plane stress, that on the critical plane."""
        if point.uniaxial:
            return point
        return critical_planes(self._with_gradient(point), self._uniaxial)[0]

    def reversals(self, point: Stresses) -> Reversals:
        """Count the reversals at one point, on its critical plane if it is not uniaxial."""
        return count_repeating(self.rated_stress(point).histories())

    def cycles(self, point: Stresses) -> RatedCycles:
        """Count and rate the cycles at one point."""
        counted = self.reversals(point)
        low, high = counted.span(counted.value)
        tips = counted.tips
        peak = np.where(counted.value[tips] == high, tips, counted.origin[tips])
        damage = self.rate_at(counted, self._with_gradient(point).gradient)
        return RatedCycles(low, high, counted.state[peak], damage)

    def repeats(self, point: Stresses) -> Array:
        """Count how often each of a point's cycles occurs. Only a block spectrum has repeats."""
        counted = self.reversals(point)
        if point.repeats is None:
            return counted.counts
        return point.repeats[counted.cycle_states()].min(axis=1)

    def by_state(self, point: Stresses) -> Array:
        cycles = self.cycles(point)
        return np.bincount(cycles.state, cycles.damage * self.survival_factor, len(point.loads))

    def local(self, reversals: Reversals) -> Array:
        """Return the stress at each reversal, from which the method takes its mean stress."""
        return reversals.value

    def compression_remarks(self, point: Stresses) -> list[Remark]:
        """Rate cycles with a compressive mean again, as reversed ones, and warn if that matters."""
        linear = "mean_stress" in self.uses and self.options.mean_stress == "morrow"
        if linear or not (self.on_maximum and point.varies):
            return []
        counted = self.reversals(point)
        low, high = counted.span(self.local(counted))
        if not (pressed := compressive(low, high)).any():
            return []
        amplitude = np.ptp(counted.span(counted.value), axis=0)[pressed] / 2
        mean = amplitude * (high + low)[pressed] / np.maximum((high - low)[pressed], 1e-300)
        alone = Stresses(
            reversed_amplitude(amplitude, mean)[:, None], LoadPath(np.array([[1.0], [-1.0]]))
        )
        by_cycle = self.rate(counted)
        counts = self.repeats(point)
        extra_damage = np.maximum(self._uniaxial(alone) - by_cycle[pressed], 0) @ counts[pressed]
        damage = by_cycle @ counts
        return compression_remarks(float(damage), float(damage + extra_damage))

    def specimen_remarks(self) -> list[Remark]:
        """Warn if a curve of nominal stress is used at another Kt than that of its specimen."""
        if self.kt in (1, self.options.kt):
            return []
        return [
            Remark(
                "specimen-kt",
                f"the curve is for the nominal stress of a Kt = {self.kt:g} specimen, so the "
                f"local stress was divided by {self.kt:g}. That holds only for a notch like the "
                "specimen's.",
            )
        ]

    def remarks(self, point: Stresses, damage: float) -> Iterator[Remark]:
        if damage * _MIN_LIFE > 1 and self.cycles(point).damage.max(initial=0) * _MIN_LIFE > 1:
            yield Remark(
                "static-cycle",
                f"one cycle has a life below {_MIN_LIFE} cycles. Check the static strength, and "
                "the units.",
            )
        else:
            yield from self.compression_remarks(point)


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
        kt = options.kt if rule == "neuber-nominal" else None
        self.notch = NotchRule(stress_strain(material, options), rho, kt)

    @classmethod
    def lacks(cls, material: Material, options: Options) -> list[str]:
        section = curve_section(material, options)
        lacking = super().lacks(material, options)
        return lacking if getattr(material, section) else [*lacking, section]

    def suited_to(self, stresses: Stresses) -> Self:
        if not stresses.plastic:
            return self
        method = copy(self)
        method.notch = NotchRule(self.notch.curve, rho=0.0)
        return method

    def local(self, reversals: Reversals) -> Array:
        return self.notch.follow(reversals)[0] if self.remembers else reversals.value

    def choices(self) -> dict[str, object]:
        used: dict[str, object] = {
            "notch_rule": self.options.notch_rule,
            "rho": self.options.rho,
            "kt": self.notch.kt,
        }
        used["curve"] = curve_name(self.material, self.options)
        return super().choices() | {name: value for name, value in used.items() if value}

    def remarks(self, point: Stresses, damage: float) -> Iterator[Remark]:
        strain = self.notch.strain(np.abs(point.extremes[0])).max()
        yield from super().remarks(point, damage)
        if strain > _MAX_LOCAL_STRAIN:
            yield Remark(
                "large-strain",
                f"the local strain reaches {strain:.1%}. Yield is then hardly local, as notch "
                "rules assume: check the net section.",
            )
