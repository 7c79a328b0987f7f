"""What one answer is about: a version of the geometry, its loads, and the choices."""

from collections.abc import Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

from planefatigue.analysis.judge import judge
from planefatigue.analysis.method_choice import available
from planefatigue.analysis.result import Result
from planefatigue.analysis.run import run
from planefatigue.analysis.structure import Bays, Structure
from planefatigue.api.arguments import as_settings
from planefatigue.app import answers, drawing
from planefatigue.app.editing.document import Version
from planefatigue.app.loading import LoadSource
from planefatigue.app.messages import for_page
from planefatigue.base.errors import ComputationError, InputError
from planefatigue.base.notebook import ByName
from planefatigue.model.geometry.design import Geometry
from planefatigue.model.loads.sequence import Loads
from planefatigue.model.material import Material
from planefatigue.report import units


def _structure(panel: Geometry, loads: Loads, method: str | None) -> Structure:
    settings = as_settings(method, None, "normal")
    assert isinstance(panel.material, Material)
    return Structure.of(panel, loads, panel.material, settings)


@lru_cache(maxsize=4)  # enough to change the case or the view, and to undo a step
def _analysed(panel: Geometry, notes: object, source: LoadSource, method: str | None) -> Result:
    """`notes` is in the key because equal panels may have been read with different warnings."""
    return run(_structure(panel, source.loads, method))


@dataclass(frozen=True)
class Snapshot:
    """The inputs of one answer. They never change, so the user can edit while an analysis runs.

    `bay` is the bay of a frame that is open.
    """

    version: Version
    source: LoadSource | None
    method: str | None = None
    case: str | None = None
    bay: str | None = None

    @property
    def given_source(self) -> LoadSource:
        """The source of the loads, which every analysis needs."""
        if self.source is None:
            raise InputError("there are no loads yet. Type or open them in the Loads view.")
        return self.source

    @property
    def loads(self) -> Loads:
        """The loads."""
        return self.given_source.loads

    def loads_with_method(self) -> LoadSource:
        """Give the source with any method that was chosen written into it."""
        values = {"method": self.method} if self.method else {}
        return self.given_source.with_values(values, self.version.design)

    def settled(self) -> "Snapshot":
        """Drop each choice that the design or the loads do not offer."""
        offered: dict[str, Sequence[str | None]] = {
            "method": available(self.version.material),
            "case": [case.name for case in self.loads.cases] if self.source else [],
            "bay": [panel.bay_name for panel in self.version.panel.panels],
        }
        dropped: Any = {k: None for k, names in offered.items() if getattr(self, k) not in names}
        return replace(self, **dropped)

    def showing(self) -> AbstractContextManager[None]:
        """Show results in inches and ksi within the block, if the geometry is in inches."""
        return units.showing(self.version.design.factor != 1)

    def structure(self) -> Structure:
        """Bind the design as `planefatigue run` would."""
        return _structure(self.version.panel, self.loads, self.method)

    def result(self) -> Result:
        """Analyse the design as `planefatigue run` would."""
        panel = self.version.panel
        return _analysed(panel, panel.provenance.warnings, self.given_source, self.method)

    def checked(self) -> dict[str, Any]:
        """Describe the checked result for the page."""
        result = self.result()
        factor = self.version.design.factor
        with self.showing():
            life = answers.shown_life(answers.lives_in(result, self.bay), self.case)
            answer = answers.checked_answer(result, self.case, factor, self.bay)
            answer["heat"] = drawing.heat(life, factor)
        answer["notes"] += self.version.panel.provenance.notes  # such as a drawing's unit and size
        return answer


@lru_cache(maxsize=4)
def in_detail(snapshot: Snapshot) -> Result:
    """Analyse what the views draw: the chosen case, in one bay.

    That is the open bay, or else the one that governs. The result has that bay alone.
    """
    loads = snapshot.loads
    if snapshot.case and len(loads.cases) > 1:
        loads = loads.replace(cases=[case for case in loads.cases if case.name == snapshot.case])
    geometry = snapshot.version.panel
    structure = _structure(geometry, loads, snapshot.method)
    whole = snapshot.result()
    bay = whole.bay(snapshot.bay)
    if loads is not snapshot.loads or not bay.governing.fields or bay.panel.plain:
        index = [panel.name for panel in geometry.panels].index(bay.name)
        bay = judge(Bays(structure).analysis(index))
    return replace(
        whole,
        panel=bay.panel,
        loads=structure.loads,
        bays=ByName([bay]),
        results=bay.results,
        findings=bay.findings,
    )


@lru_cache(maxsize=64)
def summary(snapshot: Snapshot) -> dict[str, Any]:
    """Give the checked result of a design in a comparison, or the reason why it has none."""
    try:
        return snapshot.checked() | {"heat": None}
    except (InputError, ComputationError) as error:
        return {"error": for_page(str(error), snapshot.version.design.factor)}
