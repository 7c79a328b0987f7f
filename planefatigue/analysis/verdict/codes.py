"""How each kind of remark bears on a verdict. docs/verdict.md lists the open items.

A remark holds the verdict open unless its code is listed here as harmless or as assumed. A new
remark can therefore never stand beside a PASS by oversight.
"""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import PurePath

from planefatigue.base.remarks import Remark
from planefatigue.model.geometry.parts import Accepted

# These explain a fail, err on the safe side, or are about something that the verdict does not use.
HARMLESS = frozenset(
    {
        *("buckled", "buckling-unproved", "collapse-unproved", "crushed-bore", "parts-touch"),
        *("void-life", "high-mean", "large-gain", "second-opinion", "target-jump", "target-missed"),
        *("missing-subcase", "unit-overridden", "unused-angle"),
        *("line-width", "spline-as-arcs", "wipeout", "unused-option", "unused-acceptance"),
        "no-difference",
    }
)

# These say what was taken for a value that is missing.
ASSUMED = frozenset(
    {
        *("assumed-input", "assumed-part", "constant-column", "free-side", "long-cycle-lives"),
        *("plain-web", "slight-bar"),
    }
)

# These doubt a stress or a fatigue strength by less than a factor of two. They are left out where
# the part would still reach its life under `CLEAR_FACTOR` times the loads.
OF_METHOD = frozenset(
    {
        *("compressive-mean", "curve-left-out", "edges-only", "few-tests", "first-pass"),
        *("large-strain", "near-endurance-limit", "non-proportional", "past-yield"),
        *("short-cycle-life", "small-cycles", "static-cycle", "torsion-strength", "unlimited-life"),
        *("untested-gradient", "untested-lives", "untested-mean", "untested-stress"),
        "yielded-stress",
    }
)
OF_STRESS = frozenset({"mesh-unchecked", "mesh-unsettled", "pad-face", "unrated-corner"})


def holds_open(remark: Remark) -> bool:
    """Tell whether a remark keeps a verdict from PASS, unless it is accepted."""
    return remark.code not in HARMLESS and remark.code not in ASSUMED


def classified(remarks: Iterable[Remark], accepted: Sequence[Accepted]) -> Iterator[Remark]:
    """Give each remark its status, and the user's reason if it is accepted."""
    for remark in remarks:
        if remark.code in ASSUMED:
            yield remark._replace(status="assumed")
        elif remark.code in HARMLESS:
            yield remark
        elif entry := next((entry for entry in accepted if closes(entry, remark)), None):
            yield remark._replace(status="accepted", reason=entry.reason)
        else:
            yield remark._replace(status="open")


def closes(entry: Accepted, remark: Remark) -> bool:
    """Tell whether an entry is about a remark. A file may be named without its folder."""
    places = None, remark.place, remark.bay, remark.place and PurePath(remark.place).name
    return entry.code == remark.code and entry.place in places
