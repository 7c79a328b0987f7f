"""A small frame as a Nastran deck, written in several ways that must all give the same answers.

`python -m tests.decks` writes the decks to tests/data/frames, and has MYSTRAN solve them.
"""

import subprocess
import tempfile
from dataclasses import dataclass
from itertools import product
from pathlib import Path

import numpy as np
from scipy.spatial.transform import Rotation

FRAMES = Path(__file__).parent / "data" / "frames"
STEP = 60.0  # mm between grid points
PER_BAY = 3  # elements along each side of a bay
COLUMNS, ROWS = 3 * PER_BAY, PER_BAY  # three bays in a row
THICKNESS, AREA, E, TENSION = 3.0, 150.0, 71000.0, 40.0  # mm, mm², MPa, MPa
GRIDS = list(product(range(COLUMNS + 1), range(ROWS + 1)))


def _forces():
    """Uniform tension, and four-point bending with shear in the outer bays. Both are balanced."""
    tension = {}
    for j in range(ROWS + 1):
        at_flange = j in (0, ROWS)
        force = TENSION * (THICKNESS * STEP * (0.5 if at_flange else 1) + AREA * at_flange)
        tension |= {(0, j): (-force, 0), (COLUMNS, j): (force, 0)}
    bending = {
        (i * PER_BAY, j): (0, sign * (1500 if j in (0, ROWS) else 3000))
        for i, sign in enumerate((1, -1, -1, 1))
        for j in range(ROWS + 1)
    }
    return {"TENSION": tension, "BENDING": bending}


@dataclass
class Writing:
    """`turn` is a rotation vector. `shuffled` renumbers all, and reverses every other normal."""

    turn: tuple = (0, 0, 0)
    origin: tuple = (0, 0, 0)
    shuffled: bool = False
    inches: bool = False
    cylindrical: bool = False

    @property
    def axes(self):
        return Rotation.from_rotvec(self.turn).as_matrix().T

    def deck(self):
        length, force = (25.4, 4.4482216152605) if self.inches else (1.0, 1.0)
        order = np.random.default_rng(1).permutation if self.shuffled else np.arange
        grid = dict(zip(GRIDS, order(len(GRIDS)) + 1, strict=True))
        element = iter(order(200) + 1)

        def place(x, y, z=0.0):
            return _numbers((self.origin + np.array([x, y, z]) @ self.axes) / length)

        lines = ["SOL 101", "CEND", "ECHO = NONE", "DISP(PLOT) = ALL", "GPFORCE(PLOT) = ALL"]
        lines += ["ELFORCE(PLOT,ENGR) = ALL"]
        for number, label in enumerate(_forces(), 1):
            lines += [f"SUBCASE {10 * number}", f"  LABEL = {label}", f"  LOAD = {number}"]
        lines += ["BEGIN BULK", "PARAM,POST,-1"]
        kind, (x, y) = ("CORD2C", (-200, -150)) if self.cylindrical else ("CORD2R", (0, 0))
        lines += [f"{kind},7,,{place(x, y)},{place(x, y, 900)},+C", f"+C,{place(x + 900, y)}"]
        lines += [f"PSHELL,1,1,{_numbers([THICKNESS / length])},1,,1"]
        lines += [f"PROD,2,1,{_numbers([AREA / length**2])}"]
        lines += [f"MAT1,1,{_numbers([E * length**2 / force / 1e6])[:6]}+6,,0.33"]
        held = {(0, 0): "123456", (COLUMNS, 0): "23456"}
        for (i, j), number in grid.items():
            lines += [f"GRID,{number},,{place(i * STEP, j * STEP)},7,{held.get((i, j), '3456')}"]
        for i, j in product(range(COLUMNS), range(ROWS)):
            corners = [grid[i, j], grid[i + 1, j], grid[i + 1, j + 1], grid[i, j + 1]]
            if self.shuffled:
                corners = np.roll(corners, i)[:: (-1) ** (i + j)]
            lines += [f"CQUAD4,{next(element)},1," + ",".join(map(str, corners))]
        flanges = [((i, j), (i + 1, j)) for i in range(COLUMNS) for j in (0, ROWS)]
        posts = [((i, j), (i, j + 1)) for i in (PER_BAY, 2 * PER_BAY) for j in range(ROWS)]
        lines += [f"CROD,{next(element)},2,{grid[a]},{grid[b]}" for a, b in flanges + posts]
        for number, forces in enumerate(_forces().values(), 1):
            for at, (fx, fy) in forces.items():
                vector = _numbers(np.array([fx, fy, 0]) @ self.axes / force)
                lines += [f"FORCE,{number},{grid[at]},,1.,{vector}"]
        return "\n".join([*lines, "ENDDATA", ""])

    def table(self, name):
        """The `[nastran]` table of its frame file."""
        return {
            "bulk": str(FRAMES / f"{name}.bdf"),
            "results": str(FRAMES / f"{name}.op2"),
            "length_unit": "in" if self.inches else "mm",
            "force_unit": "lbf" if self.inches else "N",
            "origin": [value / (25.4 if self.inches else 1) for value in self.origin],
            "x_axis": self.axes[0].tolist(),
            "y_axis": self.axes[1].tolist(),
        }


def _numbers(values):
    """Write numbers in at most eight characters each, which MYSTRAN needs even between commas."""
    return ",".join(f"{value + 0.0:.7f}"[:8] for value in values)


WRITINGS = {
    "beam": Writing(),
    "beam_turned": Writing((0.4, -0.9, 1.3), (300, 200, 100), shuffled=True),
    "beam_inches": Writing((0, 1.1, 0.2), (100, 50, 150), inches=True, cylindrical=True),
}


def solve(deck):
    """Have MYSTRAN solve the text of a deck, and return its OP2 file."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "a.bdf").write_text(deck)
        subprocess.run(["mystran", "a.bdf"], cwd=folder, check=True, capture_output=True)
        return Path(folder, "a.OP2").read_bytes()


if __name__ == "__main__":
    for name, writing in WRITINGS.items():
        (FRAMES / f"{name}.bdf").write_text(writing.deck())
        (FRAMES / f"{name}.op2").write_bytes(solve(writing.deck()))
