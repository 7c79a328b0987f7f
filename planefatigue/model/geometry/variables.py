"""The variables of a part: which it has, what their values are, and how it takes new ones."""

from collections.abc import Collection, Iterable
from typing import Any

from planefatigue.model.geometry.parts import (
    PARTS,
    Region,
    as_part,
    part_quantities,
    shape_class_in,
)
from planefatigue.model.geometry.quantities import Quantities, quantities_of, varying
from planefatigue.model.geometry.scaling import Record, scaled
from planefatigue.model.geometry.shapes import SHAPES, Ellipse, Hole, Slot


def _placement(table: str, record: Record) -> Quantities:
    """Return the variables that move a part. A part without a shape has none."""
    shape = shape_class_in(table, record)
    return shape.placement if shape else {}


def part_variables(table: str, record: Record) -> Quantities:
    """Return what can be varied on a part: its placement, and the keys that are declared so."""
    return _placement(table, record) | varying(part_quantities(table, record))


def varied_part(table: str, numbers: Record, values: Record, factor: float) -> Any:
    """Build a part from its `numbers`, in mm, with new `values`, in units of `factor` mm."""
    placement = _placement(table, numbers)
    sizes = {key: value for key, value in values.items() if key not in placement}
    part = as_part(table, numbers | scaled(sizes, factor, part_quantities(table, numbers)))
    if not values.keys() & placement.keys():
        return part
    now = _position(part, factor)
    change = {key: values.get(key, value) - value for key, value in now.items()}
    if not any(change.values()):
        return part
    return part.moved(complex(change["x"], change["y"]) * factor, change["angle"])


def _position(part: Hole | Region, factor: float) -> dict[str, float]:
    """Return a shape's centroid and angle. A polygon's angle is 0 as its corners are listed."""
    shape = part if isinstance(part, Hole) else part.shape
    centre = shape.contour.centroid / factor
    angle = shape.angle if isinstance(shape, Ellipse | Slot) else 0.0
    return {"x": centre.real, "y": centre.imag, "angle": angle}


def part_value(part: Any, key: str, factor: float) -> float | None:
    """Return a variable's value, in units of `factor` mm, or None for a key that is not given.

    `part` may also be the panel itself.
    """
    shape = part.shape if isinstance(part, Region) else part
    if isinstance(shape, Hole) and key in shape.placement:
        return _position(part, factor)[key]
    owner = part if key in type(part).model_fields else shape
    owner_class: type = type(owner)
    value = getattr(owner, key)
    power = quantities_of(owner_class)[key].unit.length_power
    return None if value is None else float(value / factor**power)


def _listed(keys: Iterable[str]) -> str:
    *others, last = keys
    return f"{', '.join(others)} and {last}" if others else last


def _sentence(clauses: list[str]) -> str:
    text = ", and ".join(clauses)
    return f"{text[0].upper()}{text[1:]}."


def describe_variables(tables: Collection[str]) -> str:
    """Say which variables each shape and each part of the `tables` has, for a refusal."""
    of_shapes = []
    for name in SHAPES:
        keys = list(part_variables("hole", {"shape": name}))
        if keys != list(Hole.placement):
            article = "an" if name[0] in "aeiou" else "a"
            of_shapes.append(f"{article} {name} has {_listed(keys)}")
    of_shapes.append(f"other shapes {_listed(Hole.placement)}")
    of_parts = []
    for table, model in PARTS.items():
        if table in tables and (variables := varying(quantities_of(model))):
            verb = "also has" if issubclass(model, Region) else "has"
            of_parts.append(f"a {table} {verb} {_listed(variables)}")
    return f"{_sentence(of_shapes)} {_sentence(of_parts)}"
