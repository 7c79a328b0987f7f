"""One geometry with its loads, as the user has left them. A reload finds it all here."""

import itertools
import time
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from planefatigue.analysis.method_choice import available
from planefatigue.app import disk, drawing, inspector
from planefatigue.app.disk import TextFile
from planefatigue.app.drafts import Draft, Drafts
from planefatigue.app.editing.document import Document, Version
from planefatigue.app.files import free_path
from planefatigue.app.loading import SERVICE, LoadSource, given
from planefatigue.app.messages import LOAD_LABELS
from planefatigue.app.optimising import Optimisation
from planefatigue.app.previews import Previews
from planefatigue.app.snapshot import Snapshot
from planefatigue.base.errors import InputError
from planefatigue.materials import library

_MOST_PINS = 12
_UNDO_STEPS = 500
_revisions = itertools.count(time.time_ns() // 1000)  # so that no two runs share a number


class NeedsConfirmation(InputError):
    """A change would lose work, and is made only if the user confirms it."""


class Step(NamedTuple):
    """The state that Undo restores. `reading` counts earlier changes by other programs."""

    text: str
    source: LoadSource | None
    method: str | None
    reading: int


class Session:
    """One open geometry, with its loads, its pinned designs and its undo history.

    `revision` identifies the present `snapshot`, and is unique across all sessions and runs.
    `serial` changes whenever anything that the page shows changes.
    """

    def __init__(self, geometry: Path, loads: Path | None, example: str | None = None) -> None:
        self.document = Document(geometry)
        self.example = example
        self.pins: dict[str, Version] = {}
        self.optimisation: Optimisation | None = None
        self.snapshot = Snapshot(self.document.now, None)
        self.previews = Previews()
        self.drafts = Drafts(geometry)
        self._past: list[Step] = []
        self._future: list[Step] = []
        self._readings = self._reading = 0
        self._load_files: dict[Path, TextFile] = {}
        self._left_behind: set[Path] = set()  # load files of the designs before a Save as
        if loads:
            self.snapshot = Snapshot(self.document.now, self._opened(loads))
        self._step = self._present()
        self.revision = self.serial = next(_revisions)

    def _present(self) -> Step:
        snapshot = self.snapshot
        return Step(snapshot.version.text, snapshot.source, snapshot.method, self._reading)

    def _opened(self, path: Path) -> LoadSource:
        source = LoadSource.opened(path, self.document.now.design)
        if source.has_file:
            self._load_files[path] = TextFile(path)
        return source

    def update(self, **choices: Any) -> None:
        """Take up the document's present version, and any new source, method, case or bay."""
        new = replace(self.snapshot, version=self.document.now, **choices).settled()
        if new != self.snapshot:
            self.snapshot = new
            self.revision = next(_revisions)
        if (step := self._present())[:3] != self._step[:3]:
            self._past = [*self._past[-_UNDO_STEPS:], self._step]
            self._future = []
        self._step = step
        self.serial = next(_revisions)
        self.drafts.keep(self._draft() if self.dirty or self.pins else None)

    def step(self, back: bool) -> None:
        """Undo or redo."""
        source, target = (self._past, self._future) if back else (self._future, self._past)
        if source:
            self.document.become(source[-1].text)
            target.append(self._step)
            self._step = source.pop()
            self._reading = self._step.reading
            self.update(source=self._step.source, method=self._step.method)

    def use_loads(self, source: LoadSource) -> None:
        """Take new loads, unless they cannot load the design."""
        replace(self.snapshot, source=source).settled().structure()
        self.update(source=source)

    def open_loads(self, path: Path) -> None:
        """Take the loads of a load file or a table."""
        self.use_loads(self._opened(path))
        self.update(method=None)

    def edit_loads(self, values: dict[str, Any]) -> None:
        """Set or remove some keys of the loads."""
        source = self.snapshot.given_source.with_values(values, self.document.now.design)
        _ = source.loads.required
        self.update(source=source)

    def choose_method(self, name: str) -> None:
        """Name the method. With no name, the loads name none either."""
        source = self.snapshot.source
        if source and not name:
            source = source.with_values({"method": None}, self.document.now.design)
        self.update(source=source, method=name)

    def pin(self, name: str) -> None:
        """Keep the present design, to compare others with it."""
        if len(self.pins) == _MOST_PINS:
            raise InputError(f"{_MOST_PINS} designs are pinned already. Remove one in Compare.")
        if name.strip() in self.pins:
            raise InputError(f"a design is pinned as '{name.strip()}' already. Give another name.")
        last = max(
            (int(x[7:]) for x in self.pins if x[:7] == "Design " and x[7:].isdecimal()), default=0
        )
        self.pins[name.strip() or f"Design {last + 1}"] = self.document.now

    def pin_name(self, name: str, index: int) -> str:
        """Give the name of a pin that is asked for by name or, with none, by its index."""
        names = list(self.pins)
        if not name and 0 <= index < len(names):
            return names[index]
        if name not in names:
            raise InputError("this design is no longer pinned.")
        return name

    @property
    def loads_edited(self) -> bool:
        """Whether the loads or the method have changes that are in no file."""
        source = self.snapshot.source
        if not source:
            return False
        if source.has_file:
            edited = source.text != self._load_files[source.path].text
        else:
            edited = source.content != {"history": source.path.name}
        other_method = self.snapshot.method not in (None, source.loads.method)
        return edited or other_method or bool(source.uploads)

    @property
    def dirty(self) -> bool:
        """Whether anything is unsaved."""
        return self.document.dirty or self.loads_edited

    def save(self, confirmed: bool = False, path: Path | None = None) -> None:
        """Write the geometry file, or a new one at `path`, and the loads if they have changed."""
        if self.example and not path:
            raise InputError("an example is never replaced. Choose Save as.")
        if path and path.exists() and not confirmed:
            raise NeedsConfirmation(f"{path} exists already. Saving replaces it.")
        if self._reading != self._readings and not (path or confirmed):
            raise NeedsConfirmation(
                "This design is from before the files were changed by another program. Saving "
                "replaces those changes."
            )
        file = self._file_for_loads(path) if self.loads_edited else None
        if file:
            file.check_writable()
        self.document.save(path)
        if path:
            self.drafts.keep(None)
            self.drafts = Drafts(path)
            self.example = None
            self._left_behind |= set(self._load_files)
        if file:
            self._save_loads(file)
        self._reading = self._readings
        snapshot = self.snapshot
        self._step = Step(self.document.now.text, snapshot.source, snapshot.method, self._reading)

    def _file_for_loads(self, new_geometry: Path | None) -> TextFile:
        """Choose the load file that is in use or, for a new design or a table, a new one."""
        source = self.snapshot.given_source
        if source.has_file and not new_geometry and source.path not in self._left_behind:
            return self._load_files[source.path]
        geometry = new_geometry or self.document.path
        return TextFile(free_path(geometry.with_name(f"{geometry.stem}_loads.toml")))

    def _save_loads(self, file: TextFile) -> None:
        source = self.snapshot.loads_with_method()
        for name, data in source.uploads.items():
            disk.write_whole(file.path.with_name(name), data)
        file.write(source.text_in(file.path.parent))
        self.snapshot = replace(self.snapshot, source=self._opened(file.path), method=None)
        self.revision = next(_revisions)

    def changed_files(self) -> list[str]:
        """List the input files that another program has changed since they were read."""
        document = self.document
        source = self.snapshot.source
        edited = [document.file]
        files = [f for v in (document.start, document.now) for f in v.design.provenance.files[1:]]
        if source:
            edited += [self._load_files[source.path]] if source.has_file else []
            files += source.files_on_disk
        return [str(file.path) for file in edited if file.changed] + disk.changed(files)

    def reread(self) -> None:
        """Read all files again. Unsaved changes stay, unless their own file has changed."""
        source = self.snapshot.source
        outside = self.document.file.changed
        if source and source.has_file and self._load_files[source.path].changed:
            outside = True
            source = self._opened(source.path)
        elif source:
            design = self.document.now.design
            source = LoadSource.read(source.text, source.path, source.uploads, design)
        self.document.reread()
        self.pins = {name: self.document.renewed(version) for name, version in self.pins.items()}
        if outside:
            self._reading = self._readings = self._readings + 1
        self.update(source=source)

    def _draft(self) -> Draft:
        source = self.snapshot.source
        return Draft(
            geometry=self.document.now.text,
            base=self.document.file.text,
            loads=source.text if source and self.loads_edited else None,
            loads_path=source.path.absolute() if source else Path(),
            uploads=source.uploads if source else {},
            method=self.snapshot.method,
            pins={name: version.text for name, version in self.pins.items()},
        )

    def recover(self) -> None:
        """Take up the unsaved work of an earlier run, as one step that can be undone."""
        if not (draft := self.drafts.offered):
            return
        document = self.document
        pins = {name: document.version(text) for name, text in draft.pins.items()}
        source = self.snapshot.source
        if draft.loads is not None:
            design = document.version(draft.geometry).design
            source = LoadSource.read(draft.loads, draft.loads_path, draft.uploads, design)
            if source.has_file:
                self._load_files[source.path] = TextFile(source.path)
        if draft.geometry != draft.base:
            document.become(draft.geometry)
            self._readings += draft.base != document.file.text
        self.pins = pins | self.pins
        self.update(source=source, method=draft.method)
        self.drafts.withdraw_offer()

    def state(self) -> dict[str, Any]:
        """Collect all that the page shows before any analysis."""
        document = self.document
        snapshot = self.snapshot
        version = snapshot.version
        source = snapshot.source
        design = version.design
        first_material = document.start.material.name
        return {
            "revision": self.revision,
            "serial": self.serial,
            "name": version.panel.name,
            "file": document.path.name,
            "path": str(document.path),
            "exists": document.file.data is not None,
            "example": self.example,
            "dirty": self.dirty,
            "undo": bool(self._past),
            "redo": bool(self._future),
            "unit": "mm" if design.factor == 1 else "in",
            "drawing": version.drawing,
            "shapes": drawing.shapes(version.panel, design.factor),
            "values": inspector.values(version),
            "materials": list(dict.fromkeys([*library(), first_material, version.material.name])),
            "material": version.material.name,
            "methods": available(version.material),
            "method": snapshot.method or (source and source.loads.method),
            "loads": source and (given(source.path.name) if source.uploads else source.path.name),
            "loads_key": source and id(source),
            "factors": source and [source.loads.allowed_damage, source.loads.scatter_factor],
            "service": source and _service(source),
            "cases": [case.name for case in source.loads.cases] if source else [],
            "case": snapshot.case,
            "bay": snapshot.bay,
            "pins": list(self.pins),
            "offered": self.drafts.offered is not None,
            "draft_failure": self.drafts.failure,
        }


def _service(source: LoadSource) -> dict[str, Any]:
    """Give the value in use and the label of each key that the Loads view edits."""
    return {
        "labels": LOAD_LABELS,
        "values": {
            key: getattr(source.loads, key) for key in SERVICE if source.loads.is_given(key)
        },
        "limit": source.content.get("limit"),
        "uploads": list(source.uploads),
    }
