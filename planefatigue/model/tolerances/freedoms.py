"""The sizes of a design that its tolerances leave free, and the design with given deviations."""

from collections.abc import Mapping
from typing import NamedTuple

from planefatigue.base.errors import InputError
from planefatigue.model.frames.whole import WholeFrame
from planefatigue.model.geometry.design import Geometry
from planefatigue.model.geometry.panel import Panel
from planefatigue.model.geometry.parts import BaySize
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


Deviations = Mapping[Freedom, complex]  # in mm; only that of a position is not real


def panels_of(geometry: Geometry) -> list[Panel]:
    """List the bays of a frame, or else the one panel."""
    return list(geometry.panels) if isinstance(geometry, WholeFrame) else [geometry]


def thicknesses_of(geometry: Geometry) -> dict[str, float]:
    """Give the thickness of the web or of each bay, and of each pad that makes a step."""
    if isinstance(geometry, Panel):
        return {WEB: geometry.thickness} | {str(x.name): x.thickness for x in geometry.stepped}
    webs = {bay.name: bay.thickness for bay in geometry.panels}
    return webs | {str(pad.name): pad.thickness for pad in geometry.pads}


def check_web_name(geometry: Geometry) -> None:
    """Refuse a part that has the name by which tolerances and differences mean the web."""
    parts = (geometry.holes, geometry.cutouts, geometry.pads, geometry.stiffeners)
    if any(part.name == WEB for own in parts for part in own):
        raise InputError(f"a part is named '{WEB}', which here means the web itself. Rename it.")


def freedoms_of(geometry: Geometry) -> list[Freedom]:
    """List every size that has a tolerance. Refuse one that would leave nothing of its part."""
    check_web_name(geometry)
    stepped = thicknesses_of(geometry)
    for pad in geometry.pads:
        if pad.name not in stepped and f"{pad.name}.thickness" in geometry.tolerance:
            raise InputError(
                f"tolerance: pad '{pad.name}' is drawn at the web's thickness, so it follows the "
                "web. Draw it at its lower limit, with a band from 0."
            )
    sizes = [(name, "thickness", size) for name, size in thicknesses_of(geometry).items()]
    for hole in geometry.holes:
        if isinstance(hole, Circle):
            sizes.append((str(hole.name), "diameter", hole.diameter))
        sizes.append((str(hole.name), "position", hole.contour.perimeter / 3))
    found = []
    for part, kind, size in sizes:
        band = geometry.tolerance.band(part, kind)
        if band and any(band):
            if size + band[0] <= 0:
                raise InputError(
                    f"tolerance: {band[0]:g} mm leaves nothing of the {kind} of '{part}', which is "
                    f"{size:g} mm. Check the tolerance and its unit."
                )
            found.append(Freedom(part, kind, size, *band))
    return found


def under_loads_of(drawn: Geometry, built: Geometry) -> Geometry:
    """Give a part the forces of its drawing: a stiffener's load must not follow its own size."""
    if not (isinstance(drawn, Panel) and isinstance(built, Panel)):
        return built
    if not (drawn.stiffeners or built.stiffeners):
        return built
    areas = {frozenset(bar.sides): bar.global_area or bar.area for bar in drawn.stiffeners}
    if len(areas) < len(
        drawn.stiffeners
    ):  # two lie on the same sides, so only names tell them apart
        areas = {}
    by_name = {bar.name: bar.global_area or bar.area for bar in drawn.stiffeners}
    held = [areas.get(frozenset(bar.sides)) or by_name.get(bar.name) for bar in built.stiffeners]
    if None in held or len(held) != len(drawn.stiffeners):
        raise InputError(
            "the two parts have different stiffeners, so the loads of the drawing cannot be put on "
            "the part as built. Give each stiffener the sides that it has in the drawing."
        )
    bars = [bar.replace(global_area=x) for bar, x in zip(built.stiffeners, held, strict=True)]
    modelled = drawn.global_thickness or drawn.thickness
    return built.replace(global_thickness=modelled, stiffeners=bars, unit="mm")


def deviated(drawn: Geometry, deviations: Deviations) -> Geometry:
    """Build the design with these deviations, under the loads of the design as drawn."""
    given = {(one.part, one.kind): value for one, value in deviations.items() if value}

    def thickness(name: object, nominal: float) -> float:
        return nominal + given.get((str(name), "thickness"), 0).real

    def hole_with(hole: Hole) -> Hole:
        if isinstance(hole, Circle) and (more := given.get((str(hole.name), "diameter"))):
            loose = 0 < hole.interference * hole.diameter <= more.real * (1 + 1e-9)
            no_pin = {"interference": 0, "tested_gain": 1} if loose else {}
            hole = hole.replace(diameter=hole.diameter + more.real, **no_pin)
        shift = given.get((str(hole.name), "position"))
        return hole.moved(shift) if shift else hole

    holes = list(map(hole_with, drawn.holes))
    if isinstance(drawn, WholeFrame):
        pads = [x.replace(thickness=thickness(x.name, x.thickness)) for x in drawn.pads]
        sizes = {bay.name: BaySize(name=bay.name) for bay in drawn.panels}
        sizes |= {size.name: size for size in drawn.bays}
        bays = [
            sizes[bay.name].replace(thickness=thickness(bay.name, bay.thickness))
            for bay in drawn.panels
        ]
        return drawn.replace(holes=holes, pads=pads, bays=bays)
    web = thickness(WEB, drawn.thickness)
    pads = [
        pad.replace(thickness=thickness(pad.name, pad.thickness) if pad in drawn.stepped else web)
        for pad in drawn.pads
    ]
    modelled = drawn.global_thickness or (drawn.thickness if drawn.stiffeners else None)
    return drawn.replace(
        thickness=web, global_thickness=modelled, holes=holes, pads=pads, unit="mm"
    )
