"""Panels and helpers that many tests share."""

from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import numpy as np

import planefatigue as pf
from planefatigue.analysis.judge import CHECKS
from planefatigue.analysis.life.results import shortest
from planefatigue.analysis.states import load_path
from planefatigue.analysis.structure import Bays, Structure
from planefatigue.analysis.work import Analysis
from planefatigue.fem.meshing.density import Density
from planefatigue.model.loads.names import COMPONENTS
from planefatigue.model.options import Settings

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests" / "data"
MANOEUVRES = ROOT / "loadcases" / "manoeuvres.csv"
AA7050 = pf.read_material("AA7050-T7")


STATED = {"scatter_factor": 1, "limit_factor": 1}  # what a PASS needs the loads to say


def rectangle(width, height):
    return [(x * width / 2, y * height / 2) for x, y in ((-1, -1), (1, -1), (1, 1), (-1, 1))]


def plate(*holes, width=1000.0, height=None, material=AA7050):
    """A plate 1 mm thick, so that a running load is a stress, with a 10 mm hole by default."""
    holes = holes or [pf.Circle(center=(0, 0), diameter=10)]
    return pf.Panel(
        thickness=1, material=material, outline=rectangle(width, height or width), holes=holes
    )


def example(name):
    """A reference panel, or else a shipped example."""
    reference = DATA / f"{name}.toml"
    return pf.read_panel(reference if reference.exists() else ROOT / "geometries" / reference.name)


def structure_of(panel, loads, **settings):
    return Structure.of(panel, loads, panel.material, Settings(options=pf.Options(), **settings))


def analysis(panel, loads, fineness=None, **settings):
    problem = Bays(structure_of(panel, loads, **settings)).problem(0)
    return Analysis(replace(problem, density=Density(fineness)) if fineness else problem)


def solve(panel, fineness=1.0, loads=COMPONENTS):
    """The panel, solved for these loads and for its forces."""
    history = {name: [0.0] for name in (*loads, *panel.force_names)}
    return analysis(panel, pf.Loads(history=history), fineness).solved


def influence_of(solved, states):
    """The stresses under states that have a column for each load that was solved for."""
    unit_loads = solved.solution.loads
    names = list(dict.fromkeys(load.column for load in unit_loads))
    return solved.influence(load_path(unit_loads, names, np.asarray(states, float)))


def hoop(stressed, s, hole=0):
    """Hoop stress (point, load) per unit load."""
    edge = stressed.solution.edges[hole]
    return edge.hoop(edge.contour.arc_of(np.atleast_1d(s)))


def random_loads(seed, states=60, size=60.0):
    return np.random.default_rng(seed).normal([0.6, 0.2, 0], [1, 0.5, 0.4], (states, 3)) * size


def asked(result):
    """The lives by the named or default methods, with any treatment's computed gain."""
    return [life for life in result.results if life.asked]


def computed(result):
    """The shortest of those."""
    return shortest(asked(result))


def quick(panel, history, **options):
    """The computed life, without the mesh check."""
    loads = history if isinstance(history, pf.Loads) else pf.Loads(history=history)
    return computed(pf.analyze(panel, loads, check_mesh=False, buckling=False, **options))


def static(panel, loads, check="buckling", mesh="normal"):
    """Buckling or collapse, with bearing and with no fatigue."""
    work = analysis(panel, loads, mesh=mesh, **{check: True})
    found = {name: CHECKS[name](work) for name in ("buckling", "collapse", "bearing")}
    return SimpleNamespace(
        margins=[finding.margin for finding in found.values() if finding.margin],
        warnings=[remark.text for finding in found.values() for remark in finding.remarks],
        buckling=found["buckling"].detail,
        collapse=found["collapse"].detail,
        bearings=found["bearing"].detail,
        problem=work.problem,
    )
