"""A geometry file that is being edited: its versions, and the file on disk."""

import copy
import difflib
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from planefatigue.app.disk import TextFile
from planefatigue.app.editing import text as texts
from planefatigue.app.editing.edits import Edit, apply, by_index
from planefatigue.base.errors import InputError, located
from planefatigue.materials import library
from planefatigue.model.geometry.design import WEB_QUANTITIES, Design, Geometry
from planefatigue.model.geometry.scaling import Record
from planefatigue.model.material import Material, given
from planefatigue.readers.geometry import as_design
from planefatigue.readers.text import decode
from planefatigue.report.records.result import material_record

_BLANK = """thickness = 2
material = "AA7050-T7"
outline = [[0, 0], [300, 0], [300, 200], [0, 200]]

[[hole]]
name = "H1"
shape = "circle"
center = [150, 100]
diameter = 40
"""
_IN_DRAWING = "the shapes come from a drawing. Choose “Copy the shapes into the file” to edit them."


def from_drawing(key: str) -> bool:
    """Return whether a drawing, if there is one, supplies this key of the web."""
    return key.startswith("outline")


def _apart_from_drawing(edit: Edit) -> bool:
    """Return whether an edit changes only what a drawing does not supply."""
    key = str(edit.path[0]) if edit.path else ""
    if key in WEB_QUANTITIES:
        return not from_drawing(key)
    return key not in ("hole", "cutout", "pad")


@contextmanager
def _fitting() -> Iterator[None]:
    """Turn the error from an edit with a wrong path or value into an ordinary message."""
    try:
        yield
    except InputError:
        raise
    except (LookupError, TypeError, ValueError, AttributeError):
        raise InputError("this change does not fit the geometry. Reload the page.") from None


@dataclass(frozen=True, eq=False)
class Version:
    """One text of the file, and what it describes. Its panel can always be made."""

    text: str
    design: Design
    panel: Geometry
    drawing: str | None  # the DXF file that its shapes come from

    @classmethod
    def read(cls, path: Path, data: bytes) -> "Version":
        """Read `data` as if it were the content of the file at `path`."""
        design = as_design(path, data=data)
        text = decode(data)
        with located(path):
            given(design.material)
            panel = design.panel()
        return cls(text, design, panel, tomllib.loads(text).get("dxf"))

    @property
    def material(self) -> Material:
        """The material that the file names."""
        return given(self.design.material)

    def moved(self, edits: list[Edit]) -> Geometry:
        """Build the panel after edits of values. It is quick, since no text is parsed."""
        if not edits:
            return self.panel
        if self.drawing:
            raise InputError(_IN_DRAWING)
        with _fitting():
            edits = by_index(self.design, edits)
            return self._design_after([*edits, *self.holding_loads(edits)]).panel()

    def _design_after(self, edits: list[Edit]) -> Design:
        design = self.design
        content: Record = copy.deepcopy(
            design.web | design.parts | {"parameters": design.parameters}
        )
        for edit in edits:
            edit.check()
            apply(content, edit)
        parts = {table: content.pop(table) for table in design.parts}
        parameters = content.pop("parameters")
        return replace(design, web=content, parts=parts, parameters=parameters)

    def holding_loads(self, edits: list[Edit]) -> list[Edit]:
        """Return the further edits that keep the global model's sizes, and so keep the loads."""
        if not self.design.parts.get("stiffener"):
            return []
        if any(e.op in ("add", "delete") or str(e.path[-1]).startswith("global_") for e in edits):
            return []
        thickness, areas = self.design.held_sizes(self._design_after(edits), {})
        held: dict[tuple[str | int, ...], float | None] = {("global_thickness",): thickness}
        held |= {("stiffener", i, "global_area"): area for i, area in areas.items()}
        return [Edit(op="set", path=path, value=value) for path, value in held.items() if value]

    def standalone(self) -> str:
        """Return the text with its drawing and its material file written into it.

        A frame's model is named by its whole path.
        """
        text = texts.detached(self.text, self.design) if self.drawing else self.text
        for key, path in self.design.model_files.items():
            text = texts.with_values(text, [Edit(op="set", path=("nastran", key), value=path)])
        name = tomllib.loads(text)["material"]
        if isinstance(name, str) and name.strip().lower() not in map(str.lower, library()):
            return texts.with_material(text, material_record(self.material))
        return text


class Document:
    """An open geometry file: as it was opened, as it is on disk, and as it is now.

    A file that does not exist yet starts as a blank bay.
    """

    def __init__(self, path: Path) -> None:
        self.file = TextFile(path)
        if self.file.data is None and path.suffix.lower() != ".toml":
            raise InputError(f"{path}: there is no such file. A new geometry's name ends in .toml.")
        data = _BLANK.encode() if self.file.data is None else self.file.data
        self.start = self.now = Version.read(path, data)

    @property
    def path(self) -> Path:
        """Where the file is."""
        return self.file.path

    @property
    def dirty(self) -> bool:
        """Whether there are changes that are not in the file."""
        return self.now.text != self.file.text

    def version(self, text: str) -> Version:
        """Read a text as if it were the file's."""
        try:
            return Version.read(self.path, text.encode())
        except InputError as error:
            raise InputError(str(error).removeprefix(f"{self.path}: ")) from None

    def become(self, text: str) -> None:
        """Take a new text, unless its panel cannot be made."""
        if text != self.now.text:
            self.now = self.version(text)

    def edit(self, edits: list[Edit]) -> None:
        """Make the edits as one step."""
        if self.now.drawing and not all(map(_apart_from_drawing, edits)):
            raise InputError(_IN_DRAWING)
        with _fitting():
            edits = by_index(self.now.design, edits)
            edits += self.now.holding_loads(edits)
            self.become(texts.edited(self.now.text, self.now.design, edits))

    def choose_material(self, name: str) -> None:
        """Use a library material, or else the one that the file had."""
        material = name if name in library() else tomllib.loads(self.start.text)["material"]
        self.become(texts.with_material(self.now.text, material))

    def reread(self) -> None:
        """Take up the drawing and the material file as they are now, and any new text on disk."""
        file = TextFile(self.path)
        text = self.now.text if file.text in (None, self.file.text) else str(file.text)
        with located(self.path):
            self.now = self.version(text)
        self.file = file
        self.start = self.renewed(self.start)

    def renewed(self, version: Version) -> Version:
        """Read again the files that a version names. Keep the old version if that fails."""
        try:
            return self.version(version.text)
        except InputError:
            return version

    def save(self, path: Path | None = None) -> None:
        """Replace the file, unless something else has changed it. Or write one at a new `path`."""
        file = TextFile(path) if path else self.file
        elsewhere = file.path.parent.resolve() != self.path.parent.resolve()
        text = self.now.standalone() if elsewhere else self.now.text
        if text != file.text:
            file.write(text)
        self.file = file
        if path:
            self.now = self.version(text)

    def changes(self) -> str:
        """Return the unsaved changes as a unified diff."""
        old = (self.file.text or "").splitlines()
        new = self.now.text.splitlines()
        return "\n".join(difflib.unified_diff(old, new, str(self.path), "edited", lineterm=""))
