"""Fit the endurance model to 7075-T6, and predict each curve from a fit that has not seen it.

The "tests" are points of MIL-HDBK-5J's five curves, from Kt = 1 to Kt = 5. Points whose net stress
passes the yield strength are left out. Name another alloy to fit that: `fit_7075.py 2024-T3`.
"""

import sys
import warnings
from collections.abc import Iterator
from itertools import product
from typing import Any

import planefatigue as pf

LIVES, RATIOS = (1e4, 3e4, 1e5, 3e5, 1e6), (-1, -0.5, 0.1, 0.4)
KSI = 6.894757


def points(alloy: pf.Material, name: str) -> Iterator[pf.FatigueTest]:
    """Points of one curve. At an edge notch the von Mises gradient is about 2.5 over its radius."""
    curve = next(c for c in alloy.handbook if c.name == name)
    for ratio, life in product(RATIOS, LIVES):
        equivalent = (10**curve.A1 / life) ** (1 / curve.A2) + curve.A4
        peak = KSI * equivalent / (1 - ratio) ** curve.A3
        if peak < alloy.yield_strength:
            gradient = 2.5 / curve.root_radius if curve.root_radius else 0
            yield pf.FatigueTest(
                history=[peak, ratio * peak], life=life, kt=curve.Kt, gradient=gradient
            )


def fitted(alloy: pf.Material, without: str | None = None) -> Any:
    """The fit to all curves, or to all but one."""
    tests = [t for c in alloy.handbook if c.name != without for t in points(alloy, c.name)]
    return pf.fit_material("endurance", tests, material=alloy)


def predicted(test: pf.FatigueTest, material: pf.Material) -> float:
    """A test's life by the endurance model."""
    result = pf.analyze_point(
        test.history, material, methods="endurance", kt=test.kt, gradient=test.gradient
    )
    return result.governing.life_passes


if __name__ == "__main__":
    warnings.simplefilter("ignore", pf.FatigueWarning)  # the report has those of the fit
    alloy = pf.read_material(sys.argv[1] if sys.argv[1:] else "7075-T6")
    print("Predicted over handbook life, with the curve left out of the fit")
    for curve in alloy.handbook[1:]:
        blind = fitted(alloy, curve.name).material
        ratios = [predicted(test, blind) / test.life for test in points(alloy, curve.name)]
        print(f"{curve.name:6} {min(ratios):5.2f} to {max(ratios):.2f}")
    print("Wrote", *pf.write_report(fitted(alloy), "results/fit_7075"))
