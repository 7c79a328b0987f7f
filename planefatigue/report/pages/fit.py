"""The report of a fitted material."""

import numpy as np
from matplotlib.figure import Figure

from planefatigue.analysis.fitting.material import MaterialFit
from planefatigue.report.figures.style import COLOURS, DASHES, MUTED, grid, image, legend, log_axis
from planefatigue.report.pages.render import render


@image
def predicted_lives(fit: MaterialFit) -> Figure:
    """Predicted against tested life, and their ratio against the local stress."""
    figure, (lives, ratios) = grid(1, 2, 3.4, top=0.6, left=0.95, across=0.9)
    tested, runout, kt = (
        np.array([getattr(t, key) for t in fit.tests]) for key in ("life", "runout", "kt")
    )
    peak = np.array([np.abs(test.kt * test.scale * test.history).max() for test in fit.tests])
    low, high = tested.min() / 4, tested.max() * 4
    shown, lines, labels = np.clip(fit.predicted, low, high), [], []
    groups = [(f"Kt = {k:g}", (kt == k) & ~runout) for k in np.unique(kt[~runout])]
    for k, (label, rows) in enumerate(groups if len(groups) < 7 else [("Failed", ~runout)]):
        lines += lives.plot(
            tested[rows], shown[rows], "os^vDP"[k], color=COLOURS[k], markersize=4, clip_on=False
        )
        ratios.plot(peak[rows], (shown / tested)[rows], "os^vDP"[k], color=COLOURS[k], markersize=4)
        labels.append(label)
    if runout.any():
        lines += lives.plot(
            tested[runout], shown[runout], ">", color=MUTED, markerfacecolor="none", clip_on=False
        )
        labels.append("Run-out")
    for factor in (1, 0.5, 2):
        line = lives.plot(
            [low, high],
            [low * factor, high * factor],
            DASHES[factor != 1],
            color=MUTED,
            linewidth=0.7,
        )
        ratios.axhline(factor, linestyle=DASHES[factor != 1], color=MUTED, linewidth=0.7)
    lives.set(
        xlim=(low, high),
        ylim=(low, high),
        xlabel="Tested life, passes",
        ylabel="Predicted life, passes",
    )
    ratios.set(xlabel="Largest local elastic stress, MPa", ylabel="Predicted over tested life")
    for ax, axis in ((lives, "x"), (lives, "y"), (ratios, "y")):
        log_axis(ax, axis)
    legend(figure, lines + line, [*labels, "A factor of 2"], 5)
    return figure


def fit_page(fit: MaterialFit) -> str:
    """The page, constants first."""
    return render(
        "fit.html",
        result=fit,
        lives=predicted_lives(fit),
        rows=zip(fit.tests, fit.predicted.tolist(), strict=True),
    )
