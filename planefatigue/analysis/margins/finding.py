"""What a check returns."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from planefatigue.analysis.margins.margin import Margin
from planefatigue.analysis.work import Analysis
from planefatigue.base.arrays import Array
from planefatigue.base.remarks import Remark


class Finding(NamedTuple):
    """One check's least margin, which is None if the check does not apply, and its remarks.

    `detail` is what lies behind the margin, for the report. `follow` takes the analysis of a design
    that differs very little, and gives a measure in proportion to the load at each place that may
    come to govern. A search takes its slopes from that, and need not know the kind of check.
    """

    margin: Margin | None = None
    remarks: Sequence[Remark] = ()
    detail: Any = None
    follow: Callable[[Analysis], Array] | None = None

    def in_bay(self, name: str | None) -> "Finding":
        """Give the margin and the remarks the name of their bay."""
        return self._replace(
            margin=self.margin and self.margin._replace(bay=name),
            remarks=tuple(remark.at(None, name) for remark in self.remarks),
        )
