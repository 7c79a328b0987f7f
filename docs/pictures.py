"""Draw the pictures of the docs from real results: `make pictures`."""

import base64
import warnings
from pathlib import Path

import planefatigue as pf
from planefatigue.report import maps, plans

DOCS = Path(__file__).parent
ROOT = DOCS.parent


def save(name: str, address: str) -> None:
    """Keep a report's figure as a file."""
    (DOCS / "pictures").mkdir(exist_ok=True)
    (DOCS / "pictures" / f"{name}.svg").write_bytes(base64.b64decode(address.partition(",")[2]))


if __name__ == "__main__":
    warnings.simplefilter("ignore", pf.FatigueWarning)
    web = pf.read_panel(ROOT / "geometries/frame_web.toml")
    result = pf.analyze(web, pf.read_loads(ROOT / "loadcases/fighter.toml"), check_mesh=False)
    save("frame_web", plans.damage_plan(result, result.critical))
    strip = pf.read_panel(ROOT / "geometries/cold_worked_strip.toml")
    result = pf.analyze(strip, pf.read_loads(ROOT / "loadcases/tension_R01.toml"), check_mesh=False)
    save("life_map", maps.life_map(result, result.critical))
