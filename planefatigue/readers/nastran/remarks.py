"""What a frame leaves out of its deck and of its results."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from planefatigue.base.arrays import xy
from planefatigue.base.errors import listed
from planefatigue.base.remarks import Remark
from planefatigue.model.frames.layout import Joints
from planefatigue.model.loads.subcases import Subcase
from planefatigue.readers.nastran.bar_forces import BarForces
from planefatigue.readers.nastran.bars import EdgeBar
from planefatigue.readers.nastran.bays import Division
from planefatigue.readers.nastran.deck import edges_round, grid_pair
from planefatigue.readers.nastran.flat_web import FlatWeb
from planefatigue.readers.nastran.op2_forces import Output
from planefatigue.readers.nastran.web_forces import WebForces

_BENT = 0.1  # of the largest stress in the plane: a bending stress above this is warned of
_BESIDE = 0.25  # of an element's size: a bar with both ends this near to the web belongs to it


def _bars_beside(web: FlatWeb) -> list[int]:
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
    return [card.whole(0) for card in beside]


def model_remarks(web: FlatWeb, division: Division) -> Iterator[Remark]:
    """Name what the deck has that is not modelled."""
    for numbers, why in (
        (division.loose_bars, "ends inside a bay"),
        (_bars_beside(web), "does not join the two ends of a side of one of the web's shells"),
        (division.unread_bars, "has a section that is not read, or a pin flag along its axis"),
    ):
        if numbers:
            yield Remark(
                "bar-left-out",
                f"bar {listed(sorted(numbers), 6)} {why}. Its forces act "
                "on the web as in the model, but it takes no load from a hole, its strength is "
                "not checked, and the mass leaves it out.",
            )
    if division.slight_bars:
        yield Remark(
            "slight-bar",
            f"bar {listed(sorted(division.slight_bars), 6)} is too small to divide a bay, so "
            "buckling leaves it out.",
        )
    if points := len(Joints(division.lines).assumed):
        where = f"the {points} points of the outline where bars meet or reach a corner"
        if any(line.held for line in division.lines):
            yield Remark(
                "sideways-support",
                f"the web is held along one straight line only, so buckling takes {where} as "
                "held too. Show that the whole web is stable sideways, and accept this item.",
            )
        else:
            text = f"no line is held normal to the web, so buckling takes {where} as held."
            yield Remark("assumed-input", text)
    if division.attached:
        yield Remark(
            "unrated-flanges",
            f"shells of property {listed(sorted(division.attached), 6)} stand on the web, and "
            "are no narrow flange. They load it, but their own strength and life are not checked.",
        )
    if web.deck.fastens(set(web.points)):
        yield Remark(
            "unrated-fasteners",
            "the deck has fasteners or links at the web. Their forces load it, but neither they "
            "nor their holes are checked, and most cracks start at such holes.",
        )
    offset = [card for card, sheet in zip(web.cards, web.sheets, strict=True) if sheet.offset]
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


def flange_remarks(
    bars: Sequence[EdgeBar],
    output: Output,
    forces: BarForces,
    subcases: Sequence[Subcase],
    force: float,
) -> Iterator[Remark]:
    """Name the subcases that bend the shells of a flange, as they do where it is curved."""
    flanges = [k for k, bar in enumerate(bars) if bar.rungs]
    rungs = [rung for k in flanges for rung in bars[k].rungs]
    for k, subcase in enumerate(subcases if rungs else ()):
        by_element = output.forces.get(subcase.number, {})
        found = (by_element.get(rung.element) for rung in rungs)
        moments = (shell[1][3:6] if shell else np.zeros(1) for shell in found)
        thickness = np.array([rung.thickness for rung in rungs])
        bending = 6 * force * np.array([np.abs(moment).max() for moment in moments]) / thickness**2
        axial = np.abs(forces.on_line[flanges])
        if bending.max() > _BENT * axial[:, k].max() + 1e-3 * axial.max():
            yield Remark(
                "flange-bends",
                f"the wall of a flange bends in {subcase.column}: up to {bending.max():.3g} MPa at "
                f"element {rungs[bending.argmax()].element}, beside a largest axial stress of "
                f"{axial[:, k].max():.3g} MPa. That bending is left out.",
                subcase.column,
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
