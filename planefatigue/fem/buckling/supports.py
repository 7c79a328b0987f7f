"""How the sides of a plate are held."""

from collections.abc import Sequence

import numpy as np

from planefatigue.base.arrays import Array, xy
from planefatigue.base.errors import InputError
from planefatigue.fem.meshing.mesh import Mesh
from planefatigue.model.geometry.framing import in_line
from planefatigue.model.geometry.panel import Panel
from planefatigue.model.geometry.parts import Support

_CORNER_ANGLE = 0.15  # radians: two sides that differ by more meet at a corner
_MAX_FILLET_RATIO = 0.45  # of the panel's width: the largest radius or chamfer at a corner


def _eases_corner(panel: Panel, side: int, free: list[int]) -> bool:
    """Tell whether a side is a fillet or a chamfer between a free side and one that is held."""
    before, middle, after = (panel.sides[(side + k) % len(panel.sides)] for k in (-1, 0, 1))
    beside = [(side + k) % len(panel.sides) in free for k in (-1, 1)]
    first, second = (np.diff(piece.ends)[0] for piece in (before, after))
    return (
        sum(beside) == 1
        and middle.length < min(_MAX_FILLET_RATIO * panel.width, before.length, after.length)
        and abs(np.angle(second / first)) < 0.75 * np.pi
    )


def _free_elements(mesh: Mesh, support: Support) -> Array:
    """Mark the boundary elements on a free side, and on any fillet or chamfer at its ends.

    A simple support that followed such a corner would stop the rotation there. Even the smallest
    radius would then act as a clamp.
    """
    panel = mesh.panel
    outer = mesh.boundary
    sides = panel.side_numbers(support.free)
    eased = [i for i in range(len(panel.sides) if sides else 0) if _eases_corner(panel, i, sides)]
    free = np.isin(mesh.side_numbers, sides + eased)
    if any(panel.outline_radius):
        frame = outer.contour.at(outer.middle_arc)
        bend = np.abs(frame.curvature)
        for end in (end for i in sides for end in panel.sides[i].ends):
            at_end = bend * np.abs(frame.point - end) < 1.42  # within about sqrt(2) radii
            free |= at_end & (bend * _MAX_FILLET_RATIO * panel.width > 1)
    return free


def _sides(mesh: Mesh) -> tuple[Array, Array]:
    """Mark the boundary elements that are supported, and those of them that are clamped."""
    support = mesh.panel.support or Support()
    free = _free_elements(mesh, support)
    clamped = ~free & np.isin(mesh.side_numbers, mesh.panel.side_numbers(support.clamped))
    return ~free & (mesh.side_numbers >= 0), clamped


def _check_no_swing(mesh: Mesh, held: Array, clamped: Array, points: Sequence[complex]) -> None:
    """Refuse a web whose held elements and points are all in one line."""
    every = np.append(mesh.nodes[mesh.boundary.corners[held | np.roll(held, 1)]], points)
    if in_line(every) and not clamped.any():
        swing = "support: the sides that are not free let the web swing"
        raise InputError(
            f"{swing}, and a pad on one face bends it. Support another side, or clamp one."
            if mesh.panel.bends
            else f"{swing}, so it has no buckling load. Support another side, clamp one, or use "
            "--no-buckling. In a model, constraints on every corner of a shell hold nothing."
        )


def held_sides(mesh: Mesh) -> tuple[Array, Array]:
    """Mark the supported and the clamped boundary elements, with every bar taken as rigid."""
    held, clamped = _sides(mesh)
    _check_no_swing(mesh, held, clamped, ())
    return held, clamped


def nodes_at(mesh: Mesh, points: Sequence[complex]) -> Array:
    """Find the corner nodes of the boundary that are at some points."""
    corners = mesh.boundary.corners
    return corners[np.abs(mesh.nodes[corners] - np.array(points)[:, None]).argmin(axis=1)]


def free_motions(mesh: Mesh) -> Array:
    """Give each corner node's w and two slopes, per unit of its three unknowns: (node, 3, 3).

    An unknown that a support holds moves nothing.
    """
    outer = mesh.boundary
    framing = mesh.panel.framing
    held, clamped = _sides(mesh)
    held &= clamped | ~np.isin(mesh.side_numbers, framing.on_bars)
    _check_no_swing(mesh, held, clamped, (*framing.posts, *framing.joints))
    step = 1e-8 * outer.contour.perimeter
    before, after = (outer.contour.at(outer.arc + way * step).tangent for way in (-1, 1))
    on_support = held | np.roll(held, 1)
    fixed = clamped | np.roll(clamped, 1)
    # On a simple support, the slope along the side is zero too. A corner keeps both of its slopes.
    corner = held & np.roll(held, 1) & (np.abs(np.angle(after / before)) > _CORNER_ANGLE)
    normal = 1j * np.where(held, after, before)
    blocks = np.tile(np.eye(3), (mesh.corner_count, 1, 1))
    blocks[outer.corners[on_support], 0, 0] = 0
    blocks[nodes_at(mesh, framing.posts), 0, 0] = 0
    smooth = on_support & ~corner
    blocks[outer.corners[smooth], 1:, 1] = xy(normal[smooth])
    blocks[outer.corners[smooth], 1:, 2] = 0
    blocks[outer.corners[fixed]] = 0
    return blocks
