"""The files that the page downloads, and the command that repeats a result."""

import shlex
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any, cast

from planefatigue.analysis.result import Result
from planefatigue.api.panel import analyze
from planefatigue.app import disk
from planefatigue.app.editing.document import Version
from planefatigue.app.session import Session
from planefatigue.app.snapshot import Snapshot
from planefatigue.base.invocation import COMMAND
from planefatigue.model.provenance import Provenance
from planefatigue.report.pages.panel import panel_page
from planefatigue.report.records.dxf import panel_dxf


@dataclass(frozen=True)
class Export:
    """A snapshot, and the geometry file that holds it: the one on disk, or else the export."""

    snapshot: Snapshot
    path: Path
    on_disk: bool

    @classmethod
    def of(cls, session: Session) -> "Export":
        """Capture the session's present state for export."""
        document = session.document
        inputs = document.now.design.provenance.files[1:]
        current = not (document.dirty or document.changed_on_disk or disk.changed(inputs))
        return cls(session.snapshot, document.path, current)

    @property
    def _stem(self) -> str:
        return self.path.stem + ("" if self.on_disk else "_edited")

    @property
    def _geometry(self) -> Path:
        return self.path if self.on_disk else Path(f"{self._stem}.toml")

    def command(self) -> dict[str, Any]:
        """Return the command line, and the steps to take before it gives the same result."""
        snapshot = self.snapshot
        source = self.snapshot.source
        loads = self.snapshot.loads
        assert source
        files = [f"./{n}" if n.startswith("-") else n for n in (str(self._geometry), source.name)]
        words = ["planefatigue", "run", *files, *source.flags]
        if snapshot.method:
            words += ["--method", snapshot.method]
        if snapshot.version.design.factor != 1:
            words.append("--us-units")
        notes = [f"Run it in {Path.cwd()}."]
        if not self.on_disk:
            notes.append(f"First export the geometry file, and put {self._geometry} there.")
        if source.uploaded:
            notes.append(f"Put {source.name} there too, or give its path.")
        else:
            notes += [
                f"{name} has changed since it was read, so the result may differ."
                for name in disk.changed(loads.provenance.files)
            ]
        join = subprocess.list2cmdline if sys.platform == "win32" else shlex.join
        return {"command": join(words), "notes": notes}

    def file(self, kind: str) -> dict[str, str]:
        """Return the name and the text of the "geometry" file, the "dxf" or the "report"."""
        version = self.snapshot.version
        if kind == "geometry":
            return {"name": f"{self._stem}.toml", "text": version.standalone()}
        if kind == "dxf":
            return {"name": f"{self._stem}.dxf", "text": panel_dxf(version.panel)}
        data = self.path.read_bytes() if self.on_disk else version.standalone().encode()
        panel = Version.read(self._geometry, data).panel  # so the report names its true source
        if version.drawing:  # the export has the drawing's shapes, but not what was odd about them
            odd = Provenance(warnings=version.panel.provenance.warnings)
            panel = panel.replace(provenance=panel.provenance.joined(odd))
        COMMAND.set(self.command()["command"])
        with self.snapshot.showing():
            result = analyze(panel, self.snapshot.loads, methods=self.snapshot.method)
            page = panel_page(cast(Result, result))
        return {"name": f"{self._stem}_report.html", "text": page}
