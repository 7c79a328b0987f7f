"""The cost of the worst case, and how near it comes to trying every corner."""

from collections.abc import Iterator

import planefatigue as pf
from benchmarks.measure import ROOT, Figure, fastest
from planefatigue.model.tolerances.freedoms import deviated, freedoms_of
from planefatigue.studies.tolerances.worst_designs import WorstSearch
from planefatigue.studies.trials.trial import Trials
from tests.panels import structure_of
from tests.tolerances import Exhaustive, random_bay

_BAYS = 4


def _cost() -> Iterator[Figure]:
    web = pf.read_panel(ROOT / "geometries" / "frame_web.toml")
    web = web.replace(tolerance={"thickness": 0.1, "diameter": [0, 0.2], "position": 1.0})
    loads = pf.read_loads(ROOT / "loadcases" / "fighter.toml")
    structure = structure_of(web, loads, buckling=True)
    freedoms = freedoms_of(web)
    trials = Trials(structure)
    variant = {one: one.least_material for one in freedoms}
    one, search, whole = fastest(
        lambda: trials.trial(deviated(web, variant), web),
        lambda: WorstSearch(structure, freedoms),
        lambda: pf.analyze(web, loads, worst_case=True),
        repeats=2,
    )
    what = "The worst case of the frame web, in analyses of a study"
    yield Figure(f"{what}: the search", search / one, f"{search:.2f} and {one:.2f} s", most=15)
    yield Figure(f"{what}: with the full runs for its note", whole / one, f"{whole:.2f} s")


def figures() -> Iterator[Figure]:
    yield from _cost()
    excess = []
    for seed in range(_BAYS):
        panel, loads = random_bay(seed)
        plain = Exhaustive(panel, loads)
        plain.corners()
        plain.at_random(200)
        found = pf.analyze(panel, loads, worst_case=True, check_mesh=False)
        excess.append(100 * (found.governing.life_passes / plain.shortest - 1))
    what = f"The worst life over the shortest of many designs, on {_BAYS} random bays, in %"
    detail = ", ".join(f"{value:+.1f}" for value in excess)
    yield Figure(what, max(map(abs, excess)), detail, most=3)
