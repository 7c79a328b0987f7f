"""`report.html` for a frame: a plan and tables of all bays, and detail for those that govern."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from planefatigue.analysis.frames.results import FrameResult
from planefatigue.analysis.frames.states import MixedPath
from planefatigue.analysis.point.explain import Explanation, explain
from planefatigue.analysis.result import Result
from planefatigue.model.loads.subcases import Subcase
from planefatigue.report.figures import charts, frames, model, plans, stability
from planefatigue.report.figures.painter import drawing
from planefatigue.report.pages import tables, working
from planefatigue.report.pages.bending import bending_jobs
from planefatigue.report.pages.hot_spot import spot_figures
from planefatigue.report.pages.render import render

_LONG = 100_000  # states: more are not worth sending to a second process
_SHORT = 16  # states: the table of pairs then has every cycle, and no matrix is drawn
_TERMS = 6  # subcases that the sum of one state's stress shows
_EDGES_DRAWN = 6


class _Term(NamedTuple):
    """One subcase in one state: its weight, and the hot spot's stress per unit of that."""

    subcase: Subcase
    weight: float
    per_unit: float


class _Sum(NamedTuple):
    """The hot spot's stress in one state, as its largest terms and the `rest`."""

    label: str
    terms: list[_Term]
    rest: float
    stress: float


def _sums(result: FrameResult, found: Explanation, table: working.PairTable) -> list[_Sum]:
    """Work out the stress at the hot spot from the subcases, in the states that matter most."""
    point = found.normal
    path = point.path
    if not isinstance(path, MixedPath):  # a pin's contact is not linear
        return []
    history = point.histories()[0]
    rows = {int(history.argmin()), int(history.argmax())}
    rows.update(row for pair in table.pairs[:2] for row in pair.rows)
    per_unit = path.to_weights @ point.unit[0]
    subcases = [x for x in result.panel.nastran.subcases if x.column in result.loads.all_names]
    sums = []
    for row in sorted(rows):
        weights = path.weights.distinct[path.weights.order[row]]
        largest = np.argsort(-np.abs(weights * per_unit), kind="stable")[:_TERMS]
        terms = [_Term(subcases[k], weights[k], per_unit[k]) for k in largest if weights[k]]
        rest = history[row] - sum(term.weight * term.per_unit for term in terms)
        sums.append(_Sum(result.loads.state_label(row + 1), terms, rest, history[row]))
    return sums


class _Use(NamedTuple):
    """How a subcase is used: in how many states of a pass, at which weights, and at limit."""

    subcase: Subcase
    states: int
    least: float
    largest: float
    limit_states: int


def _uses(result: FrameResult) -> list[_Use]:
    loads = result.loads
    limit = loads.limit.extra if loads.limit else {}
    found = []
    for subcase in result.panel.nastran.subcases:
        weights = loads.extra.get(subcase.column, np.zeros(1))
        at_limit = np.count_nonzero(limit.get(subcase.column, 0))
        count = np.count_nonzero(weights)
        found.append(_Use(subcase, int(count), weights.min(), weights.max(), int(at_limit)))
    return found


def _figure_jobs(result: FrameResult, bay: Result) -> dict[Any, Callable[[], str]]:
    """List the figures of a frame's note. `bay` is the one with the shortest life."""
    life = bay.governing
    assert life.worst_state
    worst_state = {f"State no. {life.worst_state.number:,}": life.worst_state.stress}
    worst = sorted(range(len(life.holes)), key=lambda i: life.holes[i].severity)[-_EDGES_DRAWN:]
    jobs: dict[Any, Callable[[], str]] = {
        "damage": partial(plans.damage_plan, bay, life),
        "stresses": partial(plans.stress_plans, bay, worst_state),
        "edges": partial(charts.damage_along_edges, [life], sorted(worst)),
        **bending_jobs(bay),
    }
    for name, own in result.detailed.items():
        jobs["model", name] = partial(model.model_plan, own.panel)
    for margin in result.margins:
        own = result.detailed[str(margin.bay)]
        if margin.check == "buckling" and own.buckling:
            jobs["mode"] = partial(stability.buckling_mode, own.buckling)
        if margin.check == "collapse" and own.collapse:
            jobs["mechanism"] = partial(stability.mechanism, own.collapse)
    return jobs


def frame_page(result: FrameResult) -> str:
    """Write the stress note of a frame."""
    bay = result.detailed[result.governing_bay.name]
    life = bay.governing
    spot = explain(life.method, result.material, result.options, life.hot_spot.stresses)
    states = len(result.loads.history)
    with drawing(_figure_jobs(result, bay), share=states < _LONG) as figures:
        plan = frames.margin_plan(result)
        section = spot_figures([spot], with_matrix=states > _SHORT)
        pairs = working.pair_table(bay, life, spot)
    return render(
        "frame.html",
        result=result,
        bay=bay,
        plan=plan,
        figures=figures,
        section=section,
        pairs=pairs,
        sums=_sums(result, spot, pairs),
        reading=working.curve_reading(bay, pairs),
        at_factor=working.at_factor(bay),
        uses=_uses(result),
        flight_sizes=tables.flight_sizes(result.loads),
        flight_shares=tables.flight_shares([life]),
    )
