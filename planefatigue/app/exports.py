"""The files that the page downloads, and the command that repeats a result."""

import base64
import shlex
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from planefatigue.api.panel import analyze
from planefatigue.app import disk
from planefatigue.app.editing.document import Version
from planefatigue.app.loading import FORMAT, SERVICE
from planefatigue.app.session import Session
from planefatigue.app.snapshot import Snapshot
from planefatigue.base.errors import InputError
from planefatigue.base.invocation import COMMAND
from planefatigue.model.provenance import Provenance
from planefatigue.report.pages.note import note_page
from planefatigue.report.records.dxf import panel_dxf

_FLAGS = (*FORMAT, *SERVICE, "limit", "method")  # the keys of a load file that `run` has flags for


@dataclass(frozen=True)
class Export:
    """A snapshot, and whether the geometry file and the load file on disk hold it."""

    snapshot: Snapshot
    path: Path
    on_disk: bool
    loads_on_disk: bool

    @classmethod
    def of(cls, session: Session) -> "Export":
        """Capture the session's present state for export."""
        document = session.document
        source = session.snapshot.source
        inputs = document.now.design.provenance.files[1:]
        current = not (document.dirty or document.file.changed or disk.changed(inputs))
        saved = bool(source and source.has_file and disk.TextFile(source.path).text == source.text)
        return cls(session.snapshot, document.path, current, saved)

    @property
    def _stem(self) -> str:
        return self.path.stem + ("" if self.on_disk else "_edited")

    @property
    def _geometry(self) -> Path:
        return self.path if self.on_disk else Path(f"{self._stem}.toml")

    @property
    def _load_file(self) -> str:
        return f"{self.path.stem}_edited_loads.toml"

    def _load_words(self) -> list[str]:
        """Name the loads: by their file, by their table with flags, or by the exported file."""
        source = self.snapshot.given_source
        if self.loads_on_disk:
            return [str(source.path)]
        if source.has_file:
            return [self._load_file]
        content = source.content
        flags = [f"--{key.replace('_', '-')}={content[key]}" for key in _FLAGS if key in content]
        flags += [f"--map={load}={column}" for load, column in content.get("columns", {}).items()]
        named = self.snapshot.method
        return [source.path.name if source.path.name in source.uploads else str(source.path)] + [
            flag for flag in flags if not (named and flag.startswith("--method="))
        ]

    def command(self) -> dict[str, Any]:
        """Return the command line, and the steps to take before it gives the same result."""
        snapshot = self.snapshot
        source = snapshot.given_source
        loads, *flags = self._load_words()
        files = [f"./{n}" if n.startswith("-") else n for n in (str(self._geometry), loads)]
        words = ["planefatigue", "run", *files, *flags]
        if snapshot.method:
            words += ["--method", snapshot.method]
        if snapshot.version.design.factor != 1:
            words.append("--us-units")
        notes = [f"Run it in {Path.cwd()}."]
        if not self.on_disk:
            notes.append(f"First export the geometry file, and put {self._geometry} there.")
        if loads == self._load_file:
            notes.append(f"First export the load file, and put {loads} there.")
        notes += [f"First export the table {name}, and put it there." for name in source.uploads]
        notes += [
            f"{name} has changed since it was read, so the result may differ."
            for name in disk.changed(source.files_on_disk)
        ]
        join = subprocess.list2cmdline if sys.platform == "win32" else shlex.join
        return {"command": join(words), "notes": notes}

    def file(self, kind: str, name: str = "") -> dict[str, str]:
        """Return the name and the content of one kind of file. A "table" is chosen by `name`."""
        version = self.snapshot.version
        match kind:
            case "geometry":
                return {"name": f"{self._stem}.toml", "text": version.standalone()}
            case "dxf":
                return {"name": f"{self._stem}.dxf", "text": panel_dxf(version.panel)}
            case "loads":
                text = self.snapshot.loads_with_method().text_in(None)
                return {"name": self._load_file, "text": text}
            case "table":
                if (data := self.snapshot.given_source.uploads.get(name)) is None:
                    raise InputError(f"the table '{name}' is no longer in use.")
                return {"name": name, "base64": base64.b64encode(data).decode()}
        return {"name": f"{self._stem}_report.html", "text": self._report()}

    def _report(self) -> str:
        version = self.snapshot.version
        data = self.path.read_bytes() if self.on_disk else version.standalone().encode()
        panel = Version.read(self._geometry, data).panel  # so the report names its true source
        if version.drawing:  # the export has the drawing's shapes, but not what was odd about them
            odd = Provenance(remarks=version.panel.provenance.remarks)
            panel = panel.replace(provenance=panel.provenance.joined(odd))
        COMMAND.set(self.command()["command"])
        with self.snapshot.showing():
            return note_page(analyze(panel, self.snapshot.loads, methods=self.snapshot.method))
