"""The plates of a frame's bays, joined into one along their common sides.

Each bay keeps its own mesh and its share of the beams. Stiff springs tie the nodes of one bay to
the sides of its neighbour's triangles, in w and in both slopes. The springs only add energy, so no
mode of the whole is below the least of the bays on their own, unless a joint moves.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from planefatigue.base.arrays import Array, xy
from planefatigue.base.compiled import summing_kernel
from planefatigue.base.cores import shared_out
from planefatigue.base.errors import InputError
from planefatigue.fem.buckling.beams import as_blocks
from planefatigue.fem.buckling.plate import Plate
from planefatigue.fem.compiled.triples import BlockPattern
from planefatigue.model.geometry.framing import in_line

_TIE = 100  # times the largest stiffness of a slope in either bay
_FEW_LOADS = 8
_ON_SIDE = 1e-3  # of a side's length: a node that is this near to the side is on it


def _facing(plate: Plate, neighbour: str) -> Array:
    """List the two end nodes of each element side that a bay has in common with a neighbour."""
    mesh = plate.solution.mesh
    sides = [side for side, name in mesh.panel.framing.neighbours if name == neighbour]
    return mesh.boundary.sides[np.isin(mesh.side_numbers, sides)][:, [0, 2]]


def _along_side(share: Array, chord: Array) -> Array:
    """Give w and the slopes along and across a side (point, 3, 6), from those at its ends."""
    s = share[:, None]
    length = np.abs(chord)[:, None]
    along, across = xy(chord) / length, xy(1j * chord) / length
    rise = s**2 * (3 - 2 * s)
    slope = 6 * s * (1 - s) / length
    zero = np.zeros_like(s)
    rows = [
        [1 - rise, length * s * (1 - s) ** 2 * along, rise, length * s**2 * (s - 1) * along],
        [-slope, (1 - s) * (1 - 3 * s) * along, slope, s * (3 * s - 2) * along],
        [zero, (1 - s) * across, zero, s * across],
    ]
    return np.stack([np.hstack(row) for row in rows], axis=1)


def _ties(tied: Plate, nodes: Array, holder: Plate, sides: Array) -> tuple[Array, Array, Array]:
    """Tie some nodes of one plate to the sides of another.

    Returns the nodes that lie on a side, that side's two nodes, and the blocks of each spring.
    """
    start, end = holder.solution.mesh.nodes[sides].T
    places = (tied.solution.mesh.nodes[nodes, None] - start) / (end - start)
    gaps = np.abs(places - np.clip(places.real, 0, 1))
    rows = np.flatnonzero(gaps.min(axis=1) < _ON_SIDE)
    side = gaps[rows].argmin(axis=1)
    chord = (end - start)[side]
    own = _along_side(np.zeros(len(rows)), chord)[:, :, :3] @ tied.free[nodes[rows]]
    theirs = _along_side(np.clip(places[rows, side].real, 0, 1), chord)
    ends = [-theirs[:, :, 3 * k : 3 * k + 3] @ holder.free[sides[side, k]] for k in (0, 1)]
    stretch = np.concatenate([own, *ends], axis=2)
    stretch[:, 0] /= np.abs(chord)[:, None]
    stiffest = max(x.stiffness[x.pattern.diagonal][:, [4, 8]].max() for x in (tied, holder))
    return nodes[rows], sides[side], _TIE * stiffest * as_blocks(stretch.swapaxes(1, 2) @ stretch)


def check_held(plates: Sequence[Plate]) -> None:
    """Refuse a whole frame that can swing."""
    points = np.concatenate([x.solution.mesh.nodes[: len(x.free)] for x in plates])
    free = np.concatenate([plate.free for plate in plates])
    if in_line(points[~free[:, 0].any(axis=1)]) and free.any(axis=(1, 2)).all():
        raise InputError(
            "the lines that are held let the frame swing, so it has no buckling load. Give a bay "
            "its support in a [[bay]] table, or use --no-buckling."
        )


class JoinedPlates:
    """Several plates as one. A state x of the whole is x @ `to_weights[k]` in plate k."""

    def __init__(self, plates: Sequence[Plate], to_weights: Sequence[Array]) -> None:
        self._plates = plates
        self._to_weights = to_weights
        self._of_load: dict[int, Array] = {}
        self._starts = np.cumsum([0, *(plate.pattern.count for plate in plates)])
        numbered = list(zip(plates, self._starts[:-1], strict=True))
        elements = [plate.elements + start for plate, start in numbered]
        self._element_stops = np.cumsum([len(part) for part in elements])
        ties, blocks = zip(*self._all_ties(), strict=True)
        self.pattern = BlockPattern(np.concatenate([*elements, *ties]))
        keys = self.pattern.pairs @ [self.pattern.count, 1]
        own_pairs = [plate.pattern.pairs + x for plate, x in numbered]
        self._places = np.searchsorted(keys, np.concatenate(own_pairs) @ [self.pattern.count, 1])
        springs = self.pattern.by_element(np.concatenate(blocks), self._element_stops[-1])
        self._springs = (springs @ np.ones(springs.shape[1])).reshape(-1, 9)
        self.stiffness = self.yielded(np.ones(self._element_stops[-1]))
        self.effects = np.sum([np.abs(mix) @ x.effects for x, mix in self._pairs()], axis=0)

    def _pairs(self) -> Iterator[tuple[Plate, Array]]:
        return zip(self._plates, self._to_weights, strict=True)

    def _all_ties(self) -> Iterator[tuple[Array, Array]]:
        """Yield the nodes and blocks of the springs. The coarser of two meshes is tied."""
        yield np.empty((0, 3), int), np.empty((0, 3, 3, 9))
        names = [plate.solution.mesh.panel.name for plate in self._plates]
        for a, plate in enumerate(self._plates):
            beyond = {name for _, name in plate.solution.mesh.panel.framing.neighbours}
            for b in (k for k in range(a) if names[k] in beyond):
                sides = {a: _facing(plate, names[b]), b: _facing(self._plates[b], names[a])}
                tied, holder = sorted(sides, key=lambda k: len(sides[k]))
                if len(sides[tied]):
                    held = self._plates[tied], np.unique(sides[tied])
                    nodes, ends, blocks = _ties(*held, self._plates[holder], sides[holder])
                    yield np.c_[nodes + self._starts[tied], ends + self._starts[holder]], blocks

    def _gathered(self, matrices: Sequence[Array]) -> Array:
        whole = np.zeros((len(self.pattern.pairs), 9))
        whole[self._places] = np.concatenate(matrices)
        return whole

    def parts(self, vectors: Array) -> list[Array]:
        """Split a vector, or the columns of an array, into the part of each plate."""
        return np.split(vectors, 3 * self._starts[1:-1])

    def yielded(self, eta: Array) -> Array:
        """Give K with the stiffness of each element multiplied by its eta."""
        shares = np.split(eta, self._element_stops[:-1])
        return self._springs + self._gathered(list(map(Plate.unpropped, self._plates, shares)))

    def softening(self, state: Array) -> Array:
        """Give G in one state. If that has only a few of many loads, their own G are kept."""
        acting = np.flatnonzero(state).tolist()
        if len(acting) > min(_FEW_LOADS, len(state) / 4):
            return self._from_plates(state)
        whole = np.zeros((len(self.pattern.pairs), 9))
        for k in acting:
            if k not in self._of_load:
                self._of_load[k] = self._from_plates(np.eye(len(state))[k])
            _add_multiple(whole.ravel(), state[k], self._of_load[k].ravel())
        return whole

    def _from_plates(self, state: Array) -> Array:
        return self._gathered([plate.softening(state @ mix) for plate, mix in self._pairs()])

    def envelope(self, states: Array) -> Array:
        """Give a G that is at least that of any of some states."""
        pairs = list(self._pairs())
        return self._gathered(list(shared_out(lambda x: x[0].envelope(states @ x[1]), pairs)))

    def projected(self, first: Array, second: Array) -> Array:
        """Give first' G second (load, column, column) for each unit load."""
        parts = list(zip(self._plates, self.parts(first), self.parts(second), strict=True))
        of_plates = shared_out(lambda part: Plate.projected(*part), parts)
        return np.tensordot(np.hstack(self._to_weights), np.concatenate(list(of_plates)), 1)

    def strain_energies(self, mode: Array) -> Array:
        """Give each element's part of w' K w. The springs' small part is shared out."""
        energies = np.concatenate(list(map(Plate.strain_energies, self._plates, self.parts(mode))))
        whole = mode @ self.pattern.times(self.stiffness, mode)
        return np.asarray(energies * whole / energies.sum())

    def work_per_load(self, mode: Array) -> Array:
        """Give w' G w of a mode w, for each unit load."""
        of_plates = map(Plate.work_per_load, self._plates, self.parts(mode))
        return np.asarray(np.hstack(self._to_weights) @ np.concatenate(list(of_plates)))


@summing_kernel
def _add_multiple(total: Array, factor: float, values: Array) -> None:
    for i in range(len(total)):
        total[i] += factor * values[i]
