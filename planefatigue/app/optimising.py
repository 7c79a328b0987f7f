"""An optimisation that runs while the user watches, or works on."""

import json
import tempfile
import threading
import traceback
from contextlib import suppress
from pathlib import Path
from typing import Any, Literal, cast

from pydantic import BaseModel

from planefatigue.analysis.result import Result
from planefatigue.api.studies import optimize
from planefatigue.app import answers
from planefatigue.app.editing.adoption import adopted
from planefatigue.app.lanes import Superseded
from planefatigue.app.snapshot import Snapshot
from planefatigue.base import progress
from planefatigue.base.errors import ComputationError, InputError
from planefatigue.base.summary import life_text
from planefatigue.model.geometry.design import Design
from planefatigue.report import wording
from planefatigue.studies.optimize import Optimum
from planefatigue.studies.runner import JOURNAL


class Wanted(BaseModel):
    """The arguments of `optimize` that the page offers."""

    vary: dict[str, tuple[float, float]] = {}
    reshape: list[str] = []
    minimize: Literal["mass"] | None = None
    min_radius: float | None = None
    min_ligament: float = 1.0
    keep_clear: bool = False
    budget: int | None = None


def variables(design: Design) -> list[dict[str, Any]]:
    """List the design's variables, each with its present value and its unit."""
    found = []
    for name in dict.fromkeys(design.variables):
        with suppress(InputError):  # an unused parameter, or a key that has no value
            value = design.value(design.variable(name))
            found.append({"name": name, "value": value, "unit": design.unit_of(name)})
    return found


class Optimisation:
    """A search on its own thread. It starts from a snapshot, so later edits do not affect it."""

    def __init__(self, snapshot: Snapshot, wanted: Wanted) -> None:
        self.snapshot = snapshot
        self._wanted = wanted
        self._loads = snapshot.loads
        self._cancelled = threading.Event()
        self._progress = "Analysing the design as it is", 0.0, 0.0
        self._tried: list[dict[str, Any]] = []
        self._found: Optimum | None = None
        self._failure = ""
        self.adopted: str | None = None  # the text that `winner` gave
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    @property
    def running(self) -> bool:
        """Whether the search is still under way."""
        return self._thread.is_alive()

    def cancel(self, wait: float = 0.0) -> None:
        """Stop the search at its next step, and wait up to `wait` seconds for that."""
        self._cancelled.set()
        self._thread.join(wait)

    def _run(self) -> None:
        with tempfile.TemporaryDirectory(prefix="planefatigue-") as name:
            folder = Path(name)

            def listener(stage: str, done: float, total: float) -> None:
                if self._cancelled.is_set():
                    raise Superseded
                self._progress = stage, done, total
                self._read_journal(folder / JOURNAL)

            design: Any = self.snapshot.version.design  # `optimize` passes it to `as_design`
            try:
                with progress.listening(listener):
                    self._found = optimize(
                        design,
                        self._loads,
                        methods=self.snapshot.method,
                        folder=folder,
                        **self._wanted.model_dump(),
                    )
            except Superseded:
                pass
            except (InputError, ComputationError, OSError) as error:
                self._failure = str(error)
            except Exception as error:  # the page must not take a crash for a cancellation
                traceback.print_exc()
                self._failure = f"the search failed unexpectedly ({type(error).__name__})."

    def _read_journal(self, path: Path) -> None:
        """Add the variants that were analysed since the last call to the page's list."""
        lines = path.read_text(encoding="utf-8").splitlines() if path.exists() else []
        for line in list(filter(None, lines))[len(self._tried) :]:
            outcome = json.loads(line)[1]
            passes = outcome.get("governing_passes")
            hours = outcome.get("governing_hours")
            with self.snapshot.showing():
                mass = wording.mass(outcome.get("mass"), outcome.get("volume"))
            self._tried.append(
                {
                    "life": "failed" if passes is None else life_text(passes, hours),
                    "hole": outcome.get("governing_hole") or "-",
                    "mass": "-" if passes is None else mass,
                }
            )

    def winner(self) -> str:
        """Return the geometry file's text with the best design written into it."""
        found = self._found
        version = self.snapshot.version
        if found is None or found.after is found.before:
            raise InputError("there is no better design to adopt. Run an optimisation first.")
        text = version.standalone() if version.drawing else version.text
        self.adopted = adopted(text, found)
        return self.adopted

    def status(self) -> dict[str, Any]:
        """Report the search's progress and, once it has ended, its result."""
        running = self.running
        stage, done, total = self._progress
        status = {
            "running": running,
            "stage": "Stopping" if self._cancelled.is_set() else stage,
            "share": done / total if total else None,
            "count": len(self._tried),
            "latest": self._tried[-6:],
            "failure": self._failure,
            "found": None,
        }
        found = self._found
        if running or not found:
            return status
        with self.snapshot.showing():
            outcome = {
                "words": wording.gain(found),
                "adoptable": found.after is not found.before,
                "before": answers.checked_answer(cast(Result, found.before), None),
                "after": answers.checked_answer(cast(Result, found.after), None),
                "values": [
                    [n, f"{found.start[n]:.6g}", f"{v:.6g}"] for n, v in found.values.items()
                ],
                "active": list(found.active),
                "warnings": list(found.warnings),
            }
        return status | {"found": outcome}
