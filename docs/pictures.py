"""Draw the pictures of the docs from real results: `make pictures`."""

import base64
import warnings
from pathlib import Path

import numpy as np

import planefatigue as pf
from examples.hole_placement import optimised
from planefatigue.report.figures import frames, maps, model, study_charts

DOCS = Path(__file__).parent
ROOT = DOCS.parent


def save(name: str, address: str) -> None:
    """Keep a report's figure as a file."""
    (DOCS / "pictures").mkdir(exist_ok=True)
    (DOCS / "pictures" / f"{name}.svg").write_bytes(base64.b64decode(address.partition(",")[2]))


if __name__ == "__main__":
    warnings.simplefilter("ignore", pf.FatigueWarning)
    web, loads = (
        pf.read_panel(ROOT / "geometries/frame_web.toml"),
        pf.read_loads(ROOT / "loadcases/fighter.toml"),
    )
    save("frame_bay", model.model_plan(pf.read_panel(ROOT / "geometries/frame_bay.toml")))
    ring = pf.analyze(ROOT / "geometries/ring_frame.toml", ROOT / "loadcases/ring.toml")
    save("frame", frames.margin_plan(ring))
    strip = pf.read_panel(ROOT / "geometries/cold_worked_strip.toml")
    result = pf.analyze(strip, pf.read_loads(ROOT / "loadcases/tension_R01.toml"), check_mesh=False)
    save("iso_life", maps.iso_life_map(result.results[0], result.loads))
    grid = {"radius": np.linspace(54, 78, 5), "turn": np.linspace(0, 40, 5)}
    study = pf.batch(ROOT / "geometries/hole_pattern.toml", loads, vary=grid)
    save("life_map", study_charts.life_map(study.variants, study.names, ["radius", "turn"]))
    save("hole_placement", study_charts.moves(web, optimised(seed=0).after.panel))
    shaped = pf.optimize(
        ROOT / "geometries/access_hole.toml",
        ROOT / "loadcases/mission.toml",
        methods="notched",
        reshape="access",
        min_radius=8,
    )
    save("reshaped", study_charts.reshaped(shaped.before, shaped.after, "access"))
