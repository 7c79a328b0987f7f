"""Which bays a search assesses again, and which keep the results of another design.

A bay is assessed again if it has changed, or if its loads have changed so much that it might
govern. That rests on an estimate, `_STRESS_PER_LOAD_CHANGE`, so it serves only to find
designs. No PASS rests on it.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from planefatigue.analysis.judged import BayResult
from planefatigue.analysis.margins.finding import Finding
from planefatigue.analysis.structure import Bays
from planefatigue.base.arrays import Array

_STRESS_PER_LOAD_CHANGE = 4  # the largest change of a bay's stress, over that of its loads
_NO_CHANGE = 0.002  # a bay whose stress changes by less than this share keeps its results
_LARGE_CHANGE = 0.2  # a bay whose stress may change by more than this is always assessed again
_STEEPEST_SLOPE = 12  # the power of the stress with which a life may fall
_CLEAR_MARGIN = 0.02  # a margin that is only a bound need not be the least, if it stays above this
_NEAR_BUCKLING = 1.1  # a bay whose own factor is below this times the frame's may shape its mode
_SAME_BUCKLING = 0.005  # a smaller change of such a bay's factor leaves the frame's as it was


def load_changes(new: Bays, old: Bays) -> Array:
    """Measure how much each bay's loads differ between two designs, as a share of the old ones.

    It is infinite for a bay that is not the same in both.
    """
    return np.array(
        [
            new.shares.change(k, old.shares) if now is before or now == before else np.inf
            for k, (now, before) in enumerate(zip(new.panels, old.panels, strict=True))
        ]
    )


def reused_or_assessed(
    earlier: Sequence[BayResult], changes: Array, assess_bay: Callable[[int], BayResult]
) -> list[BayResult]:
    """Give each bay its `earlier` result, or a new one if its change of load could matter."""
    rises = _STRESS_PER_LOAD_CHANGE * changes
    results = list(earlier)
    exact = [earlier[k] for k in np.flatnonzero(rises < _NO_CHANGE).tolist()]
    doubtful = np.flatnonzero(rises >= _NO_CHANGE).tolist()
    doubtful.sort(key=lambda k: earlier[k].rank if rises[k] < _LARGE_CHANGE else (-math.inf,))
    for k in doubtful:
        if rises[k] >= _LARGE_CHANGE or _may_govern(earlier[k], rises[k], exact):
            results[k] = assess_bay(k)
            exact.append(results[k])
        else:
            findings = {name: _lowered(x, rises[k]) for name, x in earlier[k].findings.items()}
            results[k] = replace(earlier[k], findings=findings)
    return results


def with_earlier_buckling(
    alone: Sequence[BayResult], earlier_alone: Sequence[BayResult], earlier: Sequence[BayResult]
) -> list[BayResult] | None:
    """Give bays that were assessed `alone` their `earlier` buckling in the frame.

    Gives None if a bay of the frame's mode has changed, or if one that could join it is weaker.
    """
    lead = min(earlier, key=_buckling_reserve)
    least = _buckling_reserve(lead)
    in_mode = {lead.panel.name, *(lead.buckling.other_bays if lead.buckling else ())}
    results = []
    for bay, before, joined in zip(alone, earlier_alone, earlier, strict=True):
        now, then = _buckling_reserve(bay), _buckling_reserve(before)
        matters = bay.panel.name in in_mode or now < min(then, _NEAR_BUCKLING * least)
        if matters and not math.isclose(now, then, rel_tol=_SAME_BUCKLING):
            return None
        if joined is lead or now < least:
            kept = joined.findings["buckling"]._replace(follow=bay.findings["buckling"].follow)
            bay = replace(bay, findings=bay.findings | {"buckling": kept})
        results.append(bay)
    return results


def _buckling_reserve(bay: BayResult) -> float:
    margin = bay.findings["buckling"].margin
    return 1 + margin.rank if margin else math.inf


def _may_govern(bay: BayResult, rise: float, others: list[BayResult]) -> bool:
    """Tell whether a bay could be worse than all the `others`, if its stress rose by this share."""
    if not others:
        return True
    rivals = [margin for other in others for margin in other.margins]
    for margin in bay.margins:
        least = min((x.rank for x in rivals if x.check == margin.check), default=math.inf)
        if (1 + margin.rank) / (1 + rise) - 1 < (_CLEAR_MARGIN if margin.bound else least):
            return True
    shortest = min(other.governing.life_passes for other in others)
    return bool(bay.governing.life_passes < (1 + rise) ** _STEEPEST_SLOPE * shortest)


def _lowered(finding: Finding, rise: float) -> Finding:
    """Lower a margin that is only a bound, so that it holds under a stress that has risen."""
    margin = finding.margin
    if not (margin and margin.bound and margin.factor):
        return finding
    factor = margin.factor / (1 + rise)
    return finding._replace(
        margin=margin._replace(factor=factor, margin=factor / margin.required - 1)
    )
