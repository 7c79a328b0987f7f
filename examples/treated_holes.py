"""An open, a cold-worked and a pinned hole at R = 0.1, in the manner of Duprat's specimen."""

import math
import warnings
from pathlib import Path

import planefatigue as pf

ROOT = Path(__file__).parent.parent
CRITERIA = ("crossland", "sines", "dang-van")
TREATMENTS = {
    "open": {"cold_work": 0.0},
    "cold-worked 4%": {"cold_work": 0.04},
    "pin, 1% interference": {"cold_work": 0.0, "interference": 0.01, "pin_E": 110_000.0},
}


def results(mesh: str = "normal") -> dict:
    """The strip's result under each treatment."""
    strip = pf.read_panel(ROOT / "geometries/cold_worked_strip.toml")
    loads = pf.read_loads(ROOT / "loadcases/tension_R01.toml")
    panels = {
        name: strip.replace(holes=[strip.holes[0].replace(**keys)])
        for name, keys in TREATMENTS.items()
    }
    return {
        name: pf.analyze(panel, loads, methods=CRITERIA, mesh=mesh, check_mesh=False)
        for name, panel in panels.items()
    }


if __name__ == "__main__":
    warnings.simplefilter("ignore", pf.FatigueWarning)
    found = results()
    print("| Hole | Criterion | Cycles | Gain | Crack site |\n|---|---|--:|--:|---|")
    for name, result in found.items():
        for life, plain in zip(
            result.results[: len(CRITERIA)], found["open"].results, strict=False
        ):
            spot = life.hot_spot
            depth = math.hypot(spot.x, spot.y) - result.panel.holes[0].diameter / 2
            site = (
                "the bore" if spot.site == "edge" else f"{spot.site}, {depth:.1f} mm from the bore"
            )
            gain = life.life_passes / plain.life_passes
            print(f"| {name} | {life.method} | {life.life_passes:.2e} | {gain:.1f} | {site} |")
    for name, result in found.items():
        for warning in result.warnings:
            print(f"\n{name}: {warning}")
