"""What a check returns."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from planefatigue.analysis.margins.margin import Margin
from planefatigue.analysis.work import Analysis
from planefatigue.base.arrays import Array


class Finding(NamedTuple):
    """One check's least margin, which is None if the check does not apply, and its warnings.

    `detail` is what lies behind the margin, for the report. `follow` takes the analysis of a design
    that differs very little, and gives a measure in proportion to the load at each place that may
    come to govern. A search takes its slopes from that, and need not know the kind of check.
    """

    margin: Margin | None = None
    warnings: Sequence[str] = ()
    detail: Any = None
    follow: Callable[[Analysis], Array] | None = None
