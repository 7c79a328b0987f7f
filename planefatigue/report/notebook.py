"""Panels and results as data frames, on a caller's axes, and as HTML for Jupyter."""

from typing import Any

from planefatigue.analysis.life.results import EdgeDamage, HotSpot
from planefatigue.analysis.result import Result
from planefatigue.base.errors import InputError
from planefatigue.model.geometry.panel import Panel
from planefatigue.studies.batch import Batch
from planefatigue.studies.optimize import Optimum


def _pandas() -> Any:
    try:
        import pandas
    except ImportError:
        raise InputError("to_frame needs pandas. Install it: pip install pandas") from None
    return pandas


def _edge_columns(edge: EdgeDamage) -> dict[str, Any]:
    per_load = dict(zip(("Nxx", "Nyy", "Nxy"), edge.unit_stress.T, strict=True)) | edge.extra_stress
    own = {
        key: value
        for key, value in edge._asdict().items()
        if key not in ("unit_stress", "extra_stress")
    }
    return own | {f"stress_per_{name}": values for name, values in per_load.items()}


def _spot_row(spot: HotSpot) -> dict[str, Any]:
    keys = ("hole", "life_passes", "life_hours", "damage", "site", "s", "x", "y")
    return {key: getattr(spot, key) for key in (*keys, "min_stress", "max_stress", "gradient")}


def frame(thing: Any) -> Any:
    """A row for each life, variant, hole or point."""
    pandas = _pandas()
    match thing:
        case Result():
            rows = [
                {"case": x.case, "method": x.method} | _spot_row(x.hot_spot) for x in thing.results
            ]
        case Batch():
            rows = [variant.row(thing.names) for variant in thing.variants]
        case Optimum():
            rows = [variant.row(list(thing.values)) for variant in thing.variants]
        case EdgeDamage():
            return pandas.DataFrame(_edge_columns(thing))
        case [EdgeDamage(), *_]:
            return pandas.concat(map(frame, thing), ignore_index=True)
        case [HotSpot(), *_]:
            rows = list(map(_spot_row, thing))
        case _:
            rows = [part.record() for part in thing]
    return pandas.DataFrame(rows)


def plot(thing: Panel | Result, ax: Any) -> Any:
    """A panel's plan; for a result, with its edges coloured by damage."""
    from matplotlib.axes import Axes

    from planefatigue.report.figures import plans, style

    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(layout="constrained")[1]
    if not isinstance(ax, Axes):
        raise InputError(f"ax is a {type(ax).__name__}. Give a matplotlib axes, or nothing.")
    if isinstance(thing, Panel):
        style.draw_panel(ax, thing)
        return ax
    lines = plans.draw_damage(ax, thing.panel, thing.critical, 3, 11)
    if thing.critical.damage:
        ax.figure.colorbar(lines, ax=ax, label="Damage per pass", extend="min", shrink=0.8)
    return ax


def html(thing: Panel | Result) -> str:
    """A short view: the plan and, for a result, the verdict, the margins and the warnings."""
    from planefatigue.report.figures import model, plans
    from planefatigue.report.pages.render import render

    if isinstance(thing, Panel):
        return render("notebook.html", panel=thing, result=None, figure=model.model_plan(thing))
    figure = plans.damage_plan(thing, thing.critical)
    return render("notebook.html", panel=thing.panel, result=thing, figure=figure)
