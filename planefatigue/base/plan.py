"""The plan of a panel as plain data, ready to be drawn. Points are complex numbers, in mm."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from planefatigue.base.arrays import Array

INK = "#1f2933"
MUTED = "#6b7785"
WEB = "#eef1f4"
PAD = "#d5dde5"
ALERT = "#c0182b"
# Okabe and Ito's colours, which stay apart for colour-blind readers.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")

Bounds = tuple[float, float, float, float]  # left, bottom, right and top


class Plan(NamedTuple):
    """The shapes of a panel. An area is a list of closed loops: its outline, then its holes."""

    bounds: Bounds
    web: list[Array]
    pads: list[list[Array]]  # the areas that are thicker than the web
    pockets: list[list[Array]]  # the areas that are thinner
    steps: list[Array]
    stiffeners: list[Array]


def joined_plans(plans: Sequence[Plan], bounds: Bounds) -> Plan:
    """Put the plans of several bays into one."""
    parts: Any = ([shape for plan in plans for shape in plan[k]] for k in range(1, 6))
    return Plan(bounds, *parts)


class Label(NamedTuple):
    """A text at a point, or just beside the point in the direction `away`."""

    at: complex
    text: str
    away: complex = 0
    colour: str = INK


class Arrows(NamedTuple):
    """Arrows of one colour. Their `width` is a fraction of the width of the picture."""

    starts: Array
    vectors: Array
    colour: str
    width: float = 0.006


class Notes(NamedTuple):
    """What is written on a plan, and the `margin` in mm that it needs around the panel."""

    title: str
    labels: list[Label]
    arrows: list[Arrows]
    margin: float


class DamageLines(NamedTuple):
    """The rated edges as short lines, with the damage per pass of each line and of the hot spot."""

    ends: Array  # line, end
    damage: Array
    hot_spot: complex
    hot_spot_damage: float
