"""A flat web with its holes, and the other parts of a bay."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Annotated, Any, ClassVar, Self

import numpy as np
import shapely
from pydantic import InstanceOf, ValidationInfo, field_validator, model_validator

from planefatigue.base import limits
from planefatigue.base.arrays import Array, xy
from planefatigue.base.errors import InputError, announce, choose_from, located
from planefatigue.base.notebook import ByName
from planefatigue.base.plan import Bounds, Notes, Plan
from planefatigue.model.checked import Checked, Name, Number, Point
from planefatigue.model.geometry.boundary import (
    Boundary,
    box_sides,
    least_width,
    outline_contour,
    sides_of,
)
from planefatigue.model.geometry.conflicts import check_panel
from planefatigue.model.geometry.contours import Contour
from planefatigue.model.geometry.edges import (
    Edge,
    beside_each_other,
    cutout_edge,
    hole_edge,
    outline_edge,
    step_edges,
)
from planefatigue.model.geometry.framing import Bar, Framing, lone_bar, upright_bars
from planefatigue.model.geometry.parts import (
    FACES,
    AcceptedItems,
    Cutout,
    Force,
    Pad,
    Stiffener,
    Support,
    Title,
    Upright,
    as_part,
)
from planefatigue.model.geometry.plan import notes_of, plan_of
from planefatigue.model.geometry.quantities import (
    LENGTH,
    RATIO,
    Quantities,
    Quantity,
    quantities_of,
)
from planefatigue.model.geometry.scaling import Record, millimetres_in, scaled
from planefatigue.model.geometry.shapes import Hole, Length, Radii, with_one_radius
from planefatigue.model.geometry.stitching import ContourPiece
from planefatigue.model.geometry.structure import GlobalSize, Structural
from planefatigue.model.geometry.tolerance import WEB, Tolerances, ToleranceTable
from planefatigue.model.geometry.uprights import upright_line
from planefatigue.model.loads.sequence import Loads
from planefatigue.model.material import Material
from planefatigue.model.options import SurfaceFactor
from planefatigue.model.provenance import Provenance

# Each list of parts, by its table in a geometry file; and the letter of its default names.
TABLES = {"hole": "H", "cutout": "C", "pad": "pad", "stiffener": "S", "upright": "U", "force": ""}


def _in_mm(given: Record, quantities: Quantities) -> Record:
    """Convert keyword arguments from their `unit` to mm, and build the parts among them."""
    factor = millimetres_in(given.get("unit", "mm"))
    values = {key: given[key] for key in given if key != "unit"}
    for table in TABLES:
        if isinstance(parts := values.get(f"{table}s"), list | tuple):
            with located(f"{table}s"):
                values[f"{table}s"] = [as_part(table, part, factor) for part in parts]
    return values if factor == 1 else scaled(values, factor, quantities)


class Panel(Checked, Structural):
    """A flat web with its holes, and the other parts of a bay.

    Each part may also be given as a dict with the keys of a geometry file.

    Args:
        name: The panel's name in reports.
        thickness: The web's thickness, in mm.
        global_thickness: The web's thickness in the global model that gave the loads, in mm. It
            sets the strain that loads the stiffeners. By default it is `thickness`.
        material: A `Material`, the name of a library material, or the path of a material file.
        outline: The corners (x, y), in order round the web, in mm. Side E1 runs from the first
            corner to the second, and so on.
        outline_radius: One fillet radius for all corners, or one for each corner, in mm.
        outline_bulges: One bulge for each side, as for `Profile`, to make sides arcs.
        holes: The holes, each a `Circle`, `Ellipse`, `Polygon`, `Profile` or `Spline`.
        cutouts: The shapes that cross the outline, each a `Cutout` or a bare shape.
        pads: The regions of another thickness, each a `Pad`.
        stiffeners: The bars along the sides, each a `Stiffener`.
        uprights: The stiffeners across the web, each an `Upright`.
        forces: The fasteners that load holes, each a `Force`.
        support: How the sides are held against buckling. By default all are simply supported.
        surface_factor: The factor on the fatigue strength for the part's finish. That of `Options`
            replaces it.
        accepted: The open items that are closed with a reason, each an `Accepted`.
        tolerance: The keys of a `[tolerance]` table, such as {"thickness": 0.1}, in mm.
        title: The title block of the report.
        provenance: The files that the panel was read from. `read_panel` sets it.
        unit: "mm", the default, or "in". With "in", the given lengths and areas, also those of the
            parts, are in inches. The panel always holds them in mm.

    Raises:
        InputError: A key is wrong, or the panel cannot be made: for example, two holes overlap.
    """

    name: Name = "Panel"
    thickness: Annotated[Length, Quantity("Thickness", LENGTH, varies=True)]
    global_thickness: Annotated[
        Length | None, Quantity("Global thickness", LENGTH, shown="if given")
    ] = None
    material: InstanceOf[Material] | str | None = None
    outline: Annotated[tuple[Point, ...], Quantity("Corner", LENGTH, shown="never")]
    outline_radius: Annotated[Radii, Quantity("Fillet radius", LENGTH)] = (0.0,)
    outline_bulges: Annotated[tuple[Number, ...], Quantity("Bulge", RATIO, shown="if given")] = ()
    holes: tuple[InstanceOf[Hole], ...] = ()
    cutouts: tuple[InstanceOf[Cutout], ...] = ()
    pads: tuple[InstanceOf[Pad], ...] = ()
    stiffeners: tuple[InstanceOf[Stiffener], ...] = ()
    uprights: tuple[InstanceOf[Upright], ...] = ()
    forces: tuple[InstanceOf[Force], ...] = ()
    support: Support | None = None
    surface_factor: Annotated[SurfaceFactor | None, Quantity("Surface factor", RATIO)] = None
    accepted: AcceptedItems = ()
    tolerance: ToleranceTable = Tolerances()
    title: Title | None = None
    provenance: InstanceOf[Provenance] = Provenance()

    tables: ClassVar[tuple[str, ...]] = tuple(TABLES)
    subcases: ClassVar[tuple[()]] = ()  # it takes running loads, and has no model of its own
    layout: ClassVar[None] = None
    stand_ins: ClassVar[tuple[()]] = ()
    sides_must_remain: ClassVar[bool] = True  # each side needs some web to carry its running loads
    least_inward_turn: ClassVar[float] = 0.0  # radians, of a corner that counts as re-entrant
    corner_mend: ClassVar[str] = "Round it with outline_radius to have it rated."
    bar_end_mend: ClassVar[str] = "add a corner to the outline where the stiffener ends."

    @field_validator("material", mode="before")
    @classmethod
    def _material(cls, value: Any) -> Any:
        if hasattr(value, "__fspath__"):
            return str(value)
        if not isinstance(value, Material | str | None):
            raise InputError("give a library name or the path of a material file, in quotes.")
        return value

    @model_validator(mode="before")
    @classmethod
    def _as_in_a_file(cls, values: dict[str, Any]) -> dict[str, Any]:
        """Convert to mm, and build the parts that are given as dicts or as bare shapes."""
        converted = _in_mm(values, quantities_of(cls))
        if values.get("unit", "mm") == "mm":
            return converted
        return {"provenance": Provenance(units=("in",))} | converted

    @field_validator("holes", "cutouts", "pads", "stiffeners", "uprights")
    @classmethod
    def _named(cls, parts: tuple[Any, ...], info: ValidationInfo) -> tuple[Any, ...]:
        kind = str(info.field_name)
        limits.check(len(parts), limits.HOLES, kind, "Model a part of the panel.")
        letter = TABLES[kind[:-1]]
        named = [
            part if part.name else part.replace(name=f"{letter}{number}")
            for number, part in enumerate(parts, 1)
        ]
        return ByName(named)

    @field_validator("forces")
    @classmethod
    def _few_names(cls, forces: tuple[Force, ...]) -> tuple[Force, ...]:
        mend = "Give fasteners that are loaded together one name, each with its share."
        limits.check(len({force.name for force in forces}), limits.FORCES, "named forces", mend)
        return forces

    def _identity(self) -> tuple[Any, ...]:
        return tuple(
            getattr(self, name) for name in type(self).model_fields if name != "provenance"
        )

    def __eq__(self, other: object) -> bool:
        """Two panels are equal whichever files they were read from."""
        return isinstance(other, Panel) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    @property
    def panels(self) -> ByName["Panel"]:
        """The bays of the structure. A lone panel is its own one bay."""
        return ByName([self])

    @property
    def bay_name(self) -> str | None:
        """The name by which a frame's results point to this panel. A lone panel has none."""
        return None

    @property
    def shells(self) -> list[int]:
        """The numbers of its elements in the global model. A lone panel has none."""
        return []

    @property
    def unheld_sides(self) -> Sequence[str]:
        """The sides that are taken as free although the user did not say so."""
        return ()

    @cached_property
    def contour(self) -> Contour:
        """The outline, before any cut-out."""
        with located("outline"):
            return outline_contour(self.outline, self.outline_radius, self.outline_bulges)

    @cached_property
    def sides(self) -> list[ContourPiece]:
        """The sides E1, E2, ... Each runs counter-clockwise, however the corners are listed."""
        return sides_of(self.contour, self.outline)

    def side_numbers(self, names: Iterable[str]) -> list[int]:
        """Return the indices in `sides` of names such as "E1". Refuse an unknown name."""
        known = {f"E{i + 1}": i for i in range(len(self.sides))}
        for name in names:
            if name not in known:
                raise InputError(
                    f"there is no side '{name}'. The outline has the sides E1 to E{len(known)}."
                )
        return [known[name] for name in names]

    @cached_property
    def cuts(self) -> list[Edge]:
        """The cut-outs' edges."""
        return [edge for edge in self._part_edges if edge.site == "cut-out"]

    @cached_property
    def stepped(self) -> list[Pad]:
        """The pads whose thickness is not the web's."""
        return [pad for pad in self.pads if pad.thickness != self.thickness]

    @cached_property
    def steps(self) -> list[Edge]:
        """The edges of the pads whose thickness is not the web's."""
        return [edge for edge in self._part_edges if edge.site == "step"]

    @cached_property
    def upright_lines(self) -> list[Contour]:
        """The line of each upright, from side to side."""
        return [upright_line(upright, self.contour) for upright in self.uprights]

    @cached_property
    def framing(self) -> Framing:
        """The bars on the sides. A lone panel is joined to nothing."""
        return Framing(tuple(lone_bar(self, stiffener) for stiffener in self.stiffeners))

    @cached_property
    def bars(self) -> tuple[Bar, ...]:
        """The stiffeners and then the uprights, as the analysis takes them."""
        return *self.framing.bars, *upright_bars(self)

    @property
    def removed_sides(self) -> set[int]:
        """The indices of the sides of which a cut-out has left nothing."""
        if not isinstance(self.boundary, Boundary):
            return set()
        return set(range(len(self.sides))).difference(self.boundary.side.tolist())

    @property
    def open_sides(self) -> list[str]:
        """The sides that have no support, no bar and no other bay beyond them."""
        taken = {side for bar in self.bars for side in bar.lines}
        taken |= {side for side, _ in self.framing.neighbours}
        taken |= self.removed_sides
        free = self.support.free if self.support else ()
        return [name for name in free if taken.isdisjoint(self.side_numbers([name]))]

    @cached_property
    def _part_edges(self) -> list[Edge]:
        holes = [hole_edge(hole) for hole in self.holes]
        cuts = [cutout_edge(cutout, self.contour) for cutout in self.cutouts]
        steps = [edge for pad in self.stepped for edge in step_edges(pad, self.contour)]
        return beside_each_other([*holes, *cuts, *steps])

    @cached_property
    def edges(self) -> list[Edge]:
        """The rated edges: holes, then cut-outs, then steps. Without any, it is the outline."""
        return self._part_edges or [
            outline_edge(self.outline_name, self.boundary, self.framing.zones)
        ]

    @property
    def plain(self) -> bool:
        """Whether the web has no hole, cut-out or step."""
        return not self._part_edges

    @cached_property
    def boundary(self) -> Contour:
        """The outline with its cut-outs. It is a `Boundary` if anything refers to a side."""
        lines = [edge.contour for edge in self.steps if not edge.contour.closed]
        lines += self.upright_lines
        if not (self.cutouts or lines or self.stiffeners or self.forces or self.support):
            return self.contour
        marks = [z for line in lines for z in line.at(np.array([0, line.perimeter])).point]
        cuts = [edge.contour for edge in self.cuts]
        return Boundary(self.sides, cuts, np.append(marks, self.marks))

    @property
    def marks(self) -> Array:
        """The points of the outline where the load may jump. The mesh needs a node at each."""
        return np.empty(0, complex)

    @property
    def outline_name(self) -> str:
        """The name of the outline as a rated edge."""
        return "outline"

    @property
    def concave(self) -> bool:
        """Whether the outline is concave. Running loads would not truly act on such an outline."""
        outline = self.contour.polygon
        return bool(outline.convex_hull.area > outline.area * (1 + 1e-9))

    def inward_corners(self, contour: Contour) -> Array:
        """Return the arc lengths of the sharp re-entrant corners, where the stress is infinite."""
        arc, turn = contour.corners()
        return arc[turn < -self.least_inward_turn]

    @property
    def contours(self) -> list[Contour]:
        """The curves that a mesh follows: the holes, the steps, the uprights and the boundary."""
        holes = [hole.contour for hole in self.holes]
        steps = [edge.contour for edge in self.steps]
        return [*holes, *steps, *self.upright_lines, self.boundary]

    @property
    def force_names(self) -> list[str]:
        """The names of the fastener loads, each once."""
        return list(dict.fromkeys(force.name for force in self.forces))

    def taking(self, loads: Loads) -> Loads:
        """Return the loads with only this panel's forces, and with gradients about its centroid."""
        return loads.with_forces(self.force_names, self.contour.centroid)

    def region_at(self, points: Array) -> Array:
        """Return 0 for each point x + iy on the web, and 1, 2, ... for each pad of `stepped`."""
        region = np.zeros(len(points), int)
        for number, pad in enumerate(self.stepped, 1):
            region[shapely.contains_xy(pad.contour.polygon, xy(points))] = number
        return region

    @property
    def thicknesses(self) -> Array:
        """The thickness of the web, and then of each pad of `stepped`, in mm."""
        return np.array([self.thickness, *(pad.thickness for pad in self.stepped)])

    @cached_property
    def offsets(self) -> Array:
        """The level of each region's mid-plane above the web's, in mm, as for `thicknesses`."""
        faces = [0, *(FACES.get(pad.face, 0) for pad in self.stepped)]
        return np.asarray(faces * (self.thicknesses - self.thickness) / 2)

    @property
    def bends(self) -> bool:
        """Whether a pad is on one face, so that loads in the plane bend the web."""
        return bool(self.offsets.any())

    @property
    def plastic_thicknesses(self) -> Array:
        """The thickness of a symmetric region that yields under the same force, in mm.

        The force acts in the web's mid-plane, so a part of an offset region must yield the other
        way to balance its moment.
        """
        offsets = np.abs(self.offsets)
        return np.asarray(np.hypot(2 * offsets, self.thicknesses) - 2 * offsets)

    def thickness_at(self, point: complex) -> float:
        """Return the thickness of the web or of the pad at the point x + iy, in mm."""
        return float(self.thicknesses[self.region_at(np.array([point]))[0]])

    def _changes_in_mm(self, changes: Record, quantities: Quantities) -> Record:
        """Convert changes to mm. Warn if the user may have meant a length in inches."""
        lengths = [
            key for key in changes if key in quantities and quantities[key].unit.length_power
        ]
        if lengths and self.provenance.units and "unit" not in changes:
            text = f"The panel was given in inches, but the new {min(lengths)} is taken in mm."
            announce([f'{text} Add unit="in", or unit="mm".'], 2)
        return _in_mm(changes, quantities)

    def replace(self, **changes: Any) -> Self:
        """Make a copy with some values changed, and check it like a new panel.

        Args:
            **changes: New values of the arguments of `Panel`. Lengths are in mm, or in inches with
                `unit="in"`.

        Returns:
            The new panel. The original is unchanged.

        Raises:
            InputError: A key is wrong, or the new panel cannot be made.
        """
        return super().replace(**self._changes_in_mm(changes, quantities_of(type(self))))

    def with_hole(self, name: str, **changes: Any) -> Self:
        """Make a copy with some values of one hole changed.

        Args:
            name: The hole's name.
            **changes: New values of the hole's arguments, such as `center`. Lengths are in mm, or
                in inches with `unit="in"`.

        Returns:
            The new panel. The original is unchanged.

        Raises:
            InputError: There is no such hole, a key is wrong, or the new panel cannot be made.
        """
        if name not in self.hole_names:
            raise InputError(
                f"there is no hole '{name}'. {choose_from(str(name), self.hole_names)}"
            )
        old = self.holes[self.hole_names.index(name)]
        with located(f"hole '{name}'"):
            new = old.replace(**self._changes_in_mm(changes, quantities_of(type(old))))
        return self.replace(holes=[new if hole is old else hole for hole in self.holes])

    def untreated(self) -> Self:
        """Return the same panel without cold work and without interference pins."""
        plain = {"cold_work": 0, "interference": 0}
        holes = [hole.replace(**plain) if hole.treated else hole for hole in self.holes]
        return self.replace(holes=holes) if self.treated else self

    @property
    def gauges(self) -> dict[str, float]:
        """The thickness of the web and of each pad that makes a step, by name, in mm."""
        return {WEB: self.thickness} | {str(pad.name): pad.thickness for pad in self.stepped}

    def resized(self, gauges: Mapping[str, float], holes: Sequence[Hole]) -> Self:
        """Make a copy with other `gauges` and holes, under the same forces from outside."""
        pads = [pad.replace(thickness=gauges.get(str(pad.name), gauges[WEB])) for pad in self.pads]
        modelled = self.global_thickness or (self.thickness if self.stiffeners else None)
        return self.replace(
            thickness=gauges[WEB], global_thickness=modelled, holes=holes, pads=pads, unit="mm"
        )

    def global_sizes(self) -> list[GlobalSize]:
        """List the web and the stiffeners that have a size of their own in the global model."""
        sizes = [("web", self.thickness, self.global_thickness, "mm")]
        sizes += [(str(bar.name), bar.area, bar.global_area, "mm²") for bar in self.stiffeners]
        return [GlobalSize(part, size, model, unit) for part, size, model, unit in sizes if model]

    @cached_property
    def box_sides(self) -> tuple[complex, complex]:
        """The longer and the shorter side of the smallest rectangle round the outline, in mm."""
        return box_sides(self.contour.polygon)

    @cached_property
    def width(self) -> float:
        """An estimate of the outline's least width, in mm."""
        return least_width(self.contour.polygon)

    @property
    def bounds(self) -> Bounds:
        """The outline's left, bottom, right and top, in mm."""
        return self.contour.polygon.bounds

    @cached_property
    def area(self) -> float:
        """The web's area in plan, in mm²."""
        return float(self.boundary.polygon.area) - sum(hole.area for hole in self.holes)

    @cached_property
    def volume(self) -> float:
        """The volume of the web with its pads and stiffeners, in mm³."""
        volume = self.thickness * self.area
        for pad in self.stepped:
            shape = pad.contour.polygon
            holes = (h.area for h in self.holes if shape.intersects(h.core[0]))
            area = (shape & self.boundary.polygon).area - sum(holes)
            volume += (pad.thickness - self.thickness) * area
        lengths = [side.length for side in self.sides] + [x.perimeter for x in self.upright_lines]
        for bar in self.bars:
            volume += bar.area * sum(lengths[line] for line in bar.lines)
        return float(volume)

    def record(self) -> dict[str, Any]:
        """Return the keys and tables of the panel's geometry file, in mm, without the material."""
        lists = {f"{table}s" for table in TABLES}
        web = self.model_dump(exclude={"material", "provenance", *lists}, exclude_defaults=True)
        tables = {t: [part.record() for part in getattr(self, f"{t}s")] for t in TABLES}
        used = {table: rows for table, rows in tables.items() if rows or table == "hole"}
        return {"name": self.name} | with_one_radius(web) | used

    def edge_distances(self) -> list[float]:
        """Measure from each hole to the outline, in mm. It is negative if the hole breaks out."""
        outline = self.contour.polygon
        cores = np.array([h.core[0] for h in self.holes], object)
        sign = np.where(shapely.contains(outline, cores), 1, -1)
        margins = [h.core[1] for h in self.holes]
        return list(sign * shapely.distance(outline.exterior, cores) - margins - self.contour.sag)

    @model_validator(mode="after")
    def _can_be_made(self) -> Self:
        check_panel(self)
        return self

    def plan(self) -> Plan:
        """Collect the shapes of the panel as plain arrays, for drawing."""
        return plan_of(self)

    def notes(self) -> Notes:
        """Collect the names, thicknesses and arrows that are written on a plan."""
        return notes_of(self)
