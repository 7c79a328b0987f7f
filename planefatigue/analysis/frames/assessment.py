"""Judge each bay of a frame by the usual checks, and join their findings into one."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from planefatigue.analysis.assessment import CHECKS, Assessment, assess
from planefatigue.analysis.frames.results import BayResult, EdgeLife
from planefatigue.analysis.frames.states import BayStates
from planefatigue.analysis.frames.warnings import frame_warnings, free_side_warnings
from planefatigue.analysis.frames.work import FrameAnalysis, in_bay
from planefatigue.analysis.life.results import HotSpot, Life, shortest
from planefatigue.analysis.life.second_opinion import SECOND, SecondOpinion
from planefatigue.analysis.life.warnings import labelled
from planefatigue.analysis.margins.margin import Margin
from planefatigue.analysis.work import Analysis
from planefatigue.base.arrays import Array, along
from planefatigue.base.notebook import ByName
from planefatigue.fatigue.stresses.histories import mohr, principal_direction
from planefatigue.model.frames.whole import WholeFrame


class JudgedBay(NamedTuple):
    """A bay's result, with the work behind it."""

    result: BayResult
    analysis: Analysis
    assessment: Assessment


def judge_bay(frame: FrameAnalysis, k: int, field: bool = False, curves: bool = True) -> JudgedBay:
    """Assess one bay. A bay with no edge but its outline has only its worst point sought."""
    bay = frame.problem.panel.panels[k]
    analysis = frame.bay(k, field, curves and bay.edges[0].site != "outline")
    with in_bay(bay):
        assessment = assess(analysis)
    lives = analysis.lives
    states = analysis.problem.states
    assert isinstance(states, BayStates)
    of_lives = [text for life in lives.reported for text in labelled(life)]
    margins = tuple(margin._replace(bay=bay.name) for margin in assessment.margins)
    result = BayResult(
        name=bay.name,
        elements=tuple(frame.problem.panel.nastran.bays[k].elements.tolist()),
        thickness=bay.thickness,
        margins=margins,
        results=lives.results,
        second_opinions=tuple(lives.second.values()),
        governing=lives.governing,
        edges=(),
        subcases={},
        stiffeners=assessment.findings["stiffener"].detail or (),
        treatments=analysis.solved.treatments,
        warnings=(
            *(text for text in assessment.warnings if text not in of_lives),
            *free_side_warnings(bay, margins),
        ),
        life_warnings=tuple(dict.fromkeys(of_lives)),
        triangles=len(analysis.solved.solution.mesh.elements),
    )
    if curves:
        result = _with_subcases(result, analysis, states, frame.strains(k))
    states.forget()
    return JudgedBay(result, analysis, assessment)


def stress_per_subcase(spot: HotSpot, states: BayStates, state: int) -> Array:
    """Give a hot spot's stress per unit of each acting subcase, along its greatest stress there."""
    point = spot.stresses
    unit = point.unit[0]
    if not point.uniaxial:
        unit = along(principal_direction(*(unit @ point.loads[state - 1]))) @ unit
    return np.asarray(states.mixes.to_weights @ unit)


def _edge_life(bay: str, life: Life, spot: HotSpot, states: BayStates, energy: Array) -> EdgeLife:
    history = spot.history
    row = int((history if history.ndim == 1 else np.add(*mohr(history))).argmax())
    state = spot.stresses.path.state_number(row)
    weights = states.frame.weights_in(life.case, state)
    # With a pin, the stress is no sum over the subcases.
    linear = spot.stresses.path is states.paths[life.case]
    shares = weights * stress_per_subcase(spot, states, state) if linear else energy * abs(weights)
    if not weights.any():  # its largest stress is that of no load: it is compressed otherwise
        shares = energy * states.frame.sizes
    subcase = states.frame.subcases[int(np.abs(shares).argmax())]
    return EdgeLife(bay, spot, life.case, life.method, state, subcase)


def _with_subcases(
    result: BayResult, analysis: Analysis, states: BayStates, strains: Array
) -> BayResult:
    """Add each edge's shortest life, and the subcase behind that and behind each margin."""
    energy = np.linalg.norm(strains, axis=0)
    counted = analysis.lives.counted.values()
    edges = []
    for i, edge in enumerate(analysis.problem.panel.edges):
        life = min(counted, key=lambda x: (x.holes[i].life_passes, -x.holes[i].peak_stress))
        if edge.site != "outline":
            edges.append(_edge_life(result.name, life, life.holes[i], states, energy))
    life = result.governing
    subcases = {"fatigue": _edge_life(result.name, life, life.hot_spot, states, energy).subcase}
    for margin in result.margins:
        if margin.case and margin.state:
            weights = states.frame.weights_in(margin.case, margin.state)
            subcases[margin.check] = states.frame.subcases[int((energy * abs(weights)).argmax())]
    return replace(result, edges=tuple(edges), subcases=subcases)


class FrameAssessment(NamedTuple):
    """The findings of all bays as one. Each life has the edges of the whole frame."""

    results: tuple[Life, ...]
    second_opinions: tuple[Life, ...]
    governing: Life
    margins: tuple[Margin, ...]
    warnings: tuple[str, ...]


def _joined_life(frame: WholeFrame, lives: Sequence[Life], worst: Life | None = None) -> Life:
    """Give the shortest of some bays' lives the edges of them all, in the frame's order."""
    worst = worst or shortest(lives)
    spots = {spot.hole: spot for life in lives for spot in life.holes}
    curves = {edge.hole: edge for life in lives for edge in life.edges}
    names = list(dict.fromkeys([*frame.edge_names, *(spot.hole for spot in worst.holes)]))
    return replace(
        worst,
        holes=ByName(spots[name] for name in names),
        edges=ByName(curves[name] for name in names),
        other_faces=ByName(
            edge for life in lives for edge in life.other_faces if edge.hole in names
        ),
        damage_map=None,
        worst_state=None,
    )


def joined(frame: WholeFrame, bays: Sequence[BayResult]) -> FrameAssessment:
    """Take the shortest life of each case and method, and the least margin of each check."""
    worst = shortest(bay.governing for bay in bays)
    asked = [_joined_life(frame, x) for x in zip(*(bay.results for bay in bays), strict=True)]
    second = [_joined_life(frame, x) for x in zip(*(b.second_opinions for b in bays), strict=True)]
    by_name = {(life.case, life.method): life for life in (*asked, *second)}
    for k, life in enumerate(asked):
        if life.second_opinion:
            other = by_name[life.case, SECOND]
            opinion = SecondOpinion(SECOND, other.life_passes, other.life_hours)
            asked[k] = by_name[life.case, life.method] = replace(life, second_opinion=opinion)
    governing = by_name[worst.case, worst.method]
    if worst.gains:
        governing = _joined_life(frame, [governing, worst], worst)
    margins = []
    for check in CHECKS:
        found = [margin for bay in bays for margin in bay.margins if margin.check == check]
        margins += sorted(found, key=lambda margin: margin.rank)[:1]
    warnings = tuple(frame_warnings(frame, bays))
    return FrameAssessment(tuple(asked), tuple(second), governing, tuple(margins), warnings)
