"""The `[tolerance]` table of a geometry file."""

import math
from collections.abc import Sequence
from numbers import Real
from typing import Annotated, Any

from pydantic import BeforeValidator, InstanceOf, PlainSerializer

from planefatigue.base.errors import InputError, choose_from, located
from planefatigue.model.geometry.parts import Pad
from planefatigue.model.geometry.quantities import LENGTH, Quantity
from planefatigue.model.geometry.shapes import Circle, Hole

KINDS = ("thickness", "diameter", "position")
_OWNERS = {"thickness": "web or pad", "diameter": "round hole", "position": "hole"}
WEB = "web"  # the name by which a key means the web of a panel, and not its pads


class Tolerances(dict[str, Any]):
    """The tolerances by key, such as "diameter" or "H8.position", in mm. It is never changed."""

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(repr(sorted(self.items())))

    def band(self, part: str, kind: str) -> tuple[float, float] | None:
        """Return the least and greatest deviation. For a position: 0 and its circle's diameter."""
        given = self.get(f"{part}.{kind}", self.get(kind))
        if given is None:
            return None
        if isinstance(given, list):
            return given[0], given[1]
        return (0.0, given) if kind == "position" else (-given, given)

    def check_parts(self, webs: Sequence[str], pads: Sequence[Pad], holes: Sequence[Hole]) -> None:
        """Refuse a key for a part that has no such size."""
        parts = {
            "thickness": [*webs, *(str(pad.name) for pad in pads)],
            "diameter": [str(hole.name) for hole in holes if isinstance(hole, Circle)],
            "position": [str(hole.name) for hole in holes],
        }
        for key in self:
            part, _, kind = key.rpartition(".")
            if part and part not in parts[kind]:
                known = choose_from(part, parts[kind]) if parts[kind] else "Remove it."
                raise InputError(f"tolerance: '{key}' names no {_OWNERS[kind]}. {known}")


def _value(kind: str, given: Any) -> float | list[float]:
    """Check one tolerance."""
    numbers = list(given) if isinstance(given, list | tuple) else [given]
    finite = all(isinstance(x, Real) and type(x) is not bool and math.isfinite(x) for x in numbers)
    if finite and not isinstance(given, list | tuple) and given >= 0:
        return float(given)
    if kind == "position":
        raise InputError("give the diameter of the circle that the centre lies in, such as 0.5.")
    if finite and len(numbers) == 2 and numbers[0] <= numbers[1]:
        if numbers[0] > 0 or numbers[1] < 0:
            raise InputError(
                f"the band {numbers} leaves out the size as drawn. Give the lower deviation with "
                "its sign, as in [-0.1, 0.2], and draw the part within the band."
            )
        return [float(x) for x in numbers]
    raise InputError("give a number for plus or minus, or [below, above] such as [-0.1, 0.2].")


def flattened(given: dict[str, Any]) -> dict[str, Any]:
    """Join the keys of inner tables. TOML makes one from a key with a dot and no quotes."""
    flat: dict[str, Any] = {}
    for key, value in given.items():
        inner = value if isinstance(value, dict) else {"": value}
        flat |= {".".join(filter(None, [key, kind])): band for kind, band in inner.items()}
    return flat


def _checked(given: Any) -> Tolerances:
    if not isinstance(given, dict):
        raise InputError("start the tolerances with a line [tolerance], and give one a line.")
    tolerances = Tolerances()
    for key, value in flattened(given).items():
        kind = key.rpartition(".")[2]
        if kind not in KINDS:
            raise InputError(f"unknown key '{key}'. {choose_from(kind, KINDS)}")
        with located(key):
            tolerances[key] = _value(kind, value)
    return tolerances


ToleranceTable = Annotated[
    InstanceOf[Tolerances],
    BeforeValidator(_checked),
    PlainSerializer(dict),
    Quantity("Tolerance", LENGTH, shown="never"),
]
