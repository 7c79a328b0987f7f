"""From elastic to local stress and strain: the notch rules, Masing branches and material memory.

    Neuber, Bautin    s^2 + rho E s eps_p(s) = S^2         (Neuber's rho is 1)
    Glinka            s^2 + 2 E W_p(s) = S^2               (rho = 2/(1+n) on Ramberg-Osgood)
    Nominal yield     s eps(s) = Kt^2 (S/Kt) eps(S/Kt)     (Maksimović)

S is the elastic stress, and s is the local stress.
Bautin's equations 11 to 13 print one power too many in the denominator.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.base.compiled import kernel
from planefatigue.fatigue.counting.rainflow import Reversals
from planefatigue.fatigue.counting.roots import Lookup, solve
from planefatigue.fatigue.counting.stress_strain import Curve


@dataclass(frozen=True)
class NotchRule:
    """A notch rule on a curve. `kt` is given only where the nominal section may yield."""

    curve: Curve
    rho: float | None = 1.0  # None is Glinka's rule
    kt: float | None = None

    def exact(self, elastic: Array) -> Array:
        """Solve the rule for the local stress on first loading, at a positive elastic stress."""
        curve = self.curve
        if self.kt:
            elastic = self.kt * np.sqrt(
                curve.E * elastic / self.kt * curve.strain(elastic / self.kt)
            )

        def residual(log_ratio: Array, elastic: Array) -> Array:
            s = elastic * np.exp(log_ratio)
            work = (
                2 * curve.plastic_work(s) if self.rho is None else self.rho * s * curve.plastic(s)
            )
            return np.log((s * s + np.minimum(curve.E * work, 1e300)) / elastic**2)

        # The root is above the stress at which plastic strain is a thousandth of the elastic.
        low = np.minimum(curve.stress_at(elastic / curve.E / 1000) / elastic, 0.9)
        high = low * 0 + 0.01
        log_ratio = solve("the notch rule", residual, np.log(low), high, elastic)
        return elastic * np.exp(log_ratio)

    def stress(self, elastic: Array) -> Array:
        """Look up the local stress on first loading in a table of `exact`, which is faster."""
        return _tables(self)[0](elastic)

    def strain(self, elastic: Array) -> Array:
        """Look up the local strain at an elastic stress that is not negative."""
        return _tables(self)[1](elastic)

    def follow(self, reversals: Reversals) -> tuple[Array, Array]:
        """Return the local stress at each reversal, and the elastic amplitude of its branch."""
        amplitude = _amplitudes(reversals.value, reversals.origin)
        return chain(reversals.value, reversals.origin, self.stress(amplitude)), amplitude


@lru_cache(maxsize=16)
def _tables(notch: NotchRule) -> tuple[Lookup, Lookup]:
    """Tabulate the local stress and the local strain against the elastic stress."""
    stress = Lookup(notch.exact, -16, 14)
    return stress, Lookup(lambda s: notch.curve.strain(stress(s.ravel())).reshape(s.shape), -16, 14)


@kernel
def _amplitudes(value: Array, origin: Array) -> Array:
    amplitude = np.empty(len(value))
    for i in range(len(value)):
        amplitude[i] = abs(value[i]) if origin[i] == i else abs(value[i] - value[origin[i]]) / 2
    return amplitude


@kernel
def chain(value: Array, origin: Array, amplitude: Array) -> Array:
    """Add up local amplitudes along the branches: a first loading once, a Masing branch twice."""
    local = np.empty(len(value))
    for i in range(len(value)):
        if origin[i] == i:
            local[i] = np.copysign(amplitude[i], value[i])
        else:
            local[i] = local[origin[i]] + 2 * np.copysign(amplitude[i], value[i] - value[origin[i]])
    return local
