"""A frame of 40 bays, 200 holes and 200 subcases, and the ring example, against the last release.

The release has no sections, so its ring has rods. MYSTRAN must be on the path.
"""

import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import tomlkit

import planefatigue as pf
from benchmarks.measure import ROOT, Figure
from benchmarks.release import analysed, checked_out
from planefatigue.base.arrays import xy
from tests.decks import solve

RING = ROOT / "geometries" / "ring_frame.toml"
SUBCASES = 200
_STATES_REQUIRED = 100_000  # most bays then have a fatigue margin of +4 to +11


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


def write_frame(folder: Path) -> None:
    """Write the ring with 200 subcases and five holes in each bay, and its two histories."""
    (folder / "frame.bdf").write_text(_deck())
    (folder / "frame.op2").write_bytes(solve(_deck()))
    content = tomlkit.loads(RING.read_text()).unwrap()
    content["nastran"] |= {"bulk": "frame.bdf", "results": "frame.op2"}
    centres = [bay.contour.centroid for bay in pf.read_panel(RING).panels]
    points = xy(np.add.outer(centres, [0, 40, 40j, -40, -40j]).ravel()).tolist()
    content["hole"] = [{"shape": "circle", "center": point, "diameter": 10} for point in points]
    (folder / "sections.toml").write_text(tomlkit.dumps(content))
    del content["bar"]
    (folder / "rods.toml").write_text(tomlkit.dumps(content))
    for count in (10_000, 100_000):
        states = np.random.default_rng(1).integers(1, SUBCASES + 1, count)
        (folder / f"{count}.csv").write_text("\n".join(["state", *map(str, states)]))
        loads = {"history": f"{count}.csv", "required_passes": _STATES_REQUIRED / count}
        loads |= {"limit_factor": 1, "scatter_factor": 4}
        (folder / f"{count}.toml").write_text(tomlkit.dumps(loads))


def _of_the_frame(old: Path, folder: Path) -> Iterator[Figure]:
    write_frame(folder)
    what = "40 bays, 200 holes, 200 subcases and 10,000 states"
    sources = ROOT, old, ROOT, ROOT
    first, then, *later = (analysed(x, folder, "rods.toml", "10000.toml")[0] for x in sources)
    now = float(np.median([first, *later]))
    yield Figure(f"{what}, over the release", now / then, f"{now:.1f} and {then:.0f} s", most=0.05)
    stiff = analysed(ROOT, folder, "sections.toml", "10000.toml")[0]
    yield Figure("The same with our ring's sections", stiff / then, f"{stiff:.1f} s", most=0.05)
    long, memory = analysed(ROOT, folder, "rods.toml", "100000.toml")
    yield Figure("100,000 states, over 10,000", long / now, f"{long:.1f} s", most=3)
    yield Figure("100,000 states: memory, MB", memory, "", most=1000)


def figures() -> Iterator[Figure]:
    ring = "geometries/ring_frame.toml", "loadcases/ring.toml"
    with checked_out() as old, tempfile.TemporaryDirectory() as folder:
        # The first turn of each compiles its kernels.
        turns = [[analysed(source, old, *ring)[0] for source in (ROOT, old)] for _ in range(3)]
        now, then = np.min(turns, axis=0)
        detail = f"{now:.1f} and {then:.1f} s"
        yield Figure("The ring to its verdict, over the release", now / then, detail, most=0.4)
        if shutil.which("mystran"):
            yield from _of_the_frame(old, Path(folder))
        else:
            print("The frame of 200 subcases is left out: install mystran from conda-forge.")
