"""One design of a study as a worker holds it: its verdict, and what its slopes are taken from."""

from collections.abc import Callable, Hashable
from typing import NamedTuple, Protocol

from planefatigue.analysis.assessment import Assessment, assess
from planefatigue.analysis.life.probes import FAINT, Probes
from planefatigue.analysis.problem import Problem
from planefatigue.analysis.work import Analysis
from planefatigue.base.arrays import Array
from planefatigue.model.geometry.design import Geometry
from planefatigue.model.geometry.panel import Panel
from planefatigue.studies.goal import AIM, LIFE_POWER
from planefatigue.studies.meshes import MeshStore, MovingMeshes, NudgedMeshes
from planefatigue.studies.variant import Variant

Measure = Callable[[Analysis], Array]


class Followed(NamedTuple):
    """A measure of one part of a design, for one check or for the aim.

    `level` is the logarithm of the part's largest value, over the largest of all the parts.
    """

    kind: str
    part: Hashable
    level: float
    measure: Measure


class Trial(Protocol):
    """An assessed design. Its *parts* are the bays of a frame, or else the one panel."""

    variant: Variant

    def followed(self, life_is_aim: bool) -> list[Followed]:
        """List the measures that may come to govern."""

    def here(self, part: Hashable) -> Analysis:
        """Analyse a part of this design, in the same way as `near` does."""

    def near(self, geometry: Geometry) -> dict[Hashable, Analysis]:
        """Analyse the parts that change in a design which differs very little from this one."""


def measures_of(
    analysis: Analysis, assessment: Assessment, life_is_aim: bool
) -> dict[str, Measure]:
    """Give the measure of each check of a panel, and for its life the stress at each peak."""
    found = {name: x.follow for name, x in assessment.findings.items() if x.follow}
    if life_is_aim:
        probes = Probes(analysis.lives.counted, analysis.problem.settings.held_gradients)
        if probes.by_range:
            found[AIM] = lambda near: probes.damage(near.ratings)
        else:
            found[AIM] = lambda near: (probes.damage(near.ratings) + FAINT) ** LIFE_POWER
    return found


class PanelTrials:
    """Assesses the variants of one panel. It keeps their meshes and their bound loads."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._store = MeshStore()

    def trial(self, panel: Geometry, base: Geometry | None) -> Trial:
        """Assess a panel, on the meshes of `base` if they fit."""
        assert isinstance(panel, Panel) and isinstance(base, Panel | None)
        self._problem = self._problem.with_panel(panel)
        return _PanelTrial(self._problem, MovingMeshes(self._store, base))


class _PanelTrial:
    def __init__(self, problem: Problem, meshes: MovingMeshes) -> None:
        self._problem = problem
        self._analysis = Analysis(problem, meshes, curves=False)
        self._assessment = assess(self._analysis)
        self._nudged = NudgedMeshes(meshes)
        results = self._analysis.lives.results
        self.variant = Variant.of(
            problem.panel, problem.material, results, self._assessment, meshes.remeshed
        )

    def followed(self, life_is_aim: bool) -> list[Followed]:
        measures = measures_of(self._analysis, self._assessment, life_is_aim)
        return [Followed(kind, None, 0.0, measure) for kind, measure in measures.items()]

    def here(self, part: Hashable) -> Analysis:
        problem = self._problem
        return self._analysis if problem.panel.treated else Analysis(problem, self._nudged)

    def near(self, geometry: Geometry) -> dict[Hashable, Analysis]:
        assert isinstance(geometry, Panel)
        return {None: Analysis(self._problem.with_panel(geometry), self._nudged)}
