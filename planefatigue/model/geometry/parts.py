"""What a bay has besides holes: cut-outs, pads, stiffeners, fastener forces and supports."""

from functools import cached_property
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import (
    BeforeValidator,
    Field,
    InstanceOf,
    StringConstraints,
    field_validator,
    model_validator,
)

from planefatigue.base.errors import InputError, located
from planefatigue.model.checked import Checked, Name, Number, Point, Positive
from planefatigue.model.geometry.contours import Contour
from planefatigue.model.geometry.quantities import (
    ANGLE,
    AREA,
    LENGTH,
    RATIO,
    STRESS,
    Quantities,
    Quantity,
    quantities_of,
)
from planefatigue.model.geometry.scaling import Record, scaled
from planefatigue.model.geometry.section import Section
from planefatigue.model.geometry.shapes import SHAPES, Hole, Length, shape_from
from planefatigue.model.loads.names import RUNNING, load_name
from planefatigue.model.material import Modulus, Strength

REVERSED = "_reversed"  # after a force's name: the unit case in which it points the other way
ASSUMED_KT = 3.0  # of a stiffener: that of an open fastener hole
ASSUMED_FILLET = 1.0  # mm, at a step: about the corner radius of a sharp cutter
FACES = {"front": 1, "back": -1}  # and the sign of z on each


def _side_names(value: Any) -> Any:
    value = [value] if isinstance(value, str) else value
    if not isinstance(value, list | tuple) or not all(isinstance(name, str) for name in value):
        raise InputError('give a list of names in quotes, such as ["E1", "E3"].')
    names = [name.strip().upper() for name in value]
    if len(set(names)) < len(names):
        raise InputError("a side is named twice. Remove one.")
    return names


Sides = Annotated[tuple[str, ...], BeforeValidator(_side_names)]
_SECTION = Quantity("Section", LENGTH, shown="never")  # a table, whose numbers are lengths
Kt = Annotated[Number, Field(ge=1, le=20)]


class Part(Checked):
    """Something that a geometry file lists in a table of its own."""

    def record(self) -> dict[str, Any]:
        """Return the keys of the part's table in a file, without those at their defaults."""
        return self.model_dump(exclude_defaults=True)


class Region(Part):
    """A part with the shape of a hole."""

    kind: ClassVar[str]
    name: Name | None = None
    shape: InstanceOf[Hole]

    @model_validator(mode="before")
    @classmethod
    def _shaped(cls, values: dict[str, Any]) -> dict[str, Any]:
        """Build the shape if it is given by name. A shape object's name is the default name."""
        of_region = {key: value for key, value in values.items() if key in cls.model_fields}
        if isinstance(shape := values.get("shape"), str):
            keys = {key: value for key, value in values.items() if key not in of_region}
            values = of_region | {"shape": shape_from(shape, keys, sharp=True)}
        elif isinstance(shape, Hole):
            values = values | {"name": values.get("name") or shape.name}
        return values

    @model_validator(mode="after")
    def _untreated(self) -> Self:
        if self.shape.treated:
            raise InputError(f"only a hole can be cold-worked or hold a pin, not a {self.kind}.")
        return self

    @cached_property
    def contour(self) -> Contour:
        """The whole shape, with any part that is outside the outline."""
        return self.shape.contour

    def moved(self, shift: complex, turn: float = 0.0) -> Self:
        """Return a copy, turned by `turn` degrees about its centroid, and shifted by x + iy mm."""
        return self.replace(shape=self.shape.moved(shift, turn))

    def record(self) -> dict[str, Any]:
        of_region = self.model_dump(exclude={"shape"}, exclude_defaults=True)
        return self.shape.record() | of_region


