"""What a frame leaves out of its deck and of its results."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from planefatigue.base.arrays import Array, xy
from planefatigue.base.errors import listed
from planefatigue.base.remarks import Remark
from planefatigue.model.frames.layout import Joints
from planefatigue.model.geometry.contours import place
from planefatigue.model.loads.subcases import Subcase
from planefatigue.readers.nastran.bar_forces import BarForces
from planefatigue.readers.nastran.bars import EdgeBar
from planefatigue.readers.nastran.bays import Division
from planefatigue.readers.nastran.flat_web import FlatWeb
from planefatigue.readers.nastran.links import joined_grids
from planefatigue.readers.nastran.op2_forces import Output
from planefatigue.readers.nastran.web_forces import WebForces

_BENT = 0.1  # of the largest stress in the plane: a bending stress above this is warned of
_BESIDE = 0.25  # of an element's size: a bar with both ends this near to the web belongs to it


def _bars_beside(web: FlatWeb, division: Division) -> list[int]:
    """List the bars that lie on or beside the web, but not along the side of one of its shells."""
    bulk = web.deck.bulk
    edges = web.shells_on.keys() | division.edges.shells_on.keys()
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


def _is_fastened(web: FlatWeb) -> bool:
    """Tell whether a spring or a link joins a point of the web, or a CFAST could."""
    bulk = web.deck.bulk
    joined = (grid for card in bulk.every("link") for grid in joined_grids(card))
    return any(grid in web.points for grid in joined) or bool(bulk.every("fastener"))


def _hides_bending(web: FlatWeb, division: Division, shells: Array) -> bool:
    """Tell whether a bay is not flat, and its model cannot show the bending that this causes.

    A load that is e off the plane bends a plate with 6 e / t times its own stress.
    """
    uses = Counter(grid for k in shells for grid in web.loops[k])
    offsets = web.local(uses) - web.local(uses).mean(axis=0)
    normal = np.linalg.eigh(offsets.T @ offsets)[1][:, 0]
    thickness = web.length * min(web.sheets[k].least for k in shells)
    if 6 * np.abs(offsets @ normal).max() < _BENT * thickness:
        return False
    on_lines = {grid for chain in division.chains for grid in chain}
    free = uses.keys() - on_lines - division.edges.holders.constrained
    return not free or any(web.sheets[k].bending is None for k in shells)


def _shape_remarks(web: FlatWeb, division: Division) -> Iterator[Remark]:
    """Name the voids, the unevenness and the tapers that a frame does not follow."""
    for loop in division.edges.gaps.voids:
        yield Remark(
            "meshed-opening",
            f"the mesh has an opening at {place(complex(web.placed(loop).mean()))} that bars or "
            "steps meet, so it keeps the mesh's outline. Check its corners in a detailed model.",
        )
    uneven, tapered, soft = [], [], []
    for k, bay in enumerate(division.bays):
        shells = np.flatnonzero(division.bay_of == k)
        uneven += [bay.name] * _hides_bending(web, division, shells)
        tapered += [bay.name] * any(web.sheets[i].least < web.sheets[i].most for i in shells)
        soft += [bay.name] * (bay.bending_ratio < 1)
    if uneven:
        yield Remark(
            "uneven-web",
            f"bay {listed(uneven, 8)} is kinked or twisted, so loads in its plane bend it. The "
            "model cannot show by how much: mesh it finer, with shells that are free to bend.",
        )
    if tapered:
        yield Remark(
            "assumed-input", f"bay {listed(tapered, 8)} tapers, and has its least thickness."
        )
    if soft:
        text = f"bay {listed(soft, 8)} buckles with its PSHELL's bending stiffness (12I/T**3)."
        yield Remark("assumed-input", text)


def model_remarks(web: FlatWeb, division: Division) -> Iterator[Remark]:
    """Name what the deck has that is not modelled."""
    edges = division.edges
    for numbers, why in (
        (division.loose_bars, "ends inside a bay"),
        (
            _bars_beside(web, division),
            "does not join the two ends of a side of one of the web's shells",
        ),
        (edges.unread_bars, "has a section that is not read, or a pin flag along its axis"),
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
    if edges.dummy_bars:
        yield Remark(
            "slight-bar",
            f"bar {listed(sorted(edges.dummy_bars), 6)} has next to no stiffness. It is taken as a "
            "dummy, and is left out.",
        )
    if edges.holders.soft:
        text = f"spring {listed(sorted(edges.holders.soft), 6)} is too soft to hold the web flat."
        yield Remark("assumed-input", text)
    yield from _shape_remarks(web, division)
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
    if edges.attached:
        yield Remark(
            "unrated-flanges",
            f"shells of property {listed(sorted(edges.attached), 6)} stand on the web, and are no "
            "flange with a free edge. They load it, and are taken to hold it flat. Check that they "
            "do, and check their own strength, life and stability.",
        )
    if _is_fastened(web):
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
        if web.deck.control.is_heated(subcase.number):
            yield Remark(
                "thermal-load",
                f"{subcase.column} has a temperature load. Thermal stress that the frame balances "
                "within itself, as between its web and its bars, is left out.",
                subcase.column,
            )
    if absent := sorted(web.deck.control.subcases.keys() - output.labels.keys()):
        yield Remark(
            "missing-subcase", f"it has no static forces for subcase {listed(absent)} of the deck."
        )
