"""One geometry with its loads, as the user has left them. A reload finds it all here."""

import itertools
from dataclasses import replace
from pathlib import Path
from typing import Any

from planefatigue.analysis.method_choice import available
from planefatigue.app import answers, disk, drawing
from planefatigue.app.editing.document import Document, Version
from planefatigue.app.editing.edits import Edit
from planefatigue.app.loading import LoadSource
from planefatigue.app.optimising import Optimisation
from planefatigue.app.snapshot import Snapshot
from planefatigue.base.errors import ComputationError, InputError
from planefatigue.materials import library
from planefatigue.studies.preview import Preview

_MOST_PINS = 12
_revisions = itertools.count(1)


class Session:
    """`revision` names the present `snapshot`, and no other one of any session."""

    def __init__(self, geometry: Path, loads: Path | None, example: str | None = None) -> None:
        self.document = Document(geometry)
        self.example = example
        self.pins: list[tuple[str, Version]] = []
        self.optimisation: Optimisation | None = None
        self.snapshot = Snapshot(self.document.now, LoadSource.opened(loads) if loads else None)
        self.revision = next(_revisions)
        self._preview: Preview | None = None

    def update(self, **choices: Any) -> None:
        """Take up the document's present version, and any new source, method or case."""
        new = replace(self.snapshot, version=self.document.now, **choices)
        if new.method not in available(new.version.material):
            new = replace(new, method=None)
        if not new.source or new.case not in [case.name for case in new.loads.cases]:
            new = replace(new, case=None)
        if new != self.snapshot:
            self.snapshot = new
            self.revision = next(_revisions)
            self._preview = None

    def preview(self, edits: list[Edit]) -> dict[str, Any]:
        """Give the shapes and the life after trial edits. A treated panel's life is too slow."""
        snapshot = self.snapshot
        version = self.snapshot.version
        panel = version.moved(edits)
        factor = version.design.factor
        answer = {"shapes": drawing.shapes(panel, factor), "life": None, "heat": None}
        if panel.treated or not snapshot.source:
            return answer
        try:
            if not self._preview:
                self._preview = Preview(snapshot.problem())
            analysis = self._preview.analysis(panel)
            lives = list(analysis.lives.counted.values())
        except (InputError, ComputationError) as error:  # the position itself is possible
            return answer | {"failure": str(error)}
        named_by = analysis.problem.method_named_by
        with snapshot.showing():
            return answer | {
                "life": answers.life_answer(
                    lives, snapshot.case, panel, version.material, named_by
                ),
                "heat": drawing.heat(answers.shown_life(lives, snapshot.case), factor),
            }

    def pin(self, name: str) -> None:
        """Keep the present design, to compare others with it."""
        if len(self.pins) == _MOST_PINS:
            raise InputError(f"{_MOST_PINS} designs are pinned already. Remove one in Compare.")
        taken = {name for name, _ in self.pins}
        free = next(n for i in itertools.count(1) if (n := f"Design {i}") not in taken)
        self.pins = [*self.pins, (name.strip() or free, self.document.now)]

    def pinned(self, index: int) -> Version:
        """Give the design that was pinned at this index."""
        if not 0 <= index < len(self.pins):
            raise InputError("this design is no longer pinned. Reload the page.")
        return self.pins[index][1]

    def save(self) -> None:
        """Write the geometry file."""
        if self.example:
            raise InputError("an example is never replaced. Export its geometry file instead.")
        self.document.save()

    def changed_files(self) -> list[str]:
        """List the input files that another program has changed since they were read."""
        document = self.document
        source = self.snapshot.source
        files = [f for v in (document.start, document.now) for f in v.design.provenance.files[1:]]
        files += source.loads.provenance.files if source and not source.uploaded else ()
        return [str(document.path)] * document.changed_on_disk + disk.changed(files)

    def reread(self) -> None:
        """Read all files again. If one of them is refused, nothing changes."""
        source = self.snapshot.source
        if source and not source.uploaded:
            source = LoadSource.opened(Path(source.name))
        self.document.reread()
        self.pins = [(name, self.document.renewed(version)) for name, version in self.pins]
        self.update(source=source)

    def state(self) -> dict[str, Any]:
        """Collect all that the page shows before any analysis."""
        document = self.document
        snapshot = self.snapshot
        version = snapshot.version
        source = snapshot.source
        design = snapshot.version.design
        own = document.start.material.name
        return {
            "revision": self.revision,
            "name": version.panel.name,
            "file": document.path.name,
            "example": self.example,
            "dirty": document.dirty,
            "undo": bool(document.past),
            "redo": bool(document.future),
            "unit": "mm" if design.factor == 1 else "in",
            "drawing": version.drawing,
            "shapes": drawing.shapes(version.panel, design.factor),
            "values": drawing.values(version),
            "materials": list(dict.fromkeys([*library(), own, version.material.name])),
            "material": version.material.name,
            "methods": available(version.material),
            "method": snapshot.method,
            "loads": source and Path(source.name).name,
            "factors": source and [source.loads.allowed_damage, source.loads.scatter_factor],
            "cases": [case.name for case in source.loads.cases] if source else [],
            "case": snapshot.case,
            "pins": [name for name, _ in self.pins],
        }
