"""Turn a fit into S-N curves, with one curve for each test condition."""

from typing import NamedTuple

import numpy as np

from planefatigue.analysis.fitting.material import MaterialFit
from planefatigue.analysis.method_choice import set_up
from planefatigue.base.arrays import Array
from planefatigue.fatigue.stresses.histories import Stresses
from planefatigue.fatigue.stresses.load_path import LoadPath
from planefatigue.model.fatigue_tests import FatigueTest


class SNCurve(NamedTuple):
    """The median life against the largest nominal stress in MPa, and the indices of its tests."""

    label: str
    tests: list[int]
    stress: Array
    life: Array


def peak(test: FatigueTest) -> float:
    """Return the largest magnitude of a test's nominal stress."""
    return float(np.abs(test.scale * test.history).max())


def sn_curves(fit: MaterialFit, most: int) -> list[SNCurve]:
    """Compute a curve for each test condition, up to `most`, starting with the most tested."""
    (method,) = set_up(fit.model, fit.material, fit.options).values()
    groups = dict[str, list[int]]()
    spectra = dict[bytes, int]()
    several_kts = len({test.kt for test in fit.tests}) > 1
    for i, test in enumerate(fit.tests):
        shape = test.scale * test.history / peak(test)
        if len(shape) > 2:
            key = (shape.round(4) + 0.0).tobytes()
            label = f"Spectrum {spectra.setdefault(key, len(spectra) + 1)}"
        else:
            label = f"R = {shape.min() / shape.max():z.2f}" if shape.max() else "R = -∞"
        if several_kts:
            label += f", Kt = {test.kt:g}"
        gradients = {other.gradient or 0 for other in fit.tests if other.kt == test.kt}
        if method.graded and len(gradients) > 1:
            label += f", {test.gradient or 0:.3g}/mm"
        groups.setdefault(label, []).append(i)
    curves = []
    for label, rows in sorted(groups.items(), key=lambda group: -len(group[1]))[:most]:
        test = fit.tests[rows[0]]
        peaks = [peak(fit.tests[i]) for i in rows]
        stress = np.geomspace(min(peaks) / 1.25, max(peaks) * 1.15, 40)
        points = Stresses(
            (test.kt * test.scale * stress / peak(test))[:, None],
            LoadPath(test.history[:, None]),
            gradient=np.full(len(stress), test.gradient or 0.0),
        )
        life = 1 / np.maximum(method.damage(points).settled, 1e-30)
        curves.append(SNCurve(label, rows, stress, life))
    return curves
