"""A validation file has `rows()` and a docstring, which serve both its test and its page."""

from typing import NamedTuple

# The accuracy that the README and the head of the validation page promise.
EDGE_STRESS = 0.004
STATIC_FACTOR = 0.01  # buckling and collapse


class Row(NamedTuple):
    """The tolerance is relative to `scale`, or to the reference; None only reports the row."""

    what: str
    reference: float
    computed: float
    tolerance: float | None
    scale: float | None = None

    @property
    def error(self):
        if self.computed == self.reference:
            return 0.0
        return (self.computed - self.reference) / (self.scale or abs(self.reference) or 1e-300)


def failures(rows):
    rows = list(rows)
    assert rows
    return [
        row for row in rows if row.tolerance is not None and not abs(row.error) <= row.tolerance
    ]
