"""A flat web with its holes, and the other parts of a bay."""

from collections.abc import Iterable
from functools import cached_property, lru_cache
from typing import Any, Self

import numpy as np
import shapely
from pydantic import InstanceOf, ValidationInfo, field_validator, model_validator

from planefatigue.base import limits
from planefatigue.base.arrays import Array, xy
from planefatigue.base.errors import InputError, announce, choose_from, located
from planefatigue.base.notebook import ByName, Drawn, html_view
from planefatigue.base.plan import Plan
from planefatigue.model.checked import Checked, Name, Number, Point
from planefatigue.model.geometry import contours
from planefatigue.model.geometry.boundary import Boundary, sides_of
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
from planefatigue.model.geometry.parts import Cutout, Force, Pad, Stiffener, Support, Title, as_part
from planefatigue.model.geometry.plan import notes_of, plan_of
from planefatigue.model.geometry.scaling import LENGTHS, scaled
from planefatigue.model.geometry.shapes import Hole, Length, Radii, one_or_each, with_one_radius
from planefatigue.model.geometry.stitching import Piece
from planefatigue.model.material import Material
from planefatigue.model.provenance import Provenance

# Each list of parts, by its table in a geometry file; and the letter of its default names.
TABLES = {"hole": "H", "cutout": "C", "pad": "pad", "stiffener": "S", "force": ""}


@lru_cache(maxsize=8)  # the variants of a study mostly share theirs
def _outline(
    corners: tuple[Point, ...], radii: tuple[float, ...], bulges: tuple[float, ...]
) -> Contour:
    if not bulges:
        return contours.rounded(corners, one_or_each(radii))
    if any(radii):
        raise InputError("it has both radii and bulges. Keep one of the two.")
    return contours.bulged(corners, bulges)


def _factor(values: dict[str, Any]) -> float:
    """Millimetres in the `unit` of these values."""
    if (unit := values.get("unit", "mm")) not in ("mm", "in", "inch", "inches"):
        raise InputError(f"'unit' is {unit!r}. Give 'mm' or 'in'.")
    return 1.0 if unit == "mm" else 25.4


def _in_mm(given: dict[str, Any]) -> dict[str, Any]:
    factor, values = _factor(given), {key: given[key] for key in given if key != "unit"}
    for table in TABLES:
        if isinstance(parts := values.get(f"{table}s"), list | tuple):
            with located(f"{table}s"):
                values[f"{table}s"] = [as_part(table, part, factor) for part in parts]
    return values if factor == 1 else scaled(values, factor)


