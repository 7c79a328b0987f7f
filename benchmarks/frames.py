"""A whole frame against a plain panel, and a variant of one bay against that bay on its own.

The frame with 200 subcases is solved by MYSTRAN, which must be on the path.
"""

import shutil
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import tomlkit

import planefatigue as pf
from benchmarks.measure import ROOT, Figure, alone, fastest, long_history
from planefatigue.base.arrays import xy
from tests.decks import solve

RING = ROOT / "geometries" / "ring_frame.toml"
SUBCASES = 200
STATES = 100_000


def _deck() -> str:
    """Give each subcase of the ring a random mix of its loads, and a balanced pair of its own."""
    head, _, bulk = (RING.with_suffix("") / "frame.bdf").read_text().partition("BEGIN BULK\n")
    grids = [line.split(",") for line in bulk.splitlines() if line.startswith("GRID")]
    points = {grid[1]: complex(float(grid[4]), float(grid[5])) for grid in grids}
    rods = [line.split(",") for line in bulk.splitlines() if line.startswith("CROD")]
    random = np.random.default_rng(0)
    cases, cards = [], []
    for k in range(1, SUBCASES + 1):
        first, second = (rods[i][3] for i in random.choice(len(rods), 2, replace=False))
        pull = points[second] - points[first] or 1
        pull *= 2000 / abs(pull)
        for grid, force in ((first, -pull), (second, pull)):
            cards.append(f"FORCE,{1000 + k},{grid},,1.,0.,{force.real:.2f},{force.imag:.2f}")
        a, b, c, d = random.uniform([0, -0.5, 0, 0], [0.7, 0.5, 0.6, 0.5])
        cards.append(f"LOAD,{2000 + k},1.,{a:.3f},1,{b:.3f},2,{c:.3f},3,+L")
        cards.append(f"+L,{d:.3f},4,1.,{1000 + k}")
        cases.append(f"SUBCASE {k}\n  LOAD = {2000 + k}")
    start = head.partition("SUBCASE")[0]
    return "\n".join([start, *cases, "BEGIN BULK", *cards, bulk])


def _write_frame(folder: Path) -> None:
    """Write the ring with 200 subcases, and with five holes in each bay."""
    (folder / "frame.bdf").write_text(_deck())
    (folder / "frame.op2").write_bytes(solve(_deck()))
    content = tomlkit.loads(RING.read_text()).unwrap()
    content["nastran"] |= {"bulk": "frame.bdf", "results": "frame.op2"}
    centres = [bay.contour.centroid for bay in pf.read_panel(RING).panels]
    points = xy(np.add.outer(centres, [0, 40, 40j, -40, -40j]).ravel()).tolist()
    content["hole"] = [{"shape": "circle", "center": point, "diameter": 10} for point in points]
    (folder / "frame.toml").write_text(tomlkit.dumps(content))
    states = np.random.default_rng(1).integers(1, SUBCASES + 1, STATES)
    (folder / "history.csv").write_text("\n".join(["state", *map(str, states)]))


def _frame(folder: Path) -> float:
    start = time.perf_counter()
    pf.analyze(folder / "frame.toml", folder / "history.csv", check_mesh=False, field=False)
    return time.perf_counter() - start


def _panel() -> float:
    centres = [(40 * i + 30, 40 * j + 30) for i in range(20) for j in range(10)]
    panel = pf.Panel(
        thickness=2,
        material="AA7050-T7",
        outline=[(0, 0), (820, 0), (820, 420), (0, 420)],
        holes=[pf.Circle(center=centre, diameter=10) for centre in centres],
    )
    loads = pf.Loads(history=long_history(STATES))
    start = time.perf_counter()
    pf.analyze(panel, loads, check_mesh=False, field=False)
    return time.perf_counter() - start


def _variants() -> Figure:
    """Time 40 more variants of the hole in the ring's bay B23, in the frame and in a lone bay."""
    frame = pf.read_panel(RING)
    loads = pf.read_loads(ROOT / "loadcases" / "ring.toml", frame=frame)
    bay = frame.panels["B23"]
    keys = ("thickness", "outline", "holes", "stiffeners")
    lone = pf.Panel(material=frame.material, **{key: getattr(bay, key) for key in keys})
    lone_loads = pf.Loads(history=long_history(30) / 2, required_passes=5000)

    def study(geometry: object, own: pf.Loads, count: int) -> None:
        pf.batch(geometry, own, vary={"duct.diameter": np.linspace(72, 78, count)}, jobs=1)

    cases = [(frame, loads, 4), (frame, loads, 44), (lone, lone_loads, 4), (lone, lone_loads, 44)]
    few, many, lone_few, lone_many = fastest(*(lambda c=c: study(*c) for c in cases), repeats=1)
    own, alone_ = (many - few) / 40, (lone_many - lone_few) / 40
    detail = f"{1000 * own:.0f} and {1000 * alone_:.0f} ms"
    return Figure(
        "A variant of a bay in its frame, over the bay alone", own / alone_, detail, most=2
    )


def figures() -> Iterator[Figure]:
    yield _variants()
    if not shutil.which("mystran"):
        print("The frame of 200 subcases is left out: install mystran from conda-forge.")
        return
    with tempfile.TemporaryDirectory() as folder:
        _write_frame(Path(folder))
        seconds, memory = alone(_frame, Path(folder))
    plain = alone(_panel)[0]
    what = "40 bays, 200 holes, 200 subcases, 100,000 states"
    detail = f"{seconds:.0f} and {plain:.0f} s"
    yield Figure(f"{what}: time, over a plain panel", seconds / plain, detail, most=5)
    yield Figure(f"{what}: memory, MB", memory, "", most=2000)
