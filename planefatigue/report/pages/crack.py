"""`report.html` for a crack."""

from typing import NamedTuple

import numpy as np

from planefatigue.analysis.cracks.results import CrackLife, CrackResult
from planefatigue.fatigue.growth.rates import ROOT_MM
from planefatigue.report import crack_wording
from planefatigue.report.figures import crack_charts
from planefatigue.report.pages.render import render


class _Row(NamedTuple):
    """One moment of a growth. A value that does not apply, or has no bound, is None."""

    time: float
    length: float
    depth: float | None
    K: float
    by_toughness: float | None
    by_yield: float | None


class _Shown(NamedTuple):
    """The figures and the table of one crack. A crack that does not grow has no charts."""

    life: CrackLife
    plan: str
    against_time: str | None
    against_length: str | None
    intensities: str | None
    rows: list[_Row]


def _grows(life: CrackLife) -> bool:
    return bool(life.growth.passes[-1] > 0)


def _rows(life: CrackLife, scale: float, detectable: float | None) -> list[_Row]:
    """Tabulate a growth at each tenth of its time, round every jump, and where it can be found."""
    growth = life.growth
    passes = growth.passes
    columns = [
        passes * scale,
        growth.length,
        growth.depth,
        growth.K_max / ROOT_MM,
        growth.toughness_factor,
        growth.yield_factor,
    ]
    even = np.abs(passes - np.linspace(0, passes[-1], 11)[:, None]).argmin(axis=1)
    jumps = np.flatnonzero(np.diff(passes) == 0)
    chosen = np.unique(np.r_[even, jumps, jumps + 1, len(passes) - 1])
    # A corner crack may stand at one length while it deepens, which needs no more than two rows.
    length = growth.length[chosen]
    kept = np.ones(len(chosen), bool)
    kept[1:-1] = length[2:] > 1.002 * length[:-2]
    table = np.column_stack(columns)[chosen[kept]]
    if detectable and length[0] < detectable < length[-1]:
        found = [np.interp(np.log(detectable), np.log(growth.length), x) for x in columns]
        found[1] = detectable
        table = np.insert(table, np.searchsorted(table[:, 1], detectable), found, axis=0)
    return [_Row._make(x if np.isfinite(x) else None for x in row) for row in table.tolist()]


def _shown(result: CrackResult, lives: list[CrackLife], scale: float) -> _Shown:
    """Draw and tabulate the first of these cracks. The others join its chart against time."""
    life = lives[0]
    growing = [crack for crack in lives if _grows(crack)]
    toughness = result.inputs["toughness"]
    return _Shown(
        life=life,
        plan=crack_charts.plan(result.initiation.panel, life),
        against_time=crack_charts.against_time(result, growing, scale) if growing else None,
        against_length=crack_charts.against_length(life, toughness) if _grows(life) else None,
        intensities=crack_charts.unit_intensities(life) if len(life.curve.lengths) > 1 else None,
        rows=_rows(life, scale, result.inputs.get("detectable")),
    )


def crack_page(result: CrackResult) -> str:
    """Write the page: the results, the crack that sets the interval, and that of the total life."""
    critical = result.critical
    loads = result.initiation.loads
    per_pass = loads.hours or 1
    others = [life for life in result.results if life is not critical]
    inspected = None
    if "detectable" in result.inputs:
        case = result.inspection
        if case is not critical or case.inspection_crack:
            inspected = _shown(result, [case.inspection_crack or case], per_pass)
    return render(
        "crack.html",
        result=result,
        critical=critical,
        words=crack_wording,
        start=next(life for life in result.initiation.results if life.method == critical.method),
        shortest=_shown(result, [critical, *others], per_pass / loads.scatter_factor),
        inspected=inspected,
    )
