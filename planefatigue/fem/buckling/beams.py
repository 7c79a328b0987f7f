"""The bars that buckle with a plate, as beams on the sides of its triangles.

A beam's deflection w is the plate's cubic along that side, and its twist is the plate's slope
across it. These are the closed forms of the beam's weak forms in `forms.py`, tested equal to them.

    K = integral EI w''² + GJ twist'²,    G = -integral N w'²

Each side has two elements: one that bends, and one that twists. Compression takes the torsional
stiffness away, until none is left at the stress at which the section buckles locally.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from planefatigue.base.arrays import Array, xy
from planefatigue.fem.membrane.solution import UnitSolution
from planefatigue.fem.membrane.stiffeners import BarStress

_RIGID = 1e4  # times the web's D times its width: a stiffer beam would only cost digits
# For w and length times w' at each end: times EI / length³, and times 1 / length.
BENDING = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])
SLOPES = np.array([[36, 3, -36, 3], [3, 4, -3, -1], [-36, -3, 36, -3], [3, -1, -3, 4]]) / 30


class Beams(NamedTuple):
    """Beam elements. Each is a triangle whose last two `nodes` are the same.

    `bending` and `geometric` are (element, corner, corner, 9), the latter for a tension of 1 N.
    `force` and `stress` are (element, load). `bar` is each one's index among the panel's bars,
    and `spent` the compressive stress at which it has no stiffness left.
    """

    nodes: Array
    bending: Array
    geometric: Array
    force: Array
    stress: Array
    bar: Array
    spent: Array


def as_blocks(matrices: Array) -> Array:
    """Arrange matrices of the unknowns of up to three nodes as (element, corner, corner, 9)."""
    missing = 9 - matrices.shape[1]
    whole = np.pad(matrices, ((0, 0), (0, missing), (0, missing))).reshape(-1, 3, 3, 3, 3)
    return whole.swapaxes(2, 3).reshape(-1, 3, 3, 9)


def _motions(chords: Array, free: Array) -> tuple[Array, Array]:
    """Give the values that `BENDING` takes (element, 4, unknown), and the twist over each element.

    `free` (element, end, 3, 3) turns the unknowns of each end into w and its two slopes.
    """
    along = np.einsum("ed,ends->ens", xy(chords), free[:, :, 1:])
    across = np.einsum("ed,ends->ens", xy(1j * chords / np.abs(chords)), free[:, :, 1:])
    values = np.zeros((len(chords), 2, 2, 2, 3))
    for end in (0, 1):
        values[:, end, 0, end] = free[:, end, 0]
        values[:, end, 1, end] = along[:, end]
    return values.reshape(-1, 4, 6), (across * [[-1], [1]]).reshape(-1, 6)


def _released(ends: Array, hinges: Iterable[complex]) -> Array:
    """Give each element `BENDING`, with the slope condensed out at the end nearest to a hinge."""
    matrices = np.tile(BENDING.astype(float), (len(ends), 1, 1))
    for hinge in hinges:
        places = (hinge - ends[:, 0]) / (ends[:, 1] - ends[:, 0])
        k = np.abs(places - np.clip(places.real, 0, 1)).argmin()
        slope = 1 if places[k].real < 0.5 else 3
        forces = matrices[k, slope]
        if forces[slope]:
            matrices[k] -= np.outer(forces, forces) / forces[slope]
    return matrices


def _of_bar(solution: UnitSolution, stress: BarStress, index: int, free: Array) -> list[Beams]:
    """Give the elements of one bar that bend, and those that twist."""
    bar, section, nu = stress.bar, stress.bar.section, solution.nu
    panel = solution.mesh.panel
    kept = np.isin(stress.elements.lines, bar.beam_lines)
    ends = stress.elements.ends[kept]
    chords = np.diff(solution.mesh.nodes[ends])[:, 0]
    length = np.abs(chords)[:, None, None]
    values, twist = _motions(chords, free[ends])
    twisting = twist[:, :, None] * twist[:, None, :] / length
    modulus = bar.E or solution.E
    rigid = _RIGID * solution.E * panel.thickness**3 / 12 * panel.width
    EI = min(bar.share * modulus * bar.inertia, rigid)
    GJ = min(bar.share * modulus / (2 + 2 * nu) * section.torsion, rigid)
    local_stress = section.stockiness * np.pi**2 * modulus / (12 * (1 - nu**2))
    released = _released(solution.mesh.nodes[ends], bar.hinges)
    bending = as_blocks(EI / length**3 * (values.swapaxes(1, 2) @ released @ values))
    geometric = as_blocks(-values.swapaxes(1, 2) @ SLOPES @ values / length)
    axial = stress.on_line[kept].mean(axis=1)
    each = np.ones(len(ends), int)
    loads = bar.area * axial, section.taper * axial
    bent = Beams(ends[:, [0, 1, 1]], bending, geometric, *loads, index * each, np.inf * each)
    blocks = as_blocks(GJ * twisting)
    twisted = bent._replace(bending=blocks, geometric=0 * blocks, spent=local_stress * each)
    return [bent, twisted] if GJ else [bent]


def beams_of(solution: UnitSolution, free: Array) -> Beams:
    """Collect the beams of a solved panel. `free` is as from `free_motions`."""
    loads = np.empty((0, len(solution.loads)))
    blocks = np.empty((0, 3, 3, 9))
    parts = [Beams(np.empty((0, 3), int), blocks, blocks, loads, loads, *np.empty((2, 0), int))]
    for index, bar in enumerate(solution.mesh.panel.bars):
        if bar.beam_lines:
            parts += _of_bar(solution, solution.stiffeners[index], index, free)
    return Beams(*map(np.concatenate, zip(*parts, strict=True)))
