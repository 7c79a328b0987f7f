"""A geometry before its numbers are worked out: it gives a panel for any values of its names."""

import graphlib
import keyword
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from planefatigue.base import limits
from planefatigue.base.errors import InputError, choose_from, located
from planefatigue.model.checked import check_keys
from planefatigue.model.geometry.arithmetic import evaluate, names_in, unknown_parameter
from planefatigue.model.geometry.panel import TABLES, Panel
from planefatigue.model.geometry.parts import PARTS, Pad, Stiffener, as_part
from planefatigue.model.geometry.scaling import Record, mapped, scaled
from planefatigue.model.geometry.shapes import (
    SHAPES,
    Circle,
    Ellipse,
    Hole,
    shape_class,
)
from planefatigue.model.material import Material
from planefatigue.model.provenance import Provenance

Values = Mapping[str, float]
_TEXTS = {"name", "shape", "sides", "hole", "reacted_on", "support", "title"}
WEB_KEYS = set(Panel.model_fields) - {"material", "provenance", *(f"{t}s" for t in TABLES)}
_SHAPED = ("hole", "cutout", "pad")
_PLACE = ("x", "y", "angle")
_SIZES = {
    "pad": ("thickness",),
    "stiffener": ("area",),
}  # the keys of each table that can be varied


