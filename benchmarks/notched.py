"""The method `notched` beside `handbook`, and what its second opinion adds to a run."""

from collections.abc import Iterator
from functools import partial

import numpy as np

import planefatigue as pf
from benchmarks.measure import MANOEUVRES, Figure, fastest, frame_web, long_history
from planefatigue.analysis.life.trust import with_trust
from planefatigue.analysis.method_choice import set_up
from planefatigue.fatigue.stresses.histories import Stresses


def figures() -> Iterator[Figure]:
    random = np.random.default_rng(0)
    unit, gradient = random.normal(size=(3000, 3)), random.uniform(0, 3, 3000)
    stresses = Stresses(unit, pf.read_loads(MANOEUVRES).history, gradient=gradient)
    methods = set_up(("notched", "handbook"), pf.read_material("7075-T6"), None)
    ours, theirs = fastest(*(partial(method.damage, stresses) for method in methods.values()))
    detail = f"{ours * 1e3:.0f} and {theirs * 1e3:.0f} ms, 3,000 points"
    yield Figure("Damage alone: notched over handbook", ours / theirs, detail, most=2)

    run = partial(pf.analyze, frame_web(), material="7075-T6", check_mesh=False, field=False)
    histories = {
        "2,130 states": pf.read_loads(MANOEUVRES),
        "20,000 states": pf.Loads(history=long_history(20_000)),
    }
    for name, loads in histories.items():
        ours, theirs = fastest(*(partial(run, loads, methods=m) for m in ("notched", "handbook")))
        # A run by `handbook` includes a second opinion, which is no part of that method's cost.
        result = run(loads, methods="handbook")
        method = set_up("handbook", result.material, None)["handbook"]
        (second,) = fastest(partial(with_trust, result.critical, method, loads, None))
        detail = f"{ours:.2f} and {theirs - second:.2f} s; a second opinion takes {second:.3f} s"
        yield Figure(
            f"Frame web, {name}: notched over handbook", ours / (theirs - second), detail, most=2
        )
