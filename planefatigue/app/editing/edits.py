"""One change to a geometry file's content, whether that is plain data or a tomlkit document."""

import re
from typing import Any, Literal

from pydantic import BaseModel, FiniteFloat

from planefatigue.base.errors import InputError
from planefatigue.model.frames.whole import WholeFrame
from planefatigue.model.geometry.design import WEB_QUANTITIES, Design
from planefatigue.model.geometry.panel import TABLES

# Not `material` or `dxf`: through them, a request could name any file.
PART_TABLES = {*TABLES, *WholeFrame.tables}
OTHER_TABLES = ("parameters", "support", "tolerance", "title")
_EDITABLE = {*WEB_QUANTITIES, "name", "accepted", *OTHER_TABLES, *PART_TABLES}
_OFFSET = re.compile(r"(.*[\w)]) ([+-]) (\d+\.?\d*)")
_DECIMALS = 9


class Edit(BaseModel):
    """A change at `path`, such as ("hole", "H4", "center", 0). Lengths are in the file's unit.

    A part is named by its `part_id`, or by its index.
    "shift" adds `by` to a value, "set" replaces it, "add" appends a part to a table, and "delete"
    removes a part. On ("outline", i), "add" splits side i and "delete" removes corner i.
    """

    op: Literal["shift", "set", "add", "delete"]
    path: tuple[str | int, ...]
    by: FiniteFloat = 0.0
    value: Any = None

    def check(self) -> None:
        """Refuse a path that the workbench does not edit."""
        if not self.path or self.path[0] not in _EDITABLE:
            raise InputError("this key cannot be changed here. Change it in the geometry file.")


def part_id(table: str, record: dict[str, Any]) -> str:
    """Give the name that tells a part from all others of its table. A force has its hole's."""
    return str(record["hole" if table == "force" else "name"]).strip()


def section_keys(record: dict[str, Any]) -> dict[str, Any]:
    """Give each key of a part's section a key of its own, such as "section.height"."""
    section = {f"section.{key}": value for key, value in record.get("section", {}).items()}
    return {key: value for key, value in record.items() if key != "section"} | section


def in_sections(design: Design, edit: Edit) -> list[Edit]:
    """Lead an edit of one of the `section_keys` into the section. A new shape gets its width."""
    match edit.path:
        case (str(table), int(index), str(key)) if key.startswith("section."):
            path = table, index, "section"
            edits = [edit.model_copy(update={"path": (*path, key.removeprefix("section."))})]
            if key == "section.shape":
                section = design.numbers(table, design.parts[table][index])["section"]
                width = section.get("width") or section["height"] / 2 + section["thickness"]
                width = None if edit.value == "blade" else width
                edits.append(Edit(op="set", path=(*path, "width"), value=width))
            return edits
    return [edit]


def by_index(design: Design, edits: list[Edit]) -> list[Edit]:
    """Give each edit the index of the part that it names."""
    indexed = []
    for edit in edits:
        match edit.path:
            case (str(table), str(name), *keys) if table in design.parts:
                names = [part_id(table, record) for record in design.parts[table]]
                if name not in names:
                    raise InputError(f"'{name}' is no longer in the design.")
                edit = edit.model_copy(update={"path": (table, names.index(name), *keys)})
        indexed += in_sections(design, edit)
    return indexed


def shifted(value: float | str, by: float) -> float | str:
    """Add `by` to a value. Arithmetic gains an offset, so it still follows its parameters."""
    if not isinstance(value, str):
        total = round(float(value) + by, _DECIMALS)
        return int(total) if isinstance(value, int) and total.is_integer() else total
    text = str(value).strip()
    if offset := _OFFSET.fullmatch(text):
        text = offset[1]
        by = by + float(offset[2] + offset[3])
    size = f"{abs(by):.{_DECIMALS}f}".rstrip("0").rstrip(".")
    return text if size == "0" else f"{text} {'-' if by < 0 else '+'} {size}"


def apply(content: Any, edit: Edit) -> None:
    """Make a "shift" or a "set" in place. Setting None removes the key."""
    *parents, last = edit.path
    if parents and parents[0] in OTHER_TABLES and parents[0] not in content:
        if edit.value is None:
            return
        content[parents[0]] = {}
    for step in parents:
        content = content[step]
    if edit.op == "shift":
        if edit.by:
            content[last] = shifted(content[last], edit.by)
    elif edit.value is not None:
        content[last] = edit.value
    elif last in content:
        del content[last]
