"""The states of a frame as weights of its subcases, and those of a bay as weights of a few loads.

Hundreds of subcases load one bay in only a few different ways. A bay is therefore analysed under
the mixes of subcases that hold nearly all of its strain energy in every state.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from planefatigue.analysis.problem import States
from planefatigue.base import limits
from planefatigue.base.arrays import Array
from planefatigue.base.convex.hull import distinct_rows
from planefatigue.base.errors import InputError, located
from planefatigue.fatigue.stresses.load_path import LoadPath, widened
from planefatigue.fem.membrane.unit_loads import UnitLoad
from planefatigue.model.frames.layout import Layout
from planefatigue.model.loads.cases import Case
from planefatigue.model.loads.sequence import Loads
from planefatigue.model.loads.subcases import on_subcases
from planefatigue.model.provenance import Provenance

_FEW = 8  # subcases, which are a bay's unit loads as they are
_LEFT_OUT = 1e-3  # of the worst state's stress, in the mean over the bay: no state loses more
_TYPICAL = 50  # states of each case
_BLOCK = 10_000  # states that are worked on at a time


class Weights(NamedTuple):
    """The `distinct` states (state, subcase) of a history, and the index of each of its states."""

    distinct: Array
    order: Array


class FrameStates:
    """The `loads` on a frame. `acting` are the indices of the subcases that they use.

    `cases` and `limit_cases` have the weights of those subcases, by the name of the case.
    """

    def __init__(self, layout: Layout, given: Loads) -> None:
        self.given = given
        loads = on_subcases(given, layout.subcases)
        if given.limit:
            with located("the limit loads"):
                limit = on_subcases(given.limit, layout.subcases)
            said = Provenance(
                notes=tuple(f"limit loads: {text}" for text in limit.provenance.notes),
                warnings=tuple(f"Limit loads: {text}" for text in limit.provenance.warnings),
            )
            loads = loads.replace(limit=limit, provenance=loads.provenance.joined(said))
        self.loads = loads
        self.acting = [k for k, one in enumerate(layout.subcases) if one.column in loads.all_names]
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
        return Weights(weights if len(rows) == len(weights) else weights[rows], order)

    def weights_in(self, case: str, state: int) -> Array:
        """Give the weight of each acting subcase in a state, which is counted from 1."""
        distinct, order = (self.cases | self.limit_cases)[case]
        return np.asarray(distinct[order[state - 1]])

    @cached_property
    def sizes(self) -> Array:
        """The largest magnitude of each acting subcase's weight."""
        every = (*self.cases.values(), *self.limit_cases.values())
        extremes = [x for own, _ in every for x in (own.max(axis=0), -own.min(axis=0))]
        return np.asarray(np.max(extremes, axis=0))

    @cached_property
    def typical(self) -> Array:
        """Some states (subcase, state) that stand for all: the largest, and each subcase alone."""
        found = [np.diag(self.sizes)]
        for own, _ in (*self.cases.values(), *self.limit_cases.values()):
            if np.count_nonzero(own[:_BLOCK]) > len(own[:_BLOCK]):
                size = np.einsum("sk,sk,k->s", own, own, 1 / (self.sizes**2 + 1e-300))
                found.append(own[np.argsort(-size, kind="stable")[:_TYPICAL]])
        return np.concatenate(found).T

    def blocks(self, of: dict[str, Weights]) -> list[Array]:
        """Split the distinct states of some cases into pieces that are quick to work on."""
        return [x for own, _ in of.values() for x in np.array_split(own, len(own) // _BLOCK + 1)]

    def mixes(self, strains: Array) -> "Mixes":
        """Choose a bay's unit loads. The length of `strains` @ weights is a state's energy norm."""
        count = len(self.acting)
        if count <= _FEW:
            own = widened(np.eye(count), 3)
            names = [one.column for one in self.subcases]
            return Mixes(own, own, [*names, "unused 1", "unused 2"][: own.shape[1]])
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
    def loads(self) -> Array:  # type: ignore[override]
        """The loads (state, load)."""
        rows, order = self.table
        return np.asarray(rows[order])

    @cached_property
    def table(self) -> tuple[Array, Array]:
        """The loads of the distinct states, and the index of each state among them."""
        return self.weights.distinct @ self.to_weights, self.weights.order

    def forget(self) -> None:
        """Free all that has been worked out."""
        self.__dict__ = {key: self.__dict__[key] for key in ("weights", "to_weights", "state")}


class BayStates(States):
    """The states of one bay of a frame."""

    def __init__(self, frame: FrameStates, mixes: Mixes, unit_loads: tuple[UnitLoad, ...]) -> None:
        self.frame = frame
        self.mixes = mixes
        self.given = frame.given
        self.loads = frame.loads
        self.unit_loads = unit_loads
        self._paths = [MixedPath(own, mixes.to_weights) for own in frame.cases.values()]
        self.paths = dict(zip(frame.cases, self._paths, strict=True))
        self.limit_states = {
            name: MixedPath(own, mixes.to_weights).loads for name, own in frame.limit_cases.items()
        }

    def forget(self) -> None:
        """Free the long arrays. They are worked out again if they are asked for."""
        self.__dict__.pop("static_path", None)
        for path in self._paths:
            path.forget()
