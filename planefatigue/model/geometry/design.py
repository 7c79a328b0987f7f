"""A geometry before its numbers are worked out: it gives a panel for any values of its names."""

import graphlib
import keyword
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from planefatigue.base import limits
from planefatigue.base.errors import InputError, choose_from, located
from planefatigue.model.checked import check_keys
from planefatigue.model.geometry.arithmetic import evaluate, names_in, unknown_parameter
from planefatigue.model.geometry.panel import Panel
from planefatigue.model.geometry.shapes import SHAPES, Circle, Ellipse, Hole
from planefatigue.model.material import Material
from planefatigue.model.provenance import Provenance

Record = dict[str, Any]
Values = Mapping[str, float]
_TEXTS = {"name", "shape"}
_LENGTHS = {
    "thickness",
    "outline",
    "outline_radius",
    "center",
    "diameter",
    "axes",
    "vertices",
    "corner_radius",
}
_FREE = {"circle": ("x", "y", "diameter"), "": ("x", "y", "angle")}


def _mapped(value: Any, change: Callable[[Any], Any]) -> Any:
    return (
        [_mapped(item, change) for item in value]
        if isinstance(value, list | tuple)
        else change(value)
    )


def _texts(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    for item in value if isinstance(value, list | tuple) else ():
        yield from _texts(item)


def scaled(record: Record, factor: float) -> Record:
    """A panel's or a hole's record in another unit of length."""
    return {
        key: _mapped(value, lambda v: v * factor if type(v) in (int, float) else v)
        if key in _LENGTHS
        else value
        for key, value in record.items()
    }


@dataclass(frozen=True, eq=False)
class Design:
    """The content of a geometry file. Lengths, and values given for them, are in its `unit`."""

    label: str
    web: Record
    holes: list[Record]
    parameters: Record
    unit: str
    material: Material | None
    provenance: Provenance = Provenance()

    @classmethod
    def of(cls, panel: Panel, material: Material) -> "Design":
        """A panel as something that can be varied."""
        record = panel.record()
        holes = record.pop("hole")
        return cls(panel.name, record, holes, {}, "mm", material, panel.provenance)

    def __post_init__(self) -> None:
        """Refuse what no values could mend."""
        check_keys(self.web, set(Panel.model_fields) - {"holes", "material", "provenance"})
        limits.check(len(self.holes), limits.HOLES, "holes", "Model a part of the panel.")
        for number, hole in enumerate(self.holes, 1):
            with located(f"hole {number} ({hole['name']})"):
                check_keys(hole, {"shape"}.union(*(kind.model_fields for kind in SHAPES.values())))
                if "shape" not in hole:
                    raise InputError(f"'shape' is missing. {choose_from('', SHAPES)}")
                if _shape(hole) not in SHAPES:
                    raise InputError(
                        f"unknown shape '{hole['shape']}'. {choose_from(_shape(hole), SHAPES)}"
                    )
                check_keys(hole, {"shape", *SHAPES[_shape(hole)].model_fields})
        for name, value in self.parameters.items():
            if not name.isidentifier() or keyword.iskeyword(name):
                raise InputError(
                    f"the parameter '{name}' cannot be used in arithmetic. Rename it, with "
                    "letters, digits and _."
                )
            if type(value) not in (int, float, str):
                raise InputError(
                    f"the parameter '{name}' is not a number. Give a number, or arithmetic in "
                    "quotes."
                )
        _ = self._order, self._used

    @property
    def factor(self) -> float:
        """Millimetres in the unit."""
        return 1.0 if self.unit == "mm" else 25.4

    def _names_in(self, place: str, value: Any) -> set[str]:
        with located(place):
            names = set().union(*map(names_in, _texts(value)))
            for name in sorted(names - self.parameters.keys() - {"pi"}):
                raise unknown_parameter(name, self.parameters)
        return names & self.parameters.keys()

    @cached_property
    def _needs(self) -> dict[str, set[str]]:
        return {
            name: self._names_in(f"parameter '{name}'", value)
            for name, value in self.parameters.items()
        }

    @cached_property
    def _order(self) -> list[str]:
        try:
            return list(graphlib.TopologicalSorter(self._needs).static_order())
        except graphlib.CycleError as error:
            raise InputError(
                f"the parameters depend on each other: {', '.join(error.args[1])}. Give one a "
                "number."
            ) from None

    @cached_property
    def _used(self) -> set[str]:
        places = [("", self.web)] + [
            (f"hole {i} ({h['name']}): ", h) for i, h in enumerate(self.holes, 1)
        ]
        used: set[str] = set()
        for place, record in places:
            for key in record.keys() - _TEXTS:
                used |= self._names_in(place + key, record[key])
        for name in reversed(self._order):
            used |= self._needs[name] if name in used else set()
        return used

    @cached_property
    def variables(self) -> list[str]:
        """The names that can be given values."""
        holes = [
            f"{h['name']}.{what}" for h in self.holes for what in _FREE.get(_shape(h), _FREE[""])
        ]
        return [*self.parameters, "thickness", *holes]

    def variable(self, name: str) -> str:
        """The exact name of something that can be varied, from any letter case."""
        found = (
            [name]
            if name in self.variables
            else [v for v in dict.fromkeys(self.variables) if v.lower() == name.strip().lower()]
        )
        if len(found) != 1:
            raise InputError(
                f"'{name}' cannot be varied. {choose_from(name, self.variables)} A circle has x, "
                "y and diameter; other holes have x, y and angle."
            )
        if found[0] in self.parameters and found[0] not in self._used:
            raise InputError(
                f"the parameter '{found[0]}' is not used, so varying it would change nothing. Use "
                "it in the geometry."
            )
        return found[0]

    def _known(self, values: Values) -> dict[str, float]:
        known: dict[str, float] = {}
        for name in self._order:
            with located(f"parameter '{name}'"):
                value = values.get(name, self.parameters[name])
                known[name] = evaluate(
                    value if isinstance(value, str) else repr(float(value)), known
                )
        return known

    def _numbers(self, record: Record, known: dict[str, float]) -> Record:
        numbers = dict(record)
        for key in record.keys() - _TEXTS:
            with located(key):
                numbers[key] = _mapped(
                    record[key], lambda v: evaluate(v, known) if isinstance(v, str) else v
                )
        return scaled(numbers, self.factor)

    def _hole(self, number: int, known: dict[str, float], values: Values) -> Hole:
        record = self.holes[number - 1]
        with located(f"hole {number} ({record['name']})"):
            numbers = self._numbers(record, known)
            del numbers["shape"]
            if (diameter := values.get(f"{record['name']}.diameter")) is not None:
                numbers["diameter"] = diameter * self.factor
            hole: Hole = SHAPES[_shape(record)](**numbers)
            now = _place(hole, self.factor)
            x, y, angle = (values.get(f"{hole.name}.{k}", now[k]) - now[k] for k in _FREE[""])
            return hole.moved(complex(x, y) * self.factor, angle) if x or y or angle else hole

    def _web(self, values: Values) -> Record:
        varied = "thickness" in values and "thickness" not in self.parameters
        return self.web | ({"thickness": values["thickness"]} if varied else {})

    def panel(self, values: Values | None = None) -> Panel:
        """The panel with these values in place of the file's."""
        values = values or {}
        known = self._known(values)
        holes = [self._hole(number, known, values) for number in range(1, len(self.holes) + 1)]
        return Panel.from_record(
            self._numbers(self._web(values), known)
            | {"holes": holes, "material": self.material, "provenance": self.provenance}
        )

    def value(self, name: str) -> float:
        """What a variable is in the file."""
        known = self._known({})
        if name in known:
            return known[name]
        if name == "thickness":
            return float(self._numbers(self.web, known)["thickness"] / self.factor)
        hole, _, what = name.rpartition(".")
        number = [record["name"] for record in self.holes].index(hole) + 1
        return _place(self._hole(number, known, {}), self.factor)[what]

    def record(self, values: Values) -> Record:
        """A geometry file's content with these values, less the material. Arithmetic is kept."""
        known, holes = self._known(values), list(self.holes)
        for i, hole in enumerate(holes):
            if any(name.rpartition(".")[0] == hole["name"] for name in values):
                holes[i] = scaled(self._hole(i + 1, known, values).record(), 1 / self.factor)
        parameters = {name: values.get(name, value) for name, value in self.parameters.items()}
        unit = {"unit": self.unit} if self.factor != 1 else {}
        return (
            self._web(values)
            | unit
            | ({"parameters": parameters} if parameters else {})
            | {"hole": holes}
        )


def _shape(hole: Record) -> str:
    return str(hole["shape"]).strip().lower()


def _place(hole: Hole, factor: float) -> dict[str, float]:
    """A hole's variables. A polygon's angle is its turn from the way it is listed."""
    centre = hole.contour.centroid / factor
    return {
        "x": centre.real,
        "y": centre.imag,
        "angle": hole.angle if isinstance(hole, Ellipse) else 0.0,
        "diameter": hole.diameter / factor if isinstance(hole, Circle) else 0.0,
    }
