"""A flat web of constant thickness, with its holes."""

from collections import Counter
from functools import cached_property
from typing import Any, Self

import numpy as np
import shapely
from pydantic import InstanceOf, field_validator, model_validator

from planefatigue.base import limits
from planefatigue.base.errors import InputError, located
from planefatigue.model.checked import Checked, Name, Number, Point
from planefatigue.model.geometry import contours
from planefatigue.model.geometry.contours import Contour
from planefatigue.model.geometry.shapes import Hole, Length, Radii, one_or_each, with_one_radius
from planefatigue.model.material import Material
from planefatigue.model.provenance import Provenance

_THINNEST = 2e-4  # of a hole's perimeter: any less is touching, and cannot be meshed
_WIDEST = 1e6  # the outline's perimeter over a hole's


class Panel(Checked):
    """A web: its outline's corners, thickness, holes and material. Lengths are in mm.

    `material` is a `Material`, a library name or the path of a material file.
    `outline_radius` rounds the corners; `outline_bulges` makes sides arcs, as for `Profile`.
    """

    name: Name = "Panel"
    thickness: Length
    material: InstanceOf[Material] | str | None = None
    outline: tuple[Point, ...]
    outline_radius: Radii = (0.0,)
    outline_bulges: tuple[Number, ...] = ()
    holes: tuple[InstanceOf[Hole], ...]
    provenance: InstanceOf[Provenance] = Provenance()

    @field_validator("material", mode="before")
    @classmethod
    def _material(cls, value: Any) -> Any:
        if hasattr(value, "__fspath__"):
            return str(value)
        if not isinstance(value, Material | str | None):
            raise InputError("give a library name or the path of a material file, in quotes.")
        return value

    @field_validator("holes")
    @classmethod
    def _named(cls, holes: tuple[Hole, ...]) -> tuple[Hole, ...]:
        if not holes:
            raise InputError("there is none. Add a [[hole]]: damage is found round hole edges.")
        limits.check(len(holes), limits.HOLES, "holes", "Model a part of the panel.")
        holes = tuple(h if h.name else h.replace(name=f"H{i}") for i, h in enumerate(holes, 1))
        name, count = Counter(hole.name for hole in holes).most_common(1)[0]
        if count > 1:
            raise InputError(f"{count} holes are named '{name}'. Give each its own name.")
        return holes

    @cached_property
    def contour(self) -> Contour:
        """The outer edge."""
        with located("outline"):
            if not self.outline_bulges:
                return contours.rounded(self.outline, one_or_each(self.outline_radius))
            if any(self.outline_radius):
                raise InputError("it has both radii and bulges. Keep one of the two.")
            return contours.bulged(self.outline, self.outline_bulges)

    @property
    def contours(self) -> list[Contour]:
        """Each hole's edge and, last, the outline."""
        return [hole.contour for hole in self.holes] + [self.contour]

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

    def untreated(self) -> Self:
        """The same panel with no cold work and no pins."""
        plain = {"cold_work": 0, "interference": 0}
        return self.replace(holes=[h.replace(**plain) if h.treated else h for h in self.holes])

    @property
    def volume(self) -> float:
        """The web's volume, in mm³."""
        return self.thickness * (float(self.contour.polygon.area) - sum(h.area for h in self.holes))

    def record(self) -> dict[str, Any]:
        """The panel with the keys of a geometry file, less its material."""
        own = self.model_dump(exclude={"holes", "material", "provenance"}, exclude_defaults=True)
        return (
            {"name": self.name}
            | with_one_radius(own)
            | {"hole": [hole.record() for hole in self.holes]}
        )

    def edge_distances(self) -> list[float]:
        """The material between each hole and the outline, in mm; negative if it breaks out."""
        outline = self.contour.polygon
        cores, margins = zip(*(hole.core for hole in self.holes), strict=True)
        sign = np.where(shapely.contains(outline, cores), 1, -1)
        return list(sign * shapely.distance(outline.exterior, cores) - margins - self.contour.sag)

    def ligaments(self, within: float) -> list[tuple[int, int, float]]:
        """The pairs of holes with at most `within` mm of material between them, and its width."""
        cores, margins = map(np.array, zip(*(hole.core for hole in self.holes), strict=True))
        reach = within + margins + margins.max()
        i, j = shapely.STRtree(cores).query(cores, "dwithin", distance=reach)
        i, j = i[i < j], j[i < j]
        widths = shapely.distance(cores[i], cores[j]) - margins[i] - margins[j]
        pairs = zip(i.tolist(), j.tolist(), widths.tolist(), strict=True)
        return sorted(pair for pair in pairs if pair[2] <= within)

    @model_validator(mode="after")
    def _holes_fit(self) -> Self:
        least = [_THINNEST * hole.contour.perimeter for hole in self.holes]
        for hole, distance, thinnest in zip(self.holes, self.edge_distances(), least, strict=True):
            where = f"hole '{hole.name}' at {contours.place(hole.contour.centroid)}"
            if distance < thinnest:
                raise InputError(
                    f"{where} is on or outside the outline. Move it inside, or make it smaller."
                )
            if self.contour.perimeter > _WIDEST * hole.contour.perimeter:
                raise InputError(f"{where} is a millionth of the panel's size. Check the units.")
        for i, j, width in self.ligaments(max(least)):
            if width < max(least[i], least[j]):
                raise InputError(
                    f"holes '{self.holes[i].name}' and '{self.holes[j].name}' overlap or touch. "
                    "Move them apart, or make one smaller."
                )
        return self