class Cutout(Region):
    """A shape that crosses the outline, such as a mousehole. Its edge is free.

    Args:
        name: The cut-out's name. The default is the shape's name, or else C1, C2 and so on.
        shape: A `Circle`, `Ellipse`, `Polygon`, `Profile` or `Spline`, in mm. It may also be a
            shape's name, such as "polygon", with that shape's keys as further arguments. In that
            form, corners outside the outline may be sharp.

    Raises:
        InputError: A key is wrong, or the shape is cold-worked or holds a pin.
    """

    kind = "cut-out"


class Pad(Region):
    """A region of another thickness, which may hold holes and may reach the outline.

    Args:
        name: The pad's name. The default is the shape's name, or else pad1, pad2 and so on.
        shape: A `Circle`, `Ellipse`, `Polygon`, `Profile` or `Spline`, in mm. It may also be a
            shape's name, such as "polygon", with that shape's keys as further arguments. In that
            form, corners may be sharp.
        thickness: The whole thickness of the region, in mm.
        step_kt: The stress concentration of the step's fillet, from 1 to 20, which a plane model
            does not have. It multiplies the stress on the thin side of the step.
        fillet_radius: The radius of that fillet, in mm. It gives the stress concentration, unless
            `step_kt` does. With neither, 1 mm is assumed.
        face: Where the thickness changes: on "both" faces alike, or on the "front" (+z) or the
            "back" alone. A pad on one face bends the web.

    Raises:
        InputError: A key is wrong, or the shape is cold-worked or holds a pin.
    """

    kind = "pad"
    thickness: Annotated[Length, Quantity("Thickness", LENGTH, varies=True)]
    step_kt: Annotated[Kt, Quantity("Step Kt", RATIO)] | None = None
    fillet_radius: Annotated[Length, Quantity("Step fillet", LENGTH, varies=True)] | None = None
    face: Literal["both", "front", "back"] = "both"

    def record(self) -> dict[str, Any]:
        return super().record() | ({"face": self.face} if self.is_given("face") else {})


class BarPart(Part):
    """A part whose `section`, if it has one, gives its area."""

    @model_validator(mode="before")
    @classmethod
    def _sized(cls, values: dict[str, Any]) -> dict[str, Any]:
        section = values.get("section")
        if section is None:
            if "sides" in values and "area" not in values:
                raise InputError("it has no size. Add a section, or an area.")
            return values
        with located("section"):
            if not isinstance(section, dict | Section):
                raise InputError('give a table, as in { shape = "blade", height = 20, ... }.')
            section = Section(**section) if isinstance(section, dict) else section
        values = values | {"section": section}
        if "area" not in cls.model_fields:
            return values
        if values.get("area") not in (None, section.area):
            raise InputError("both area and section are given. Keep one: a section has an area.")
        return values | {"area": section.area}

    def replace(self, **changes: Any) -> Self:
        if changes.get("section") and "area" in type(self).model_fields:
            changes = {"area": None} | changes
        return super().replace(**changes)

    def record(self) -> dict[str, Any]:
        record = self.model_dump(exclude_defaults=True, by_alias=True)
        return {key: x for key, x in record.items() if key != "area" or "section" not in record}


class Stiffener(BarPart):
    """A bar along one or more sides of the outline.

    Args:
        name: The stiffener's name. By default the panel names them S1, S2 and so on.
        sides: The sides that have the bar, such as ["E1", "E3"].
        area: The bar's cross-section on each of those sides, in mm².
        section: The bar's shape, as a `Section`. It gives the area, and has the bar checked for
            crippling and as a column.
        E: The bar's Young's modulus, in MPa. By default it is the web's.
        global_area: The bar's cross-section in the global model that gave the loads, in mm². It
            sets the bar's force. By default it is `area`.
        allowable: The stress that the bar may reach at ultimate load, such as its crippling stress:
            in MPa, or as "22 ksi". It replaces the material's and the section's strengths.
        kt: A stress concentration in the bar, for its life. By default 3 is assumed, as for a
            fastener hole. 1 says that the bar has no holes.

    Raises:
        InputError: A key is unknown or missing, or a value is out of range, or a side is named
            twice.
    """

    name: Name | None = None
    sides: Annotated[Sides, Field(min_length=1)]
    area: Annotated[Positive, Quantity("Area", AREA, varies=True)]
    section: Annotated[Section | None, _SECTION] = None
    E: Annotated[Modulus | None, Quantity("Modulus", STRESS, shown="never")] = None
    global_area: Annotated[Positive | None, Quantity("Global area", AREA, shown="if given")] = None
    allowable: Annotated[Strength | None, Quantity("Allowable", STRESS)] = None
    kt: Annotated[Kt | None, Quantity("Kt", RATIO)] = None


