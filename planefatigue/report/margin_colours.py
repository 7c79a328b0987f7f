"""The colours in which a frame's bays are shown, by their least margin."""

import math
from typing import NamedTuple

from planefatigue.analysis.margins.margin import Margin


class Band(NamedTuple):
    """The margins that are `below` a value, and not in an earlier band."""

    below: float
    name: str
    colour: str


# Red to blue, which stays apart for colour-blind readers.
BANDS = (
    Band(0.0, "Fails", "#f08f83"),
    Band(0.15, "0 to +0.15", "#fdc980"),
    Band(0.5, "+0.15 to +0.5", "#fff3b8"),
    Band(1.0, "+0.5 to +1", "#d3e9f3"),
    Band(math.inf, "Above +1", "#9cc7e4"),
    Band(math.nan, "No margin", "#eef1f4"),
)


def band_of(margin: Margin | None) -> Band:
    """Choose the band of a bay's least margin."""
    return next((band for band in BANDS if margin and margin.rank < band.below), BANDS[-1])
