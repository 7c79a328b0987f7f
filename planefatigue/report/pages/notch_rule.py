"""`report.html` for a fitted notch rule."""

from matplotlib.figure import Figure

from planefatigue.analysis.fitting.notch_rule import NotchFit
from planefatigue.base.plan import COLOURS, INK
from planefatigue.report.figures.style import DASHES, grid, image, legend
from planefatigue.report.pages.render import render


@image
def _rules(fit: NotchFit) -> Figure:
    figure, (stress, error) = grid(1, 2, 3.2, top=0.5)
    solved = fit.local["finite elements"]
    names = ("neuber", "glinka", "bautin")
    lines = stress.plot(fit.elastic, solved, "o", color=INK, markersize=3.5, zorder=3)
    for name, colour, dash in zip(names, COLOURS, DASHES[2::-1], strict=False):
        lines += stress.plot(fit.elastic, fit.local[name], dash, color=colour)
        error.plot(fit.elastic, 100 * (fit.local[name] / solved - 1), dash, color=colour)
    for ax, label in ((stress, "Local stress, MPa"), (error, "Above the finite elements, %")):
        ax.set(xlabel="Elastic stress, MPa", ylabel=label)
        ax.grid(True)
    legend(figure, lines, ["Finite elements", "Neuber", "Glinka", f"Fit, rho = {fit.rho:.3g}"], 4)
    return figure


def notch_page(fit: NotchFit) -> str:
    """Write the report of a fitted notch rule."""
    return render("notch.html", result=fit, rules=_rules(fit))
