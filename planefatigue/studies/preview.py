"""Quick answers for a panel that changes a little at a time, as under a mouse."""

from planefatigue.analysis.problem import Problem
from planefatigue.analysis.work import Analysis
from planefatigue.model.geometry.panel import Panel
from planefatigue.studies.meshes import MeshStore, MovingMeshes


class Preview:
    """The meshes of one panel serve the next, for as long as they fit."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._base = problem.panel
        self._store = MeshStore()

    def analysis(self, panel: Panel) -> Analysis:
        """Solve another panel under the same loads and settings."""
        meshes = MovingMeshes(self._store, self._base)
        analysis = Analysis(self._problem.with_panel(panel), meshes, curves=False)
        if analysis.solved and meshes.remeshed:
            self._base = panel
        return analysis
