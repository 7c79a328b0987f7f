"""The buckling of a whole frame on its elastic bars, with modes that cross bays.

Each bay has been solved on its own, with its share of each bar. No mode of the frame has a lower
factor than all of those, if every joint is held. The same is true of any group of bays. So only
the bays that are below the frame's factor on their own are joined, with their neighbours, and only
the states in which they are below it are tried. A frame with a free joint is joined whole.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from planefatigue.analysis.margins.buckling import (
    Buckler,
    Buckling,
    buckler_of,
    buckling_remarks,
    check_buckling,
    described,
    moving_bars,
)
from planefatigue.analysis.margins.finding import Finding
from planefatigue.analysis.margins.stability import Critical, Stability
from planefatigue.analysis.problem import Problem
from planefatigue.analysis.states import States
from planefatigue.analysis.work import Analysis
from planefatigue.base import progress
from planefatigue.base.arrays import Array
from planefatigue.base.convex.hull import distinct_rows
from planefatigue.base.cores import shared_out
from planefatigue.fem.buckling.joined import JoinedPlates, check_held
from planefatigue.fem.buckling.modes import first_mode_usage
from planefatigue.fem.buckling.plate import Plate

_HEADROOM = 1.05  # on a first estimate of the factor, which more neighbours may raise
_FEW_ROWS = 12
_DRAWN = 0.02  # of the largest deflection: a bay that deflects less is not drawn
_JUST_ABOVE = 1 + 1e-9  # so that the bay that leads the mode has the least margin
_OF_THE_BAY = ("coarse-buckling-mesh", "free-side")  # the remarks that hold in the frame too


class Piece(NamedTuple):
    """One bay's problem, and its plate if its buckling was checked. That may be a `rough` one."""

    problem: Problem
    plate: Plate | None
    rough: bool = False

    @classmethod
    def of(cls, analysis: Analysis) -> "Piece":
        """Take the plate that an analysis has ended with."""
        if analysis.finest_plate or not (coarser := analysis.coarser):
            return cls(analysis.problem, analysis.finest_plate)
        return cls(analysis.problem, coarser.finest_plate, rough=True)


def _matched(own: Sequence[Finding], pieces: Sequence[Piece]) -> list[Piece]:
    """Give the weakest bays and their neighbours their full meshes, if they have coarser ones.

    The frame's mode is likely to be there, and meshes that differ are joined less tightly.
    """
    least = min(map(_rank, own))
    weakest = [k for k, x in enumerate(own) if 1 + _rank(x) <= _HEADROOM * (1 + least)]
    rough = [k for k in _with_neighbours(pieces, weakest) if pieces[k].rough]

    def in_full(k: int) -> Piece:
        analysis = Analysis(pieces[k].problem)
        check_buckling(analysis)
        return Piece.of(analysis)

    full = dict(zip(rough, shared_out(in_full, rough), strict=True))
    return [full.get(k, piece) for k, piece in enumerate(pieces)]


def _has_free_joint(pieces: Sequence[Piece]) -> bool:
    return any(piece.problem.panel.framing.joints for piece in pieces)


def _rank(finding: Finding) -> float:
    return finding.margin.rank if finding.margin else math.inf


class _Group:
    """The joined plates of some bays, with what was found in each on its own."""

    def __init__(self, pieces: Sequence[Piece], own: Sequence[Finding], states: States) -> None:
        self._pieces = pieces
        self.plates = [piece.plate for piece in pieces if piece.plate]
        self.own: list[Buckling | None] = [finding.detail for finding in own]
        self.bays = [buckler_of(plate, problem) for problem, plate, _ in pieces if plate]
        self._weights = [bay.states.weights_of(states) for bay in self.bays]
        self.joined = JoinedPlates(self.plates, self._weights)
        self._weakest: Buckling | None = min(own, key=_rank).detail
        large = min(bay.large for bay in self.bays)
        self.whole = Buckler(self.joined, self._least_eta, states, large)

    def _least_eta(self, states: Array) -> Array:
        pairs = zip(self.bays, self._weights, strict=True)
        return np.concatenate([bay.least_eta(states @ weights) for bay, weights in pairs])

    def _estimate(self, state: Array) -> Array:
        """Give the usage per load of the bay that a state buckles first on its own."""
        planes = [
            weights @ first_mode_usage(own.reduced, state @ weights)
            for own, weights in zip(self.own, self._weights, strict=True)
            if own
        ]
        return max(planes, key=lambda plane: plane @ state)

    def _rivals(self, stability: Stability, factor: float) -> Array:
        """List the rows in which the frame may buckle below a factor."""
        if _has_free_joint(self._pieces):
            many = len(self.whole.rows) > _FEW_ROWS
            every = np.arange(len(self.whole.rows))
            return stability.rivals(factor, self._estimate) if many else every
        below = (
            bay.stability().rivals(factor)
            for bay, found in zip(self.bays, self.own, strict=True)
            if found and found.proven * bay.usual / found.required < factor
        )
        return np.concatenate([np.empty(0, int), *below])

    def first_state(self, stability: Stability) -> Critical | None:
        """Solve the worst state of the weakest bay on its own, unless it is harmless."""
        own = self._weakest
        found = own and stability.solved(own.row, own.elastic_factor)
        return found if found and 0 < found.elastic_factor < self.whole.large else None

    def critical(self) -> Critical | None:
        """Find the state in which the frame buckles first."""
        stability = self.whole.stability()
        if not (found := self.first_state(stability)):
            return stability.critical()
        rows = np.union1d([found.row], self._rivals(stability, found.factor))
        return stability.proved(found, rows[distinct_rows(self.whole.rows[rows])[0]])

    def described(self, critical: Critical) -> tuple[int, Buckling]:
        """Describe the frame's mode from the bay that deflects most, and give that bay's index."""
        vectors = self.joined.parts(critical.mode)
        deflections = list(map(Plate.deflection, self.plates, vectors))
        peaks = np.array([w[np.abs(w).argmax()] for w in deflections])
        lead = int(np.abs(peaks).argmax())
        drawn = [k for k in np.argsort(-np.abs(peaks)) if abs(peaks[k] / peaks[lead]) > _DRAWN]
        shapes = [(self.plates[k], deflections[k] / peaks[lead]) for k in drawn]
        bars = (name for plate, w in shapes for name in moving_bars(plate, w))
        early = self.whole.before_ultimate(critical)
        in_lead = critical._replace(mode=vectors[lead], elastic_mode=vectors[lead])
        found = described(self.plates[lead], self.bays[lead].states, in_lead, early, np.empty(0))
        beyond = tuple((plate.solution.mesh, w) for plate, w in shapes[1:])
        return lead, replace(found, beyond=beyond, bars=tuple(dict.fromkeys(bars)))


