"""The sizes of a design that have tolerances, and the design with given deviations."""

from collections.abc import Mapping
from typing import NamedTuple

from planefatigue.base.errors import InputError
from planefatigue.model.geometry.design import Geometry
from planefatigue.model.geometry.shapes import Circle, Hole
from planefatigue.model.geometry.tolerance import WEB


class Freedom(NamedTuple):
    """One size of one part, with its least and its greatest deviation in mm.

    A position lies in a circle whose diameter is `above`. Its `size` is that of its hole.
    """

    part: str
    kind: str
    size: float
    below: float
    above: float

    @property
    def name(self) -> str:
        """The key that it has in the table of tolerances."""
        return f"{self.part}.{self.kind}"

    @property
    def least_material(self) -> float:
        """The deviation that leaves the least metal."""
        return {"thickness": self.below, "diameter": self.above}.get(self.kind, 0.0)

    @property
    def reach(self) -> float:
        """How far it can move an edge outwards in the plane, in mm."""
        return 0.0 if self.kind == "thickness" else self.above / 2


Deviations = Mapping[Freedom, complex]  # in mm; a position's is x + iy, and the others are real


def check_web_name(geometry: Geometry) -> None:
    """Refuse a part that is named 'web', since tolerances use that name for the web itself."""
    parts = (
        geometry.holes,
        geometry.cutouts,
        geometry.pads,
        geometry.stiffeners,
        geometry.uprights,
    )
    if any(part.name == WEB for group in parts for part in group):
        raise InputError(f"a part is named '{WEB}', which here means the web itself. Rename it.")


def freedoms_of(geometry: Geometry) -> list[Freedom]:
    """List every size that has a tolerance. Refuse one that would leave nothing of its part."""
    check_web_name(geometry)
    gauges = geometry.gauges
    for pad in geometry.pads:
        if pad.name not in gauges and f"{pad.name}.thickness" in geometry.tolerance:
            raise InputError(
                f"tolerance: pad '{pad.name}' is drawn at the web's thickness, so it follows the "
                "web. Draw it at its lower limit, with a band from 0."
            )
    sizes = [(name, "thickness", size) for name, size in gauges.items()]
    for hole in geometry.holes:
        if isinstance(hole, Circle):
            sizes.append((str(hole.name), "diameter", hole.diameter))
        sizes.append((str(hole.name), "position", hole.contour.perimeter / 3))
    freedoms = []
    for part, kind, size in sizes:
        band = geometry.tolerance.band(part, kind)
        if band and any(band):
            if size + band[0] <= 0:
                raise InputError(
                    f"tolerance: {band[0]:g} mm leaves nothing of the {kind} of '{part}', which is "
                    f"{size:g} mm. Check the tolerance and its unit."
                )
            freedoms.append(Freedom(part, kind, size, *band))
    return freedoms


def deviated(drawn: Geometry, deviations: Deviations) -> Geometry:
    """Build the design with these deviations, under the loads of the design as drawn."""
    given = {(freedom.part, freedom.kind): by for freedom, by in deviations.items() if by}

    def hole_with(hole: Hole) -> Hole:
        if isinstance(hole, Circle) and (more := given.get((str(hole.name), "diameter"))):
            loose = 0 < hole.interference * hole.diameter <= more.real * (1 + 1e-9)
            no_pin = {"interference": 0, "tested_gain": 1} if loose else {}
            hole = hole.replace(diameter=hole.diameter + more.real, **no_pin)
        shift = given.get((str(hole.name), "position"))
        return hole.moved(shift) if shift else hole

    gauges = {
        name: size + given.get((name, "thickness"), 0).real for name, size in drawn.gauges.items()
    }
    return drawn.resized(gauges, [hole_with(hole) for hole in drawn.holes])
