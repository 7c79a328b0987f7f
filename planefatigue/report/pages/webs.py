"""The page that shows the flat webs of a deck."""

from planefatigue.model.frames.webs import FoundWebs
from planefatigue.report.figures.frames import web_plan
from planefatigue.report.pages.render import render

_DRAWN = 60


def webs_page(name: str, webs: FoundWebs) -> str:
    """Write the table of the webs of the deck `name`, and a plan of each."""
    return render("webs.html", name=name, webs=webs, plans=[web_plan(web) for web in webs[:_DRAWN]])