def _texts(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    for item in value if isinstance(value, list | tuple) else ():
        yield from _texts(item)


def _check_part(table: str, record: Record) -> None:
    own = set(PARTS[table].model_fields) if table in PARTS else {"shape"}
    if table in _SHAPED:
        check_keys(record, own.union(*(kind.model_fields for kind in SHAPES.values())))
        if "shape" not in record:
            raise InputError(f"'shape' is missing. {choose_from('', SHAPES)}")
        own |= set(shape_class(record["shape"]).model_fields)
    check_keys(record, own)


def _free(table: str, record: Record) -> tuple[str, ...]:
    """What can be varied on a part."""
    if table not in _SHAPED:
        return _SIZES.get(table, ())
    circle = shape_class(record["shape"]) is Circle
    return ("x", "y", "diameter" if circle else "angle", *_SIZES.get(table, ()))


@dataclass(frozen=True, eq=False)
class Design:
    """The content of a geometry file. Lengths, and values given for them, are in its `unit`."""

    label: str
    web: Record
    parts: dict[str, list[Record]]  # by table, such as "hole"
    parameters: Record
    unit: str
    material: Material | None
    provenance: Provenance = Provenance()

    @classmethod
    def of(cls, panel: Panel, material: Material) -> "Design":
        """A panel as something that can be varied."""
        record = panel.record()
        parts = {table: record.pop(table, []) for table in TABLES}
        return cls(panel.name, record, parts, {}, "mm", material, panel.provenance)

    def __post_init__(self) -> None:
        """Refuse what no values could mend."""
        check_keys(self.web, WEB_KEYS)
        for table, records in self.parts.items():
            limits.check(len(records), limits.HOLES, f"{table}s", "Model a part of the panel.")
        for place, table, record in self._rows:
            with located(place):
                _check_part(table, record)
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

    @cached_property
    def _rows(self) -> list[tuple[str, str, Record]]:
        """Each part's place in the file, its table and its record."""
        return [
            (f"{table} {i}" + (f" ({record['name']})" if "name" in record else ""), table, record)
            for table, records in self.parts.items()
            for i, record in enumerate(records, 1)
        ]

    @property
    def options(self) -> Record:
        """What else its panels depend on."""
        return {}

    @property
    def factor(self) -> float:
        """Millimetres in the unit."""
        return 1.0 if self.unit == "mm" else 25.4

    @property
    def unit_warnings(self) -> list[str]:
        """What a study must say about the unit of the values that it varies."""
        if self.factor != 1:
            return [f"The geometry '{self.label}' is in inches, and so are the varied values."]
        return [
            f"The panel '{self.label}' was given in inches, but a Panel holds mm, so the varied "
            "values are taken in mm. To vary it in inches, give the path of its file."
        ] * len(self.provenance.units)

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
        places = [("", self.web)] + [(f"{place}: ", record) for place, _, record in self._rows]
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
        own = [f"{r['name']}.{what}" for _, table, r in self._rows for what in _free(table, r)]
        return [*self.parameters, "thickness", *own]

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
                "y and diameter, and other shapes x, y and angle. A pad also has thickness, and a "
                "stiffener has area."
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
                numbers[key] = mapped(
                    record[key], lambda v: evaluate(v, known) if isinstance(v, str) else v
                )
        return scaled(numbers, self.factor)

    def numbers(self, record: Record, values: Values | None = None) -> Record:
        """One of its records with the arithmetic worked out, still in the file's unit."""
        return scaled(self._numbers(record, self._known(values or {})), 1 / self.factor)

    def _part(self, row: tuple[str, str, Record], known: dict[str, float], values: Values) -> Any:
        place, table, record = row
        with located(place):
            numbers, free = self._numbers(record, known), _free(table, record)
            given = {k: values[name] for k in free if (name := f"{record['name']}.{k}") in values}
            key = repr((numbers, given))
            if (kept := self._built.get(place)) is None or kept[0] != key:
                self._built[place] = kept = key, _build(table, numbers, given, self.factor)
            return kept[1]

    @cached_property
    def _built(self) -> dict[str, tuple[str, Any]]:
        """The last of each part: from one variant to the next, most of them stay as they are."""
        return {}

    def _web(self, values: Values) -> Record:
        varied = "thickness" in values and "thickness" not in self.parameters
        return self.web | ({"thickness": values["thickness"]} if varied else {})

    def panel(self, values: Values | None = None) -> Panel:
        """The panel with these values in place of the file's."""
        values = values or {}
        known = self._known(values)
        parts: Record = {f"{table}s": [] for table in TABLES}
        for row in self._rows:
            parts[f"{row[1]}s"].append(self._part(row, known, values))
        return Panel.from_record(
            self._numbers(self._web(values), known)
            | parts
            | {"material": self.material, "provenance": self.provenance}
        )

    def value(self, name: str) -> float:
        """What a variable is in the file."""
        known = self._known({})
        if name in known:
            return known[name]
        if name == "thickness":
            return float(self._numbers(self.web, known)["thickness"] / self.factor)
        owner, _, what = name.rpartition(".")
        row = next(row for row in self._rows if row[1] != "force" and row[2]["name"] == owner)
        return _measures(self._part(row, known, {}), self.factor)[what]

    def unit_of(self, name: str) -> str:
        """A variable's unit; nothing for a parameter, which may be anything."""
        what = name.rpartition(".")[2]
        units = {"angle": "degrees", "area": f"{self.unit}²"}
        return "" if name in self.parameters else units.get(what, self.unit)

    def record(self, values: Values) -> Record:
        """A geometry file's content with these values, less the material. Arithmetic is kept."""
        known, parts = self._known(values), dict[str, list[Record]](hole=[])
        for row in self._rows:
            _, table, record = row
            if table != "force" and any(n.rpartition(".")[0] == record["name"] for n in values):
                record = scaled(self._part(row, known, values).record(), 1 / self.factor)
            parts.setdefault(table, []).append(record)
        parameters = {name: values.get(name, value) for name, value in self.parameters.items()}
        unit = {"unit": self.unit} if self.factor != 1 else {}
        return self._web(values) | unit | ({"parameters": parameters} if parameters else {}) | parts


def _build(table: str, numbers: Record, given: Record, factor: float) -> Any:
    """A part from its numbers in mm, and the values that it is given in the file's unit."""
    numbers = numbers | scaled({k: v for k, v in given.items() if k not in _PLACE}, factor)
    part = as_part(table, numbers)
    if not given.keys() & _PLACE:
        return part
    now = _measures(part, factor)
    x, y, angle = (given.get(k, now[k]) - now[k] for k in _PLACE)
    return part.moved(complex(x, y) * factor, angle) if x or y or angle else part


def _measures(part: Any, factor: float) -> dict[str, float]:
    """A part's variables. A polygon's angle is its turn from the way it is listed."""
    if isinstance(part, Stiffener):
        return {"area": part.area / factor**2}
    shape = part if isinstance(part, Hole) else part.shape
    centre = shape.contour.centroid / factor
    return {
        "x": centre.real,
        "y": centre.imag,
        "angle": shape.angle if isinstance(shape, Ellipse) else 0.0,
        "diameter": shape.diameter / factor if isinstance(shape, Circle) else 0.0,
        "thickness": part.thickness / factor if isinstance(part, Pad) else 0.0,
    }
