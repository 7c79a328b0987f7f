"""The state in which a plate buckles first, with plasticity, and the proof that no other does.

Each state makes the plate yield in its own way. A group of states is therefore searched on a plate
whose every element is as soft as any of those states makes it. That is on the safe side for all of
them. If it does not rule them out, the group is split.
"""

from collections.abc import Callable
from functools import partial, reduce
from typing import NamedTuple

import numpy as np

from planefatigue.analysis.margins.planned_bounds import ALLOWANCE, Estimate, PlannedBounds
from planefatigue.analysis.margins.plasticity import settled_share
from planefatigue.base.arrays import Array
from planefatigue.base.convex.hull import distinct_rows
from planefatigue.base.convex.worst_state import StateSearch, UsageBounds, Worst
from planefatigue.base.cores import shared_out
from planefatigue.base.errors import ComputationError
from planefatigue.fem.buckling.modes import Buckles, Modes

_RIVALS = 8  # states whose modes are improved before the search starts
_TRIES = 400  # states that are tested for stability, unless the verdict needs more
_TOLERANCE = 1e-4  # of the usage, in a plate that does not yield
_PLASTIC_TOLERANCE = 0.1  # of what plasticity takes from the factor
_MOST_TOLERANCE = 0.008
_SPLITS = 12  # groups of states that are split, unless the verdict needs more
_FEW_ROWS = 8  # or two for each unit load: these are less work one by one than in a search
_MINOR_SHARES = (0.1, 0.03, 0.01)  # of the largest effect: below this, a load is taken as minor
_MANY_MINOR = 30  # fewer minor loads are less work one by one
_MOST_ENVELOPE = 0.4  # the largest usage of their envelope that leaves room for the others
_ALIKE = 0.75  # states that give a mode this share of its usage stay in one group


Eta = Callable[[Array], Array]  # gives each element's least eta in any of some states


class Critical(NamedTuple):
    """The `row` that buckles first, at `factor` times its loads. No row does below `proven`."""

    row: int
    factor: float
    elastic_factor: float
    mode: Array
    elastic_mode: Array
    proven: float = 0.0


def factor_of_mode(plate: Buckles, least_eta: Eta, state: Array, mode: Array) -> float:
    """Find the factor f on a state at which a mode's energy balances: sum(eta(f) U) = f W."""
    energies = plate.strain_energies(mode)
    elastic = energies.sum() / max(plate.work_per_load(mode) @ state, 1e-12 * energies.sum())

    def mean_eta(share: float) -> float:
        eta = least_eta(share * elastic * state[None])
        return float(eta @ energies / energies.sum())

    return float(elastic * settled_share(mean_eta))