class Panel(Checked, Drawn):
    """A web: its outline's corners, thickness, holes and material. Lengths are in mm.

    With `unit="in"`, the lengths that are given, those of the parts too, are in inches.
    `material` is a `Material`, a library name or the path of a material file.
    `outline_radius` rounds the corners; `outline_bulges` makes sides arcs, as for `Profile`.
    Side E1 runs from the first corner to the second, and so on.
    """

    name: Name = "Panel"
    thickness: Length
    material: InstanceOf[Material] | str | None = None
    outline: tuple[Point, ...]
    outline_radius: Radii = (0.0,)
    outline_bulges: tuple[Number, ...] = ()
    holes: tuple[InstanceOf[Hole], ...] = ()
    cutouts: tuple[InstanceOf[Cutout], ...] = ()
    pads: tuple[InstanceOf[Pad], ...] = ()
    stiffeners: tuple[InstanceOf[Stiffener], ...] = ()
    forces: tuple[InstanceOf[Force], ...] = ()
    support: Support | None = None
    title: Title | None = None
    provenance: InstanceOf[Provenance] = Provenance()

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
        """Parts may be dicts of their keys, and a cut-out may be a bare shape."""
        marked = {"provenance": Provenance(units=("in",))} if _factor(values) != 1 else {}
        return marked | _in_mm(values)

    @field_validator("holes", "cutouts", "pads", "stiffeners")
    @classmethod
    def _named(cls, parts: tuple[Any, ...], info: ValidationInfo) -> tuple[Any, ...]:
        kind = str(info.field_name)
        limits.check(len(parts), limits.HOLES, kind, "Model a part of the panel.")
        letter = TABLES[kind[:-1]]
        return ByName(
            p if p.name else p.replace(name=f"{letter}{i}") for i, p in enumerate(parts, 1)
        )

    @field_validator("forces")
    @classmethod
    def _few_names(cls, forces: tuple[Force, ...]) -> tuple[Force, ...]:
        mend = "Give fasteners that are loaded together one name, each with its share."
        limits.check(len({force.name for force in forces}), limits.FORCES, "named forces", mend)
        return forces

    def _identity(self) -> tuple[Any, ...]:
        return tuple(getattr(self, name) for name in Panel.model_fields if name != "provenance")

    def __eq__(self, other: object) -> bool:
        """Two panels are equal whichever files they were read from."""
        return isinstance(other, Panel) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    @cached_property
    def contour(self) -> Contour:
        """The outline, before any cut-out."""
        with located("outline"):
            return _outline(self.outline, self.outline_radius, self.outline_bulges)

    @cached_property
    def sides(self) -> list[Piece]:
        """E1, E2, ..., each counter-clockwise, whichever way the corners are listed."""
        return sides_of(self.contour, self.outline)

    def side_numbers(self, names: Iterable[str]) -> list[int]:
        """The indices of sides, from their names."""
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
        """The edges of those pads."""
        return [edge for edge in self._part_edges if edge.site == "step"]

    @cached_property
    def _part_edges(self) -> list[Edge]:
        holes = [hole_edge(hole) for hole in self.holes]
        cuts = [cutout_edge(cutout, self.contour) for cutout in self.cutouts]
        steps = [edge for pad in self.stepped for edge in step_edges(pad, self.contour)]
        return beside_each_other([*holes, *cuts, *steps])

    @cached_property
    def edges(self) -> list[Edge]:
        """What is rated: the holes, then the cut-outs, then the steps; or else the outline."""
        return self._part_edges or [outline_edge(self.boundary)]

    @cached_property
    def boundary(self) -> Contour:
        """The outline with its cut-outs. It is a `Boundary` if anything refers to a side."""
        lines = [edge.contour for edge in self.steps if not edge.contour.closed]
        if not (self.cutouts or lines or self.stiffeners or self.forces or self.support):
            return self.contour
        marks = [z for line in lines for z in line.at(np.array([0, line.perimeter])).point]
        return Boundary(self.sides, [edge.contour for edge in self.cuts], np.array(marks, complex))

    @property
    def contours(self) -> list[Contour]:
        """The curves that a mesh follows: the holes, then the steps, and last the boundary."""
        return (
            [part.contour for part in self.holes]
            + [e.contour for e in self.steps]
            + [self.boundary]
        )

    @property
    def edge_names(self) -> list[str]:
        """The edges' names, in order."""
        return [edge.name for edge in self.edges]

    @property
    def force_names(self) -> list[str]:
        """The names of the fastener loads, each once."""
        return list(dict.fromkeys(force.name for force in self.forces))

    def region_at(self, points: Array) -> Array:
        """0 for each point on the web, or 1, 2, ... for one on each of `stepped`."""
        region = np.zeros(len(points), int)
        for number, pad in enumerate(self.stepped, 1):
            region[shapely.contains_xy(pad.contour.polygon, xy(points))] = number
        return region

    @property
    def thicknesses(self) -> Array:
        """The thickness of each region."""
        return np.array([self.thickness, *(pad.thickness for pad in self.stepped)])

    def thickness_at(self, point: complex) -> float:
        """The thickness at one point."""
        return float(self.thicknesses[self.region_at(np.array([point]))[0]])

    @property
    def hole_names(self) -> list[str]:
        """The holes' names, in order."""
        return [str(hole.name) for hole in self.holes]

    @property
    def treated(self) -> bool:
        """Whether any hole is cold-worked or holds a pin."""
        return any(hole.treated for hole in self.holes)

    @property
    def pinned(self) -> bool:
        """Whether any hole holds a pin."""
        return any(hole.pinned for hole in self.holes)

    def _changed(self, changes: dict[str, Any]) -> dict[str, Any]:
        if self.provenance.units and "unit" not in changes and (keys := LENGTHS & changes.keys()):
            text = f"The panel was given in inches, but the new {min(keys)} is taken in mm."
            announce([f'{text} Add unit="in", or unit="mm".'], 2)
        return _in_mm(changes)

    def replace(self, **changes: Any) -> Self:
        """A copy with some values changed. Lengths are in mm, or in inches with `unit="in"`."""
        return super().replace(**self._changed(changes))

    def with_hole(self, name: str, **changes: Any) -> Self:
        """The panel with some values of one hole changed, such as `center` or `diameter`.

        Lengths are in mm, or in inches with `unit="in"`.
        """
        if name not in self.hole_names:
            raise InputError(
                f"there is no hole '{name}'. {choose_from(str(name), self.hole_names)}"
            )
        old = self.holes[self.hole_names.index(name)]
        with located(f"hole '{name}'"):
            new = old.replace(**self._changed(changes))
        return self.replace(holes=[new if hole is old else hole for hole in self.holes])

    def untreated(self) -> Self:
        """The same panel with no cold work and no pins."""
        plain = {"cold_work": 0, "interference": 0}
        holes = [hole.replace(**plain) if hole.treated else hole for hole in self.holes]
        return self.replace(holes=holes) if self.treated else self

    @cached_property
    def width(self) -> float:
        """About the least width of the outline, in mm."""
        outline = self.contour.polygon
        box = np.array(shapely.oriented_envelope(outline).exterior.coords) @ [1, 1j]
        return float(min(np.abs(np.diff(box)).min(), 4 * outline.area / outline.length))

    @property
    def area(self) -> float:
        """The web's area in plan, in mm²."""
        return float(self.boundary.polygon.area) - sum(hole.area for hole in self.holes)

    @property
    def volume(self) -> float:
        """The volume of the web with its pads and stiffeners, in mm³."""
        volume = self.thickness * self.area
        for pad in self.stepped:
            shape = pad.contour.polygon
            holes = (h.area for h in self.holes if shape.intersects(h.core[0]))
            area = (shape & self.boundary.polygon).area - sum(holes)
            volume += (pad.thickness - self.thickness) * area
        for bar in self.stiffeners:
            volume += bar.area * sum(self.sides[i].length for i in self.side_numbers(bar.sides))
        return float(volume)

    def record(self) -> dict[str, Any]:
        """The panel with the keys of a geometry file, less its material."""
        lists = {f"{table}s" for table in TABLES}
        own = self.model_dump(exclude={"material", "provenance", *lists}, exclude_defaults=True)
        tables = {t: [part.record() for part in getattr(self, f"{t}s")] for t in TABLES}
        used = {table: rows for table, rows in tables.items() if rows or table == "hole"}
        return {"name": self.name} | with_one_radius(own) | used

    def edge_distances(self) -> list[float]:
        """The material between each hole and the outline, in mm; negative if it breaks out."""
        outline, cores = self.contour.polygon, np.array([h.core[0] for h in self.holes], object)
        sign, margins = (
            np.where(shapely.contains(outline, cores), 1, -1),
            [h.core[1] for h in self.holes],
        )
        return list(sign * shapely.distance(outline.exterior, cores) - margins - self.contour.sag)

    def ligaments(self, within: float) -> list[tuple[int, int, float]]:
        """The pairs of edges with at most `within` mm of material between them, and its width."""
        cores, margins = map(np.array, zip(*(edge.core for edge in self.edges), strict=True))
        reach = within + margins + margins.max()
        i, j = shapely.STRtree(cores).query(cores, "dwithin", distance=reach)
        i, j = i[i < j], j[i < j]
        widths = shapely.distance(cores[i], cores[j]) - margins[i] - margins[j]
        pairs = zip(i.tolist(), j.tolist(), widths.tolist(), strict=True)
        return sorted(pair for pair in pairs if pair[2] <= within)

    @model_validator(mode="after")
    def _can_be_made(self) -> Self:
        check_panel(self)
        return self

    def plan(self) -> Plan:
        """Collect the shapes of the panel as plain arrays, for drawing."""
        return plan_of(self)

    def _repr_html_(self) -> str:
        return html_view(self, notes_of(self), self.name)
