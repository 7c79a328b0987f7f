"""Rainflow counting and strain-life, beside pyLife."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

import planefatigue as pf
from benchmarks.endurance import pylife_count
from benchmarks.measure import MANOEUVRES, Figure, alone, fastest, frame_web
from planefatigue.base.arrays import Array
from planefatigue.fatigue.curves.strain_life import StrainLifeMethod as StrainLife
from planefatigue.fatigue.stresses.histories import Stresses
from planefatigue.fatigue.stresses.load_path import LoadPath


def _pylife_loops(histories: Array, material: pf.Material) -> None:
    """Local stresses and closed loops only: pyLife rates them in a further step."""
    from pylife.materiallaws.notch_approximation_law import ExtendedNeuber
    from pylife.stress.rainflow.fkm_nonlinear import FKMNonlinearDetector
    from pylife.stress.rainflow.recorders import FKMNonlinearRecorder

    assert material.cyclic
    law = ExtendedNeuber(material.E, material.cyclic.K, material.cyclic.n, K_p=1e3)
    index = pd.MultiIndex.from_product(
        map(range, histories.T.shape), names=["load_step", "node_id"]
    )
    detector = FKMNonlinearDetector(recorder=FKMNonlinearRecorder(), notch_approximation_law=law)
    detector.process(pd.Series(histories.T.ravel(), index))


def _twist() -> float:
    methods = ("stress-life", "stress-life-neuber", "strain-life")
    loads = pf.spectrum("twist", 50.0)
    return pf.analyze(
        frame_web(), loads, material="2024-T351", methods=methods, buckling=False
    ).critical.damage


def figures() -> Iterator[Figure]:
    signal = np.random.default_rng(0).normal(size=1_000_000)
    ours, theirs = fastest(lambda: pf.count_cycles(signal), lambda: pylife_count(signal))
    detail = f"{ours * 1e3:.1f} and {theirs * 1e3:.1f} ns a sample"
    yield Figure(
        "Counting, times as fast as pyLife's FourPointDetector", theirs / ours, detail, least=1.5
    )

    material, loads = pf.read_material("2024-T351"), pf.read_loads(MANOEUVRES).history
    unit = np.outer(np.linspace(1, 3, 1000), [1, -0.3, 0.5])  # pyLife needs proportional nodes
    stresses, method = Stresses(unit, LoadPath(loads)), StrainLife(material, pf.Options())
    histories = stresses.histories()
    ours, theirs = fastest(
        lambda: method.damage(stresses), lambda: _pylife_loops(histories, material), repeats=2
    )
    detail = (
        f"{ours / histories.size * 1e9:.1f} and {theirs / histories.size * 1e9:.0f} ns a point "
        "and sample, 1,000 points"
    )
    yield Figure(
        "Strain-life, times as fast as pyLife's FKMNonlinearDetector",
        theirs / ours,
        detail,
        least=20,
    )
    yield Figure("Frame web, a TWIST block, three methods: peak MB", alone(_twist)[1], "", most=600)
