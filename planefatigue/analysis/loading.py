"""How the loads reach the bays of a structure. This is the only fork in the analysis.

A lone panel takes running loads, as below. A frame takes the subcases of its model, as in
`frames/loading.py`.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Generic, Protocol, Self, TypeVar

import numpy as np

from planefatigue.analysis.states import States, load_path, weights
from planefatigue.base.arrays import Array
from planefatigue.base.remarks import Remark
from planefatigue.fem.membrane.unit_loads import unit_loads_of
from planefatigue.model.geometry.panel import Panel
from planefatigue.model.loads.binding import bound_to
from planefatigue.model.loads.sequence import Loads
from planefatigue.model.provenance import Provenance

if TYPE_CHECKING:
    from planefatigue.analysis.frames.model_check import ModelCheck
    from planefatigue.analysis.problem import Basis
    from planefatigue.analysis.work import Meshes

G = TypeVar("G")
_WRONG_UNIT = 0.25  # the least that a wrong unit does to a load: lbf for N gives 0.225


class Shares(Protocol):
    """The loads of one design, shared out among its bays. A bay is given by its index."""

    def states(self, bay: int, like: States | None = None) -> States:
        """Give a bay's states. With `like`, they use the same weights as those of a near design."""

    def mean_stress(self, bay: int) -> float:
        """Give a rough measure of how much a bay is stressed, by which the bays are ordered."""

    def whole(self) -> States:
        """Give the states of the whole structure, from which each bay's follow."""

    def change(self, bay: int, before: Self) -> float:
        """Measure how much a bay's loads differ from those of another design, as a share."""


class Loading(ABC, Generic[G]):
    """The `loads` of a geometry, bound to it and checked once."""

    loads: Loads

    def on(self, geometry: G) -> Self:
        """Give the loading of another design of the same structure."""
        return self

    @abstractmethod
    def shares(self, geometry: G, basis: Basis, meshes: Sequence[Meshes]) -> Shares:
        """Share the loads out among the bays. `meshes` has a source for each bay."""

    def model_check(self, geometry: G, basis: Basis) -> ModelCheck | None:
        """Compare the structure with the global model that gave its loads, if it has one."""
        return None

    @abstractmethod
    def input_remarks(self, geometry: G) -> Iterator[Remark]:
        """Say what these loads take for granted, in any design."""

    def remarks(self, geometry: G) -> Iterator[Remark]:
        """Say where these loads may not suit a design."""
        yield from ()


def with_limit_checked(loads: Loads, limit_peaks: Array, flown_peaks: Array) -> Loads:
    """Add a remark if every measure of the limit loads is below that of the history.

    A wrong unit does that. The peaks are (measure, sign). A measure that only one of the two has
    is not compared, but if the limit loads have a new one or a new sign, they must be far below.
    """
    share = _WRONG_UNIT if limit_peaks[flown_peaks == 0].any() else 1
    at_limit, flown = limit_peaks.max(axis=1), flown_peaks.max(axis=1)
    in_both = (at_limit > 0) & (flown > 0)
    smaller = at_limit[in_both] < share * flown[in_both]
    too_low = smaller.all() if in_both.any() else not at_limit.any()
    if not too_low:
        return loads
    remark = Remark(
        "low-limit-loads",
        "Every limit load is smaller than the same load in the history. Check the unit of the "
        "limit loads, and note that the cases do not scale them.",
    )
    return loads.replace(provenance=loads.provenance.joined(Provenance(remarks=(remark,))))


def _peaks(loads: Loads, names: Sequence[str]) -> Array:
    """Give the largest size of each named load with each sign, in any state of any case."""
    every = [loads.states(case) for case in loads.cases]
    peaks = np.max([[rows.max(axis=0), -rows.min(axis=0)] for rows in every], axis=0)
    by_name = dict(zip(loads.names, np.maximum(peaks, 0).T, strict=True))
    return np.array([by_name.get(name, np.zeros(2)) for name in names])


class RunningLoads(Loading[Panel]):
    """Running loads and fastener forces on a lone panel, which is the only bay to take them."""

    def __init__(self, panel: Panel, given: Loads) -> None:
        self._given = given
        self._fitted_to = self._fit(panel)
        loads = bound_to(given, panel)
        unit_loads = unit_loads_of(panel, loads.all_names)
        limit_states = {}
        if limit := loads.limit:
            loads = with_limit_checked(
                loads, _peaks(limit, limit.names), _peaks(loads, limit.names)
            )
            for name, case in loads.limit_cases.items():
                limit_states[name] = weights(unit_loads, limit.names, limit.states(case))
        paths = {
            case.name: load_path(unit_loads, loads.names, loads.states(case))
            for case in loads.cases
        }
        self.loads = loads
        self._states = States(loads, unit_loads, paths, limit_states)

    def _fit(self, panel: Panel) -> tuple[list[str], complex | None]:
        """Give all that the states depend on in a panel. Fitted loads move with its centroid."""
        fitted = self._given.about or (self._given.limit and self._given.limit.about)
        return panel.force_names, panel.contour.centroid if fitted else None

    def on(self, geometry: Panel) -> Self:
        return self if self._fit(geometry) == self._fitted_to else type(self)(geometry, self._given)

    def shares(self, geometry: Panel, basis: Basis, meshes: Sequence[Meshes]) -> Self:
        return self

    def input_remarks(self, geometry: Panel) -> Iterator[Remark]:
        sized = {size.part for size in geometry.global_sizes()}
        if geometry.stiffeners and len(sized) <= len(geometry.stiffeners):
            text = "A part with no global_thickness or global_area has that size as drawn."
            yield Remark("assumed-input", text)
        yield Remark("assumed-input", "The loads are forces on an outline that is free to deform.")

    def states(self, bay: int, like: States | None = None) -> States:
        """Give the states of the one bay."""
        return self._states

    def mean_stress(self, bay: int) -> float:
        """It is zero, since one bay needs no order."""
        return 0.0

    def whole(self) -> States:
        """Give the same states, since the one bay is the whole structure."""
        return self._states

    def change(self, bay: int, before: Self) -> float:
        """It is zero: the same panel always has the same running loads."""
        return 0.0
