"""The variants of a frame, which mostly differ from the given design in a bay or two.

Every variant solves the whole frame, from the kept flexibility of each bay that has not changed.
A bay's checks are made again if the bay has changed, or if its loads have changed so much that it
might govern. That rests on an estimate, `_LOCAL`, and is not proved. A variant with no `base`
skips nothing.
"""

import math
from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import cached_property

import numpy as np

from planefatigue.analysis.frames.assessment import JudgedBay, joined, judge_bay
from planefatigue.analysis.frames.results import BayResult
from planefatigue.analysis.frames.states import BayStates
from planefatigue.analysis.frames.work import FrameAnalysis, FrameProblem, JoinedBays
from planefatigue.analysis.geometries import AnyProblem
from planefatigue.analysis.margins.margin import Margin
from planefatigue.analysis.work import Analysis, Meshes
from planefatigue.base.arrays import Array
from planefatigue.base.recent import Recent
from planefatigue.fem.frames.flexibility import Flexibility
from planefatigue.model.frames.bay import Bay
from planefatigue.model.frames.whole import WholeFrame
from planefatigue.model.geometry.design import Geometry
from planefatigue.studies.goal import AIM, LIFE_POWER
from planefatigue.studies.meshes import FollowingMeshes, MeshStore, MovingMeshes
from planefatigue.studies.trial import Followed, PanelTrials, Trial, measures_of
from planefatigue.studies.variant import Variant

_LOCAL = 4  # the largest change of a bay's stress, over the change of its loads in the energy norm
_SAME = 0.002  # a bay whose stress changes by less than this share keeps its results
_FAR = 0.2  # a bay whose stress may change by more than this share is always judged again
_STEEPEST = 12  # the power of the stress with which a life may fall
_CLEAR = 0.02  # a margin that is only a bound need not be the least, if it stays above this
_FELT = 0.03  # of the largest change of any bay's loads: a smaller one has no slope
_RIVAL = math.log(0.3)  # a bay that is below this level of the worst is not followed


class FrameTrials:
    """Assesses the variants of one frame. `problem` is that of the design as it is given."""

    def __init__(self, problem: FrameProblem) -> None:
        self.problem = problem
        self._stores = [MeshStore() for _ in problem.panel.panels]
        self._flexibilities = [Recent[Flexibility](3) for _ in self._stores]

    def analysis(self, frame: WholeFrame, base: WholeFrame | None) -> FrameAnalysis:
        """Solve a design, on the meshes of `base` where they fit."""
        bases: list[Bay | None] = list(base.panels) if base else [None] * len(self._stores)
        meshes: list[Meshes] = list(map(MovingMeshes, self._stores, bases))

        def known(k: int, make: Callable[[], Flexibility]) -> Flexibility:
            bay = frame.panels[k]
            return self._flexibilities[k].get((bay, None if bases[k] == bay else bases[k]), make)

        problem = self.problem
        bays = JoinedBays(frame, problem.material, problem.density, meshes, known)
        return FrameAnalysis(problem.with_panel(frame), bays)

    @cached_property
    def given(self) -> tuple[FrameAnalysis, list[JudgedBay]]:
        """The design as it is given, with every bay judged."""
        analysis = self.analysis(self.problem.panel, None)
        return analysis, [judge_bay(analysis, k, curves=False) for k in range(len(self._stores))]

    def trial(self, frame: Geometry, base: Geometry | None) -> Trial:
        """Assess a design, on the meshes of `base` if they fit."""
        assert isinstance(frame, WholeFrame) and isinstance(base, WholeFrame | None)
        return FrameTrial(self.analysis(frame, base), self.given if base else None)


def trials_of(problem: AnyProblem) -> PanelTrials | FrameTrials:
    """Set up the assessment of the variants of a panel or of a frame."""
    return FrameTrials(problem) if isinstance(problem, FrameProblem) else PanelTrials(problem)


def load_changes(new: FrameAnalysis, old: FrameAnalysis) -> Array:
    """Measure how much each bay's loads differ between two designs, as a share of the old ones.

    It is infinite for a bay that is not the same in both.
    """
    typical = old.problem.states.typical
    found = np.full(len(old.joined.weights), np.inf)
    for k, (now, before) in enumerate(
        zip(new.problem.panel.panels, old.problem.panel.panels, strict=True)
    ):
        if now is before or now == before:
            strains = old.strains(k) @ typical
            change = new.strains(k) @ typical - strains
            largest = np.linalg.norm(strains, axis=0).max()
            found[k] = np.linalg.norm(change, axis=0).max() / (largest + 1e-300)
    return found


