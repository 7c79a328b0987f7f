"""A geometry with its parameters and arithmetic. It builds a panel for any values of them."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from planefatigue.base import limits
from planefatigue.base.errors import InputError, choose_from, located
from planefatigue.base.remarks import Remark
from planefatigue.model.checked import check_keys
from planefatigue.model.frames.layout import Layout
from planefatigue.model.frames.sizes import changed_only, with_model_sizes, with_point
from planefatigue.model.frames.whole import WholeFrame
from planefatigue.model.geometry.panel import TABLES, Panel
from planefatigue.model.geometry.parameters import Parameters, evaluated
from planefatigue.model.geometry.parts import PARTS, SHAPED, part_quantities, scaled_part
from planefatigue.model.geometry.quantities import (
    LENGTH,
    Quantities,
    Quantity,
    choices_of,
    quantities_of,
    varying,
)
from planefatigue.model.geometry.scaling import Record, scaled
from planefatigue.model.geometry.shapes import SHAPES, shape_class
from planefatigue.model.geometry.variables import (
    describe_variables,
    part_value,
    part_variables,
    varied_part,
)
from planefatigue.model.loads.sequence import Loads
from planefatigue.model.loads.subcases import Subcase, on_subcases
from planefatigue.model.material import Material
from planefatigue.model.provenance import Provenance

Values = Mapping[str, Any]  # numbers, or the words of `Design.choices`
Geometry = Panel | WholeFrame
FRAME_KEYS = {"name", "title", "nastran", "tolerance", "surface_factor", "accepted"}
WEB_KEYS = set(Panel.model_fields) - {"material", "provenance", *(f"{t}s" for t in TABLES)}
WEB_QUANTITIES = quantities_of(Panel)
_WEB_VARIABLES = varying(WEB_QUANTITIES)


class PartRow(NamedTuple):
    """One part of a geometry file."""

    place: str  # as messages name it
    table: str
    record: Record

    @property
    def quantities(self) -> Quantities:
        """The numeric keys that the part may have."""
        return part_quantities(self.table, self.record)

    @property
    def variables(self) -> Quantities:
        """What can be varied on the part, by key."""
        return part_variables(self.table, self.record)

    @property
    def choices(self) -> dict[str, tuple[str, ...]]:
        """The words that the part's other keys may have."""
        return choices_of(PARTS[self.table]) if self.table in PARTS else {}

    def variable_name(self, key: str) -> str:
        """Return the name by which a study varies one key, such as "H1.x"."""
        return f"{self.record.get('name')}.{key}"


def _check_part(table: str, record: Record) -> None:
    fields = PARTS[table].model_fields if table in PARTS else {}
    allowed = {field.alias or key for key, field in fields.items()} or {"shape"}
    if table in SHAPED:
        check_keys(record, allowed.union(*(kind.model_fields for kind in SHAPES.values())))
        if "shape" not in record:
            raise InputError(f"'shape' is missing. {choose_from('', SHAPES)}")
        allowed |= set(shape_class(record["shape"]).model_fields)
    check_keys(record, allowed)


