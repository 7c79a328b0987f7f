"""The growth in one cycle, in mm, from stress intensities in MPa √mm.

    sed       da/dN = (1 - n) psi / (4 E I_n sigma_f epsilon_f) (dK - dK_th)^2     (Maksimović)
    paris     da/dN = C dK^m
    forman    da/dN = C dK^n / ((1 - R) Kc - dK)
    nasgro    da/dN = C ((1 - f) K_max)^n (1 - dK_th / dK)^p / (1 - K_max / Kc)^q
    table     straight lines in log dK, log da/dN and log (1 - R)

No law grows below threshold (1 - R)^gamma. The part of a cycle below zero is left out, except by
`nasgro` and by a table with negative ratios. Constants are in m and MPa √m.
"""

import math
from typing import NamedTuple

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.base.compiled import inlined, kernel

ROOT_MM = 1000**0.5  # MPa √mm in one MPa √m
_ROOT_M = 1 / ROOT_MM
SED, PARIS, FORMAN, NASGRO, TABLE = range(5)
_CTH_BELOW_ZERO = 0.1


class Constants(NamedTuple):
    """A law for the kernels. `values` are in the order in which `by_formula` reads them.

    It holds no array, since numba's reference counting would take as long as the formulas do.
    """

    kind: int
    threshold: float
    gamma: float
    values: tuple[float, ...]


def closure_constants(alpha: float, s: float) -> tuple[float, float, float, float]:
    """Return A0 to A3 of Newman's opening function. `s` is the peak stress over the flow stress."""
    A0 = (0.825 - 0.34 * alpha + 0.05 * alpha**2) * math.cos(math.pi * s / 2) ** (1 / alpha)
    A1 = (0.415 - 0.071 * alpha) * s
    A3 = 2 * A0 + A1 - 1
    return A0, A1, 1 - A0 - A1 - A3, A3


@inlined
def opening_ratio(R: float, A0: float, A1: float, A2: float, A3: float) -> float:
    """Return Newman's f, the share of K_max at which the crack opens."""
    return max(R, A0 + R * (A1 + R * (A2 + R * A3))) if R >= 0 else A0 + A1 * R


@inlined
def _power(x: float, exponent: float) -> float:
    """Raise x to a power. The usual exponents take a faster way, with no logarithm."""
    if exponent == 1:
        return x
    if exponent == 0.5:
        return math.sqrt(x)
    return math.sqrt(math.sqrt(x)) if exponent == 0.25 else x**exponent


@inlined
def _nasgro(values: tuple[float, ...], low: float, high: float, length: float) -> float:
    """Return the growth in one cycle in m, by the NASGRO equation. K is in MPa √m."""
    C = values[0]
    n = values[1]
    p = values[2]
    q = values[3]
    dK1 = values[4]
    Cth_above_zero = values[5]
    Kc = values[6]
    a0 = values[7]
    R = max(low / high, -2.0)
    f = opening_ratio(R, values[8], values[9], values[10], values[11])
    Cth = Cth_above_zero if R >= 0 else _CTH_BELOW_ZERO
    # dK_th = dK1 sqrt(a / (a + a0)) ((1 - R) / (1 - f))^(1 + R Cth) / (1 - A0)^(Cth+ - R Cth)
    power = (1 + R * Cth) * math.log((1 - R) / (1 - f)) - (Cth_above_zero - R * Cth) * values[12]
    excess = 1 - dK1 * math.exp(power) / (math.sqrt(1 + a0 / length) * high * (1 - R))
    if not excess > 0:
        return 0.0
    toughness_left = max(1 - high / Kc, 1e-30)
    return (
        C * math.exp(n * math.log((1 - f) * high)) * _power(excess, p) / _power(toughness_left, q)
    )


@inlined
def by_table(table: Array, low: float, high: float) -> tuple[float, bool]:
    """Return the growth in a cycle above the threshold, and whether it is outside the table.

    The table's first row has log (1 - R), its first column log da/dN, and the rest log dK.
    """
    low = low * _ROOT_M
    high = high * _ROOT_M
    size = min(high - low, high * math.exp(max(table[0, 1], 0.0)))
    x = math.log(size)
    y = math.log(size / high)
    last = table.shape[1] - 1
    j = 1
    while j < last - 1 and y < table[0, j + 1]:
        j += 1
    k = min(j + 1, last)
    share = min(max((y - table[0, j]) / (table[0, k] - table[0, j]), 0.0), 1.0) if k > j else 0.0
    i = 1
    upper = table[1, j] + share * (table[1, k] - table[1, j])
    while True:
        lower = upper
        upper = table[i + 1, j] + share * (table[i + 1, k] - table[i + 1, j])
        if x <= upper or i == len(table) - 2:
            break
        i += 1
    along = (x - lower) / (upper - lower)
    rate = math.exp(min(table[i, 0] + along * (table[i + 1, 0] - table[i, 0]), 0.0))
    return 1000 * rate, along < -1e-9 or along > 1 + 1e-9 or y < table[0, last] - 1e-9


@inlined
def over_threshold(law: Constants, low: float, high: float) -> float:
    """Return the tensile part of a cycle's range less the threshold. Above 0, the crack grows."""
    open_range = high - max(low, 0.0)
    if open_range > 0 and law.threshold > 0:
        return open_range - law.threshold * ROOT_MM * (open_range / high) ** law.gamma
    return open_range


@inlined
def by_formula(law: Constants, low: float, high: float, excess: float, length: float) -> float:
    """Return the growth in a cycle that is `excess` above the threshold, at this crack length."""
    low = low * _ROOT_M
    high = high * _ROOT_M
    excess = excess * _ROOT_M
    values = law.values
    open_range = high - max(low, 0.0)
    if law.kind == SED:
        return 1000 * values[0] * excess * excess
    if law.kind == PARIS:
        return 1000 * values[0] * open_range ** values[1]
    if law.kind == FORMAN:
        to_fracture = max(open_range / high * (values[2] - high), 1e-30)  # (1 - R) Kc - dK
        return 1000 * values[0] * open_range ** values[1] / to_fracture
    return 1000 * _nasgro(values, low, high, length)


@kernel
def rates(
    law: Constants, table: Array, low: Array, high: Array, length: float
) -> tuple[Array, Array]:
    """Return the growth in each cycle, and whether the cycle is outside the law's table."""
    growth = np.zeros(len(low))
    outside = np.zeros(len(low), np.bool_)
    for k in range(len(low)):
        excess = over_threshold(law, low[k], high[k])
        if excess > 0 and law.kind == TABLE:
            growth[k], outside[k] = by_table(table, low[k], high[k])
        elif excess > 0:
            growth[k] = by_formula(law, low[k], high[k], excess, length)
    return growth, outside