class Upright(BarPart):
    """A stiffener across a bay, which the global model does not have.

    Args:
        name: The upright's name. By default the panel names them U1, U2 and so on.
        from_: One end (x, y), in mm. In a file, the key is `from`.
        to: The other end. The upright is cut or lengthened to meet the sides of each bay.
        section: Its shape, as a `Section`.
        allowable: As for `Stiffener`.
        kt: As for `Stiffener`.

    Raises:
        InputError: A key is unknown or missing, or the two ends are the same.
    """

    name: Name | None = None
    from_: Annotated[Point, Field(alias="from"), Quantity("From", LENGTH)]
    to: Annotated[Point, Quantity("To", LENGTH)]
    section: Annotated[Section, _SECTION]
    allowable: Annotated[Strength | None, Quantity("Allowable", STRESS)] = None
    kt: Annotated[Kt | None, Quantity("Kt", RATIO)] = None

    placement: ClassVar[Quantities] = {key: Hole.placement[key] for key in ("x", "y")}

    @model_validator(mode="after")
    def _has_length(self) -> Self:
        if self.from_ == self.to:
            raise InputError("from and to are the same point. Move one.")
        return self

    @property
    def ends(self) -> tuple[complex, complex]:
        """The two ends as they are given, as x + iy."""
        return complex(*self.from_), complex(*self.to)

    def between(self, start: complex, end: complex) -> Self:
        """Return a copy with other ends."""
        return self.replace(from_=(start.real, start.imag), to=(end.real, end.imag))

    def moved(self, shift: complex, turn: float = 0.0) -> Self:
        """Return a copy that is shifted by x + iy mm. It does not turn."""
        return self.between(*(end + shift for end in self.ends))


class Force(Part):
    """A fastener that bears on a round hole.

    Args:
        name: The name of the load, such as "P". The loads give its history, in N.
        hole: The name of the hole.
        angle: The direction in which a positive load pushes, counter-clockwise from x, in degrees.
        share: The factor from the load to this fastener's force. Fasteners may share one load.
        reacted_on: The sides that hold the force, such as ["E2"].

    Raises:
        InputError: A key is wrong, or the name belongs to another load, such as Nxx.
    """

    name: Name
    hole: Name
    angle: Annotated[Number, Quantity("Angle", ANGLE)] = 0.0
    share: Annotated[Number, Quantity("Share", RATIO)] = 1.0
    reacted_on: Annotated[Sides, Field(min_length=1)]

    @field_validator("name")
    @classmethod
    def _own_name(cls, name: str) -> str:
        name = load_name(name)
        if name in RUNNING or name.lower().endswith(REVERSED):
            raise InputError(f"'{name}' is kept for another load. Use a name such as P.")
        return name


class Support(Part):
    """How the sides are held against buckling. A side that is not named is simply supported.

    Args:
        clamped: The sides that can neither deflect nor rotate, such as ["E1", "E3"].
        free: The sides that are not held.

    Raises:
        InputError: A key is wrong, or a side is named twice.
    """

    clamped: Sides = ()
    free: Sides = ()

    @model_validator(mode="after")
    def _one_each(self) -> Self:
        if both := sorted({*self.clamped} & {*self.free}):
            raise InputError(f"side {both[0]} is both clamped and free. Keep one of the two.")
        return self


Text = Annotated[str, BeforeValidator(lambda v: str(v) if type(v) in (int, float) else v)]


