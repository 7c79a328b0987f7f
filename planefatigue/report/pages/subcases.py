"""The tables of a note whose loads are subcases."""

from typing import NamedTuple

import numpy as np

from planefatigue.analysis.frames.states import MixedPath
from planefatigue.analysis.point.explain import Explanation
from planefatigue.analysis.result import Result
from planefatigue.base.arrays import Array
from planefatigue.model.frames.layout import Layout
from planefatigue.model.loads.subcases import Subcase
from planefatigue.report import units
from planefatigue.report.bay_tables import subcase_name
from planefatigue.report.life_tables import Columns
from planefatigue.report.pages import working

_TERMS = 6  # subcases that the sum of one state's stress shows
_INTERFACE_SUBCASES = 8
_FITTING_SUBCASES = 4
_NO_LOAD = 1e-3  # of all the forces of a subcase: a smaller share gets no row


class Term(NamedTuple):
    """One subcase in one state: its weight, and the hot spot's stress per unit of that."""

    subcase: Subcase
    weight: float
    per_unit: float


class Sum(NamedTuple):
    """The hot spot's stress in one state, as its largest terms and the `rest`."""

    label: str
    terms: list[Term]
    rest: float
    stress: float


def sums(result: Result, explained: Explanation, table: working.PairTable) -> list[Sum]:
    """Work out the stress at the hot spot from the subcases, in the states that matter most."""
    point = explained.normal
    path = point.path
    if not isinstance(path, MixedPath):  # a pin's contact is not linear
        return []
    history = point.histories()[0]
    rows = {int(history.argmin()), int(history.argmax())}
    rows.update(row for pair in table.pairs[:2] for row in pair.rows)
    per_unit = path.to_weights @ point.unit[0]
    subcases = [x for x in result.panel.subcases if x.column in result.loads.all_names]
    states = []
    for row in sorted(rows):
        weights = path.weights.distinct[path.weights.order.index[row]]
        largest = np.argsort(-np.abs(weights * per_unit), kind="stable")[:_TERMS]
        terms = [Term(subcases[k], weights[k], per_unit[k]) for k in largest if weights[k]]
        rest = history[row] - sum(term.weight * term.per_unit for term in terms)
        states.append(Sum(result.loads.state_label(row + 1), terms, rest, history[row]))
    return states


class Use(NamedTuple):
    """How a subcase is used: in how many states of a pass, at which weights, and at limit."""

    subcase: Subcase
    states: int
    least: float
    largest: float
    limit_states: int


def uses(result: Result) -> list[Use]:
    """Say how the loads use each subcase of the model."""
    loads = result.loads
    limit = loads.limit.extra if loads.limit else {}
    rows = []
    for subcase in result.panel.subcases:
        weights = loads.extra.get(subcase.column, np.zeros(1))
        at_limit = np.count_nonzero(limit.get(subcase.column, 0))
        count = np.count_nonzero(weights)
        rows.append(Use(subcase, int(count), weights.min(), weights.max(), int(at_limit)))
    return rows


def interface_columns(result: Result, layout: Layout | None) -> Columns:
    """Tabulate the loads from outside in each subcase in use, and their balance.

    Of many subcases, only those that govern a check or the life, and the first few, are listed.
    """
    assert layout
    by_kind = layout.resultants()
    by_kind["In all"] = np.sum(list(by_kind.values()), axis=0)
    governing = {margin.subcase for margin in result.margins} | {result.governing.hot_spot.subcase}
    used = [k for k, x in enumerate(layout.subcases) if x.column in result.loads.all_names]
    used.sort(key=lambda k: layout.subcases[k].number not in governing)
    rows = []
    for k in sorted(used[:_INTERFACE_SUBCASES]):
        name = subcase_name(layout.subcases[k])
        for kind, resultants in by_kind.items():
            if resultants[3, k] > _NO_LOAD * by_kind["In all"][3, k]:
                rows.append((name, kind, *_sums(resultants[:, k])))
                name = ""
    return _columns(("Subcase", "Acts"), rows)


def fitting_columns(result: Result, layout: Layout | None) -> Columns:
    """Tabulate each fitting's loads, in the subcases in use that load it most."""
    assert layout
    used = [k for k, x in enumerate(layout.subcases) if x.column in result.loads.all_names]
    rows = []
    for fitting in layout.fittings:
        resultants = fitting.resultants
        name = f"{fitting.name}: {fitting.source}"
        for k in sorted(sorted(used, key=lambda k: -resultants[3, k])[:_FITTING_SUBCASES]):
            rows.append((name, subcase_name(layout.subcases[k]), *_sums(resultants[:, k])))
            name = ""
    return _columns(("Fitting", "Subcase"), rows)


def _sums(resultant: Array) -> list[str]:
    fx, fy, moment, size = resultant
    forces = (units.number(round(force), "N") for force in (fx, fy, size))
    return [units.number(round(moment / 1000), "N m"), *forces]


def _columns(first: tuple[str, str], rows: list[tuple[str, ...]]) -> Columns:
    N = units.name("N")
    heads = *first, f"Mz, {units.name('N m')}", f"Fx, {N}", f"Fy, {N}", f"Sizes, {N}"
    return dict(zip(heads, map(list, zip(*rows, strict=True)), strict=False))
