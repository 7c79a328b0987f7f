"""A geometry file that is being edited: its versions, and the file on disk."""

import copy
import difflib
import os
import shutil
import tempfile
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from planefatigue.app.editing import text as texts
from planefatigue.app.editing.edits import Edit, apply
from planefatigue.base import limits
from planefatigue.base.errors import InputError, located
from planefatigue.materials import library
from planefatigue.model.geometry.design import WEB_QUANTITIES, Design
from planefatigue.model.geometry.panel import TABLES, Panel
from planefatigue.model.geometry.scaling import Record
from planefatigue.model.material import Material, given
from planefatigue.readers.geometry import as_design
from planefatigue.readers.text import decode, read_bytes
from planefatigue.report.records.panel import material_record

_UNDO_STEPS = 500  # steps that are kept
_IN_DRAWING = "the shapes come from a drawing. Choose “Copy the shapes into the file” to edit them."


def from_drawing(key: str) -> bool:
    """Return whether a drawing, if there is one, supplies this key of the web."""
    return key.startswith("outline")


def _apart_from_drawing(edit: Edit) -> bool:
    """Return whether an edit changes only what a drawing does not supply."""
    key = str(edit.path[0]) if edit.path else ""
    if key in WEB_QUANTITIES:
        return not from_drawing(key)
    return key in ("parameters", "stiffener", "force")


@contextmanager
def _fitting() -> Iterator[None]:
    """Turn the error from an edit with a wrong path or value into an ordinary message."""
    try:
        yield
    except InputError:
        raise
    except (LookupError, TypeError, ValueError, AttributeError):
        raise InputError("this change does not fit the geometry. Reload the page.") from None


def _lone(design: Design) -> Panel:
    """Build the panel of a design, and refuse a frame."""
    panel = design.panel()
    if not isinstance(panel, Panel):
        raise InputError("the workbench does not open a frame. Use planefatigue run.")
    return panel


@dataclass(frozen=True, eq=False)
class Version:
    """One text of the file, and what it describes. Its panel can always be made."""

    text: str
    design: Design
    panel: Panel
    drawing: str | None  # the DXF file that its shapes come from

    @classmethod
    def read(cls, path: Path, data: bytes) -> "Version":
        """Read `data` as if it were the content of the file at `path`."""
        design = as_design(path, data=data)
        text = decode(data)
        given(design.material)
        return cls(text, design, _lone(design), tomllib.loads(text).get("dxf"))

    @property
    def material(self) -> Material:
        """The material that the file names."""
        return given(self.design.material)

    def moved(self, edits: list[Edit]) -> Panel:
        """Build the panel after edits of values. It is quick, since no text is parsed."""
        if not edits:
            return self.panel
        if self.drawing:
            raise InputError(_IN_DRAWING)
        with _fitting():
            return _lone(self._design_after([*edits, *self.holding_loads(edits)]))

    def _design_after(self, edits: list[Edit]) -> Design:
        design = self.design
        content: Record = copy.deepcopy(
            design.web | design.parts | {"parameters": design.parameters}
        )
        for edit in edits:
            edit.check()
            apply(content, edit)
        parts = {table: content.pop(table) for table in TABLES}
        parameters = content.pop("parameters")
        return replace(design, web=content, parts=parts, parameters=parameters)

    def holding_loads(self, edits: list[Edit]) -> list[Edit]:
        """Give the further edits that keep the global model's sizes, and so the loads, as now."""
        if any(e.op in ("add", "delete") or str(e.path[-1]).startswith("global_") for e in edits):
            return []
        thickness, areas = self.design.held_sizes(self._design_after(edits), {})
        held: dict[tuple[str | int, ...], float | None] = {("global_thickness",): thickness}
        held |= {("stiffener", i, "global_area"): area for i, area in areas.items()}
        return [Edit(op="set", path=path, value=value) for path, value in held.items() if value]

    def standalone(self) -> str:
        """Return the text with its drawing and its material file written into it."""
        text = texts.detached(self.text, self.design) if self.drawing else self.text
        name = tomllib.loads(text)["material"]
        if isinstance(name, str) and name.strip().lower() not in map(str.lower, library()):
            return texts.with_material(text, material_record(self.material))
        return text


