"""Panels and helpers that many tests share."""

from pathlib import Path

import numpy as np

import planefatigue as pf
from planefatigue.analysis.influence.solve import solve_panel
from planefatigue.analysis.margins.static import static_checks
from planefatigue.fem.meshing.density import Density
from planefatigue.model.loads.sequence import COMPONENTS
from planefatigue.model.options import Settings

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests" / "data"
MANOEUVRES = ROOT / "loadcases" / "manoeuvres.csv"
AA7050 = pf.read_material("AA7050-T7")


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


def solve(panel, fineness=1.0, loads=COMPONENTS):
    return solve_panel(panel, panel.material, Density(fineness), loads=loads)


def hoop(stressed, s, hole=0):
    """Hoop stress (point, load) per unit load."""
    edge = stressed.solution.edges[hole]
    return edge.hoop(edge.contour.arc_of(np.atleast_1d(s)))


def random_loads(seed, states=60, size=60.0):
    return np.random.default_rng(seed).normal([0.6, 0.2, 0], [1, 0.5, 0.4], (states, 3)) * size


def quick(panel, history, **options):
    """The critical life, without the mesh check."""
    loads = history if isinstance(history, pf.Loads) else pf.Loads(history=history)
    return pf.analyze(panel, loads, check_mesh=False, buckling=False, **options).critical


def static(panel, loads, check="buckling", mesh="normal"):
    """Buckling or collapse alone, with no fatigue."""
    settings = Settings(options=pf.Options(), mesh=mesh, **{check: True})
    return static_checks(panel, panel.material, loads.with_forces(panel.force_names), settings)
