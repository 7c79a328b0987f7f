"""Small webs with what real models have: openings, a fitting, a kink, pressure and gravity.

`python -m tests.delivered` writes them to tests/data/frames/delivered, and has MYSTRAN solve them.
Each is 480 x 180 x 3 mm, in elements of 30 mm, with rods as its flanges and its one upright.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np
import tomlkit

import planefatigue as pf
from tests.decks import FRAMES, solve

MODELS = FRAMES / "delivered"
STEP, COLUMNS, ROWS, UPRIGHT = 30.0, 16, 6, 8
STRESS = 40.0  # MPa, in subcase 1


def grid(i, j):
    return 100 * i + j + 1


@dataclass
class Web:
    """`missing` shells are left out, and `thick` ones have 5 mm. `cut` flanges stop at a gap.

    A web with a `kink`, in degrees, bends at its upright and is held round its two bays.
    """

    missing: tuple = ()
    thick: tuple = ()
    cut: bool = False
    kink: float | None = None
    above: str = ""  # more case control
    more: str = ""  # more bulk data

    def _place(self, i, j):
        along = (i - UPRIGHT) * STEP
        half = np.radians(self.kink or 0) / 2
        x, z = UPRIGHT * STEP + along * np.cos(half), abs(along) * np.sin(half)
        return f"{x:.3f},{j * STEP:.1f},{z:.4f}"

    def _fixed(self, i, j):
        if self.kink is None:
            return "3456"
        return "36" if i in (0, UPRIGHT, COLUMNS) else "6"

    def deck(self):
        shells = [x for x in product(range(COLUMNS), range(ROWS)) if x not in self.missing]
        corners = {(i, j): [(i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1)] for i, j in shells}
        rods = [((i, j), (i + 1, j)) for i in range(COLUMNS) for j in (0, ROWS)]
        rods = [rod for rod in rods if not (self.cut and rod[0] in self.missing)]
        rods += [((UPRIGHT, j), (UPRIGHT, j + 1)) for j in range(ROWS)]
        points = sorted({point for group in (*corners.values(), *rods) for point in group})
        lines = ["SOL 101", "CEND", "ECHO = NONE", "SPC = 1", "DISP(PLOT) = ALL"]
        lines += ["GPFORCE(PLOT) = ALL", "ELFORCE(PLOT,ENGR) = ALL", "SUBCASE 1", "LOAD = 1"]
        lines += [*self.above.splitlines(), "BEGIN BULK", "PARAM,POST,-1"]
        lines += ["MAT1,1,71000.,,0.33,2.8-9", "PSHELL,1,1,3.,1,,1", "PSHELL,3,1,5.,1,,1"]
        lines += ["PROD,2,1,150.", f"SPC1,1,2,{grid(0, ROWS // 2)}"]
        # A web with gaps is pulled at both ends, so that its loads do not follow its stiffness.
        lines += [f"SPC1,1,1,{grid(0, j)}" for j in range(0, ROWS + 1, ROWS if self.missing else 1)]
        lines += [f"GRID,{grid(*x)},,{self._place(*x)},,{self._fixed(*x)}" for x in points]
        for shell, loop in corners.items():
            numbers = ",".join(str(grid(*point)) for point in loop)
            lines += [f"CQUAD4,{grid(*shell)},{3 if shell in self.thick else 1},{numbers}"]
        lines += [f"CROD,{5000 + k},2,{grid(*a)},{grid(*b)}" for k, (a, b) in enumerate(rods)]
        for j in range(ROWS + 1):
            force = STRESS * (3 * STEP / 2 + 150 if j in (0, ROWS) else 3 * STEP)
            force *= np.cos(np.radians(self.kink or 0) / 2)
            lines += [f"FORCE,1,{grid(COLUMNS, j)},,1.,{force:.2f},0.,0."]
            lines += [f"FORCE,1,{grid(0, j)},,-1.,{force:.2f},0.,0."] if self.missing else []
        return "\n".join([*lines, *self.more.splitlines(), "ENDDATA", ""])


OPENING = tuple(product((3, 4), (2, 3)))
NOTCH = ((11, 0), (12, 0))
FITTING = f"""GRID,9000,,370.,100.,0.,,345
RBE3,9001,,9000,126,1.,12,{grid(12, 3)},{grid(13, 3)},+
+,{grid(12, 4)}
FORCE,2,9000,,1.,0.,-9000.,0.
FORCE,3,{grid(4, 3)},,1.,6000.,0.,0."""
PRESSED = "\n".join(
    [
        *(f"PLOAD2,{n},{p},{grid(2, 2)},THRU,{grid(2, 4)}" for n, p in ((2, "0.01"), (3, "0.03"))),
        "GRAV,5,,9810.,0.,-1.,0.",
        "LOAD,4,2.,3.,5",
    ]
)
# Subcase 2 has one force across a flange. Subcase 3 spreads one along the other by an RBE3.
# Subcase 4 shares a force among the corners of a shell.
ALONG = [grid(i, 0) for i in range(2, 15)]
LOADED = "\n".join(
    [
        f"FORCE,2,{grid(12, ROWS)},,1.,0.,-6000.,0.",
        "GRID,9000,,240.,-30.,0.,,345",
        f"RBE3,9001,,9000,126,1.,12,{ALONG[0]},{ALONG[1]},+",
        f"+,{','.join(map(str, ALONG[2:10]))},+",
        f"+,{','.join(map(str, ALONG[10:]))}",
        "FORCE,3,9000,,1.,0.,-9000.,0.",
        *(f"FORCE,4,{grid(i, j)},,1.,2000.,0.,0." for i in (3, 4) for j in (3, 4)),
    ]
)
# A cantilever of bars beyond the end.
FRAMED = "\n".join(
    [
        "PBARL,4,1,,BAR,,,,,+\n+,10.,4.",
        "GRID,9000,,540.,180.,0.,,345\nGRID,9001,,600.,180.,0.,,345",
        f"CBAR,9000,4,{grid(COLUMNS, ROWS)},9000,0.,0.,1.\nCBAR,9001,4,9000,9001,0.,0.,1.",
        "FORCE,1,9001,,1.,0.,20.,0.",
    ]
)
WEBS = {
    "loaded": Web(above="\n".join(f"SUBCASE {n}\nLOAD = {n}" for n in (2, 3, 4)), more=LOADED),
    "moved": Web(more=f"SPC,1,{grid(COLUMNS, 0)},2,0.2"),
    "framed": Web(more=FRAMED),
    "whole": Web(),
    "opened": Web(missing=OPENING + NOTCH),
    "notched": Web(missing=NOTCH, cut=True),
    "landed": Web(thick=OPENING),
    "kinked": Web(kink=9.8),
    "fitted": Web(above="SUBCASE 2\nLOAD = 2\nSUBCASE 3\nLOAD = 3", more=FITTING),
    "pressed": Web(
        kink=0, above="\n".join(f"SUBCASE {n}\nLOAD = {n}" for n in (2, 3, 4)), more=PRESSED
    ),
}


def frame_file(folder, name, deck=None, results=None, **keys):
    """Write the file of one of the webs. `deck` and `results` are functions that edit those."""
    text, data = (MODELS / f"{name}.bdf").read_text(), (MODELS / f"{name}.op2").read_bytes()
    assert not deck or deck(text) != text
    (folder / f"{name}.bdf").write_text(deck(text) if deck else text)
    (folder / f"{name}.op2").write_bytes(results(data) if results else data)
    model = {
        "bulk": f"{name}.bdf",
        "results": f"{name}.op2",
        "length_unit": "mm",
        "force_unit": "N",
    }
    model |= {"origin": [0, 0, 0], "x_axis": [1, 0, 0], "y_axis": [0, 1, 0]}
    path = folder / f"{name}.toml"
    path.write_text(tomlkit.dumps({"material": "AA7050-T7", "nastran": model} | keys))
    return path


def frame(folder, name, deck=None, results=None, **keys):
    return pf.read_panel(frame_file(folder, name, deck, results, **keys))


def webs_of(folder, deck):
    (folder / "deck.bdf").write_text(deck)
    return pf.find_webs(folder / "deck.bdf")


if __name__ == "__main__":
    MODELS.mkdir(exist_ok=True)
    for name, web in WEBS.items():
        (MODELS / f"{name}.bdf").write_text(web.deck())
        (MODELS / f"{name}.op2").write_bytes(solve(web.deck()))
