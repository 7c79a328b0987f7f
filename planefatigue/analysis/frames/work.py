"""A frame with its loads, and the work that turns it into one ordinary problem for each bay."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import NamedTuple, Self

import numpy as np

from planefatigue.analysis.frames.states import BayStates, FrameStates, Mixes
from planefatigue.analysis.problem import Problem, checked_methods, named_by
from planefatigue.analysis.work import Analysis, Meshes
from planefatigue.base import progress
from planefatigue.base.arrays import Array
from planefatigue.base.errors import ComputationError, InputError, located
from planefatigue.fatigue.method import Method
from planefatigue.fem.frames.flexibility import Flexibility
from planefatigue.fem.frames.joining import bay_loads
from planefatigue.fem.frames.rim_loads import ModelField, RimBasis, RimLoad
from planefatigue.fem.membrane.solution import UnitSolution
from planefatigue.fem.membrane.unit_loads import UnitLoad
from planefatigue.fem.meshing.density import Density
from planefatigue.model.frames.bay import Bay
from planefatigue.model.frames.whole import WholeFrame
from planefatigue.model.loads.sequence import Loads
from planefatigue.model.material import Material
from planefatigue.model.options import Settings

_OTHER_METAL = 1.3  # the factor between two moduli that shows a wrong unit or a wrong material


@dataclass(frozen=True, eq=False)
class FrameProblem:
    """All that the assessment of a frame depends on. Build it with `of`."""

    panel: WholeFrame
    material: Material
    settings: Settings
    states: FrameStates
    methods: dict[str, Method]
    density: Density
    required_passes: float | None

    @classmethod
    def of(cls, frame: WholeFrame, loads: Loads, material: Material, settings: Settings) -> Self:
        """Bind the inputs, and refuse what no analysis could answer before any work is done."""
        density = Density.named(settings.mesh, settings.max_size)
        methods = checked_methods(frame.pinned, loads, material, settings)
        layout = frame.nastran
        if not 1 / _OTHER_METAL < layout.E / material.E < _OTHER_METAL:
            raise InputError(
                f"in {layout.source['length_unit']} and {layout.source['force_unit']}, the deck's "
                f"web has E = {layout.E:.4g} MPa, but '{material.name}' has {material.E:g} MPa. "
                "Check length_unit, force_unit and the material."
            )
        states = FrameStates(layout, loads)
        return cls(frame, material, settings, states, methods, density, loads.required)

    @property
    def loads(self) -> Loads:
        """The loads, with a column for each subcase that they use."""
        return self.states.loads

    @property
    def method_named_by(self) -> str | None:
        """Who chose the method: "the command" or "the load file"; None if it is the default."""
        return named_by(self.settings, self.loads)

    def with_panel(self, frame: WholeFrame) -> Self:
        """Give the problem of another design of the same frame."""
        return replace(self, panel=frame)


class _Loading(NamedTuple):
    """A bay under some unit loads, as `Meshes.solve` takes it."""

    panel: Bay
    material: Material
    unit_loads: tuple[UnitLoad, ...]


@contextmanager
def in_bay(bay: Bay) -> Iterator[None]:
    """Put the name of a bay in front of any error."""
    try:
        with located(f"bay {bay.name}"):
            yield
    except ComputationError as error:
        raise ComputationError(f"bay {bay.name}: {error}") from None


class JoinedBays:
    """A frame that is solved for all its subcases. `meshes` has a source for each bay.

    `known` may give a bay's flexibility from earlier work, or else make it by the given function.
    """

    def __init__(
        self,
        frame: WholeFrame,
        material: Material,
        density: Density,
        meshes: list[Meshes] | None = None,
        known: Callable[[int, Callable[[], Flexibility]], Flexibility] = lambda _, make: make(),
    ) -> None:
        self.frame = frame
        self._material = material
        self._density = density
        self.meshes = meshes or [Meshes() for _ in frame.panels]
        count = len(frame.panels)
        self.flexibilities = [
            known(k, partial(self._flexibility, k))
            for k in progress.tracked("Joining the bays", range(count), count)
        ]
        self.weights = bay_loads(frame, self.flexibilities)

    def _solve(self, k: int, loads: tuple[UnitLoad, ...]) -> UnitSolution:
        bay = self.frame.panels[k]
        with in_bay(bay):
            loading = _Loading(bay, self._material, loads)
            return self.meshes[k].solve("membrane", loading, lambda panel: (panel, self._density))

    def _flexibility(self, k: int) -> Flexibility:
        basis = RimBasis(self.frame.panels[k], self.frame.nastran.bay_loads[k].inner)
        return Flexibility(basis, partial(self._solve, k))

    def strains(self, k: int) -> Array:
        """Give a matrix (row, subcase) whose columns' lengths are the energy norms in one bay."""
        return np.asarray(self.flexibilities[k].root @ self.weights[k])

    def unit_loads(self, k: int, content: Array, names: list[str]) -> tuple[UnitLoad, ...]:
        """Give one bay's loads under some mixes of the subcases: `content` is (subcase, load)."""
        flexibility = self.flexibilities[k]
        layout = self.frame.nastran
        amounts = flexibility.balanced @ self.weights[k] @ content
        running = layout.bay_loads[k].running @ content
        centres = layout.bays[k].corners.mean(axis=1) - self.frame.panels[k].contour.centroid
        return tuple(
            RimLoad(name, flexibility.basis, amounts[:, j], ModelField(centres, running[..., j]))
            for j, name in enumerate(names)
        )

    def solved(self, k: int) -> UnitSolution:
        """Solve one bay for a unit of each of its balanced loads, which `weights` combines."""
        flexibility = self.flexibilities[k]
        loads = (
            RimLoad(str(j), flexibility.basis, x) for j, x in enumerate(flexibility.balanced.T)
        )
        return self._solve(k, tuple(loads))


class FrameAnalysis:
    """One frame problem, with an `Analysis` for each bay on demand."""

    def __init__(self, problem: FrameProblem, joined: JoinedBays | None = None) -> None:
        self.problem = problem
        self.joined = joined or JoinedBays(problem.panel, problem.material, problem.density)
        self._mixes: dict[int, Mixes] = {}

    @cached_property
    def _acting(self) -> Array:
        """The matrix (subcase, acting subcase) that picks the subcases in use."""
        return np.eye(len(self.problem.panel.nastran.subcases))[:, self.problem.states.acting]

    def strains(self, k: int) -> Array:
        """Give `JoinedBays.strains` for the subcases in use."""
        return self.joined.strains(k)[:, self.problem.states.acting]

    def mixes(self, k: int) -> Mixes:
        """Choose the unit loads of one bay."""
        if k not in self._mixes:
            self._mixes[k] = self.problem.states.mixes(self.strains(k))
        return self._mixes[k]

    def bay(
        self, k: int, field: bool | None = False, curves: bool = True, mixes: Mixes | None = None
    ) -> Analysis:
        """Set up one bay under the loads that the frame puts on it, as those `mixes` or its own."""
        frame = self.problem
        mixes = mixes or self.mixes(k)
        unit_loads = self.joined.unit_loads(k, self._acting @ mixes.content, mixes.names)
        problem = Problem(
            panel=frame.panel.panels[k],
            material=frame.material,
            settings=frame.settings,
            states=BayStates(frame.states, mixes, unit_loads),
            methods=frame.methods,
            density=frame.density,
            required_passes=frame.required_passes,
        )
        return Analysis(problem, self.joined.meshes[k], field, curves)
