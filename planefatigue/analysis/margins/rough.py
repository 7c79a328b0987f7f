"""Make a static check on a coarser mesh first, where other bays are known to be worse."""

from collections.abc import Callable

from planefatigue.analysis.known import CLEAR_FACTOR
from planefatigue.analysis.margins.buckling import check_buckling
from planefatigue.analysis.margins.collapse import check_collapse
from planefatigue.analysis.margins.finding import Finding
from planefatigue.analysis.work import Analysis
from planefatigue.base.arrays import Array

_ABOVE_LEAST = 1.07  # the most by which the coarser mesh may overstate a buckling factor


def buckling_roughly_first(analysis: Analysis) -> Finding:
    """Keep the buckling of the coarser mesh, if it is clearly above the least that is known."""
    least = analysis.known.margins.get("buckling")
    if least is None or not (coarser := analysis.coarser):
        return check_buckling(analysis)
    finding = check_buckling(coarser)
    if not (finding.margin and 1 + finding.margin.rank >= _ABOVE_LEAST * (1 + least)):
        return check_buckling(analysis)
    follow = finding.follow
    return finding._replace(follow=follow and _on_coarser(follow))


def collapse_roughly_first(analysis: Analysis) -> Finding:
    """Keep the bound of the coarser mesh, if it is far off or above the least that is known.

    That bound allows for the error of its mesh.
    """
    least = analysis.known.margins.get("collapse")
    if least is not None and not analysis.problem.settings.collapse and analysis.coarser:
        finding = check_collapse(analysis.coarser)
        margin = finding.margin
        if margin and margin.bound and margin.rank >= min(max(least, 0), CLEAR_FACTOR - 1):
            return finding
    return check_collapse(analysis)


def _on_coarser(follow: Callable[[Analysis], Array]) -> Callable[[Analysis], Array]:
    return lambda near: follow(near.coarser or near)
