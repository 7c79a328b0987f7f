"""`report.html` for a crack."""

import numpy as np

from planefatigue.analysis.cracks.results import CrackLife, CrackResult
from planefatigue.fatigue.growth.rates import ROOT_MM
from planefatigue.report import crack_wording
from planefatigue.report.figures import crack_charts
from planefatigue.report.pages.render import render


def _rows(life: CrackLife, scale: float) -> list[tuple[float | None, ...]]:
    """The growth at about every tenth of its time, and on each side of every sudden change."""
    growth = life.growth
    passes = growth.passes
    last = len(growth.passes) - 1
    even = np.abs(passes - np.linspace(0, passes[-1], 11)[:, None]).argmin(axis=1)
    sudden = np.flatnonzero(np.diff(passes) == 0)
    columns = growth.length, growth.depth, growth.K_max / ROOT_MM
    table = np.column_stack(
        [passes * scale, *columns, growth.toughness_factor, growth.yield_factor]
    )
    rows = np.unique(np.r_[even, sudden, sudden + 1, last])
    # A corner crack may stand at one length while it deepens, which needs no more than two rows.
    length = growth.length[rows]
    kept = table[rows[np.r_[True, length[2:] > 1.002 * length[:-2], True][: len(rows)]]].tolist()
    return [tuple(x if np.isfinite(x) else None for x in row) for row in kept]


def crack_page(result: CrackResult) -> str:
    """The page, verdict first."""
    critical = result.critical
    loads = result.initiation.loads
    return render(
        "crack.html",
        result=result,
        critical=critical,
        words=crack_wording,
        start=next(life for life in result.initiation.results if life.case == critical.case),
        rows=_rows(critical, (loads.hours or 1) / loads.scatter_factor),
        against_time=crack_charts.against_time(result),
        against_length=crack_charts.against_length(critical, result.inputs["toughness"]),
        plan=crack_charts.plan(result.initiation.panel, critical),
        intensities=crack_charts.unit_intensities(critical),
    )
