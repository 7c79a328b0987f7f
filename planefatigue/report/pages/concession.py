"""The concession sheet."""

from planefatigue.report.figures.concession import overlay
from planefatigue.report.pages.render import render
from planefatigue.studies.tolerances.concession import Concession


def concession_page(result: Concession) -> str:
    """Write one page: the verdict as built, what differs, and the results before and after."""
    worst_first = sorted(result.differences, key=lambda change: change.within is not False)
    changed = list(dict.fromkeys(change.part for change in worst_first))
    picture = overlay(result.drawn.panel, result.built.panel, changed)
    return render("concession.html", result=result, picture=picture)
