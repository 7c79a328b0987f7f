"""Quick answers for a design that changes a little at a time, as under a mouse."""

from planefatigue.analysis.structure import Structure
from planefatigue.analysis.work import Analysis
from planefatigue.base.errors import InputError
from planefatigue.model.geometry.design import Geometry
from planefatigue.studies.trials.trial import Trials


class Preview:
    """The meshes of one design serve the next, while they fit. Of several bays, `bay` is rated."""

    def __init__(self, structure: Structure, bay: str | None = None) -> None:
        names = [panel.name for panel in structure.geometry.panels]
        if bay not in names and len(names) > 1:
            raise InputError("no bay is open. Click one.")
        self._bay = names.index(bay) if bay in names else 0
        self._trials = Trials(structure)
        self._base = structure.geometry

    def analysis(self, geometry: Geometry) -> Analysis:
        """Solve another design under the same loads and settings."""
        analysis = self._trials.bays(geometry, self._base).analysis(self._bay, curves=False)
        if analysis.solved and analysis.meshes.remeshed:
            self._base = geometry
        return analysis
