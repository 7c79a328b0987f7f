"""The loading of a frame: weights of its model's subcases, shared out by solving the frame."""

from collections.abc import Iterator, Sequence
from itertools import compress
from typing import Self

import numpy as np

from planefatigue.analysis.frames.joined import JoinedBays
from planefatigue.analysis.frames.model_check import ModelCheck, check_model
from planefatigue.analysis.frames.remarks import edge_remarks, fitting_remarks
from planefatigue.analysis.frames.states import BayStates, FrameStates, Weights
from planefatigue.analysis.loading import Loading, with_limit_checked
from planefatigue.analysis.problem import Basis
from planefatigue.analysis.states import States
from planefatigue.analysis.work import Meshes
from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError, listed
from planefatigue.base.remarks import Remark
from planefatigue.model.frames.layout import Layout
from planefatigue.model.frames.openings import opening_remarks
from planefatigue.model.frames.whole import WholeFrame
from planefatigue.model.loads.binding import bound_to
from planefatigue.model.loads.sequence import Loads
from planefatigue.model.material import Material

_OTHER_METAL = 1.3  # the factor between two moduli that shows a wrong unit or a wrong material


class SubcaseLoads(Loading[WholeFrame]):
    """The weights of a frame's subcases in every state. They hold for any design of the frame."""

    def __init__(self, frame: WholeFrame, given: Loads, material: Material) -> None:
        layout = frame.nastran
        if not 1 / _OTHER_METAL < layout.E / material.E < _OTHER_METAL:
            raise InputError(
                f"in {layout.source['length_unit']} and {layout.source['force_unit']}, the deck's "
                f"web has E = {layout.E:.4g} MPa, but '{material.name}' has {material.E:g} MPa. "
                "Check length_unit, force_unit and the material."
            )
        self.loads = bound_to(given, frame)
        self.states = states = FrameStates(layout, self.loads)
        if states.limit_cases:
            at_limit = self._peak(layout, states.limit_cases)
            self.loads = with_limit_checked(self.loads, at_limit, self._peak(layout, states.cases))

    def _peak(self, layout: Layout, cases: dict[str, Weights]) -> Array:
        """Give the largest size of any state: the sum of its squared running loads in the model.

        Limit loads often have subcases of their own, so the weights themselves cannot be compared.
        """
        acting = self.states.acting
        running = (bay.running[..., acting].reshape(-1, len(acting)) for bay in layout.bay_loads)
        products = sum(loads.T @ loads for loads in running)
        peaks = [
            np.sum((rows @ products) * rows, axis=1).max() for rows in self.states.blocks(cases)
        ]
        return np.array([[max(peaks)]])

    def shares(self, geometry: WholeFrame, basis: Basis, meshes: Sequence[Meshes]) -> "BayShares":
        return BayShares(self, JoinedBays(geometry, basis.material, basis.density, meshes))

    def model_check(self, geometry: WholeFrame, basis: Basis) -> ModelCheck:
        return check_model(geometry, basis.material, self.states)

    def input_remarks(self, geometry: WholeFrame) -> Iterator[Remark]:
        """Name the subcases that are not used. One that loads a bay more than any state is open."""
        acting = self.states.acting
        unused = [k for k in range(len(geometry.subcases)) if k not in acting]
        severe = np.zeros(len(unused), bool)
        for bay in geometry.nastran.bay_loads if unused else ():
            running = bay.running.reshape(-1, len(geometry.subcases))
            checked = np.linalg.norm(running[:, acting] @ self.states.typical, axis=0).max()
            left_out = np.linalg.norm(running[:, unused], axis=0)
            severe |= left_out > (self.loads.limit_factor or 1) * checked
        subcases = [geometry.subcases[k] for k in unused]
        for subcase in compress(subcases, severe):
            yield Remark(
                "unused-subcase",
                f"The loads do not use {subcase.title}, which loads a bay more than any state "
                "that is checked. Add it to the limit loads.",
                subcase.title,
            )
        if names := [subcase.title for subcase in compress(subcases, ~severe)]:
            text = f"The loads do not use {listed(names, 8)}, so that is not checked."
            yield Remark("assumed-input", text)

    def remarks(self, geometry: WholeFrame) -> Iterator[Remark]:
        layout = geometry.nastran
        yield from opening_remarks(layout.openings, geometry.openings, layout.area)
        yield from fitting_remarks(geometry, self.states.acting)
        yield from edge_remarks(geometry)
        modelled = geometry.nastran.sections
        sized = (bar for bar in geometry.bars if bar.area and not bar.section)
        if scaled := [x.name for x in sized if not np.isclose(x.area or 0, modelled[x.name].area)]:
            text = f"The section of {listed(scaled, 8)} is the model's, scaled to the new area."
            yield Remark("assumed-part", text)


class BayShares:
    """The loads that one design of a frame puts on each of its bays."""

    def __init__(self, loading: SubcaseLoads, joined: JoinedBays) -> None:
        self._loads = loading.loads
        self._frame = loading.states
        self._joined = joined

    def strains(self, bay: int) -> Array:
        """Give `JoinedBays.strains` for the subcases in use."""
        return self._joined.strains(bay)[:, self._frame.acting]

    def mean_stress(self, bay: int) -> float:
        """Give a measure of a bay's mean stress, in the worst of the typical states."""
        panel = self._joined.frame.panels[bay]
        energy = np.linalg.norm(self.strains(bay) @ self._frame.typical, axis=0).max()
        return float(energy / np.sqrt(panel.area * panel.thickness))

    def states(self, bay: int, like: States | None = None) -> BayStates:
        """Give a bay's states, under the mixes of subcases that suit it or that `like` has."""
        strains = self.strains(bay)
        mixes = like.mixes if isinstance(like, BayStates) else self._frame.mixes(strains)
        content = np.zeros((len(self._joined.frame.subcases), len(mixes.names)))
        content[self._frame.acting] = mixes.content
        unit_loads = self._joined.unit_loads(bay, content, mixes.names)
        energy = np.linalg.norm(strains, axis=0)
        return BayStates(self._loads, unit_loads, self._frame, mixes, energy)

    def whole(self) -> BayStates:
        """Give the states of the whole frame, under the mixes of subcases that suit it."""
        strains = np.vstack([self.strains(bay) for bay in range(len(self._joined.frame.panels))])
        return BayStates(self._loads, (), self._frame, self._frame.mixes(strains), np.empty(0))

    def change(self, bay: int, before: Self) -> float:
        """Give the largest change of a typical state over the largest state, in energy norm."""
        old = before.strains(bay) @ self._frame.typical
        change = self.strains(bay) @ self._frame.typical - old
        largest = np.linalg.norm(old, axis=0).max()
        return float(np.linalg.norm(change, axis=0).max() / (largest + 1e-300))