class Stability:
    """The search of the rows of `loads` (state, unit load) on one plate.

    A factor above `large` is of no interest. Whether any is below `required` is always proved.
    """

    def __init__(
        self, modes: Modes, least_eta: Eta, loads: Array, required: float, large: float
    ) -> None:
        self.modes = modes
        self._plate = modes.plate
        self._least_eta = least_eta
        self._loads = loads
        self._required = required
        self._large = large

    def critical(self) -> Critical | None:
        """Find the row that buckles first, or None if every elastic factor is large."""
        rows = distinct_rows(self._loads)[0]
        row, usage = self._likely_row(rows)
        if usage * self._large <= 1:
            worst = self._search(rows, row, 1 / self._large)
            if worst.row is None and worst.proven * self._required > 1:
                raise ComputationError(
                    "buckling could not be ruled out in so many different states. Shorten the "
                    "pass, or leave the check out with --no-buckling."
                )
            if worst.row is None:
                return None
            row, usage = worst.row, worst.usage
        return self.proved(self.solved(row, 1 / usage), rows)

    def rivals(self, factor: float, estimate: Estimate | None = None) -> Array:
        """List every row that is not proved to be stable at a factor.

        A good `estimate` makes that quicker. By default, it is that of the modes.
        """
        rows, places = distinct_rows(self._loads)
        loads = self._loads[rows]
        major, stiffness = self._without_minor_loads(loads, self._yielded(rows, factor), factor)
        self.modes.use(stiffness)
        plan = PlannedBounds(self.modes, estimate or self.modes.started().estimate, 1 / factor)
        search = self._searcher(1 / factor, plan.bounds)
        firsts, alike = distinct_rows(loads * major)
        listed = search.above_floor(loads[firsts] * major)
        while not plan.holds():
            listed = search.above_floor(loads[firsts] * major)
        above = np.flatnonzero(np.isin(alike, listed)).tolist()
        if len(above) <= _TRIES:
            stable = list(shared_out(partial(self._stable, factor=factor), rows[above].tolist()))
            above = [k for k, is_stable in zip(above, stable, strict=True) if not is_stable]
        return np.flatnonzero(np.isin(places, above))

    def _without_minor_loads(
        self, loads: Array, stiffness: Array, factor: float
    ) -> tuple[Array, Array]:
        """Mark the few loads that matter most, and take the envelope of the others off K.

        A state is stable if its major loads are stable on what is left. All loads are major
        unless the envelope is small.
        """
        effect = np.abs(loads).max(axis=0) * self._plate.effects
        for share in _MINOR_SHARES:
            major = effect > share * effect.max()
            if np.count_nonzero(effect[~major]) < _MANY_MINOR:
                break
            envelope = factor * self._plate.envelope(loads * ~major)
            if self.modes.stable(np.zeros(len(major)), stiffness - envelope / _MOST_ENVELOPE):
                return major, stiffness - envelope
        return np.ones(len(effect), bool), stiffness

    def _likely_row(self, rows: Array) -> tuple[int, float]:
        """Guess the worst row and its usage, and improve the modes of it and of its rivals."""
        modes = self.modes.started()
        loads = self._loads[rows]
        sizes = np.abs(loads).max(axis=0)
        effect = sizes * np.abs(modes.reduced).max(axis=(1, 2))
        leading = np.diag(sizes)[np.argsort(-effect)[:_RIVALS]]
        planes = modes.per_load(modes.shapes(np.vstack([leading, -leading])))
        for _ in range(2):
            rivals = np.unique([(loads @ plane).argmax() for plane in planes])
            shapes = modes.shapes(loads[rivals])
            planes = modes.per_load(shapes)
            usage = np.sum(planes * loads[rivals], axis=1)
            best = np.argsort(-usage, kind="stable")[:_RIVALS]
            modes.improve(loads[rivals[best]], shapes[best])
        return int(rows[rivals[best[0]]]), float(usage[best[0]])

    def solved(self, row: int, above: float) -> Critical:
        """Solve one row, whose elastic factor is near `above`, until plasticity has settled."""
        state = self._loads[row]
        self.modes.use(self._plate.stiffness)
        elastic, mode = self.modes.exact(state, above)
        elastic_mode = mode
        while True:
            factor = factor_of_mode(self._plate, self._least_eta, state, mode)
            found = Critical(row, factor, elastic, mode, elastic_mode)
            if factor > (1 - _TOLERANCE) * elastic or self._stable(row, self._enough(found)):
                return found
            mode = self._unstable_mode(row, self._enough(found))

    def _stable(self, row: int, factor: float) -> bool:
        """Test one row at a factor, on the plate as that makes it yield."""
        stiffness = self._yielded(np.array([row]), factor)
        return self.modes.test(factor * self._loads[row], stiffness)

    def _unstable_mode(self, row: int, factor: float) -> Array:
        """Find the mode of a row that is not stable at a factor."""
        self.modes.use(self._yielded(np.array([row]), factor))
        return self.modes.exact(self._loads[row], factor)[1]

    def _yielded(self, rows: Array, factor: float) -> Array:
        """Give K with each element as soft as any of some rows makes it, at a factor."""
        eta = self._least_eta(factor * self._loads[rows])
        elastic = eta.min() > 1 - _TOLERANCE / 10
        return self._plate.stiffness if elastic else self._plate.yielded(eta)

    def _enough(self, found: Critical) -> float:
        """Give the factor that rules a row out: nearly that found, and a pass if that is one."""
        plastic = _PLASTIC_TOLERANCE * (1 - found.factor / found.elastic_factor)
        close = found.factor * (1 - min(_TOLERANCE + plastic, _MOST_TOLERANCE))
        return max(close, self._required) if found.factor >= self._required else close

    def proved(self, found: Critical, rows: Array) -> Critical:
        """Rule the other rows out, or find the one that is worse."""
        groups = [rows[rows != found.row]]
        proven = np.inf
        splits = 0
        while groups:
            group = groups.pop()
            if len(group) <= max(_FEW_ROWS, 2 * self._loads.shape[1]):
                found = reduce(self._worse_of, self._worst_first(group), found)
                continue
            enough = self._enough(found)
            self.modes.use(self._yielded(group, enough))
            worst = self._search(group, None, 1 / enough)
            least = min(1 / worst.proven if worst.proven else np.inf, enough)
            in_doubt = least < self._required <= found.factor
            if worst.row is None or splits >= (_TRIES if in_doubt else _SPLITS):
                proven = min(proven, least)
                continue
            splits += 1
            groups += self._split(group, worst)
            found = self._worse_of(found, worst.row)
        self.modes.use(self._plate.stiffness)
        return found._replace(proven=min(proven, self._enough(found)))

    def _worst_first(self, rows: Array) -> list[int]:
        """Sort some rows by their estimated usage."""
        states = self._loads[rows]
        if len(rows) < 2:
            return list(rows.tolist())
        usage = np.sum(self.modes.per_load(self.modes.shapes(states)) * states, axis=1)
        return list(rows[np.argsort(-usage)].tolist())

    def _worse_of(self, found: Critical, row: int) -> Critical:
        """Solve a row if it buckles before the one that was found, and give the worse."""
        state = self._loads[row]
        enough = self._enough(found)
        if self._stable(row, enough):
            return found
        mode = self._unstable_mode(row, enough)
        above = self._plate.strain_energies(mode).sum() / (self._plate.work_per_load(mode) @ state)
        return min(found, self.solved(row, above), key=lambda critical: critical.factor)

    def _split(self, group: Array, worst: Worst) -> list[Array]:
        """Part a group's other rows into those that load the worst one's mode, and the rest."""
        others = group[group != worst.row]
        usage = self._loads[others] @ self.modes.usage_per_load(worst.shape)
        alike = usage > _ALIKE * worst.usage
        if len(others) and alike.all():
            alike = usage > np.median(usage)
        return [others[~alike], others[alike]]

    def _searcher(self, floor: float, solve: Callable[[Array, float], UsageBounds]) -> StateSearch:
        """Set up a search with the stiffness that is in use."""
        return StateSearch(
            stage="Buckling",
            solve=solve,
            floor=floor,
            allowed=1 / self._required,
            tolerance=_TOLERANCE,
            tries=_TRIES,
        )

    def _search(self, rows: Array, likely: int | None, floor: float) -> Worst:
        """Find the worst of some rows."""
        first = np.flatnonzero(rows == likely).tolist()
        solve = partial(_tested, self.modes.started(), ALLOWANCE * floor)
        worst = self._searcher(floor, solve).run(self._loads[rows], first)
        return worst if worst.row is None else worst._replace(row=int(rows[worst.row]))


def _tested(modes: Modes, allowance: float, state: Array, worst: float) -> UsageBounds:
    """Prove that a state's usage is a little above its estimate, or else find it exactly."""
    plane = modes.estimate(state)
    estimate = max(float(plane @ state), 0.0)
    if estimate < worst:
        guess = min(1.12 * estimate + allowance, estimate + (worst - estimate) / 3)
        while guess < worst:
            if modes.stable(state / guess):
                return UsageBounds(plane, guess)
            guess = 1.5 * guess + allowance
        if modes.stable(state / worst):
            return UsageBounds(plane, worst)
    factor, mode = modes.exact(state, 1 / max(estimate, worst))
    return UsageBounds(modes.usage_per_load(mode), 1 / factor, mode)
