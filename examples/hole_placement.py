"""Where should the frame web's eight satellite holes go?

Each may move 20 mm in x and in y, keeping 8 mm to other holes and 12 mm to the outline. The
optimiser is set against a random search of the same budget, on three seeds.
"""

import warnings
from pathlib import Path
from typing import Any

import numpy as np

import planefatigue as pf

ROOT = Path(__file__).parent.parent
REACH, LIGAMENT, EDGE, BUDGET = 20.0, 8.0, 12.0, 300
WEB = ROOT / "geometries/frame_web.toml"
LOADS = pf.read_loads(ROOT / "loadcases/fighter.toml").replace(required_hours=None)
BOUNDS = {
    f"{hole.name}.{axis}": (value - REACH, value + REACH)
    for hole in pf.read_panel(WEB).holes[1:]
    for axis, value in zip("xy", hole.record()["center"], strict=True)
}


def optimised(seed: int, budget: int = BUDGET) -> Any:
    """The optimiser's result."""
    return pf.optimize(
        WEB, LOADS, vary=BOUNDS, min_ligament=LIGAMENT, min_edge=EDGE, budget=budget, seed=seed
    )


def at_random(seed: int, budget: int = BUDGET) -> float:
    """The best life of as many allowed designs drawn at random, on the fine mesh."""
    random, rows = np.random.default_rng(seed), []
    while len(rows) < budget:
        values = {name: random.uniform(*bounds) for name, bounds in BOUNDS.items()}
        try:
            panel = pf.read_panel(WEB, values=values)
        except pf.InputError:
            continue
        if not panel.ligaments(LIGAMENT) and min(panel.edge_distances()) >= EDGE:
            rows.append(values)
    best = pf.batch(WEB, LOADS, variants=rows, buckling=False).ranking[0]
    return pf.analyze(
        pf.read_panel(WEB, values=best.values), LOADS, mesh="fine"
    ).governing.life_passes


if __name__ == "__main__":
    warnings.simplefilter("ignore", pf.FatigueWarning)  # the reports have them
    given = pf.analyze(pf.read_panel(WEB), LOADS, mesh="fine").governing.life_passes
    print(f"As given: {given:.0f} passes")
    for seed in range(3):
        best = optimised(seed)
        pf.write_report(best, f"results/hole_placement_{seed}")
        gains = best.after.governing.life_passes / given, at_random(seed) / given
        print(f"Seed {seed}: optimised {gains[0]:.2f} times that, random {gains[1]:.2f}")
