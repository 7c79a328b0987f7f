"""What a frame leaves out of its deck and of its results."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from planefatigue.base.arrays import xy
from planefatigue.base.errors import listed
from planefatigue.base.remarks import Remark
from planefatigue.model.loads.subcases import Subcase
from planefatigue.readers.nastran.bays import Division
from planefatigue.readers.nastran.cards import Card
from planefatigue.readers.nastran.deck import edges_round, grid_pair
from planefatigue.readers.nastran.flat_web import FlatWeb
from planefatigue.readers.nastran.op2_forces import Output
from planefatigue.readers.nastran.web_forces import WebForces

_BENT = 0.1  # of the largest stress in the plane: a bending stress above this is warned of
_BAR_BENT = 0.5  # the same for a bar, whose bending stress is only estimated
_BESIDE = 0.25  # of an element's size: a bar with both ends this near to the web belongs to it


def _bars_beside(web: FlatWeb) -> list[Card]:
    """List the bars that lie on or beside the web, but not along the side of one of its shells."""
    bulk = web.deck.bulk
    edges = {grid_pair(*edge) for loop in web.loops for edge in edges_round(loop)}
    others = [(pair, cards) for pair, cards in web.deck.bars_on.items() if pair not in edges]
    reach = _BESIDE * np.sqrt(np.median(web.areas))
    shells = shapely.STRtree(shapely.polygons(xy(web.corners)))
    beside = []
    for pair, cards in others:
        ends = np.array([bulk.grid(grid, cards[0]) for grid in pair])
        ends = web.length * (ends - web.plane.origin) @ web.plane.axes.T
        if np.abs(ends[:, 2]).max() < reach:
            near = shells.query(shapely.points(ends[:, :2]), "dwithin", distance=reach)[0]
            beside += cards if len(set(near)) == 2 else []
    return beside


def model_remarks(web: FlatWeb, division: Division) -> Iterator[Remark]:
    """Name what the deck has that is not modelled."""
    for cards, why in (
        (division.loose_bars, "ends inside a bay"),
        (_bars_beside(web), "does not join the two ends of a side of one of the web's shells"),
        (division.unread_bars, "has a section that is not read, or a pin flag along its axis"),
    ):
        if cards:
            yield Remark(
                "bar-left-out",
                f"bar {listed(sorted(card.whole(0) for card in cards), 6)} {why}. Its forces act "
                "on the web as in the model, but it takes no load from a hole, its strength is "
                "not checked, and the mass leaves it out.",
            )
    if division.slight_bars:
        yield Remark(
            "slight-bar",
            f"bar {listed(sorted(card.whole(0) for card in division.slight_bars), 6)} is too small "
            "to hold the web against buckling, so it is not taken as a support.",
        )
    if division.on_bars_alone:
        yield Remark(
            "bar-support",
            "buckling takes the bars as rigid supports of the web. Whether they are stiff enough "
            "for that is not checked.",
        )
    if division.attached:
        yield Remark(
            "unrated-flanges",
            f"shells of property {listed(sorted(division.attached), 6)} stand on the web, as "
            "flanges or skin. They load it, but their own strength and life are not checked.",
        )
    if web.deck.fastens(set(web.points)):
        yield Remark(
            "unrated-fasteners",
            "the deck has fasteners or links at the web. Their forces load it, but neither they "
            "nor their holes are checked, and most cracks start at such holes.",
        )
    offset = [card for bars in division.bars.values() for card, bar in bars if bar.offset]
    offset += [card for card, sheet in zip(web.cards, web.sheets, strict=True) if sheet.offset]
    if offset:
        yield Remark(
            "offset-element",
            f"element {listed(sorted(card.whole(0) for card in offset), 6)} is offset from its "
            "grid points. It is analysed on them, with no bending. See the model check.",
        )
    if panels := [card.whole(0) for card in web.cards if card.name == "CSHEAR"]:
        yield Remark(
            "shear-panel",
            f"element {listed(panels, 6)} is a CSHEAR, which carries shear only. Here it is a web "
            "that shares the direct load with the bars. If their areas include some of the web, "
            "the stresses are too low: give their true areas in [[bar]] tables.",
        )


def bar_remarks(
    division: Division, forces: WebForces, subcases: Sequence[Subcase], length: float
) -> Iterator[Remark]:
    """Warn if a bar bends much. The deck's unit of length is `length` mm."""
    bars = [bar for on_edge in division.bars.values() for bar in on_edge]
    if not bars:
        return
    areas = length**2 * np.array([[bar.area] for _, bar in bars])
    bending = 6 * forces.bar_moments / areas**1.5
    axial = np.abs(forces.in_bars / areas).max()
    for k in np.flatnonzero(bending.max(axis=0) > _BAR_BENT * axial).tolist():
        i = int(bending[:, k].argmax())
        yield Remark(
            "bar-bends",
            f"bar {bars[i][0].whole(0)} bends in {subcases[k].title}. A solid square of its area "
            f"would have {bending[i, k]:,.0f} MPa from that, and the largest axial stress of any "
            f"bar is {axial:,.0f} MPa. The bars' margin leaves bending out: check it in the model.",
            subcases[k].column,
        )


def result_remarks(
    web: FlatWeb, output: Output, forces: WebForces, subcases: Sequence[Subcase]
) -> Iterator[Remark]:
    """Name the subcases that bend the web much, that heat it, or that have no results."""
    thickness = web.length * np.array([[sheet.thickness] for sheet in web.sheets])
    bending = 6 * forces.bending / thickness**2
    in_plane = np.abs(forces.running).max(axis=1) / thickness
    bent = bending.max(axis=0) > _BENT * in_plane.max(axis=0) + 1e-3 * in_plane.max()
    for k, subcase in enumerate(subcases):
        shell = bending[:, k].argmax()
        if bent[k]:
            yield Remark(
                "web-bends",
                f"the web bends out of its plane in {subcase.column}: up to "
                f"{bending[shell, k]:.3g} MPa at element {web.numbers[shell]}, beside a largest "
                f"stress of {in_plane[:, k].max():.3g} MPa in the plane. That bending is left out.",
                subcase.column,
            )
        if web.deck.is_heated(subcase.number):
            yield Remark(
                "thermal-load",
                f"{subcase.column} has a temperature load. Thermal stress that the frame balances "
                "within itself, as between its web and its bars, is left out.",
                subcase.column,
            )
    if absent := sorted(web.deck.labels.keys() - output.labels.keys()):
        yield Remark(
            "missing-subcase", f"it has no static forces for subcase {listed(absent)} of the deck."
        )
