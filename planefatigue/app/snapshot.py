"""What one answer is about: a version of the geometry, its loads, and the choices."""

from contextlib import AbstractContextManager
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, cast

from planefatigue.analysis.life.view import counted_lives
from planefatigue.analysis.problem import Problem
from planefatigue.analysis.result import Result
from planefatigue.analysis.run import run
from planefatigue.analysis.work import Analysis
from planefatigue.api.arguments import as_settings
from planefatigue.api.panel import analyze
from planefatigue.app import answers, drawing
from planefatigue.app.editing.document import Version
from planefatigue.app.loading import LoadSource
from planefatigue.base.errors import ComputationError, InputError
from planefatigue.model.geometry.panel import Panel
from planefatigue.model.loads.sequence import Loads
from planefatigue.report import units


@lru_cache(maxsize=4)  # enough to change the case or the view, and to undo a step
def _analysed(panel: Panel, notes: object, source: LoadSource, method: str | None) -> Result:
    """`notes` is in the key because equal panels may have been read with different warnings."""
    return cast(Result, analyze(panel, source.loads, methods=method))


@dataclass(frozen=True)
class Snapshot:
    """The inputs of one answer. They never change, so the user can edit while an analysis runs."""

    version: Version
    source: LoadSource | None
    method: str | None = None
    case: str | None = None

    @property
    def loads(self) -> Loads:
        """The loads, which every analysis needs."""
        if self.source is None:
            raise InputError("there are no loads yet. Open a table in the Loads view.")
        return self.source.loads

    def showing(self) -> AbstractContextManager[None]:
        """Show results in inches and ksi within the block, if the geometry is in inches."""
        return units.showing(self.version.design.factor != 1)

    def problem(self, panel: Panel | None = None) -> Problem:
        """Bind the design, or a changed panel, as `planefatigue run` would."""
        settings = as_settings(self.method, None, "normal", buckling=True)
        return Problem.of(panel or self.version.panel, self.loads, self.version.material, settings)

    def result(self) -> Result:
        """Analyse the design as `planefatigue run` would."""
        panel = self.version.panel
        _ = self.loads
        return _analysed(panel, panel.provenance.warnings, self.source, self.method)

    def checked(self) -> dict[str, Any]:
        """Describe the checked result for the page."""
        result = self.result()
        life = answers.shown_life(counted_lives(result), self.case)
        with self.showing():
            heat = drawing.heat(life, self.version.design.factor)
            answer = answers.checked_answer(result, self.case)
        answer["notes"] += self.version.panel.provenance.notes  # such as a drawing's unit and size
        return answer | {"heat": heat}

    def margins(self, panel: Panel) -> dict[str, Any]:
        """Find the margins of a changed panel, without the mesh check."""
        return answers.margin_answer(run(Analysis(self.problem(panel)), check_mesh=False))


@lru_cache(maxsize=64)
def summary(snapshot: Snapshot) -> dict[str, Any]:
    """Give the checked result of a design in a comparison, or the reason why it has none."""
    try:
        return snapshot.checked() | {"heat": None}
    except (InputError, ComputationError) as error:
        return {"error": str(error)}
