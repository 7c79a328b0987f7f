"""Edits of a geometry file's text. Each is checked against the same edit of plain data."""

import re
import tomllib
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial, reduce
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError

from planefatigue.app.editing.corners import add_corner, delete_corner
from planefatigue.app.editing.edits import PART_TABLES, Edit, apply
from planefatigue.base.errors import InputError
from planefatigue.model.geometry.design import Design
from planefatigue.model.geometry.panel import TABLES
from planefatigue.model.geometry.scaling import Record

_HEADER = re.compile(r"^(?:[ \t]*#.*\n)*[ \t]*\[\[?[ \t]*([\w.\"' -]+?)[ \t]*\]", re.M)


def changed(text: str, change: Callable[[Any], object], candidate: str | None = None) -> str:
    """Apply `change` to the text's content, and return the new text.

    The `candidate` text is used if it has the right content. Otherwise tomlkit writes the text.
    """
    wanted = tomllib.loads(text)
    change(wanted)
    with suppress(tomllib.TOMLDecodeError):
        if candidate is not None and tomllib.loads(candidate) == wanted:
            return candidate
    document = tomlkit.parse(text)
    change(document)
    with suppress(tomllib.TOMLDecodeError):
        if tomllib.loads(new := tomlkit.dumps(document)) == wanted:
            return new
    raise InputError("this change does not fit the file's layout. Make it in a text editor.")


def with_values(text: str, edits: list[Edit]) -> str:
    """Return the text after "shift" and "set" edits."""

    def change(content: Any) -> None:
        for edit in edits:
            apply(content, edit)

    candidate = None
    with suppress(LookupError, TOMLKitError):
        candidate = reduce(_in_own_table, edits, text)
    return changed(text, change, candidate)


def _spans(text: str, table: str) -> list[tuple[int, int]]:
    """Find the start, with the comment above it, and the end of each table of this name."""
    headers = list(_HEADER.finditer(text))
    ends = [*(header.start() for header in headers[1:]), len(text)]
    return [(h.start(), end) for h, end in zip(headers, ends, strict=False) if h[1] == table]


def _in_own_table(text: str, edit: Edit) -> str:
    """Edit one table alone. tomlkit takes the comment above a table for part of the one before."""
    key = str(edit.path[0])
    path = edit.path
    if key in PART_TABLES:
        start, end = _spans(text, key)[int(path[1])]
        path = (key, 0, *path[2:])
    else:
        first_header = _HEADER.search(text)
        above_tables = (0, first_header.start() if first_header else len(text))
        spans = _spans(text, key)
        start, end = spans[0] if spans else above_tables
    section = text[start:end].rstrip()
    document = tomlkit.parse(f"{section}\n")
    apply(document, edit.model_copy(update={"path": path}))
    return text[:start] + tomlkit.dumps(document).rstrip() + text[start + len(section) :]


def edited(text: str, design: Design, edits: list[Edit]) -> str:
    """Return the text after changes of values, or after one "add" or "delete"."""
    for edit in edits:
        edit.check()
    if all(edit.op in ("shift", "set") for edit in edits):
        return with_part_values(text, design, edits)
    (edit,) = edits
    match edit.op, edit.path:
        case "add", ("outline", int(side)):
            return changed(text, partial(add_corner, side=side, point=edit.value))
        case "delete", ("outline", int(corner)):
            return changed(text, partial(delete_corner, corner=corner))
        case "add", ("accepted",):
            return _with_part(text, "accepted", edit.value)
        case "add", (str(table),):
            taken = {part.get("name") for parts in design.parts.values() for part in parts}
            names = (f"{TABLES[table]}{n}" for n in range(len(design.parts[table]) + 1, 10**6))
            name = next(name for name in names if name not in taken)
            return _with_part(text, table, {"name": name} | edit.value)
        case "delete", (str(table), int(index)):
            return _deleted(text, design, table, index)
    raise LookupError(edit.path)


def with_part_values(text: str, design: Design, edits: list[Edit]) -> str:
    """Set values. References follow a renamed part, and a changed bay or bar gets a table."""
    following: list[Edit] = []
    remaining = []
    for edit in edits:
        match edit.path:
            case (str(table), int(index), "name") if table != "force":
                following += _references(design, design.parts[table][index]["name"], edit.value)
            case ("bay" | "bar" as table, int(index), str(key)):
                if index >= len(tomllib.loads(text).get(table, ())):
                    row = design.identity(table, index) | {key: edit.value}
                    text = text if edit.value is None else _with_part(text, table, row)
                    continue
        remaining.append(edit)
    return with_values(text, [*remaining, *following])


