"""A whole frame: the layout of its model, with the holes and other parts that the user adds."""

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cached_property, partial
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np
import shapely
from pydantic import InstanceOf, model_validator
from shapely.ops import polylabel

from planefatigue.base.arrays import xy
from planefatigue.base.errors import InputError, choose_from, located
from planefatigue.base.notebook import ByName
from planefatigue.base.plan import Bounds, Label, Notes, Plan, joined_plans
from planefatigue.model.checked import Checked, Name
from planefatigue.model.frames.bay import Bay
from planefatigue.model.frames.framing import as_stiffener, framing_of, model_support
from planefatigue.model.frames.layout import BayLayout, Layout
from planefatigue.model.frames.openings import Opening, stand_ins
from planefatigue.model.frames.sizes import bay_at, changed_only
from planefatigue.model.frames.skeleton import Links, Skeleton, segments_of
from planefatigue.model.geometry.contours import Contour, place
from planefatigue.model.geometry.edges import Edge
from planefatigue.model.geometry.panel import Panel
from planefatigue.model.geometry.parts import (
    AcceptedItems,
    BarSize,
    BaySize,
    Cutout,
    Force,
    Pad,
    Region,
    Stiffener,
    Title,
    Upright,
)
from planefatigue.model.geometry.shapes import Hole
from planefatigue.model.geometry.structure import GlobalSize, Structural
from planefatigue.model.geometry.tolerance import Tolerances, ToleranceTable
from planefatigue.model.geometry.uprights import chords
from planefatigue.model.loads.sequence import Loads
from planefatigue.model.loads.subcases import Subcase, on_subcases
from planefatigue.model.material import Material
from planefatigue.model.options import SurfaceFactor
from planefatigue.model.provenance import Provenance


class _Contents(NamedTuple):
    """The parts and sizes that the user has given to one bay."""

    holes: tuple[Hole, ...]
    cutouts: tuple[Region, ...]
    pads: tuple[Region, ...]
    uprights: tuple[Upright, ...]
    size: BaySize | None
    bars: tuple[BarSize, ...]


