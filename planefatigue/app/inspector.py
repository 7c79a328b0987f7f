"""The boxes of the inspector, from the model's own fields."""

from typing import Any

from pydantic import BaseModel

from planefatigue.app.editing.document import Version, from_drawing
from planefatigue.app.editing.edits import part_id, section_keys
from planefatigue.model.geometry.design import WEB_QUANTITIES, Design
from planefatigue.model.geometry.parts import PARTS, Support, Title, part_quantities
from planefatigue.model.geometry.quantities import Quantity, choices_of, quantities_of
from planefatigue.model.geometry.scaling import Record
from planefatigue.model.geometry.section import Section
from planefatigue.model.geometry.tolerance import KINDS, flattened

_TOLERANCES = {"thickness": "Thickness ±", "diameter": "Diameter ±", "position": "Position ⌀"}


def _has_box(quantity: Quantity, table: str | None, is_given: bool) -> bool:
    """Return whether the inspector has a box for a key."""
    if quantity.shown == "never":
        return False
    if quantity.shown == "on holes" and table == "hole":
        return True
    return is_given or quantity.shown == "always"


def _label(key: str) -> str:
    return key.replace("_", " ").capitalize()


def _side_keys(model: type[BaseModel]) -> dict[str, str]:
    """Label the keys that hold a list of sides."""
    fields = model.model_fields.items()
    return {key: _label(key) for key, field in fields if field.annotation == tuple[str, ...]}


def _inspected(design: Design, table: str | None, record: Record) -> dict[str, Any]:
    """Describe a part in `table`, or the web: its values, and the label of each key with a box."""
    quantities = part_quantities(table, record) if table else WEB_QUANTITIES
    length_unit = "mm" if design.factor == 1 else "in"
    model = PARTS.get(table or "")
    choices = dict(choices_of(model)) if model else {}
    written = section_keys(record)
    if "section" in record:
        quantities = {key: x for key, x in quantities.items() if key != "area"}
        quantities |= section_keys({"section": quantities_of(Section)})
        choices |= section_keys({"section": choices_of(Section)})
    labels = {
        key: quantity.heading(length_unit)
        for key, quantity in quantities.items()
        if _has_box(quantity, table, key in written)
    }
    if table == "force":
        choices["hole"] = tuple(x["name"] for x in design.parts["hole"] if "diameter" in x)
    return {
        "written": written,
        "numbers": section_keys(design.numbers(table, record)),
        "labels": labels,
        "choices": choices,
        "sides": _side_keys(model) if model else {},
    }


def _tolerance_labels(design: Design, kinds: tuple[str, ...], part: str = "") -> dict[str, str]:
    unit = "mm" if design.factor == 1 else "in"
    return {".".join(filter(None, [part, kind])): f"{_TOLERANCES[kind]}, {unit}" for kind in kinds}


def _part(design: Design, table: str, index: int) -> dict[str, Any]:
    record = design.parts[table][index]
    kinds: tuple[str, ...] = ("thickness",) if table in ("pad", "bay") else ()
    if table == "hole":
        kinds = ("diameter", "position") if "diameter" in record else ("position",)
    identity = {"table": table, "index": index, "id": part_id(table, record)}
    tolerances = _tolerance_labels(design, kinds, str(record["name"]))
    return identity | _inspected(design, table, record) | {"tolerances": tolerances}


def values(version: Version) -> dict[str, Any]:
    """Give the web, the parts and the other tables: as `written`, and worked out as `numbers`."""
    design = version.design
    web_record = {key: value for key, value in design.web.items() if key in WEB_QUANTITIES}
    web = _inspected(design, None, web_record)
    web["labels"] = {
        key: text
        for key, text in web["labels"].items()
        if key in design.web_keys and not (version.drawing and from_drawing(key))
    }

    def other(key: str, labels: dict[str, str]) -> dict[str, Any]:
        return {"written": flattened(design.web.get(key, {})), "labels": labels}

    return {
        "web": web,
        "parameters": {
            "written": design.parameters,
            "numbers": {name: design.value(name) for name in design.parameters},
        },
        "parts": [
            _part(design, table, i)
            for table, parts in design.parts.items()
            for i in range(len(parts))
        ],
        "support": other("support", _side_keys(Support) if "support" in design.web_keys else {}),
        "tolerance": other("tolerance", _tolerance_labels(design, KINDS)),
        "title": other("title", {key: _label(key) for key in Title.model_fields}),
    }
