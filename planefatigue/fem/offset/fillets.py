"""The stress concentration of a step's fillet, from a plane model of the section through it.

The fillet is tangent to the thin side. If its radius is less than the step's height, a wall rises
from it. The mesh is mapped, so the result is smooth in the sizes, as a search needs.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from skfem import Basis, ElementTriP2, ElementVector, MeshTri2, condense, solve

from planefatigue.base.arrays import Array, xy
from planefatigue.fem.membrane.forms import membrane
from planefatigue.fem.membrane.tractions import SHAPE, SidePoints

_BEFORE, _ARC, _WALL, _AFTER = 8, 16, 5, 7  # elements along the four parts of the surface
_DEPTH_ELEMENTS = 7  # elements through the depth
_END_DISTANCE = 3.0  # thicknesses, from the fillet to each end


class Concentration(NamedTuple):
    """The peak stress in a fillet over the thin side's surface stress, in two kinds of load."""

    tension: float
    bending: float


def _graded(first: float, length: float, count: int) -> Array:
    """Give the distances of nodes from 0 to `length`, whose steps grow from about `first`."""
    return np.geomspace(first, length + first, 2 * count + 1) - first


def _grid(height: float, radius: float) -> Array:
    """Place nodes (along, down) on a section 1 deep at its thin end, with its back at y = 0."""
    sweep = np.arccos(max(1 - height / radius, 0))
    fine = min(radius * sweep, 1) / 4
    turn = np.linspace(0, sweep, 2 * _ARC + 1)
    arc = 1j * (1 + radius) - 1j * radius * np.exp(1j * turn)
    wall = (
        arc[-1] + 1j * _graded(fine, height - radius, _WALL)[1:] if height > 1.02 * radius else []
    )
    before = 1j - _graded(fine, _END_DISTANCE, _BEFORE)[:0:-1]
    rise = np.concatenate([before, arc, wall])
    beyond = _graded(fine, _END_DISTANCE * (1 + height), _AFTER)[1:]
    surface = np.append(rise, rise[-1] + beyond)
    # Straight rays run from the surface to the back, and lean by half of the surface's slope.
    slope = np.concatenate([0 * before.real, turn, np.full(len(wall), sweep)])
    lean = np.append(np.tan(slope / 2), np.tan(sweep / 2) * (1 - beyond / beyond[-1]))
    back = surface.real + surface.imag * lean
    return surface[:, None] + (back - surface)[:, None] * _graded(fine, 1, _DEPTH_ELEMENTS)


def _basis(grid: Array) -> tuple[Basis, Array]:
    """Mesh a grid of nodes, and give the unknowns (along, down, direction) at each."""
    number = np.arange(grid.size).reshape(grid.shape)
    corners = number[::2, ::2]
    a, b, c, d = corners[:-1, :-1], corners[:-1, 1:], corners[1:, 1:], corners[1:, :-1]
    triangles = np.hstack([np.reshape([a, b, c], (3, -1)), np.reshape([a, c, d], (3, -1))])
    elements = np.vstack([triangles, (triangles + np.roll(triangles, -1, axis=0)) // 2])
    basis = Basis(MeshTri2(xy(grid.ravel()).T.copy(), elements), ElementVector(ElementTriP2()))
    unknowns = np.empty((grid.size, 2), int)
    unknowns[elements.T] = basis.element_dofs.T.reshape(-1, 6, 2)
    return basis, unknowns.reshape(*grid.shape, 2)


@lru_cache(maxsize=256)
def concentration(thin: float, thick: float, radius: float, one_face: bool) -> Concentration:
    """Solve the section through a step. For a step on both faces, half of it is solved."""
    depth = thin if one_face else thin / 2
    grid = _grid(thick / thin - 1, radius / depth)
    basis, unknowns = _basis(grid)
    stiffness = membrane.assemble(basis, E=1.0, nu=0.0, thickness=1.0)
    sides = 2 * np.arange(_DEPTH_ELEMENTS)[:, None] + np.arange(3)
    end = SidePoints.through(grid[0, sides])
    level = 2 * end.at.imag - 1 if one_face else end.at.imag
    fillet = slice(2 * _BEFORE, 2 * (_BEFORE + _ARC) + 1, 2)
    factors = []
    # The mid-plane of a half stays flat in tension, and keeps its length in bending.
    for stress, held_direction in ((1.0, 1), (level, 0)):
        force = np.zeros(basis.N)
        np.add.at(force, unknowns[0, sides, 0], -(stress * np.abs(end.step)) @ SHAPE)
        held = np.append(unknowns[-1], [] if one_face else unknowns[:, -1, held_direction])
        u = solve(*condense(stiffness, force, D=np.unique(held).astype(int)))
        strain = np.diff(u[unknowns[fillet, 0]] @ [1, 1j]) / np.diff(grid[fillet, 0])
        factors.append(max(float(strain.real.max()), 1.0))
    return Concentration(*factors)