class WholeFrame(Checked, Structural):
    """A flat frame from a Nastran model, in mm. `read_panel` builds it from a frame file.

    `panels` are its bays. `bays` and `bars` hold only what the user changes of the model's sizes.
    """

    name: Name = "Frame"
    material: InstanceOf[Material] | None = None
    nastran: InstanceOf[Layout]
    holes: tuple[InstanceOf[Hole], ...] = ()
    cutouts: tuple[InstanceOf[Cutout], ...] = ()
    pads: tuple[InstanceOf[Pad], ...] = ()
    uprights: tuple[InstanceOf[Upright], ...] = ()
    bays: tuple[InstanceOf[BaySize], ...] = ()
    bars: tuple[InstanceOf[BarSize], ...] = ()
    surface_factor: SurfaceFactor | None = None
    accepted: AcceptedItems = ()
    tolerance: ToleranceTable = Tolerances()
    title: Title | None = None
    provenance: InstanceOf[Provenance] = Provenance()

    forces: ClassVar[tuple[Force, ...]] = ()  # all its loads come from its model
    tables: ClassVar[tuple[str, ...]] = ("hole", "cutout", "pad", "upright", "bay", "bar")

    @model_validator(mode="after")
    def _can_be_made(self) -> Self:
        layout = self.nastran
        known = {"bay": [bay.name for bay in layout.bays], "bar": list(layout.sections)}
        for table, names in known.items():
            for part in getattr(self, f"{table}s"):
                if part.name not in names:
                    raise InputError(
                        f"the model has no {table} '{part.name}'. {choose_from(part.name, names)}"
                    )
        parts: Any = (
            *self.holes,
            *self.cutouts,
            *self.pads,
            *self.uprights,
            *self.bays,
            *self.bars,
        )
        for name, count in Counter(part.name for part in parts).most_common(1):
            if count > 1:
                raise InputError(f"{count} parts are named '{name}'. Give each its own name.")
        for size in (size for size in self.bays if size.at):
            if layout.bays[bay_at(layout, complex(*size.at or ()))].name != size.name:
                raise InputError(f"the point of bay {size.name} is in another bay. Correct it.")
        _ = self.panels
        self._check_openings()
        self.tolerance.check_parts(known["bay"], self.pads, self.holes)
        return self

    def _check_openings(self) -> None:
        """Refuse a hole or a cut-out that takes away a point at which a fitting loads the web."""
        grids = [grid for fitting in self.nastran.fittings for grid in fitting.grids]
        points = np.array([z for fitting in self.nastran.fittings for z in fitting.points], complex)
        for part in self.openings if grids else ():
            inside = np.flatnonzero(shapely.contains_xy(part.contour.polygon, xy(points)))
            for k in inside[~self.nastran.on_openings(points[inside])]:
                raise InputError(
                    f"the model puts a large force on grid point {grids[k]} at "
                    f"{place(points[k])}, which is inside '{part.name}'. A frame has no "
                    "fastener to carry it. Move the opening, or analyse that bay on its own, with "
                    "a [[force]] on the hole."
                )

    @property
    def openings(self) -> tuple[Opening, ...]:
        """The holes and the cut-outs that the user has drawn."""
        return *self.holes, *self.cutouts

    @cached_property
    def stand_ins(self) -> list[Opening]:
        """The first contours of the model's own openings, where none is drawn over them."""
        return stand_ins(self.nastran.openings, self.openings, self.nastran.area)

    def _bay_of(self, hole: Hole) -> int:
        where = f"hole '{hole.name}' at {place(hole.contour.centroid)}"
        core, margin = hole.core
        near = self.nastran.tree.query(core, "dwithin", distance=margin).tolist()
        if not near:
            raise InputError(
                f"{where} is outside the frame. Check its position against origin, x_axis and "
                "y_axis."
            )
        if len(near) > 1:
            first, second = (self.nastran.bays[k].name for k in sorted(near)[:2])
            raise InputError(
                f"{where} crosses the line between the bays {first} and {second}. Move it into "
                "one of them. If it is a notch at a stiffener, make it a [[cutout]]."
            )
        return int(near[0])

    def _shared_out(self, regions: tuple[Region, ...]) -> list[list[Region]]:
        """List the cut-outs or pads of each bay. One on several bays is named 'NAME in BAY'."""
        bays = self.nastran.bays
        by_bay: list[list[Region]] = [[] for _ in bays]
        for region in regions:
            shape = region.contour.polygon
            near = sorted(self.nastran.tree.query(shape, "intersects").tolist())
            covered = [k for k in near if (shape & bays[k].polygon).area > 1e-6 * shape.area]
            if not covered:
                raise InputError(
                    f"{region.kind} '{region.name}' is outside the frame. Check its position "
                    "against origin, x_axis and y_axis."
                )
            for k in covered:
                name = f"{region.name} in {bays[k].name}"
                by_bay[k].append(region.replace(name=name) if len(covered) > 1 else region)
        return by_bay

    def _crossing(self) -> list[list[Upright]]:
        """List the uprights of each bay, each cut to that bay."""
        by_bay: list[list[Upright]] = [[] for _ in self.nastran.bays]
        for upright in self.uprights:
            near = self.nastran.tree.query(shapely.LineString([upright.from_, upright.to]))
            with located(f"upright '{upright.name}'"):
                crossed = {k: chords(upright, self.nastran.bays[k].polygon) for k in near.tolist()}
                if not any(crossed.values()):
                    raise InputError("it crosses no bay. Put from and to on two sides of one.")
            for k, stretches in crossed.items():
                by_bay[k] += [upright.between(*ends.tolist()) for ends in stretches]
        return by_bay

    @cached_property
    def _assembled(self) -> tuple[ByName[Bay], Skeleton, list[Links]]:
        layout = self.nastran
        holes: list[list[Hole]] = [[] for _ in layout.bays]
        for hole in (*self.holes, *(x for x in self.stand_ins if isinstance(x, Hole))):
            holes[self._bay_of(hole)].append(hole)
        sizes = {size.name: size for size in self.bays}
        parts: Any = (
            holes,
            self._shared_out(
                (*self.cutouts, *(x for x in self.stand_ins if isinstance(x, Cutout)))
            ),
            self._shared_out(self.pads),
            self._crossing(),
        )
        bars = _Key(self.bars)
        loose = []
        keys = []
        for bay, *in_bay in zip(layout.bays, *parts, strict=True):
            contents = _Contents._make([*map(tuple, in_bay), sizes.get(bay.name), bars])
            keys.append(_Key((bay.name, contents)))
            loose.append(layout.built.get(keys[-1], partial(_bay, layout, bay, contents)))
        segments = [
            layout.built.get(
                (line, *(keys[k] for k in line.bays)),
                partial(segments_of, line, [loose[k] for k in line.bays], loads.grids),
            )
            for line, loads in zip(layout.lines, layout.line_loads, strict=True)
        ]
        skeleton = layout.built.get(tuple(segments), partial(Skeleton, layout, segments))
        panels = []
        links = []
        for bay, panel, key in zip(layout.bays, loose, keys, strict=True):
            rim, bay_links = layout.built.get((skeleton, bay), partial(skeleton.rim_of, bay))
            panels.append(layout.built.get((key, rim), partial(panel.held_by, rim)))
            links.append(bay_links)
        return ByName(panels), skeleton, links

    @property
    def panels(self) -> ByName[Bay]:
        """The bays, each as a panel with its parts."""
        return self._assembled[0]

    @property
    def skeleton(self) -> Skeleton:
        """The segments along which the bays are joined."""
        return self._assembled[1]

    @property
    def links(self) -> list[Links]:
        """The skeleton's unknowns at each bay's rim."""
        return self._assembled[2]

    @property
    def layout(self) -> Layout:
        """All that the frame takes from its model."""
        return self.nastran

    @property
    def subcases(self) -> tuple[Subcase, ...]:
        """The subcases of the model, which the loads combine."""
        return self.nastran.subcases

    def taking(self, loads: Loads) -> Loads:
        """Give loads with a column for each subcase that they use."""
        return on_subcases(loads, self.subcases)

    @property
    def gauges(self) -> dict[str, float]:
        """The thickness of each bay and of each pad, by name, in mm."""
        webs = {bay.name: bay.thickness for bay in self.panels}
        return webs | {str(pad.name): pad.thickness for pad in self.pads}

    def resized(self, gauges: Mapping[str, float], holes: Sequence[Hole]) -> Self:
        """Make a copy with other `gauges` and holes, under the same forces from outside."""
        pads = [pad.replace(thickness=gauges[str(pad.name)]) for pad in self.pads]
        sizes = {bay.name: BaySize(name=bay.name) for bay in self.panels}
        sizes |= {size.name: size for size in self.bays}
        bays = [size.replace(thickness=gauges[name]) for name, size in sizes.items()]
        return self.replace(holes=holes, pads=pads, bays=bays)

    def global_sizes(self) -> list[GlobalSize]:
        """List every bay, and each bar that the user has sized, beside the model's size."""
        layout = self.nastran
        bays = [
            GlobalSize(f"bay {bay.name}", bay.thickness, modelled.thickness, "mm")
            for bay, modelled in zip(self.panels, layout.bays, strict=True)
        ]
        return bays + [
            GlobalSize(bar.name, bar.area, layout.sections[bar.name].area, "mm²")
            for bar in self.bars
            if bar.area
        ]

    def as_modelled(self) -> "WholeFrame":
        """Give the frame as the global model has it: with its own openings and sizes alone."""
        return WholeFrame(name=self.name, material=self.material, nastran=self.nastran)

    @cached_property
    def edges(self) -> list[Edge]:
        """The edges of the holes, and then those of the cut-outs and the steps."""
        edges = [edge for bay in self.panels for edge in bay.edges if edge.site != "outline"]
        order = {name: k for k, name in enumerate(self.hole_names)}
        return sorted(edges, key=lambda edge: order.get(edge.name, len(order)))

    @property
    def stiffeners(self) -> list[Stiffener]:
        """Each bay's shares of the bars."""
        return [bar for bay in self.panels for bar in bay.stiffeners]

    @property
    def steps(self) -> list[Edge]:
        """The steps round the pads."""
        return [edge for edge in self.edges if edge.site == "step"]

    @property
    def volume(self) -> float:
        """The volume of the webs with their pads and bars, in mm³."""
        return sum(bay.volume for bay in self.panels)

    @property
    def area(self) -> float:
        """The webs' area in plan, in mm²."""
        return sum(bay.area for bay in self.panels)

    @property
    def bounds(self) -> Bounds:
        """The frame's left, bottom, right and top, in mm."""
        return self.nastran.area.bounds

    @property
    def contours(self) -> list[Contour]:
        """The curves of all the bays."""
        return [contour for bay in self.panels for contour in bay.contours]

    def edge_distances(self) -> list[float]:
        """Measure the material between each hole and the outline of its bay, in mm."""
        by_name = {
            name: distance
            for bay in self.panels
            if bay.holes
            for name, distance in zip(bay.hole_names, bay.edge_distances(), strict=True)
        }
        return [by_name[name] for name in self.hole_names]

    def record(self) -> dict[str, Any]:
        """Describe the frame as a frame file does, in mm, without the material."""
        keys = self.model_dump(include={"name", "title", "surface_factor"}, exclude_none=True)
        keys |= {"accepted": [item.record() for item in self.accepted]} if self.accepted else {}
        keys |= {"tolerance": dict(self.tolerance)} if self.tolerance else {}
        tables = {t: [part.record() for part in getattr(self, f"{t}s")] for t in self.tables}
        return (
            keys | {"nastran": self.nastran.source} | changed_only(self.nastran, tables, 1.0, keys)
        )

    def plan(self) -> Plan:
        """Collect the shapes of the frame as plain arrays, for drawing."""
        return joined_plans([bay.plan() for bay in self.panels], self.bounds)

    def notes(self) -> Notes:
        """Collect the names of the bays, for a plan."""
        labels = [Label(label_point(bay), bay.name) for bay in self.panels]
        return Notes(f"{len(labels)} bays", labels, [], 0.0)


