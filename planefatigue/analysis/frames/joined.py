"""A frame that is solved for all its subcases, by joining the flexibilities of its bays."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from planefatigue.analysis.work import Meshes
from planefatigue.base import progress
from planefatigue.base.arrays import Array
from planefatigue.base.cores import shared_out
from planefatigue.base.errors import in_bay
from planefatigue.fem.frames.flexibility import Flexibility
from planefatigue.fem.frames.joining import bay_loads
from planefatigue.fem.frames.rim_loads import ModelField, RimBasis, RimLoad
from planefatigue.fem.membrane.solution import UnitSolution
from planefatigue.fem.membrane.unit_loads import UnitLoad
from planefatigue.fem.meshing.density import Density
from planefatigue.model.frames.bay import Bay
from planefatigue.model.frames.whole import WholeFrame
from planefatigue.model.geometry.panel import Panel
from planefatigue.model.material import Material


class _LoadedBay(NamedTuple):
    """A bay under some unit loads, as `Meshes.solve` takes it."""

    panel: Bay
    material: Material
    unit_loads: tuple[UnitLoad, ...]


class JoinedBays:
    """A frame that is solved for all its subcases. `meshes` has a source for each bay."""

    def __init__(
        self,
        frame: WholeFrame,
        material: Material,
        density: Density,
        meshes: Sequence[Meshes] = (),
    ) -> None:
        self.frame = frame
        self._material = material
        self._density = density
        self.meshes = meshes or [Meshes() for _ in frame.panels]
        count = len(frame.panels)
        flexibilities = shared_out(self._remembered, range(count))
        self.flexibilities = list(progress.tracked("Joining the bays", flexibilities, count))
        self.weights = bay_loads(frame, self.flexibilities)

    def _rule(self, panel: Panel) -> tuple[Panel, Density]:
        return panel, self._density

    def _solve(self, k: int, loads: tuple[UnitLoad, ...]) -> UnitSolution:
        bay = self.frame.panels[k]
        with in_bay(bay.name):
            loaded = _LoadedBay(bay, self._material, loads)
            return self.meshes[k].solve("membrane", loaded, self._rule)

    def _remembered(self, k: int) -> Flexibility:
        return self.meshes[k].remembered(self.frame.panels[k], partial(self._flexibility, k))

    def _flexibility(self, k: int) -> Flexibility:
        bay = self.frame.panels[k]
        basis = RimBasis(bay, self.frame.nastran.bay_loads[k].inner)
        with in_bay(bay.name):
            mesh, system = self.meshes[k].mesh("membrane", bay, self._rule)
            return Flexibility(basis, mesh, self._material.E, self._material.nu, system)

    def strains(self, k: int) -> Array:
        """Give a matrix (row, subcase) whose columns' lengths are the energy norms in one bay."""
        bending = self.frame.nastran.bay_loads[k].bending
        bent = (bar.weights[:, None] * bar.slopes for bar in bending.values())
        of_bars = [part for rows in bent for part in (rows.real, rows.imag)]
        return np.vstack([self.flexibilities[k].root @ self.weights[k], *of_bars])

    def unit_loads(self, k: int, content: Array, names: list[str]) -> tuple[UnitLoad, ...]:
        """Give one bay's loads under some mixes of the subcases: `content` is (subcase, load)."""
        flexibility = self.flexibilities[k]
        layout = self.frame.nastran
        amounts = flexibility.balanced @ self.weights[k] @ content
        running = layout.bay_loads[k].running @ content
        centres = layout.bays[k].corners.mean(axis=1) - self.frame.panels[k].contour.centroid
        bending = layout.bay_loads[k].bending

        def modelled(j: int) -> ModelField:
            bars = {name: bar.mixed(content[:, j]) for name, bar in bending.items()}
            return ModelField(centres, running[..., j], bars)

        return tuple(
            RimLoad(name, flexibility.basis, amounts[:, j], modelled(j))
            for j, name in enumerate(names)
        )

    def solved(self, k: int) -> tuple[UnitSolution, Array]:
        """Solve one bay for a few loads, and give their weights (load, subcase).

        Those are the subcases, or else its balanced loads if they are fewer.
        """
        flexibility = self.flexibilities[k]
        amounts, weights = flexibility.balanced, self.weights[k]
        if weights.shape[1] < weights.shape[0]:
            amounts, weights = amounts @ weights, np.eye(weights.shape[1])
        loads = (RimLoad(str(j), flexibility.basis, x) for j, x in enumerate(amounts.T))
        return self._solve(k, tuple(loads)), weights
