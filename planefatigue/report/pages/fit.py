"""The report of a fitted material."""

import numpy as np
from matplotlib.figure import Figure

from planefatigue.analysis.fitting.material import MaterialFit
from planefatigue.analysis.fitting.sn_curves import peak, sn_curves
from planefatigue.base.plan import COLOURS, MUTED
from planefatigue.base.summary import short
from planefatigue.fatigue.scatter import Scatter
from planefatigue.report.figures.style import grid, image, legend, log_axis
from planefatigue.report.pages.render import render

_SURVIVAL = 0.99  # of the lower bound
_NAMED = 30  # tests: with more, their names would hide the plot


@image
def sn_plot(fit: MaterialFit) -> Figure:
    """Draw the tests, with each condition's median curve and lower bound, in the table's unit."""
    curves = sn_curves(fit, 6)
    size = fit.unit.size
    figure, (ax,) = grid(1, 1, 4.2, top=0.8, right=0.5)
    life = np.array([test.life for test in fit.tests])
    runout = np.array([test.runout for test in fit.tests])
    stress = np.array([peak(test) for test in fit.tests]) / size
    factor = Scatter(fit.scatter, None).factor(_SURVIVAL) if fit.scatter else None
    groups = [(c.label, c.tests, COLOURS[k], "os^vDP"[k]) for k, c in enumerate(curves)]
    if others := sorted(set(range(len(life))).difference(*(c.tests for c in curves))):
        groups.append(("Other conditions", others, MUTED, "x"))
    for curve, colour in zip(curves, COLOURS, strict=False):
        ax.plot(curve.life, curve.stress / size, color=colour)
        if factor:
            ax.plot(curve.life / factor, curve.stress / size, "--", color=colour, linewidth=0.8)
    keys = {}
    for label, tests, colour, marker in groups:
        rows = np.isin(np.arange(len(life)), tests)
        failed = rows & ~runout
        stopped = rows & runout
        (keys[label],) = ax.plot(life[failed], stress[failed], marker, color=colour, markersize=5)
        ax.plot(life[stopped], stress[stopped], ">", color=colour, markerfacecolor="none")
    if runout.any():
        (keys["Run-out"],) = ax.plot([], [], ">", color=MUTED, markerfacecolor="none")
    (keys["Median"],) = ax.plot([], [], color=MUTED)
    if factor:
        (keys[f"{_SURVIVAL:.0%} survival"],) = ax.plot([], [], "--", color=MUTED, linewidth=0.8)
    for test, x, y in zip(fit.tests, life, stress, strict=True):
        if test.specimen and len(life) <= _NAMED:
            name = short(test.specimen, 12)
            ax.annotate(name, (x, y), (4, 4), textcoords="offset points", fontsize=7, color=MUTED)
    spectra = any(len(test.history) > 2 for test in fit.tests)
    ax.set(
        xlim=(life.min() / 3 / min(factor or 1, 10), life.max() * 3),
        xlabel="Life, cycles or passes of the spectrum" if spectra else "Life, cycles",
        ylabel=f"Largest nominal stress, {fit.unit.name}",
    )
    log_axis(ax, "x")
    ax.grid(True)
    legend(figure, list(keys.values()), list(keys), 4)
    return figure


@image
def predicted_lives(fit: MaterialFit) -> Figure:
    """Draw predicted against tested life, and their ratio against the local stress."""
    figure, (lives, ratios) = grid(1, 2, 3.4, top=0.6, left=0.95, across=0.9)
    tested = np.array([test.life for test in fit.tests])
    runout = np.array([test.runout for test in fit.tests])
    kt = np.array([test.kt for test in fit.tests])
    local = np.array([test.kt * peak(test) for test in fit.tests]) / fit.unit.size
    low = tested.min() / 4
    high = tested.max() * 4
    shown = np.clip(fit.predicted, low, high)
    lines = []
    labels = []
    groups = [(f"Kt = {k:g}", (kt == k) & ~runout) for k in np.unique(kt[~runout])]
    for k, (label, rows) in enumerate(groups if len(groups) < 7 else [("Failed", ~runout)]):
        lines += lives.plot(
            tested[rows], shown[rows], "os^vDP"[k], color=COLOURS[k], markersize=4, clip_on=False
        )
        ratios.plot(
            local[rows], (shown / tested)[rows], "os^vDP"[k], color=COLOURS[k], markersize=4
        )
        labels.append(label)
    if runout.any():
        lines += lives.plot(
            tested[runout], shown[runout], ">", color=MUTED, markerfacecolor="none", clip_on=False
        )
        labels.append("Run-out")
    for factor, dashes in ((1, "-"), (0.5, "--"), (2, "--")):
        line = lives.plot(
            [low, high],
            [low * factor, high * factor],
            dashes,
            color=MUTED,
            linewidth=0.7,
        )
        ratios.axhline(factor, linestyle=dashes, color=MUTED, linewidth=0.7)
    lives.set(
        xlim=(low, high),
        ylim=(low, high),
        xlabel="Tested life, passes",
        ylabel="Predicted life, passes",
    )
    ratios.set(
        xlabel=f"Largest local elastic stress, {fit.unit.name}", ylabel="Predicted over tested life"
    )
    for ax, axis in ((lives, "x"), (lives, "y"), (ratios, "y")):
        log_axis(ax, axis)
    legend(figure, lines + line, [*labels, "A factor of 2"], 5)
    return figure


def fit_page(fit: MaterialFit) -> str:
    """Write the report of a fitted material, with the constants first."""
    return render(
        "fit.html",
        result=fit,
        curves=sn_plot(fit),
        lives=predicted_lives(fit),
        rows=zip(fit.tests, fit.predicted.tolist(), strict=True),
    )
