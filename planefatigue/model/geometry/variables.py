"""The variables of a part: which it has, what their values are, and how it takes new ones."""

from collections.abc import Collection, Iterable
from typing import Any

from planefatigue.model.geometry.parts import (
    PARTS,
    Region,
    Upright,
    as_part,
    part_quantities,
    shape_class_in,
)
from planefatigue.model.geometry.quantities import Quantities, quantities_of, varying
from planefatigue.model.geometry.scaling import Record, scaled
from planefatigue.model.geometry.section import Section
from planefatigue.model.geometry.shapes import SHAPES, Ellipse, Hole, Slot


def _placement(table: str, record: Record) -> Quantities:
    """Return the variables that move a part. Only a shape or an upright has them."""
    kind = Upright if table == "upright" else shape_class_in(table, record)
    return kind.placement if kind else {}


def _section_sizes(record: Record) -> Quantities:
    """Return the variables of a part's section, if it has one."""
    section = record.get("section")
    sizes = quantities_of(Section) if isinstance(section, dict) else {}
    return {key: quantity for key, quantity in sizes.items() if section and key in section}


def part_variables(table: str, record: Record) -> Quantities:
    """Return what can be varied on a part: its placement, and the keys that are declared so."""
    own = varying(part_quantities(table, record))
    if of_section := _section_sizes(record):
        own = {key: quantity for key, quantity in own.items() if key != "area"}
    return _placement(table, record) | own | of_section


def varied_part(table: str, numbers: Record, values: Record, factor: float) -> Any:
    """Build a part from its `numbers`, in mm, with new `values`, in units of `factor` mm."""
    placement = _placement(table, numbers)
    of_section = _section_sizes(numbers)
    sizes = {key: x for key, x in values.items() if key not in placement | of_section}
    if changed := {key: values[key] * factor for key in values.keys() & of_section.keys()}:
        numbers = numbers | {"section": numbers["section"] | changed}
    part = as_part(table, numbers | scaled(sizes, factor, part_quantities(table, numbers)))
    if not values.keys() & placement.keys():
        return part
    now = _position(part, factor)
    change = {key: values.get(key, value) - value for key, value in now.items()}
    if not any(change.values()):
        return part
    return part.moved(complex(change["x"], change["y"]) * factor, change["angle"])


def _position(part: Hole | Region | Upright, factor: float) -> dict[str, float]:
    """Return a shape's centroid and angle. A polygon's angle is 0 as its corners are listed."""
    if isinstance(part, Upright):
        middle = sum(part.ends) / 2 / factor
        return {"x": middle.real, "y": middle.imag, "angle": 0.0}
    shape = part if isinstance(part, Hole) else part.shape
    centre = shape.contour.centroid / factor
    angle = shape.angle if isinstance(shape, Ellipse | Slot) else 0.0
    return {"x": centre.real, "y": centre.imag, "angle": angle}


def part_value(part: Any, key: str, factor: float) -> float | None:
    """Return a variable's value, in units of `factor` mm, or None for a key that is not given.

    `part` may also be the panel itself.
    """
    shape = part.shape if isinstance(part, Region) else part
    if isinstance(shape, Hole | Upright) and key in shape.placement:
        return _position(part, factor)[key]
    owner = part if key in type(part).model_fields else getattr(part, "section", shape)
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
    of_sections = f"An upright has x and y, and a section {_listed(quantities_of(Section))}."
    return f"{_sentence(of_shapes)} {_sentence(of_parts)} {of_sections}"
