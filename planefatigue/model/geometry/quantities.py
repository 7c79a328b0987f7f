"""What a numeric key of a geometry is: its label, its unit, and whether a study may vary it.

A key is declared once, on its field:

    area: Annotated[Positive, Quantity("Area", AREA, varies=True)]

Arithmetic in a file, conversion from inches, `--vary` and the workbench's inspector all read that.
"""

from dataclasses import dataclass
from functools import cache
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel


@dataclass(frozen=True)
class Unit:
    """A unit of a key. In `name` and `symbol`, {} stands for the geometry's unit of length."""

    name: str  # in reports
    symbol: str  # in the inspector
    length_power: int = 0


LENGTH = Unit("{}", "{}", length_power=1)
AREA = Unit("{}²", "{}²", length_power=2)
ANGLE = Unit("degrees", "°")
STRESS = Unit("MPa", "MPa")  # also in a geometry that is in inches
OVERSIZE = Unit("", "Δd/d")
RATIO = Unit("", "")


@dataclass(frozen=True)
class Quantity:
    """The declaration of one numeric key.

    Args:
        label: The key's name in the workbench's inspector.
        unit: The key's unit. A length or an area is converted when the geometry is in inches.
        varies: Whether `--vary` accepts the key. It must then hold a single number.
        shown: When the inspector has a box for the key. "if given" needs the key in the file.
            "on holes" is "always" for a hole, and "if given" for a pad or a cut-out.
    """

    label: str
    unit: Unit
    varies: bool = False
    shown: Literal["always", "on holes", "if given", "never"] = "always"

    def heading(self, length_unit: str) -> str:
        """Return the label with its unit, such as "Area, in²"."""
        symbol = self.unit.symbol.format(length_unit)
        return f"{self.label}, {symbol}" if symbol else self.label


Quantities = dict[str, Quantity]  # by key


def _declared_in(annotation: Any) -> list[Quantity]:
    """Find the declarations inside a type, such as `Annotated[Length, Quantity(...)] | None`."""
    if isinstance(annotation, Quantity):
        return [annotation]
    return [quantity for inner in get_args(annotation) for quantity in _declared_in(inner)]


@cache
def quantities_of(model: type[BaseModel]) -> Quantities:
    """Return the declarations of a class's numeric keys, in the order of its fields."""
    return {
        field.alias or key: quantity
        for key, field in model.model_fields.items()
        for annotation in (field.annotation, *field.metadata)
        for quantity in _declared_in(annotation)
    }


@cache
def choices_of(model: type[BaseModel]) -> dict[str, tuple[str, ...]]:
    """Return the words that each key may have, for the keys that are one of a few words."""
    return {
        key: get_args(field.annotation)
        for key, field in model.model_fields.items()
        if get_origin(field.annotation) is Literal
    }


def varying(quantities: Quantities) -> Quantities:
    """Select the keys that a study may vary."""
    return {key: quantity for key, quantity in quantities.items() if quantity.varies}
