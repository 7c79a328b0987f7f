"""The curvature of a chain of lines and arcs, where it jumps, and where the chain has facets.

Facets are short straight sides that stand in for a curve. A chain is given here as three arrays:
each piece's length, its sweep, and the kink at its start. Angles are in radians.
"""

from collections.abc import Iterator

import numpy as np

from planefatigue.base.arrays import Array

_MIN_CORNER = np.radians(0.501)  # a smaller change of direction is rounding, not a corner
_MAX_FINE_TURN = 0.02  # the largest turn of a facet that is rated as part of a smooth curve
_MAX_FACET_TURN = np.radians(31)  # a larger turn between two sides is a corner that was meant
_MIN_RUN = 4  # turns or sides in a row
_WINDOW = 0.05  # the turn, each way, over which the curvature is averaged
_MIN_JUMP = 0.01  # a smaller relative change of curvature is rounding
_SHORT_SWEEP = 0.1  # an arc that turns by less may be one of many that follow a smooth curve
_MAX_STEP = 0.05  # the largest relative change of curvature between two such arcs


def is_corner(kink: Array) -> Array:
    """Whether a change of direction is a sharp corner."""
    return np.abs(kink) > _MIN_CORNER


def piece_curvatures(length: Array, sweeps: Array) -> Array:
    """Each piece's curvature. A sliver of line between two far longer arcs counts as arc."""
    curvature = sweeps / length
    before = np.roll(curvature, 1)
    after = np.roll(curvature, -1)
    sliver = (
        (sweeps == 0)
        & (before * after != 0)
        & (length * np.maximum(abs(before), abs(after)) < _MIN_JUMP)
        & (length < _MIN_JUMP * (np.roll(length, 1) + np.roll(length, -1)))
    )
    return np.where(sliver, before, curvature)


def curvature_jumps(length: Array, curvature: Array) -> Array:
    """Whether the curvature jumps at each piece's start, rather than following a smooth curve."""
    before = np.roll(curvature, 1)
    change = np.abs(curvature - before)
    scale = np.hypot(curvature, 2 * np.pi / length.sum())
    short = (curvature != 0) & (length * scale < 2 * _SHORT_SWEEP)
    short &= length * abs(curvature) < _SHORT_SWEEP
    step = short & np.roll(short, 1) & (change < _MAX_STEP * scale)
    return (change > _MIN_JUMP * np.abs(before)) & ~step


def _runs(member: Array, linked: Array) -> Iterator[Array]:
    """Yield the indices of each run of members in a ring. `linked[i]` joins i to i - 1."""
    starts = np.flatnonzero(~(member & np.roll(member, 1) & linked))
    if not len(starts):
        yield np.arange(len(member))
    for first, last in zip(starts, np.append(starts[1:], starts[:1] + len(member)), strict=True):
        if member[first]:
            yield np.arange(first, last) % len(member)


def find_facets(sweeps: Array, kinks: Array) -> tuple[Array, Array]:
    """Return the indices of the straight pieces that are facets, and the turn before each."""
    lines = np.flatnonzero(sweeps == 0)
    if len(lines) < _MIN_RUN:
        return lines[:0], np.empty(0)
    heading = np.cumsum(sweeps + kinks)
    turn = np.diff(heading[lines], prepend=heading[lines[-1]] - heading[-1])
    turning = np.abs(turn) > 1e-5  # a side that is drawn in several parts is one side
    lines = lines[turning]
    turn = turn[turning]
    is_facet = np.zeros(len(lines), bool)
    for run in _runs(np.abs(turn) < _MAX_FACET_TURN, np.ones(len(lines), bool)):
        is_facet[run] = len(run) >= _MIN_RUN and np.abs(turn[run]).sum() > 10 * _MIN_CORNER
    return lines[is_facet], turn[is_facet]


def fine_runs(length: Array, sweeps: Array, kinks: Array) -> Iterator[Array]:
    """Yield each run of facets, with its fillets, that is fine enough to count as a curve."""
    smooth = ~is_corner(kinks)
    if len(length) < 2 * _MIN_RUN:
        return
    turn = sweeps + (kinks * smooth + np.roll(kinks * smooth, -1)) / 2
    pair = np.abs(turn + np.roll(turn, 1)) / (length + np.roll(length, 1))
    beside = np.maximum(np.roll(pair, 1), np.roll(pair, -2))  # the mean curvature on each side
    straight = sweeps == 0
    fillet = np.roll(straight, 1) | np.roll(straight, -1)
    fine = (straight | fillet) & (np.maximum(np.abs(turn), length * beside) < _MAX_FINE_TURN)
    for run in _runs(fine, smooth):
        if straight[run].sum() >= _MIN_RUN and np.abs(turn[run]).sum() > _MIN_CORNER:
            yield run


def smoothed(length: Array, sweeps: Array, kinks: Array, closed: bool) -> tuple[Array, ...]:
    """The smooth curve along one run of facets.

    For each piece: the angle from its own direction to the curve's at its start, the curve's turn
    along it, and the curve's curvature. The curve is parallel to each side at that side's middle.
    """
    count = len(length)
    laps = 3 if closed else 1
    length, sweeps, kinks = (np.tile(values, laps) for values in (length, sweeps, kinks))
    ends = np.append(0, np.cumsum(length))
    arriving = np.cumsum(kinks + sweeps)
    leaving = arriving - sweeps
    middle = ends[:-1] + length / 2
    straight = sweeps == 0
    known_arcs = np.r_[0, middle[straight], ends[-1]]
    known_headings = np.r_[leaving[0], leaving[straight], arriving[-1]]
    heading = np.interp(ends, known_arcs, known_headings)
    # Rounded coordinates make the turn of a single facet noisy, so several are averaged.
    turned = np.append(0, np.cumsum(np.abs(np.diff(heading)) + 1e-12))
    turned_at_middle = (turned[1:] + turned[:-1]) / 2
    first = np.interp(turned_at_middle - _WINDOW, turned, ends)
    last = np.interp(turned_at_middle + _WINDOW, turned, ends)
    curvature = (
        np.interp(last, known_arcs, known_headings) - np.interp(first, known_arcs, known_headings)
    ) / (last - first)
    middle_lap = slice(count, 2 * count) if closed else slice(None)
    return (heading[:-1] - leaving)[middle_lap], np.diff(heading)[middle_lap], curvature[middle_lap]
