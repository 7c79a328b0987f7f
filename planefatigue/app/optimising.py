"""An optimisation that runs while the user watches, or works on."""

import json
import tempfile
import threading
import traceback
from contextlib import suppress
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel

from planefatigue.api.studies import optimize
from planefatigue.app import answers
from planefatigue.app.editing.adoption import adopted
from planefatigue.app.lanes import Superseded
from planefatigue.app.messages import for_page
from planefatigue.app.snapshot import Snapshot
from planefatigue.base import progress
from planefatigue.base.errors import ComputationError, InputError
from planefatigue.base.summary import life_text
from planefatigue.model.geometry.design import Design
from planefatigue.report import wording
from planefatigue.studies.optimisation.optimize import Optimum
from planefatigue.studies.running.runner import JOURNAL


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
    rows = []
    for name in dict.fromkeys(design.variables):
        with suppress(InputError):  # an unused parameter, or a key that has no value
            value = design.value(design.variable(name))
            rows.append({"name": name, "value": value, "unit": design.unit_of(name)})
    return rows


class Optimisation:
    """A search on its own thread. It starts from a snapshot, so later edits do not affect it.

    Until it has a result, the page shows the result of the `earlier` search.
    """

    def __init__(self, snapshot: Snapshot, wanted: Wanted, earlier: "Optimisation | None") -> None:
        self._earlier = earlier and earlier.latest
        self._stops = 0
        self.snapshot = snapshot
        self._wanted = wanted
        self._loads = snapshot.loads
        self._cancelled = threading.Event()
        self._progress = "Analysing the design as it is", 0.0, 0.0
        self._tried: list[dict[str, Any]] = []
        self._optimum: Optimum | None = None
        self._failure = ""
        self.adopted: str | None = None  # the text that `winner` gave
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    @property
    def running(self) -> bool:
        """Whether the search is still under way."""
        return self._thread.is_alive()

    @property
    def latest(self) -> "Optimisation":
        """This search or, if it has no result, the last one that has."""
        return self._earlier if self._earlier and not self._optimum else self

    def stop(self) -> None:
        """End the search, and confirm its best design so far. A second call cancels that too."""
        self._stops += 1
        if self._stops > 1 or not self._tried:
            self.cancel()

    def cancel(self, wait: float = 0.0) -> None:
        """Give up at the next step, and wait up to `wait` seconds for that."""
        self._cancelled.set()
        self._thread.join(wait)

    def _run(self) -> None:
        with tempfile.TemporaryDirectory(prefix="planefatigue-") as name:
            folder = Path(name)

            def listener(stage: str, done: float, total: float) -> None:
                if self._cancelled.is_set():
                    raise Superseded
                if self._stops and stage == "Search":
                    raise progress.Enough
                self._progress = stage, done, total
                self._read_journal(folder / JOURNAL)

            design: Any = self.snapshot.version.design  # `optimize` passes it to `as_design`
            try:
                with progress.listening(listener):
                    self._optimum = optimize(
                        design,
                        self._loads,
                        methods=self.snapshot.method,
                        folder=folder,
                        **self._wanted.model_dump(),
                    )
            except (Superseded, progress.Enough):
                pass
            except (InputError, ComputationError, OSError) as error:
                self._failure = for_page(str(error), design.factor)
            except Exception as error:  # the page must not take a crash for a cancellation
                traceback.print_exc()
                self._failure = f"the search failed unexpectedly ({type(error).__name__})."

    def _read_journal(self, path: Path) -> None:
        """Add the variants that were analysed since the last call to the page's list."""
        lines = path.read_text(encoding="utf-8").splitlines() if path.exists() else []
        for line in list(filter(None, lines))[len(self._tried) :]:
            outcome = json.loads(line)[1]
            passes = outcome.get("life_passes")
            hours = outcome.get("life_hours")
            with self.snapshot.showing():
                mass = wording.mass(outcome.get("mass"), outcome.get("volume"))
            self._tried.append(
                {
                    "life": "failed" if passes is None else life_text(passes, hours),
                    "hole": outcome.get("critical_hole") or "-",
                    "mass": "-" if passes is None else mass,
                }
            )

    def winner(self) -> str:
        """Return the geometry file's text with the best design written into it."""
        optimum = self._optimum
        version = self.snapshot.version
        if optimum is None or optimum.after is optimum.before:
            raise InputError("there is no better design to adopt. Run an optimisation first.")
        text = version.standalone() if version.drawing else version.text
        self.adopted = adopted(text, optimum)
        return self.adopted

    def status(self) -> dict[str, Any]:
        """Report the search's progress and, once it has ended, its result."""
        running = self.running
        stage, done, total = self._progress
        status = {
            "running": running,
            "stage": "Checking the best design so far" if self._stops else stage,
            "share": done / total if total else None,
            "count": len(self._tried),
            "latest": self._tried[-6:],
            "failure": self._failure,
            "wanted": self._wanted.model_dump(),
            "stopped": bool(self._stops),
            "earlier": self.latest is not self,
        }
        return status | {"found": None if running else self.latest.outcome()}

    def outcome(self) -> dict[str, Any] | None:
        """Describe the result, if there is one."""
        if not (optimum := self._optimum):
            return None
        factor = self.snapshot.version.design.factor
        with self.snapshot.showing():
            return {
                "words": wording.gain(optimum),
                "adoptable": optimum.after is not optimum.before,
                "before": answers.checked_answer(optimum.before, None, factor),
                "after": answers.checked_answer(optimum.after, None, factor),
                "values": [
                    [n, f"{optimum.start[n]:.6g}", f"{v:.6g}"] for n, v in optimum.values.items()
                ],
                "active": list(optimum.active),
                "warnings": [for_page(text, factor) for text in optimum.warnings],
            }