@dataclass(frozen=True, eq=False)
class Design:
    """The content of a geometry file. Lengths, and values given for them, are in its `unit`.

    The `web` of a frame has its `Layout` under the key "nastran".
    """

    label: str
    web: Record
    parts: dict[str, list[Record]]  # by table, such as "hole"
    parameters: Record
    unit: str
    material: Material | None
    provenance: Provenance = Provenance()

    @classmethod
    def of(cls, panel: Geometry, material: Material) -> "Design":
        """Make a design from a finished panel or frame, so that it can be varied."""
        record = panel.record()
        parts = {table: record.pop(table, []) for table in panel.tables}
        if isinstance(panel, WholeFrame):
            record["nastran"] = panel.nastran
            parts = with_model_sizes(panel.nastran, parts, 1.0)
        return cls(panel.name, record, parts, {}, "mm", material, panel.provenance)

    @property
    def layout(self) -> Layout | None:
        """The model of a frame. A panel has none."""
        return self.web.get("nastran")

    @property
    def subcases(self) -> tuple[Subcase, ...]:
        """The subcases that the loads combine. A panel has none."""
        return self.layout.subcases if self.layout else ()

    def taking(self, loads: Loads) -> Loads:
        """Return the loads with only the columns that this design uses."""
        if self.layout:
            return on_subcases(loads, self.subcases)
        names = (str(force.get("name", "")).strip() for force in self.parts["force"])
        return loads.with_forces(list(dict.fromkeys(filter(None, names))))

    @property
    def web_keys(self) -> set[str]:
        """The keys that the top of the file may have, beside the parts and the material."""
        return FRAME_KEYS if self.layout else WEB_KEYS

    @property
    def model_files(self) -> dict[str, str]:
        """The whole path of each file that a frame's `[nastran]` table names, by its key."""
        return {key: self.layout.source[key] for key in ("bulk", "results") if self.layout}

    def __post_init__(self) -> None:
        """Refuse the mistakes that do not depend on the values of the variables."""
        check_keys(self.web, self.web_keys)
        for table, records in self.parts.items():
            limits.check(len(records), limits.HOLES, f"{table}s", "Model a part of the panel.")
        for place, table, record in self._rows:
            with located(place):
                _check_part(table, record)
        _ = self._parameters, self._used

    @cached_property
    def _rows(self) -> list[PartRow]:
        rows = []
        for table, records in self.parts.items():
            for number, record in enumerate(records, 1):
                place = f"{table} {number}"
                if "name" in record:
                    place += f" ({record['name']})"
                rows.append(PartRow(place, table, record))
        return rows

    @property
    def options(self) -> Record:
        """The further settings that a subclass's panels depend on. A plain design has none."""
        return {}

    @property
    def factor(self) -> float:
        """The size of the file's unit of length, in mm."""
        return 1.0 if self.unit == "mm" else 25.4

    @property
    def unit_remarks(self) -> list[Remark]:
        """The remarks that a study gives about the unit of the values that it varies."""
        if self.factor != 1:
            text = f"The geometry '{self.label}' is in inches, and so are the varied values."
            return [Remark("varied-in-inches", text, self.label)]
        if not self.provenance.units:
            return []
        text = (
            f"The panel '{self.label}' was given in inches, but a Panel holds mm, so the varied "
            "values are taken in mm. To vary it in inches, give the path of its file."
        )
        return [Remark("varied-in-mm", text, self.label)]

    @cached_property
    def _parameters(self) -> Parameters:
        return Parameters(self.parameters)

    @cached_property
    def _used(self) -> set[str]:
        """The parameters on which the geometry depends, directly or through other parameters."""
        used: set[str] = set()
        for key in self.web.keys() & WEB_QUANTITIES.keys():
            used |= self._parameters.used_by(key, self.web[key])
        for row in self._rows:
            for key in row.record.keys() & row.quantities.keys():
                used |= self._parameters.used_by(f"{row.place}: {key}", row.record[key])
        return self._parameters.behind(used)

    @cached_property
    def _part_variables(self) -> dict[str, tuple[PartRow, str]]:
        """The part and the key behind each name such as "H1.x"."""
        return {row.variable_name(key): (row, key) for row in self._rows for key in row.variables}

    @cached_property
    def choices(self) -> dict[str, tuple[str, ...]]:
        """The variables that are not numbers, such as "land.face", each with its words."""
        return {
            row.variable_name(key): words
            for row in self._rows
            for key, words in row.choices.items()
        }

    @cached_property
    def variables(self) -> list[str]:
        """The names that can be given values."""
        of_web = (key for key in _WEB_VARIABLES if key in self.web_keys)
        return [*self.parameters, *of_web, *self._part_variables, *self.choices]

    def variable(self, name: str) -> str:
        """Return the exact name of a variable that is given in any letter case."""
        matches = {name}
        if name not in self.variables:
            matches = {known for known in self.variables if known.lower() == name.strip().lower()}
        if len(matches) != 1:
            choices = choose_from(name, self.variables)
            raise InputError(
                f"'{name}' cannot be varied. {choices} {describe_variables(self.parts)}"
            )
        (exact,) = matches
        if exact in self.parameters and exact not in self._used:
            raise InputError(
                f"the parameter '{exact}' is not used, so varying it would change nothing. Use "
                "it in the geometry."
            )
        return exact

    def numbers(self, table: str | None, record: Record, values: Values | None = None) -> Record:
        """Work out the arithmetic of a part in `table`, or of the web. The unit stays the same."""
        quantities = part_quantities(table, record) if table else WEB_QUANTITIES
        return evaluated(record, quantities, self._parameters.values(values or {}))

    def _part(self, row: PartRow, known: dict[str, float], values: Values) -> Any:
        """Build one part, in mm, from the `known` parameters and the `values` of variables."""
        with located(row.place):
            quantities = row.quantities
            numbers = scaled(evaluated(row.record, quantities, known), self.factor, quantities)
            part_values = {
                key: values[name]
                for key in (*row.variables, *row.choices)
                if (name := row.variable_name(key)) in values
            }
            inputs = repr((numbers, part_values))
            last_inputs, part = self._built.get(row.place, (None, None))
            if inputs != last_inputs:
                part = varied_part(row.table, numbers, part_values, self.factor)
                self._built[row.place] = inputs, part
            return part

    @cached_property
    def _built(self) -> dict[str, tuple[str, Any]]:
        """Each part as it was last built. Most parts do not change from one variant to the next."""
        return {}

    def _web(self, values: Values) -> Record:
        """Return the web's record with these values. A parameter hides a key of the same name."""
        keys = [key for key in _WEB_VARIABLES if key in values and key not in self.parameters]
        return self.web | {key: values[key] for key in keys}

    def panel(self, values: Values | None = None) -> Geometry:
        """Build the panel or the frame, with these values in place of the file's."""
        values = values or {}
        known = self._parameters.values(values)
        parts: Record = {f"{table}s": [] for table in self.parts}
        for row in self._rows:
            parts[f"{row.table}s"].append(self._part(row, known, values))
        web = evaluated(self._web(values), WEB_QUANTITIES, known)
        web_in_mm = scaled(web, self.factor, WEB_QUANTITIES)
        thickness, areas = self.held_sizes(self, values)
        if thickness:
            web_in_mm["global_thickness"] = thickness * self.factor
        for i, area in areas.items():
            parts["stiffeners"][i] = parts["stiffeners"][i].replace(
                global_area=area * self.factor**2
            )
        sources = {"material": self.material, "provenance": self.provenance}
        kind: type[Geometry] = WholeFrame if self.layout else Panel
        return kind.from_record(web_in_mm | parts | sources)

    def global_sizes(self, values: Values) -> list[float]:
        """Give the global model's thickness, and then each stiffener's area, in the file's unit."""
        known = self._parameters.values(values)
        web = evaluated(self._web(values), WEB_QUANTITIES, known)
        bars = (self._part(row, known, values) for row in self._rows if row.table == "stiffener")
        areas = (round((bar.global_area or bar.area) / self.factor**2, 12) for bar in bars)
        return [web.get("global_thickness") or web.get("thickness", 0.0), *areas]

    def held_sizes(self, other: "Design", values: Values) -> tuple[float | None, dict[int, float]]:
        """Find the global sizes with which `other`, at these values, keeps this design's loads.

        The stiffeners' loads follow the sizes of the global model, and must not vanish with the
        metal. Returns the `global_thickness` to give it, if any, and the `global_area` for each
        stiffener that needs one, by index. Both are in the file's unit.
        """
        count = len(self.parts.get("stiffener", ()))
        if not count or count != len(other.parts.get("stiffener", ())):
            return None, {}
        thickness, *areas = self.global_sizes({})
        new_thickness, *new_areas = other.global_sizes(values)
        changed = {i: area for i, area in enumerate(areas) if area != new_areas[i]}
        return None if thickness == new_thickness else thickness, changed

    def value(self, name: str) -> float:
        """Return the value that a variable has in the file, in the file's unit."""
        if name in self.choices:
            raise InputError(f"'{name}' is not a number. Give its values in a table of variants.")
        known = self._parameters.values({})
        if name in known:
            return known[name]
        if name not in _WEB_VARIABLES:
            row, key = self._part_variables[name]
            value = part_value(self._part(row, known, {}), key, self.factor)
        elif name in self.web:
            value = self.numbers(None, self.web)[name]
        else:
            value = part_value(self.panel(), name, self.factor)  # the key's default
        if value is None:
            raise InputError(f"'{name}' has no value to start from. Give it one in the geometry.")
        return float(value)

    def quantity_of(self, name: str) -> Quantity | None:
        """Return the declaration of a variable. A parameter has none."""
        if name in self.parameters:
            return None
        if name in self._part_variables:
            row, key = self._part_variables[name]
            return row.variables[key]
        return _WEB_VARIABLES.get(name)

    def unit_of(self, name: str) -> str:
        """Return the name of a variable's unit. It is empty for a parameter or a word."""
        if name in self.parameters or name in self.choices:
            return ""
        quantity = self.quantity_of(name)
        unit = quantity.unit if quantity else LENGTH
        return unit.name.format(self.unit)

    def identity(self, table: str, index: int) -> Record:
        """Return the keys by which a file finds one of the parts that a frame's model has."""
        name = {"name": self.parts[table][index]["name"]}
        return (
            with_point(self.layout, name, self.factor) if self.layout and table == "bay" else name
        )

    def record(self, values: Values) -> Record:
        """Return a geometry file's content with these values, without the material.

        Arithmetic is kept, except in the parts that the values change.
        """
        known = self._parameters.values(values)
        varied_parts = {name.rpartition(".")[0] for name in values}
        parts: dict[str, list[Record]] = {"hole": []}
        for row in self._rows:
            record = row.record
            if row.variables and str(record["name"]) in varied_parts:
                in_mm = self._part(row, known, values).record()
                record = scaled_part(row.table, in_mm, 1 / self.factor)
            parts.setdefault(row.table, []).append(record)
        content = self._web(values)
        thickness, areas = self.held_sizes(self, values)
        if thickness:
            content["global_thickness"] = thickness
        for i, area in areas.items():
            parts["stiffener"][i] = parts["stiffener"][i] | {"global_area": area}
        if self.factor != 1:
            content["unit"] = self.unit
        if self.parameters:
            content["parameters"] = {
                name: values.get(name, value) for name, value in self.parameters.items()
            }
        if self.layout:
            content["nastran"] = self.layout.source
            parts = changed_only(self.layout, parts, self.factor, content)
        return content | parts
