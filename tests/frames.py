"""Frame files for the tests."""

import tomlkit

import planefatigue as pf
from tests.decks import WRITINGS

HOLES = [
    {"name": "small", "shape": "circle", "center": [270, 90], "diameter": 6},
    {"name": "large", "shape": "circle", "center": [80, 100], "diameter": 50},
]
FLIGHT = pf.Loads(
    history={"TENSION": [0, 1.5, 0.2, 1], "BENDING": [0, 1, -0.5, 1.4]}, required_passes=20_000
)


def frame_file(folder, name="beam", nastran=None, **keys):
    """Write the file of the beam of three bays, with two holes unless `keys` say otherwise."""
    table = WRITINGS[name].table(name) | (nastran or {})
    content = {"material": "AA7050-T7", "unit": "mm", "nastran": table, "hole": HOLES} | keys
    path = folder / f"{name}.toml"
    path.write_text(tomlkit.dumps(content))
    return path