def _with_neighbours(pieces: Sequence[Piece], core: Sequence[int]) -> list[int]:
    """List some bays, and those that share a side with them."""
    panels = [piece.problem.panel for piece in pieces]
    names = {name for k in core for _, name in panels[k].framing.neighbours}
    return [k for k, panel in enumerate(panels) if k in core or panel.name in names]


def _members(own: Sequence[Finding], pieces: Sequence[Piece], states: States) -> list[int]:
    """Choose the bays to join, by an estimate of the factor from round the weakest bay."""
    every = list(range(len(own)))
    near = _with_neighbours(pieces, [min(every, key=lambda k: _rank(own[k]))])
    if _has_free_joint(pieces) or near == every:
        return every
    group = _Group([pieces[k] for k in near], [own[k] for k in near], states)
    if not (found := group.first_state(group.whole.stability())):
        return every
    least = _HEADROOM * found.factor / group.whole.usual - 1
    return _with_neighbours(pieces, [k for k in every if _rank(own[k]) < least])


def _raised(finding: Finding, least: float) -> Finding:
    """Raise a bay's own finding to the `least` margin of the frame."""
    margin, own = finding.margin, finding.detail
    assert margin
    factor = _JUST_ABOVE * (1 + least) * margin.required
    if own:
        elastic = own.elastic_factor * factor / own.factor
        own = replace(own, factor=factor, proven=factor, elastic_factor=elastic)
    raised = margin._replace(factor=factor, margin=factor / margin.required - 1)
    return finding._replace(margin=raised, detail=own)


def in_the_frame(own: Sequence[Finding], pieces: Sequence[Piece], states: States) -> list[Finding]:
    """Turn the bays' `own` findings into those in the frame, whose static states are `states`.

    The bay that leads the frame's mode takes that mode. No bay that was joined has a margin
    below that.
    """
    unchecked = not all(piece.plate and x.margin for piece, x in zip(pieces, own, strict=True))
    if unchecked or not (_has_free_joint(pieces) or any(finding.detail for finding in own)):
        return list(own)
    progress.tell("Buckling of the frame", 0, 1)
    check_held([piece.plate for piece in pieces if piece.plate])
    pieces = _matched(own, pieces)
    members = _members(own, pieces, states)
    while True:
        group = _Group([pieces[k] for k in members], [own[k] for k in members], states)
        if (critical := group.critical()) is None:
            return list(own)
        lead, buckling = group.described(critical)
        least = buckling.margin()
        weaker = [k for k in range(len(own)) if k not in members and _rank(own[k]) < least.rank]
        if not weaker:
            break
        members = sorted({*members, *_with_neighbours(pieces, weaker)})
    findings = []
    for k, finding in enumerate(own):
        remarks = [remark for remark in finding.remarks if remark.code in _OF_THE_BAY]
        if k == members[lead]:
            remarks += buckling_remarks(buckling)
            finding = Finding(least, remarks, buckling, finding.follow)
        elif k in members and _rank(finding) <= least.rank:
            finding = _raised(finding._replace(remarks=remarks), least.rank)
        findings.append(finding.in_bay(pieces[k].problem.panel.bay_name))
    for piece in pieces:
        piece.problem.states.forget()
    return findings