class _Key(tuple[Any, ...]):
    """A tuple that works out its hash once, since each line beside a bay asks for it."""

    @cached_property
    def _hash(self) -> int:
        return super().__hash__()

    def __hash__(self) -> int:
        return self._hash


def label_point(bay: Panel) -> complex:
    """Find a place for a bay's name that is clear of its holes."""
    free = bay.boundary.polygon - shapely.union_all([hole.contour.polygon for hole in bay.holes])
    centre = shapely.Point(xy(np.array(bay.contour.centroid)))
    if not free.contains(centre.buffer(0.3 * bay.width)):
        largest = max(shapely.get_parts(free), key=lambda part: part.area)
        centre = polylabel(largest, 0.01 * bay.width)
    return complex(centre.x, centre.y)


def _bay(layout: Layout, bay: BayLayout, contents: _Contents) -> Bay:
    """Build one bay's panel, as yet without its rim."""
    size = contents.size or BaySize(name=bay.name)
    thickness = size.thickness or bay.thickness
    framing = framing_of(layout, bay, contents.bars, thickness)
    framing = framing._replace(bending_ratio=size.bending_ratio or bay.bending_ratio)
    with located(f"bay {bay.name}"):
        return Bay(
            name=bay.name,
            thickness=thickness,
            outline=xy(bay.outline).tolist(),
            holes=contents.holes,
            cutouts=contents.cutouts,
            pads=contents.pads,
            stiffeners=[as_stiffener(bar) for bar in framing.bars],
            uprights=contents.uprights,
            in_frame=framing,
            support=size.support or model_support(layout, bay),
            elements=bay.elements.tolist(),
        )
