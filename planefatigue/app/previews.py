"""The quick answers under a drag: first the life, and then the margins from the same work."""

from typing import Any

from planefatigue.analysis.judge import assess
from planefatigue.analysis.work import Analysis
from planefatigue.app import answers, drawing
from planefatigue.app.editing.edits import Edit
from planefatigue.app.messages import for_page
from planefatigue.app.snapshot import Snapshot
from planefatigue.base.errors import ComputationError, InputError
from planefatigue.model.geometry.design import Geometry
from planefatigue.studies.trials.preview import Preview


class Previews:
    """Keeps the meshes of one design, and the analysis of its latest position."""

    def __init__(self) -> None:
        self._preview: tuple[Snapshot, Preview] | None = None
        self._latest: tuple[Geometry, Analysis] | None = None

    def _analysis(self, snapshot: Snapshot, geometry: Geometry) -> Analysis:
        if not self._preview or self._preview[0] != snapshot:
            self._preview = snapshot, Preview(snapshot.structure(), snapshot.bay)
            self._latest = None
        if not self._latest or self._latest[0] != geometry:
            self._latest = None  # so that two analyses are never held at once
            self._latest = geometry, self._preview[1].analysis(geometry)
        return self._latest[1]

    def life(self, snapshot: Snapshot, edits: list[Edit]) -> dict[str, Any]:
        """Give the shapes and the life after trial edits.

        The life of a treated panel is too slow for that, and so is that of a whole frame.
        """
        version = snapshot.version
        geometry = version.moved(edits)
        factor = version.design.factor
        answer = {"shapes": drawing.shapes(geometry, factor), "life": None, "heat": None}
        if geometry.treated or not snapshot.source or (geometry.panels[1:] and not snapshot.bay):
            return answer
        try:
            analysis = self._analysis(snapshot, geometry)
            lives = list(analysis.counted.values())
        except (InputError, ComputationError) as error:  # the position itself is possible
            return answer | {"failure": for_page(str(error), factor)}
        named_by = analysis.problem.method_named_by
        with snapshot.showing():
            life = answers.life_answer(lives, snapshot.case, geometry, version.material, named_by)
            heat = drawing.heat(answers.shown_life(lives, snapshot.case), factor)
        return answer | {"life": life, "heat": heat}

    def margins(self, snapshot: Snapshot, edits: list[Edit]) -> dict[str, Any]:
        """Give the margins after trial edits: a panel's, or those of the open bay of a frame."""
        analysis = self._analysis(snapshot, snapshot.version.moved(edits))
        problem = analysis.problem
        return answers.margin_answer(
            answers.Judged(problem.panel, problem.loads, assess(analysis).margins)
        )
