"""The warnings of a frame: its own, and those of its bays that can bear on the verdict."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from planefatigue.analysis.frames.results import BayResult
from planefatigue.analysis.life.bay_warnings import PLAIN_WEB
from planefatigue.analysis.margins.margin import Margin
from planefatigue.base.arrays import xy
from planefatigue.base.errors import listed
from planefatigue.model.frames.bay import Bay
from planefatigue.model.frames.whole import WholeFrame
from planefatigue.model.geometry.contours import place

_NEAR_IN_LIFE = 30  # times the shortest life: twice the stress, at a slope of 5
_FAR_GAUGE = 0.25  # the share by which a size may differ from the model's with no warning
_NEAR_FORCE = 1.5  # element sizes from a point force
_SMALL_MARGIN = 0.25


def free_side_warnings(bay: Bay, margins: Sequence[Margin]) -> Iterator[str]:
    """Say which sides were taken as free, if that may be why a buckling margin is small."""
    small = any(one.check == "buckling" and one.rank < _SMALL_MARGIN for one in margins)
    if small and bay.support and (free := bay.support.free):
        ends = (bay.sides[i].ends for i in bay.side_numbers(free))
        sides = [
            f"{name} from {place(a)} to {place(b)}" for name, (a, b) in zip(free, ends, strict=True)
        ]
        yield (
            f"Buckling takes side {listed(sides, 3)} as free, since no bar or other structure "
            "lies along it. That is on the safe side. If something holds it, give the bay its "
            "support in a [[bay]] table."
        )


def _size_warnings(frame: WholeFrame) -> Iterator[str]:
    layout = frame.nastran
    pairs = zip(frame.panels, layout.bays, strict=True)
    ratios = {bay.name: bay.thickness / modelled.thickness for bay, modelled in pairs}
    ratios |= {
        bar.name: bar.area / layout.sections[bar.name].area for bar in frame.bars if bar.area
    }
    if far := [name for name, ratio in ratios.items() if abs(ratio - 1) > _FAR_GAUGE]:
        yield (
            f"The size of {listed(far, 8)} differs from the global model's by more than "
            f"{_FAR_GAUGE:.0%}. The loads on the frame are held, though some would move to or from "
            "the rest of the aircraft. Run the global model again with the new sizes."
        )


def _force_warnings(frame: WholeFrame) -> Iterator[str]:
    forces = frame.nastran.point_forces
    points = shapely.points(xy(np.array([force.point for force in forces], complex)))
    spacing = np.array([force.spacing for force in forces])
    for edge in frame.edges if forces else ():
        near = (shapely.distance(points, edge.core[0]) - edge.core[1]) / spacing
        if near.min() < _NEAR_FORCE:
            force = forces[int(near.argmin())]
            yield (
                f"The model puts a large force on grid point {force.grid} at "
                f"{place(force.point)}, close to {edge.label}. It is spread over about one "
                "element, so the stress there is uncertain. Check how the force truly enters."
            )


def _plain_web_warnings(frame: WholeFrame, worst: BayResult) -> Iterator[str]:
    """Say what the life rests on, if the shortest is that of a bay with no hole."""
    spot = worst.governing.hot_spot
    if spot.site != "outline" or not worst.governing.damage:
        return
    text = (
        f"The shortest life is that of the plain web of bay {worst.name}, with no allowance for "
        "fasteners. If it has any, add the worst as a hole."
    )
    for force in frame.nastran.point_forces:
        if abs(force.point - complex(spot.x, spot.y)) < _NEAR_FORCE * force.spacing:
            text += (
                f" The model puts a large force on grid point {force.grid}, close by, so the "
                "stress there depends on how that force truly enters."
            )
            break
    yield text


def frame_warnings(frame: WholeFrame, bays: Sequence[BayResult]) -> Iterator[str]:
    """Give each warning once, with the bays that it is about, the worst bay first.

    A warning about a bay's life is left to that bay's own list if its life is far from governing.
    """
    yield from _size_warnings(frame)
    yield from _force_warnings(frame)
    shortest = min(bay.governing.life_passes for bay in bays)
    worst = max(bays, key=lambda bay: bay.governing.severity)
    yield from _plain_web_warnings(frame, worst)
    found: dict[str, list[str]] = {}
    for bay in sorted(bays, key=lambda bay: bay.rank):
        plain = bay.governing.holes[0].site == "outline"
        near = bay is worst or (not plain and bay.governing.life_passes < _NEAR_IN_LIFE * shortest)
        fails = any(margin.fails for margin in bay.margins if margin.check == "fatigue")
        for text in (*bay.warnings, *(bay.life_warnings if near or fails else ())):
            if not text.endswith(PLAIN_WEB):
                found.setdefault(text, []).append(bay.name)
    for text, names in found.items():
        everywhere = len(names) == len(bays) > 1
        yield text if everywhere else f"Bay {listed(names, 8)}: {text}"
