"""The working of a life, for a checker: from the loads to the stresses, cycles and damage."""

from typing import NamedTuple

import numpy as np

from planefatigue.analysis.life.results import Life
from planefatigue.analysis.margins.margin import Margin
from planefatigue.analysis.method_choice import set_up
from planefatigue.analysis.point.explain import Explanation, explain
from planefatigue.analysis.point.pairs import StatePair, damaging_pairs, state_positions
from planefatigue.analysis.result import Result
from planefatigue.base.arrays import Array
from planefatigue.fatigue.curves.notch_series import Reading
from planefatigue.fatigue.curves.notched import Notched
from planefatigue.fem.membrane.unit_loads import UnitLoad

_PAIRS = 8
_ALL_STATES = 12  # a pass of no more states than this is listed whole


class PairTable(NamedTuple):
    """The pairs of states that do most of a life's damage, and the damage of all the others.

    `labels` names each row of the history that the pairs use. `counted` is true for rainflow
    cycles, and false for the steps of `endurance`.
    """

    life: Life
    counted: bool
    pairs: list[StatePair]
    labels: dict[int, str]
    other_damage: float


class StressRow(NamedTuple):
    """One state: its label, the weight of each unit load, and the stress at the hot spot."""

    label: str
    weights: Array
    stress: float


class Superposition(NamedTuple):
    """The hot spot's stress as `per_unit` times the loads, plus any residual."""

    loads: list[UnitLoad]
    per_unit: Array
    residual: float | None
    rows: list[StressRow]


class AtFactor(NamedTuple):
    """The fatigue margin, and the damage of one pass that just gives the required life.

    `damage` is that of the governing hot spot under the margin's factor. It is None if another
    point sets the margin.
    """

    margin: Margin
    allowed: float
    damage: float | None


def _labels(result: Result, explained: Explanation, rows: set[int]) -> dict[int, str]:
    """Name some rows of a hot spot's history by the user's states."""
    positions = state_positions(explained.point.path)
    count = len(result.loads.history)
    labels = {}
    for row in sorted(rows):
        before = int(positions[row])
        if before == positions[row]:
            labels[row] = result.loads.state_label(before)
        else:
            labels[row] = f"between {before or count:,} and {before % count + 1:,}"
    return labels


def pair_table(result: Result, life: Life, explained: Explanation) -> PairTable:
    """Tabulate the pairs of states that do the damage at a life's hot spot."""
    pairs = damaging_pairs(explained, _PAIRS)
    labels = _labels(result, explained, {row for pair in pairs for row in pair.rows})
    total = float(explained.by_state.sum())
    other = total - sum(pair.damage for pair in pairs)
    return PairTable(
        life, bool(explained.cycles), pairs, labels, other if other > 1e-9 * total else 0
    )


def curve_reading(result: Result, table: PairTable) -> Reading | None:
    """Read the most damaging cycle's life from the curves, if the method is `notched`."""
    life = table.life
    method = set_up(life.method, result.material, result.options)[life.method]
    if not (isinstance(method, Notched) and table.pairs):
        return None
    return method.reading(*table.pairs[0].stresses, life.hot_spot.gradient)


def superposition(result: Result, explained: Explanation, table: PairTable) -> Superposition | None:
    """Work out the governing hot spot's stress in the states that matter.

    A pin's contact is not linear, so a panel with one has no such sum.
    """
    if result.panel.pinned and not result.governing.gains:
        return None
    point = explained.normal
    history = point.histories()[0]
    rows = {*table.labels, int(history.argmin()), int(history.argmax())}
    if len(result.loads.history) <= _ALL_STATES:
        rows |= set(np.flatnonzero(state_positions(point.path) % 1 == 0).tolist())
    acting = np.flatnonzero(point.path.sizes)
    return Superposition(
        loads=[result.fields.unit_loads[k] for k in acting],
        per_unit=point.unit[0, acting],
        residual=None if point.residual is None else float(point.residual[0]),
        rows=[
            StressRow(label, point.loads[row, acting], float(history[row]))
            for row, label in _labels(result, explained, rows).items()
        ],
    )


def at_factor(result: Result) -> AtFactor | None:
    """Rate the governing hot spot again under the load factor of the fatigue margin."""
    margin = result.governing_bay.findings["fatigue"].margin
    loads = result.loads
    if margin is None or not margin.factor or not loads.required:
        return None
    life = result.governing
    gain = life.gains.get(life.critical_hole, 1)
    allowed = gain * loads.allowed_damage / (loads.scatter_factor * loads.required)
    same = (margin.case, margin.method, margin.place) == (
        life.case,
        life.method,
        life.critical_hole,
    )
    if not same or (result.treatments and not life.gains):
        return AtFactor(margin, allowed, None)
    scaled = life.hot_spot.stresses.scaled(margin.factor)
    explained = explain(life.method, result.material, result.options, scaled)
    return AtFactor(margin, allowed, float(explained.by_state.sum()))
