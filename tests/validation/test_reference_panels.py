"""The reference panels.

`frame_web` and `mixed_holes` under `manoeuvres.csv`, against an independent calculation with
NGSolve at order 6. Each row is the hole with the largest error among those of its kind. A unit
stress is compared at every point, and its error is relative to its peak on that hole.
"""

import numpy as np
import pandas as pd

import planefatigue as pf
from tests.panels import DATA, MANOEUVRES, asked, example
from tests.validation.rows import EDGE_STRESS, Row, failures

MATERIALS = {
    "AA7050-T7": ["endurance"],
    "2024-T351": ["stress-life", "stress-life-neuber", "strain-life"],
}


def hole_rows(life, edge, spot, expected, polygon):
    if life.method != "endurance":
        yield Row(
            f"{life.method} damage",
            expected[life.method].max(),
            spot.damage,
            0.08 if polygon else 0.05,
        )
        return
    for k, load in enumerate(("Nxx", "Nyy", "Nxy")):
        reference = expected[f"stress_per_{load}"].to_numpy()
        computed = np.interp(expected.s, edge.s, edge.unit_stress[:, k], period=1)
        i = np.abs(computed - reference).argmax()
        yield Row(
            "unit stress",
            reference[i],
            computed[i],
            EDGE_STRESS,
            np.abs(reference).max(),
        )
    worst = expected.loc[expected.endurance.idxmax()]
    gradient = np.interp(worst.s, edge.s, edge.gradient, period=1)
    yield Row("gradient at the worst point", worst.gradient, gradient, 0.08 if polygon else 0.03)
    yield Row("endurance damage", worst.endurance, spot.damage, 0.06 if polygon else 0.03)


def rows():
    worst = {}
    for name in ("frame_web", "mixed_holes"):
        panel = example(name)
        expected = pd.read_csv(DATA / f"{name}.expected.csv")
        for material, methods in MATERIALS.items():
            result = pf.analyze(
                panel,
                pf.read_loads(MANOEUVRES),
                material=material,
                methods=methods,
                check_mesh=False,
            )
            for life in asked(result):
                for hole, edge, spot in zip(panel.holes, life.edges, life.holes, strict=True):
                    own = expected[expected.hole == hole.name]
                    for row in hole_rows(life, edge, spot, own, hole.shape == "polygon"):
                        row = row._replace(what=f"{name}, {hole.shape}: {row.what}")
                        worst[row.what] = max(
                            row, worst.get(row.what, row), key=lambda r: abs(r.error)
                        )
    return list(worst.values())


def test_reference_panels():
    assert not failures(rows())
