"""The work on one problem that its checks share: meshes, unit solutions and lives."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Protocol, TypeVar

from planefatigue.analysis.influence.elastic import SolvedPanel
from planefatigue.analysis.influence.pinned import PinnedPanel
from planefatigue.analysis.influence.treated import WorkedPanel
from planefatigue.analysis.known import Known
from planefatigue.analysis.life.lives import lives_of, ratings_of
from planefatigue.analysis.life.rating import Rating
from planefatigue.analysis.life.results import Life
from planefatigue.analysis.problem import Problem
from planefatigue.base import progress
from planefatigue.base.cores import cached_property
from planefatigue.base.recent import Recent
from planefatigue.fem.buckling.plate import Plate
from planefatigue.fem.compiled.assembly import StiffnessSystem
from planefatigue.fem.membrane.solution import UnitSolution
from planefatigue.fem.membrane.solvers import Solver, solve_unit_loads
from planefatigue.fem.membrane.unit_loads import UnitLoad
from planefatigue.fem.meshing.density import PRESETS, Density
from planefatigue.fem.meshing.generate import mesh_panel
from planefatigue.fem.meshing.mesh import Mesh
from planefatigue.model.geometry.panel import Panel
from planefatigue.model.material import Material

# For any panel: what is meshed, and how finely. A study asks this of the panel whose mesh it moves.
MeshRule = Callable[[Panel], tuple[Panel, Density]]

Meshed = tuple[Mesh, StiffnessSystem | None]  # a mesh, with its equations if those are kept

T = TypeVar("T")

_ACROSS = 13  # elements across the panel in an even mesh, at fineness 1
_MOST_EVEN_CELLS = 8000  # squares of the element size that the panel may hold
_EVEN_FINENESS = 0.35  # round the holes of an even mesh, as a share of that for fatigue


def finest_even_size(panel: Panel) -> float:
    """Give the element size below which an even mesh would have too many elements."""
    return math.sqrt(panel.area / _MOST_EVEN_CELLS)


def even_mesh(fineness: float, largest: float, panel: Panel) -> tuple[Panel, Density]:
    """Choose a mesh for buckling or collapse: coarse round the holes, and even between them."""
    size = max(panel.width / _ACROSS, finest_even_size(panel)) / fineness
    return panel.untreated(), Density(_EVEN_FINENESS * fineness, min(size, largest), rings=False)


class LoadedPanel(Protocol):
    """A panel with its material and its unit loads, such as a `Problem`."""

    @property
    def panel(self) -> Panel: ...
    @property
    def material(self) -> Material: ...
    @property
    def unit_loads(self) -> tuple[UnitLoad, ...]: ...


class Meshes:
    """A source of meshes that makes each one afresh, once. A study's subclass moves its meshes."""

    remeshed = False  # whether a mesh that should have been moved did not fit

    def __init__(self, solver: Solver | None = None) -> None:
        self._solver = solver
        self._made = Recent[Mesh](3)

    def mesh(self, purpose: str, panel: Panel, rule: MeshRule) -> Meshed:
        """Mesh a panel. `purpose` tells one panel's meshes apart."""
        wanted = rule(panel)
        return self._made.get(wanted, partial(mesh_panel, *wanted)), None

    def solve(self, purpose: str, problem: LoadedPanel, rule: MeshRule) -> UnitSolution:
        """Solve a problem's unit loads on its `mesh`."""
        material = problem.material
        mesh, _ = self.mesh(purpose, problem.panel, rule)
        return solve_unit_loads(mesh, material.E, material.nu, problem.unit_loads, self._solver)

    def remembered(self, panel: Panel, make: Callable[[], T]) -> T:
        """Make what a frame needs of one bay's meshes. A study's subclass keeps it."""
        return make()


class Analysis:
    """One problem on its meshes. Each part is worked out when it is first asked for.

    `field` asks for the damage of the whole web; None asks for it where that is quick. Without
    `curves`, only the worst point of each life is found exactly, which is all that a verdict needs.
    `known` is the worst of the other bays.
    """

    def __init__(
        self,
        problem: Problem,
        meshes: Meshes | None = None,
        field: bool | None = False,
        curves: bool = True,
        known: Known | None = None,
    ) -> None:
        self.known = known or Known()
        self.problem = problem
        self.meshes = meshes or Meshes()
        self._field = field
        self._curves = curves
        self._even: dict[float, UnitSolution] = {}
        self.finest_plate: Plate | None = None

    def __getstate__(self) -> dict[str, object]:
        """Pickle the task and its plate alone. The rest is worked out again if it is needed."""
        fresh = Analysis(self.problem, None, self._field, self._curves, self.known)
        return vars(fresh) | {"finest_plate": self.finest_plate, "coarser": self.coarser}

    def refined(self) -> "Analysis":
        """Set up the same work on meshes that are one step finer everywhere."""
        problem = replace(self.problem, density=self.problem.density.finer())
        return Analysis(problem, None, self._field, self._curves, Known(self.known.life))

    @cached_property
    def coarser(self) -> "Analysis | None":
        """The same work on the meshes of the next coarser preset, if there is one."""
        density = self.problem.density
        fineness = max((x for x in PRESETS.values() if x < density.fineness), default=None)
        if fineness is None:
            return None
        problem = replace(self.problem, density=replace(density, fineness=fineness))
        return Analysis(problem, self.meshes)

    @cached_property
    def solved(self) -> SolvedPanel:
        """The panel with its unit solutions, and with any cold work or pins applied."""
        problem = self.problem
        progress.tell("Mesh and stresses", 0, 1)
        solution = self.meshes.solve("membrane", problem, lambda panel: (panel, problem.density))
        progress.tell("Mesh and stresses", 1, 1)
        if not problem.panel.treated:
            return SolvedPanel(problem.material, solution, problem.settings.held_gradients)
        kind = PinnedPanel if problem.panel.pinned else WorkedPanel
        return kind(problem.material, solution, problem.settings.options)

    def on_even_mesh(self, largest: float = math.inf) -> UnitSolution:
        """Solve the panel on the mesh that buckling and collapse share, or on a finer one."""
        if largest not in self._even:
            fineness = self.problem.density.fineness
            rule = partial(even_mesh, fineness, largest)
            purpose = f"even, {fineness}, {largest}"
            self._even[largest] = self.meshes.solve(purpose, self.problem, rule)
        return self._even[largest]

    def plate(self, largest: float = math.inf) -> Plate:
        """Assemble the plate on an even mesh. The last one is kept, to be joined to other bays."""
        self.finest_plate = Plate(self.on_even_mesh(largest))
        return self.finest_plate

    @cached_property
    def ratings(self) -> list[Rating]:
        """Every way in which the panel's fatigue is rated."""
        return ratings_of(self.problem, self.solved)

    @cached_property
    def lives(self) -> list[Life]:
        """The life by each of the ratings."""
        return lives_of(self.problem, self.ratings, self._field, self._curves, self.known.far_life)

    @property
    def counted(self) -> dict[int, Life]:
        """The lives that the verdict may rest on, by the index of their rating."""
        return {k: life for k, life in enumerate(self.lives) if life.counts}
