"""Bays: cut-outs, pads, stiffeners, bending and fastener forces.

Three closed forms, and two bays against an independent calculation with NGSolve at order 6. For the
bays, the hoop stress per unit of each load is compared at every point. Each row is the largest
error on that edge, relative to the load's peak there.
"""

import numpy as np
import pandas as pd

import planefatigue as pf
from planefatigue.model.loads.names import RUNNING
from tests.panels import DATA, example, hoop, plate, solve
from tests.validation.rows import EDGE_STRESS, Row, failures

S = np.linspace(0, 1, 721)


def closed_forms():
    notch = plate(pf.Circle(center=(0, 450), diameter=1)).replace(
        holes=[], cutouts=[pf.Circle(center=(0, -500), diameter=10)]
    )
    yield Row(
        "Semicircular notch in tension: Kt", 3.065, hoop(solve(notch), 0.5)[0, 0], EDGE_STRESS
    )
    bent = hoop(solve(plate(), loads=RUNNING), S)[:, 3].max() / 5
    yield Row("Hole on the neutral axis: over the plain stress at one radius", 2, bent, EDGE_STRESS)
    sides = ["E1", "E2", "E3", "E4"]
    loaded = plate().replace(forces=[pf.Force(name="P", hole="H1", reacted_on=sides)])
    peak = hoop(solve(loaded), S)[:, 3].max() * 10
    yield Row("Fastener force in a wide plate: over P / (d t)", 0.809, peak, EDGE_STRESS)


def bay_rows(name):
    solved = solve(example(name), loads=RUNNING)
    table = pd.read_csv(DATA / f"{name}.expected.csv")
    for edge, stress in zip(solved.panel.edges, solved.solution.edges, strict=True):
        own = table[table.hole == edge.name]
        if not len(own):
            continue
        computed = stress.hoop(edge.contour.locate((own.x + 1j * own.y).to_numpy()))
        expected = own[[f"stress_per_{load.name}" for load in solved.solution.loads]].to_numpy()
        peak = np.abs(expected).max(axis=0)
        for what, k in (("running loads", np.s_[:5]), ("force", np.s_[5:])):
            error = np.abs(computed - expected)[:, k] / peak[k]
            at = np.unravel_index(error.argmax(), error.shape)
            values = expected[:, k][at], computed[:, k][at]
            yield Row(f"{name}, {edge.name}: {what}", *values, EDGE_STRESS, peak[k][at[1]])


def rows():
    return [*closed_forms(), *bay_rows("frame_bay"), *bay_rows("joint")]


def test_bays():
    assert not failures(rows())