def _references(design: Design, old: str, new: str | None) -> Iterator[Edit]:
    """Yield the edits that give a part's forces and tolerances its new name, or remove those."""
    for index, force in enumerate(design.parts.get("force", ())):
        if force["hole"].strip() == old.strip():
            yield Edit(op="set", path=("force", index, "hole"), value=new)
    for key, value in design.web.get("tolerance", {}).items():
        if key == old or key.rpartition(".")[0] == old:
            yield Edit(op="set", path=("tolerance", key))
            if new:
                yield Edit(op="set", path=("tolerance", new + key[len(old) :]), value=value)


def _inline(keys: Record) -> Any:
    table = tomlkit.inline_table()
    table.update(keys)
    return table


def _with_part(text: str, table: str, part: Record) -> str:
    """Add a part after the last one of its table."""

    def change(content: Any) -> None:
        if table in content:
            content[table].append(part)
        else:
            content[table] = [part]

    spans = _spans(text, table)
    end = spans[-1][1] if spans else len(text)
    keys = {key: _inline(x) if isinstance(x, dict) else x for key, x in part.items()}
    new = f"{text[:end].rstrip()}\n\n[[{table}]]\n{tomlkit.dumps(keys)}\n{text[end:]}"
    return changed(text, change, f"{new.rstrip()}\n")


def _deleted(text: str, design: Design, table: str, index: int) -> str:
    """Delete a part. Later parts get their default names written out, so that they keep them."""
    parts = design.parts[table]
    written = tomllib.loads(text)[table]
    for force in design.parts.get("force", ()):
        if table == "hole" and force["hole"].strip() == parts[index]["name"].strip():
            raise InputError(
                f"hole '{force['hole']}' carries the force {force['name']}, which nothing would "
                "carry without it. Move the hole, or delete the force first."
            )
    names = [
        Edit(op="set", path=(table, i, "name"), value=parts[i]["name"])
        for i in range(index + 1, len(parts))
        if "name" not in written[i]
    ]
    names += _references(design, parts[index]["name"], None) if table != "force" else ()
    return _without_part(with_values(text, names), table, index)


def _without_part(text: str, table: str, index: int) -> str:
    """Remove a part's table with the comment just above it. The comments after it stay."""

    def change(content: Any) -> None:
        del content[table][index]
        if not content[table]:
            del content[table]

    spans = _spans(text, table)
    cut = None
    if index < len(spans):
        start, end = spans[index]
        lines = text[start:end].splitlines(keepends=True)
        last = max(i for i, line in enumerate(lines) if line.strip()[:1] not in ("", "#"))
        cut = text[:start] + "".join(lines[last + 1 :]).lstrip("\n") + text[end:]
    return changed(text, change, cut)


def with_material(text: str, material: str | Record) -> str:
    """Set the material: a library material's name, or a table of constants."""

    def change(content: Any) -> None:
        if isinstance(material, dict) or isinstance(content.get("material"), dict):
            content.pop("material", None)
        content["material"] = _plain(material)

    return changed(text, change)


def detached(text: str, design: Design) -> str:
    """The text with the shapes of its drawing written into it, in place of the drawing's name.

    What the reader warned of becomes comments, since nothing will read the drawing again.
    """

    def change(content: Any) -> None:
        for key in ("dxf", "dxf_unit", "layers", "hole", "cutout", "pad"):
            content.pop(key, None)
        for key, value in design.web.items():
            if key.startswith("outline"):
                content[key] = _plain(value)

    shapes = {t: _plain(design.parts[t]) for t in ("hole", "cutout", "pad") if design.parts[t]}
    lines = ("".join(filter(str.isprintable, words)) for words in design.provenance.warnings)
    comments = "".join(f"# Warning: {line}\n" for line in lines)
    return f"{changed(text, change).rstrip()}\n\n{comments}{tomlkit.dumps(shapes)}"


def _plain(value: Any) -> Any:
    """Convert a value to the types that reading it from a TOML file would give."""
    return tomllib.loads(tomlkit.dumps({"value": value}))["value"]
