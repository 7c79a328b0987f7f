"""Unsaved work, kept on disk after every change so that the next start can offer it."""

import hashlib
import os
from contextlib import suppress
from pathlib import Path

from pydantic import BaseModel, ConfigDict, ValidationError

from planefatigue.app.disk import write_whole
from planefatigue.base.errors import InputError


class Draft(BaseModel):
    """A session's texts, its uploaded tables and its pins. `base` is the geometry as on disk."""

    model_config = ConfigDict(ser_json_bytes="base64", val_json_bytes="base64")

    geometry: str
    base: str | None
    loads: str | None = None
    loads_path: Path = Path()
    uploads: dict[str, bytes] = {}
    method: str | None = None
    pins: dict[str, str] = {}


class Drafts:
    """The draft of one geometry file. `offered` is one that an earlier run left."""

    def __init__(self, geometry: Path) -> None:
        home = os.environ.get("XDG_STATE_HOME") or os.environ.get("LOCALAPPDATA")
        folder = Path(home or Path.home() / ".local" / "state", "planefatigue")
        name = hashlib.sha256(os.fsencode(geometry.resolve())).hexdigest()[:24]
        self._path = folder / f"{name}.json"
        self._offered_path = folder / f"{name}.offered.json"
        self._kept: Draft | None = None
        self.offered: Draft | None = None
        self.failure = ""
        with suppress(OSError):
            self._path.replace(self._offered_path)
        with suppress(OSError, ValidationError):
            self.offered = Draft.model_validate_json(self._offered_path.read_bytes())

    def keep(self, draft: Draft | None) -> None:
        """Write the present draft, or remove the last if there is nothing to keep."""
        if draft == self._kept:
            return
        try:
            if draft:
                write_whole(self._path, draft.model_dump_json().encode(), mode=0o600)
            else:
                self._path.unlink(missing_ok=True)
        except (InputError, OSError):
            self.failure = (
                f"No copy of unsaved work can be kept in {self._path.parent}. Save often."
            )
        else:
            self._kept = draft
            self.failure = ""

    def withdraw_offer(self) -> None:
        """Forget the draft of the earlier run."""
        self.offered = None
        with suppress(OSError):
            self._offered_path.unlink()
