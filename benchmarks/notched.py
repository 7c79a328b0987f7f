"""The method `notched` beside `handbook`."""

from collections.abc import Iterator
from functools import partial

import numpy as np

import planefatigue as pf
from benchmarks.measure import MANOEUVRES, Figure, fastest
from planefatigue.analysis.method_choice import set_up
from planefatigue.fatigue.stresses.histories import Stresses
from planefatigue.fatigue.stresses.load_path import LoadPath


def figures() -> Iterator[Figure]:
    random = np.random.default_rng(0)
    unit, gradient = random.normal(size=(3000, 3)), random.uniform(0, 3, 3000)
    stresses = Stresses(unit, LoadPath(pf.read_loads(MANOEUVRES).history), gradient=gradient)
    methods = set_up(("notched", "handbook"), pf.read_material("7075-T6"), None)
    ours, theirs = fastest(*(partial(method.damage, stresses) for method in methods.values()))
    detail = f"{ours * 1e3:.0f} and {theirs * 1e3:.0f} ms, 3,000 points"
    yield Figure("Damage alone: notched over handbook", ours / theirs, detail, most=2)
