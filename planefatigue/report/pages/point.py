"""`report.html` for one notch."""

from planefatigue.analysis.point.explain import explain
from planefatigue.analysis.point.notch import PointResult
from planefatigue.model.loads.histories import Blocks
from planefatigue.report.figures import cycle_charts
from planefatigue.report.pages.hot_spot import spot_section
from planefatigue.report.pages.render import render


def point_page(result: PointResult) -> str:
    """Write the report of one notch. The damage of a block spectrum is shown level by level."""
    critical = result.critical
    section = None
    levels = None
    if not isinstance(result.history, Blocks):
        lives = sorted(result.results, key=lambda life: life is not critical)
        section = spot_section(
            [explain(life.method, result.material, life.options, life.stresses) for life in lives],
            critical.damage_by_flight,
        )
    elif critical.damage:
        rows = zip(
            result.history.min, result.history.max, critical.damage_by_level or (), strict=True
        )
        shares = {
            f"{i}: {low:.4g} to {high:.4g}": damage for i, (low, high, damage) in enumerate(rows, 1)
        }
        levels = cycle_charts.damage_shares(shares, "Level, MPa")
    return render(
        "point.html",
        result=result,
        critical=critical,
        section=section,
        levels=levels,
        inputs=result.inputs,
        provenance=result.history.provenance,
    )
