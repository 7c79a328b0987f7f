"""The states of a frame as weights of its subcases, and those of a bay as weights of a few loads.

Hundreds of subcases load one bay in only a few different ways. A bay is therefore analysed under
the mixes of subcases that hold nearly all of its strain energy in every state.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from planefatigue.analysis.life.results import HotSpot, Life
from planefatigue.analysis.margins.margin import Margin
from planefatigue.analysis.states import States
from planefatigue.base import limits
from planefatigue.base.arrays import Array, along
from planefatigue.base.convex.hull import distinct_rows
from planefatigue.base.cores import cached_property
from planefatigue.base.errors import InputError
from planefatigue.base.notebook import ByName
from planefatigue.fatigue.stresses.histories import principal_direction
from planefatigue.fatigue.stresses.load_path import LoadPath, Order, widened
from planefatigue.fem.membrane.unit_loads import UnitLoad
from planefatigue.model.frames.layout import Layout
from planefatigue.model.loads.cases import Case
from planefatigue.model.loads.sequence import Loads

_FEW = 8  # subcases, which are a bay's unit loads as they are
_LEFT_OUT = 1e-3  # of the worst state's stress, in the mean over the bay: no state loses more
_TYPICAL = 50  # states of each case
_BLOCK = 10_000  # states that are worked on at a time


class Weights(NamedTuple):
    """The `distinct` states (state, subcase) of a history, and their order."""

    distinct: Array
    order: Order


class FrameStates:
    """The states of a frame. `acting` are the indices of the subcases that its loads use.

    `cases` and `limit_cases` have the weights of those subcases, by the name of the case.
    """

    def __init__(self, layout: Layout, loads: Loads) -> None:
        self.acting = [
            k for k, subcase in enumerate(layout.subcases) if subcase.column in loads.all_names
        ]
        self.subcases = [layout.subcases[k] for k in self.acting]
        if not any(bay.running[..., self.acting].any() for bay in layout.bay_loads):
            raise InputError(
                "the subcases of these loads put no load in the frame's plane. Pressure and other "
                "bending are left out, so there is nothing to rate. Choose other subcases."
            )
        mend = "Shorten the pass, or combine subcases that always act together."
        size = len(loads.history) * len(self.acting)
        limits.check(size, limits.STATE_LOADS, "states times subcases", mend)
        self.cases = {case.name: self._weights(loads, case) for case in loads.cases}
        self.limit_cases = {
            name: self._weights(loads.limit, case)
            for name, case in loads.limit_cases.items()
            if loads.limit
        }

    def _weights(self, loads: Loads, case: Case) -> Weights:
        weights = np.zeros((len(loads.history), len(self.subcases)), order="F")
        for k, subcase in enumerate(self.subcases):
            if subcase.column in loads.extra:
                weights[:, k] = case.applied(subcase.column, loads.extra[subcase.column])
        rows, order = distinct_rows(weights)
        return Weights(weights if len(rows) == len(weights) else weights[rows], Order(order))

    def weights_in(self, case: str, state: int) -> Array:
        """Give the weight of each acting subcase in a state, which is counted from 1."""
        distinct, order = (self.cases | self.limit_cases)[case]
        return np.asarray(distinct[order.index[state - 1]])

    @cached_property
    def sizes(self) -> Array:
        """The largest magnitude of each acting subcase's weight."""
        return self.sizes_in(self.cases | self.limit_cases)

    def sizes_in(self, cases: dict[str, Weights]) -> Array:
        """Give the largest magnitude of each acting subcase's weight in some cases."""
        extremes = [x for rows, _ in cases.values() for x in (rows.max(axis=0), -rows.min(axis=0))]
        return np.asarray(np.max(extremes, axis=0))

    @cached_property
    def typical(self) -> Array:
        """Some states (subcase, state) that stand for all: the largest, and each subcase alone."""
        chosen = [np.diag(self.sizes)]
        for rows, _ in (*self.cases.values(), *self.limit_cases.values()):
            combined = np.count_nonzero(rows[:_BLOCK]) > len(rows[:_BLOCK])
            if combined:
                size = np.einsum("sk,sk,k->s", rows, rows, 1 / (self.sizes**2 + 1e-300))
                chosen.append(rows[np.argsort(-size, kind="stable")[:_TYPICAL]])
        return np.concatenate(chosen).T

    def blocks(self, of: dict[str, Weights]) -> list[Array]:
        """Split the distinct states of some cases into pieces that are quick to work on."""
        return [x for rows, _ in of.values() for x in np.array_split(rows, len(rows) // _BLOCK + 1)]

    def mixes(self, strains: Array) -> "Mixes":
        """Choose a bay's unit loads. The length of `strains` @ weights is a state's energy norm."""
        count = len(self.acting)
        if count <= _FEW:
            identity = widened(np.eye(count), 3)
            names = [subcase.column for subcase in self.subcases]
            return Mixes(identity, identity, [*names, "unused 1", "unused 2"][: identity.shape[1]])
        sizes = np.where(self.sizes > 0, self.sizes, 1)
        _, lengths, directions = np.linalg.svd(strains * sizes, full_matrices=False)
        to_weights = directions.T / sizes[:, None]
        needed = 3
        for cases in filter(None, (self.cases, self.limit_cases)):
            # A column is the largest energy, in any state, of all the mixes from that one on.
            tails = [
                np.cumsum((block @ (to_weights * lengths))[:, ::-1] ** 2, axis=1).max(axis=0)[::-1]
                for block in self.blocks(cases)
            ]
            most = np.max(tails, axis=0)
            needed = max(needed, int(np.sum(most > _LEFT_OUT**2 * most[0])))
        names = [f"mix {k + 1}" for k in range(needed)]
        return Mixes((directions.T * sizes[:, None])[:, :needed], to_weights[:, :needed], names)


class Mixes(NamedTuple):
    """A bay's unit loads: the `content` (subcase, load) of each, and their names.

    The weights of the subcases times `to_weights` (subcase, load) are those of the unit loads.
    """

    content: Array
    to_weights: Array
    names: list[str]


class MixedPath(LoadPath):
    """The path of a bay's unit loads. It is worked out again from the frame's when it is needed.

    The results of all the bays can therefore be kept, with the frame's history held once.
    """

    def __init__(self, weights: Weights, to_weights: Array) -> None:
        self.weights = weights
        self.to_weights = to_weights
        self.state = None

    @cached_property
    def loads(self) -> Array:
        """The loads (state, load)."""
        rows, order = self.table
        return np.asarray(rows[order.index])

    @cached_property
    def table(self) -> tuple[Array, Order]:
        """The loads of the distinct states, and their order."""
        return self.weights.distinct @ self.to_weights, self.weights.order

    def forget(self) -> None:
        """Free all that has been worked out."""
        self.__dict__ = {key: self.__dict__[key] for key in ("weights", "to_weights", "state")}


class BayStates(States):
    """The states of one bay of a frame. `energy` is the norm of its strain in each subcase."""

    def __init__(
        self,
        loads: Loads,
        unit_loads: tuple[UnitLoad, ...],
        frame: FrameStates,
        mixes: Mixes,
        energy: Array,
    ) -> None:
        self.mixes = mixes
        self._frame = frame
        self._energy = energy
        self._paths = [MixedPath(case, mixes.to_weights) for case in frame.cases.values()]
        limit_states = {
            name: MixedPath(case, mixes.to_weights).loads
            for name, case in frame.limit_cases.items()
        }
        paths: dict[str, LoadPath] = dict(zip(frame.cases, self._paths, strict=True))
        super().__init__(loads, unit_loads, paths, limit_states)

    def weights_of(self, other: States) -> Array:
        assert isinstance(other, BayStates)
        return np.asarray(other.mixes.content.T @ self.mixes.to_weights)

    def traced_life(self, life: Life) -> Life:
        holes = ByName(self._traced(spot, life.case) for spot in life.holes)
        return replace(life, hot_spot=self._traced(life.hot_spot, life.case), holes=holes)

    def _traced(self, spot: HotSpot, case: str) -> HotSpot:
        """Name a point's most tensile state, and the subcase that adds most to its stress there."""
        point = spot.stresses
        state = point.path.state_number(spot.most_tensile_row)
        weights = self._frame.weights_in(case, state)
        if not weights.any():  # the point is compressed in every state that has a load
            shares = self._energy * self._frame.sizes
        elif point.path is not self.paths[case]:  # with a pin, the stress is no sum of subcases
            shares = self._energy * weights
        else:
            unit = point.unit[0]
            if not point.uniaxial:
                unit = (
                    along(principal_direction(*(unit @ (weights @ self.mixes.to_weights)))) @ unit
                )
            shares = weights * (self.mixes.to_weights @ unit)
        return replace(spot, state=state, subcase=self._largest(shares))

    def traced_margin(self, margin: Margin, hot_spot: HotSpot) -> Margin:
        if margin.check == "fatigue":
            return margin._replace(subcase=hot_spot.subcase)
        if not (margin.case and margin.state):
            return margin
        weights = self._frame.weights_in(margin.case, margin.state)
        return margin._replace(subcase=self._largest(self._energy * weights))

    def _largest(self, shares: Array) -> int:
        """Give the number of the acting subcase that has the largest share."""
        return self._frame.subcases[int(np.abs(shares).argmax())].number

    def forget(self) -> None:
        for name in ("static_path", "levelled_path"):
            self.__dict__.pop(name, None)
        for path in self._paths:
            path.forget()