class Document:
    """An open geometry file: its text as it was opened, as it is on disk, and as it is now."""

    def __init__(self, path: Path) -> None:
        self.path = path
        with located(path):
            self._on_disk = read_bytes(path, limits.TOML_BYTES)
            self.start = self.now = Version.read(path, self._on_disk)
        self._saved = self.now.text
        self.past: list[str] = []
        self.future: list[str] = []

    @property
    def dirty(self) -> bool:
        """Whether there are changes that are not in the file."""
        return self.now.text != self._saved

    @property
    def changed_on_disk(self) -> bool:
        """Whether something else has written to the file, or removed it."""
        try:
            return read_bytes(self.path, limits.TOML_BYTES) != self._on_disk
        except InputError:
            return True

    def _version(self, text: str) -> Version:
        try:
            return Version.read(self.path, text.encode())
        except InputError as error:
            raise InputError(str(error).removeprefix(f"{self.path}: ")) from None

    def become(self, text: str) -> None:
        """Take a new text as one step that can be undone, unless its panel cannot be made."""
        if text != self.now.text:
            old = self.now
            self.now = self._version(text)
            self.past = [*self.past[-_UNDO_STEPS:], old.text]
            self.future = []

    def edit(self, edits: list[Edit]) -> None:
        """Make the edits as one step."""
        if self.now.drawing and not all(map(_apart_from_drawing, edits)):
            raise InputError(_IN_DRAWING)
        with _fitting():
            edits = [*edits, *self.now.holding_loads(edits)]
            self.become(texts.edited(self.now.text, self.now.design, edits))

    def choose_material(self, name: str) -> None:
        """Use a library material, or else the one that the file had."""
        own = name if name in library() else tomllib.loads(self.start.text)["material"]
        self.become(texts.with_material(self.now.text, own))

    def step(self, back: bool) -> None:
        """Undo or redo."""
        source, target = (self.past, self.future) if back else (self.future, self.past)
        if source:
            old = self.now
            self.now = self._version(source[-1])
            source.pop()
            target.append(old.text)

    def reread(self) -> None:
        """Take up the drawing and the material file as they are now, and any new text on disk."""
        with located(self.path):
            data = read_bytes(self.path, limits.TOML_BYTES)
        text = self.now.text if data == self._on_disk else decode(data)
        with located(self.path):
            new = self._version(text)
        if text != self.now.text:
            self.past = [*self.past, self.now.text]
            self.future = []
        if data != self._on_disk:
            self._on_disk = data
            self._saved = text
        self.now = new
        self.start = self.renewed(self.start)

    def renewed(self, version: Version) -> Version:
        """Read again the files that a version names. Keep the old version if that fails."""
        try:
            return self._version(version.text)
        except InputError:
            return version

    def save(self) -> None:
        """Replace the file, whole or not at all, unless something else has changed it."""
        ending = "\r\n" if b"\r\n" in self._on_disk else "\n"
        data = self.now.text.replace("\n", ending).encode()
        target = self.path.resolve()
        advice = "Your changes are still here: export the geometry file to keep them."
        if self.changed_on_disk:
            raise InputError(f"{self.path} has changed on disk, so it was not replaced. {advice}")
        if not os.access(target, os.W_OK):
            raise InputError(f"{self.path} is read-only. {advice}")
        temporary = None
        try:
            handle, temporary = tempfile.mkstemp(dir=target.parent, prefix=".planefatigue-")
            with os.fdopen(handle, "wb") as file:
                file.write(data)
                file.flush()
                os.fsync(handle)
            shutil.copymode(target, temporary)
            os.replace(temporary, target)
        except OSError as error:
            if temporary:
                Path(temporary).unlink(missing_ok=True)
            raise InputError(
                f"{self.path} cannot be written ({error.strerror}). {advice}"
            ) from None
        self._on_disk = data
        self._saved = self.now.text

    def changes(self) -> str:
        """Return the unsaved changes as a unified diff."""
        old = self._saved.splitlines()
        new = self.now.text.splitlines()
        return "\n".join(difflib.unified_diff(old, new, str(self.path), "edited", lineterm=""))