class Title(Part):
    """The title block of the report.

    Args:
        part: The part's name or number.
        issue: The issue or revision.
        author: The person who made the analysis.
        checker: The person who checked it.
        notes: Any further text.

    Raises:
        InputError: A key is unknown, or a value is neither a text nor a number.
    """

    part: Text = ""
    issue: Text = ""
    author: Text = ""
    checker: Text = ""
    notes: Text = ""


class Accepted(Part):
    """An open item of the verdict that the engineer closes with a reason.

    Args:
        code: The item's code, as the summary and the report show it.
        reason: Why the item cannot make the verdict wrong. The report prints it on its first page.
        place: The part, bay or subcase that the reason holds for. By default it holds for all.

    Raises:
        InputError: A key is unknown or missing, or the reason is empty.
    """

    code: Name
    reason: Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=2000)]
    place: Name | None = None


AcceptedItems = Annotated[
    tuple[Accepted, ...], BeforeValidator(lambda v: [v] if isinstance(v, dict | Accepted) else v)
]


class BaySize(Part):
    """The user's changes to one bay of a frame. Everything else comes from the model."""

    name: Name
    at: Annotated[Point | None, Quantity("At", LENGTH, shown="never")] = None
    thickness: Annotated[Length, Quantity("Thickness", LENGTH, varies=True)] | None = None
    bending_ratio: Annotated[
        Positive | None, Field(le=1), Quantity("12I/t³", RATIO, shown="if given")
    ] = None
    support: Support | None = None


class BarSize(BarPart):
    """The user's changes to a frame's bars of one property. `Stiffener` explains the keys."""

    name: Name
    area: Annotated[Positive, Quantity("Area", AREA, varies=True)] | None = None
    section: Annotated[Section | None, _SECTION] = None
    allowable: Annotated[Strength | None, Quantity("Allowable", STRESS)] = None
    kt: Annotated[Kt | None, Quantity("Kt", RATIO)] = None


PARTS: dict[str, Any] = {"cutout": Cutout, "pad": Pad, "stiffener": Stiffener, "force": Force}
PARTS |= {"upright": Upright, "bay": BaySize, "bar": BarSize}
SHAPED = ("hole", "cutout", "pad")  # the tables whose parts have a shape


def shape_class_in(table: str, record: Record) -> type[Hole] | None:
    """Return the class of the shape that a part's record names, if it names a known one."""
    name = record.get("shape")
    if table not in SHAPED or not isinstance(name, str):
        return None
    return SHAPES.get(name.strip().lower())


def part_quantities(table: str, record: Record) -> Quantities:
    """Return the numeric keys that a part may have: those of its shape, and then its own."""
    shape = shape_class_in(table, record)
    of_shape = quantities_of(shape) if shape else {}
    of_part = quantities_of(PARTS[table]) if table in PARTS else {}
    return of_shape | of_part


def scaled_part(table: str, record: Record, factor: float) -> Record:
    """Return a part's record with its lengths multiplied by `factor`."""
    return scaled(record, factor, part_quantities(table, record))


def as_part(table: str, given: Any, factor: float = 1.0) -> Any:
    """Build a part of `table` from a dict or an object, with its lengths multiplied by `factor`."""
    if table == "cutout" and isinstance(given, Hole):
        given = Cutout(shape=given)
    if factor != 1 and isinstance(given, Hole | Part):
        given = given.record()
    if not isinstance(given, dict):
        return given
    given = {key.removesuffix("_"): value for key, value in given.items()}
    if isinstance(section := given.get("section"), Section):
        given["section"] = section.model_dump(exclude_none=True)
    if factor != 1 and isinstance(shape := given.get("shape"), Hole):
        given = shape.record() | {key: value for key, value in given.items() if key != "shape"}
    keys = scaled_part(table, given, factor) if factor != 1 else dict(given)
    if table == "hole":
        return shape_from(keys.pop("shape", ""), keys)
    return PARTS[table](**keys)