def _may_govern(bay: BayResult, change: float, others: list[BayResult]) -> bool:
    """Tell whether a bay could be worse than all the `others`, if its stress rose by `change`."""
    margins = [margin for other in others for margin in other.margins]
    for own in bay.margins:
        least = min((one.rank for one in margins if one.check == own.check), default=math.inf)
        if (1 + own.rank) / (1 + change) - 1 < (_CLEAR if own.bound else least):
            return True
    fall = (1 + change) ** _STEEPEST
    lives = [(bay.governing, [other.governing for other in others])]
    lives += [(life, [x.results[k] for x in others]) for k, life in enumerate(bay.results)]
    return not others or any(
        life.life_passes < fall * min(rival.life_passes for rival in rivals)
        for life, rivals in lives
    )


def _lowered(margin: Margin, change: float) -> Margin:
    """Lower a margin that is only a bound, so that it holds under a stress that has risen."""
    if not (margin.bound and margin.factor):
        return margin
    factor = margin.factor / (1 + change)
    return margin._replace(factor=factor, margin=factor / margin.required - 1)


class FrameTrial:
    """One design of a frame. `given` is another design, whose judged bays may serve for it."""

    def __init__(
        self, analysis: FrameAnalysis, given: tuple[FrameAnalysis, list[JudgedBay]] | None
    ) -> None:
        self.analysis = analysis
        problem = analysis.problem
        count = len(problem.panel.panels)
        changes = _LOCAL * load_changes(analysis, given[0]) if given else np.full(count, np.inf)
        self._judged = dict(enumerate(given[1])) if given else {}
        known = [self._judged[k].result for k in np.flatnonzero(changes < _SAME).tolist()]
        doubtful = np.flatnonzero(changes >= _SAME).tolist()
        doubtful.sort(
            key=lambda k: self._judged[k].result.rank if changes[k] < _FAR else (-math.inf,)
        )
        for k in doubtful:
            if changes[k] >= _FAR or _may_govern(self._judged[k].result, changes[k], known):
                self._judged[k] = judge_bay(analysis, k, curves=False)
                known.append(self._judged[k].result)
            else:
                old = self._judged[k].result
                margins = tuple(_lowered(margin, changes[k]) for margin in old.margins)
                self._judged[k] = self._judged[k]._replace(result=replace(old, margins=margins))
        self.bays = [self._judged[k].result for k in range(count)]
        self.whole = whole = joined(problem.panel, self.bays)
        remeshed = any(getattr(meshes, "remeshed", False) for meshes in analysis.joined.meshes)
        self.variant = Variant.of(problem.panel, problem.material, whole.results, whole, remeshed)

    def _level(self, kind: str, bay: BayResult) -> float:
        if kind != AIM:
            own, worst = (
                next(margin for margin in margins if margin.check == kind).rank
                for margins in (bay.margins, self.whole.margins)
            )
            return (
                math.log(max(1 + worst, 1e-9) / max(1 + own, 1e-9)) if own < math.inf else -math.inf
            )
        own, worst = bay.governing.life_passes, self.whole.governing.life_passes
        if worst == math.inf:
            return math.log(bay.governing.stress_range / self.whole.governing.stress_range + 1e-30)
        return LIFE_POWER * math.log((worst + 1e-30) / (own + 1e-30) + 1e-300)

    def followed(self, life_is_aim: bool) -> list[Followed]:
        """List the measures of the bays that may come to govern."""
        found = []
        for k, (result, analysis, assessment) in self._judged.items():
            for kind, measure in measures_of(analysis, assessment, life_is_aim).items():
                if (level := self._level(kind, result)) > _RIVAL:
                    found.append(Followed(kind, k, level, measure))
        return found

    @cached_property
    def _following(self) -> list[Meshes]:
        """For each bay, a source that moves the meshes on which it was judged."""
        return [FollowingMeshes(self._judged[k].analysis.meshes) for k in range(len(self._judged))]

    def _bay(self, analysis: FrameAnalysis, k: int) -> Analysis:
        states = self._judged[k].analysis.problem.states
        assert isinstance(states, BayStates)
        return Analysis(analysis.bay(k, mixes=states.mixes).problem, self._following[k])

    def here(self, part: Hashable) -> Analysis:
        """Analyse one bay of this design, in the same way as `near` does."""
        assert isinstance(part, int)
        return self._bay(self.analysis, part)

    def near(self, geometry: Geometry) -> dict[Hashable, Analysis]:
        """Analyse the bays that feel a very small change of this design."""
        assert isinstance(geometry, WholeFrame)
        own = self.analysis
        problem = own.problem

        def known(k: int, make: Callable[[], Flexibility]) -> Flexibility:
            same = geometry.panels[k] == problem.panel.panels[k]
            return own.joined.flexibilities[k] if same else make()

        bays = JoinedBays(geometry, problem.material, problem.density, self._following, known)
        other = FrameAnalysis(problem.with_panel(geometry), bays)
        changes = load_changes(other, own)
        felt = changes > _FELT * changes[np.isfinite(changes)].max(initial=0)
        return {k: self._bay(other, k) for k in np.flatnonzero(felt).tolist()}
