"""The stiffened webs of the tests: 600 x 300 x 2 mm, hinged, with three blades or with flanges."""

import tomlkit

import planefatigue as pf
from tests.decks import FRAMES

WEBS = FRAMES / "stiffened"
ONCE = pf.Loads(history={"1": [0, 1]})
QUICK = {"field": False, "collapse": False, "check_mesh": False}


def web(name, folder=None, deck=None, **keys):
    """Read one of the webs, with more keys in its file, or with its deck edited by `deck`."""
    if folder is None:
        return pf.read_panel(WEBS / f"{name}.toml")
    content = tomlkit.loads((WEBS / f"{name}.toml").read_text()).unwrap() | keys
    content["nastran"]["results"] = str(WEBS / f"{name}.op2")
    text = (WEBS / f"{name}.bdf").read_text()
    (folder / f"{name}.bdf").write_text(deck(text) if deck else text)
    (folder / f"{name}.toml").write_text(tomlkit.dumps(content))
    return pf.read_panel(folder / f"{name}.toml")


def blade(height, thickness=2, face="front"):
    return {"shape": "blade", "height": height, "thickness": thickness, "face": face}


def margin(result, check):
    return next(m for m in result.margins if m.check == check)
