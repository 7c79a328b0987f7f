"""Quick answers for a design that changes a little at a time, as under a mouse."""

from planefatigue.analysis.frames.work import FrameProblem
from planefatigue.analysis.geometries import AnyProblem
from planefatigue.analysis.work import Analysis
from planefatigue.base.errors import InputError
from planefatigue.model.frames.whole import WholeFrame
from planefatigue.model.geometry.design import Geometry
from planefatigue.model.geometry.panel import Panel
from planefatigue.studies.frame_trial import FrameTrials
from planefatigue.studies.meshes import MeshStore, MovingMeshes


class Preview:
    """The meshes of one design serve the next, while they fit. Of a frame, one `bay` is rated."""

    def __init__(self, problem: AnyProblem, bay: str | None = None) -> None:
        self._problem = FrameTrials(problem) if isinstance(problem, FrameProblem) else problem
        self._bay = bay
        self._base = problem.panel
        self._store = MeshStore()

    def analysis(self, geometry: Geometry) -> Analysis:
        """Solve another design under the same loads and settings."""
        base = self._base
        if isinstance(self._problem, FrameTrials):
            assert isinstance(geometry, WholeFrame) and isinstance(base, WholeFrame)
            names = [bay.name for bay in geometry.panels]
            if self._bay not in names:
                raise InputError("no bay is open. Click one.")
            frame = self._problem.analysis(geometry, base)
            analysis = frame.bay(names.index(self._bay), curves=False)
        else:
            assert isinstance(geometry, Panel) and isinstance(base, Panel)
            meshes = MovingMeshes(self._store, base)
            analysis = Analysis(self._problem.with_panel(geometry), meshes, curves=False)
        if analysis.solved and getattr(analysis.meshes, "remeshed", False):
            self._base = geometry
        return analysis
