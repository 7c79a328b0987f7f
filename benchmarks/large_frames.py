"""Ten times the bays, and a strip ten times as long. MYSTRAN must be on the path."""

import shutil
import tempfile
from collections.abc import Iterator
from itertools import product
from pathlib import Path

import tomlkit

from benchmarks.measure import ROOT, Figure
from benchmarks.release import analysed
from tests.decks import solve

_STEP = 60.0  # mm, the size of an element
_LOADS = 'history = "history.csv"\nrequired_passes = 1e4\nlimit_factor = 1.2\n'


def _deck(columns: int, rows: int, per_bay: int) -> str:
    """Write a web of these elements, with rods round its bays. It is pushed and sheared."""

    def grid(i: int, j: int) -> int:
        return 1 + i * (rows + 1) + j

    lines = ["SOL 101", "CEND", "ECHO = NONE", "SPC = 1", "GPFORCE(PLOT) = ALL"]
    lines += ["ELFORCE(PLOT,ENGR) = ALL", "SUBCASE 1", "LOAD = 1", "SUBCASE 2", "LOAD = 2"]
    lines += ["BEGIN BULK", "PARAM,POST,-1", "MAT1,1,71000.,,0.33", "PSHELL,1,1,2.5,1,,1"]
    lines += ["PROD,2,1,150.", "SPC1,1,12,1", f"SPC1,1,2,{grid(columns, 0)}"]
    for i, j in product(range(columns + 1), range(rows + 1)):
        here = grid(i, j)
        on_row, on_column = j % per_bay == 0 or j == rows, i % per_bay == 0 or i == columns
        held = "3" * (j in (0, rows) or on_column)
        lines.append(f"GRID,{here},,{_STEP * i},{_STEP * j},0.,,{held}6")
        if i < columns and j < rows:
            lines.append(f"CQUAD4,{here},1,{here},{grid(i + 1, j)},{grid(i + 1, j + 1)},{here + 1}")
        if i < columns and on_row:
            lines.append(f"CROD,{100_000 + here},2,{here},{grid(i + 1, j)}")
        if j < rows and on_column:
            lines.append(f"CROD,{200_000 + here},2,{here},{here + 1}")
        width, height = (_STEP / (1 + (k in (0, n))) for k, n in ((i, columns), (j, rows)))
        ends, sides = (i == columns) - (i == 0), (j == rows) - (j == 0)
        if ends:
            lines.append(f"FORCE,1,{here},,{-30.0 * ends},{2.5 * height + 150 * on_row},0.,0.")
        if ends or sides:
            lines.append(f"FORCE,2,{here},,40.,{sides * width},{ends * height},0.")
    return "\n".join([*lines, "ENDDATA", ""])


def _measured(columns: int, rows: int, per_bay: int) -> tuple[float, float]:
    """Time a web that has one hole in each bay. Give its peak memory too."""
    model = {"bulk": "web.bdf", "results": "web.op2", "length_unit": "mm", "force_unit": "N"}
    model |= {"origin": [0, 0, 0], "x_axis": [1, 0, 0], "y_axis": [0, 1, 0]}
    corners = product(range(0, columns, per_bay), range(0, rows, per_bay))
    centres = [[_STEP * (i + 1.4), _STEP * (j + 1.1)] for i, j in corners]
    holes = [{"shape": "circle", "center": centre, "diameter": 20} for centre in centres]
    content = {"material": "AA7050-T7", "nastran": model, "hole": holes}
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        deck = _deck(columns, rows, per_bay)
        (folder / "web.bdf").write_text(deck)
        (folder / "web.op2").write_bytes(solve(deck))
        (folder / "web.toml").write_text(tomlkit.dumps(content))
        (folder / "history.csv").write_text("time,1,2\n0,0,0\n1,1,0.5\n2,-2,1\n3,0.5,-1\n")
        (folder / "loads.toml").write_text(_LOADS)
        return min(analysed(ROOT, folder, "web.toml", "loads.toml") for _ in range(2))


def figures() -> Iterator[Figure]:
    if not shutil.which("mystran"):
        print("The large frames are left out: install mystran from conda-forge.")
        return
    for what, small, large in (
        ("400 bays over 40", (30, 12, 3), (120, 30, 3)),
        ("A strip of 200 to 1 over one of 20 to 1", (40, 2, 1000), (400, 2, 1000)),
    ):
        (few, little), (many, much) = _measured(*small), _measured(*large)
        yield Figure(f"{what}: time", many / few, f"{few:.1f} and {many:.1f} s", most=12)
        yield Figure(f"{what}: memory", much / little, f"{little:.0f} and {much:.0f} MB", most=12)
