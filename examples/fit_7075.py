"""Fit the endurance model to 7075-T6, and predict a curve that the fit has not seen.

The "tests" are points of MIL-HDBK-5J's curves for Kt = 1 and Kt = 4; the prediction is of Kt = 2.
Points whose net stress passes the yield strength are left out. One notch size cannot determine both
constants of the gradient effect, so one is held, in two ways. The library has the second, which
gives mild notches the least credit.
"""

import warnings
from collections.abc import Iterator
from itertools import product
from typing import Any

import planefatigue as pf

ALLOY = pf.read_material("7075-T6")
LIVES, RATIOS = (1e4, 3e4, 1e5, 3e5, 1e6), (-1, -0.5, 0.1, 0.4)
RADII = {"unnotched": None, "Kt2": 0.3175 * 25.4, "Kt4": 0.057 * 25.4}  # of the edge notches, mm
HELD = ({"lambda": 9.7}, {"mu_inf": 0.01})  # the value published for 7050; the least allowed
KSI = 6.894757


def points(name: str) -> Iterator[pf.FatigueTest]:
    """Points of one curve. At an edge notch the von Mises gradient is about 2.5 over its radius."""
    curve, radius = next(c for c in ALLOY.handbook if c.name == name), RADII[name]
    for ratio, life in product(RATIOS, LIVES):
        equivalent = (10**curve.A1 / life) ** (1 / curve.A2) + curve.A4
        peak = KSI * equivalent / (1 - ratio) ** curve.A3
        if peak < ALLOY.yield_strength:
            gradient = 2.5 / radius if radius else 0
            yield pf.FatigueTest(
                history=[peak, ratio * peak], life=life, kt=curve.Kt, gradient=gradient
            )


def fitted(held: dict[str, float]) -> Any:
    """The fit."""
    tests = [*points("unnotched"), *points("Kt4")]
    return pf.fit_material("endurance", tests, material=ALLOY, fixed=held)


def predicted(test: pf.FatigueTest, material: pf.Material) -> float:
    """A test's life by the endurance model."""
    result = pf.analyze_point(
        test.history, material, methods="endurance", kt=test.kt, gradient=test.gradient
    )
    return result.critical.life_passes


if __name__ == "__main__":
    warnings.simplefilter("ignore", pf.FatigueWarning)  # the report has those of the fit
    fits = [fitted(held) for held in HELD]
    print("Kt = 2, predicted over handbook life, holding", *HELD)
    for test in points("Kt2"):
        high, low = test.history
        ratios = [f"{predicted(test, fit.material) / test.life:6.2f}" for fit in fits]
        print(f"R = {low / high:4.1f}, {test.life:9,.0f} cycles:", *ratios)
    print("Wrote", *pf.write_report(fits[1], "results/fit_7075"))
