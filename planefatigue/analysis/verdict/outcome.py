"""The verdict that margins and remarks give."""

from typing import TYPE_CHECKING

from planefatigue.analysis.margins.margin import Margin
from planefatigue.base.remarks import Remark, Warned


class Outcome(Warned):
    """Gives a verdict to a class that has `margins` and `remarks`."""

    __slots__ = ()

    if TYPE_CHECKING:

        @property
        def margins(self) -> tuple[Margin, ...]: ...
        @property
        def remarks(self) -> tuple[Remark, ...]: ...

    @property
    def verdict(self) -> str | None:
        """It is "fail" if a margin is negative, and else None if no life is required.

        Otherwise it is "open" while there are `open_items`, and "pass" when there are none.
        """
        if any(margin.fails for margin in self.margins):
            return "fail"
        if not any(margin.check == "fatigue" for margin in self.margins):
            return None
        return "open" if self.open_items else "pass"

    @property
    def open_items(self) -> tuple[Remark, ...]:
        """What could make a PASS wrong, and is neither computed nor accepted."""
        return tuple(remark for remark in self.remarks if remark.status == "open")

    @property
    def accepted(self) -> tuple[Remark, ...]:
        """The items that the user has closed, each with its `reason`."""
        return tuple(remark for remark in self.remarks if remark.status == "accepted")

    @property
    def assumed(self) -> tuple[Remark, ...]:
        """What was taken for the values that were not given."""
        return tuple(remark for remark in self.remarks if remark.status == "assumed")
