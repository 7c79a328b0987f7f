"""Stress intensity factors of straight through cracks, from the interaction integral.

    K = E/2 integral (s_ij du*_i/dx + s*_ij du_i/dx - s_ik e*_ik delta_xj) dq/dx_j dA

Starred values are the exact near-tip field of a unit K, and x runs along the crack. The weight q
falls from 1 to 0 over a ring that touches no edge and no step.

A residual stress is one more load: that of the uncracked panel, applied to the cracks' faces.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from skfem import ElementTriP2
from skfem.quadrature import get_quadrature

from planefatigue.base.arrays import Array, xy
from planefatigue.fem.compiled.assembly import Shapes, hooke
from planefatigue.fem.cracks.cracked_mesh import Faces, cracked_mesh
from planefatigue.fem.cracks.path import Cracks
from planefatigue.fem.membrane.solvers import compiled
from planefatigue.fem.membrane.stiffeners import stiffener_matrix
from planefatigue.fem.membrane.tractions import SHAPE, SidePoints
from planefatigue.fem.membrane.unit_loads import UNIFORM, UnitLoad, applied_forces
from planefatigue.fem.meshing.density import Density
from planefatigue.fem.meshing.mesh import Mesh


def no_stress(points: Array) -> Array:
    """Return the residual stress of an untreated panel, which is zero."""
    return np.zeros((*points.shape, 3))


class Model(NamedTuple):
    """What a cracked panel is solved with. `residual` gives xx, yy and xy at complex points.

    A web that bends has `faces`, which give each face's stress (..., 3, load) at complex points.
    """

    density: Density
    E: float
    nu: float
    loads: tuple[UnitLoad, ...] = UNIFORM
    residual: Callable[[Array], Array] = no_stress
    faces: tuple[Callable[[Array], Array], ...] = ()


class _FaceLoad(NamedTuple):
    """The quadrature points (side, point) of a crack, and the force on its left side, per mm.

    The force (side, point, load) cancels a stress of the uncracked panel on the crack's faces.
    """

    at: Array
    force: Array

    @classmethod
    def of(cls, nodes: Array, model: Model) -> "_FaceLoad":
        points = SidePoints.through(nodes)
        fields = [*(face(points.at) for face in model.faces), model.residual(points.at)[..., None]]
        stresses = np.moveaxis(np.concatenate(fields, axis=-1), -1, 0)
        return cls(points.at, -np.stack([points.traction(stress) for stress in stresses], axis=-1))


def intensities(cracks: Cracks, model: Model) -> Array:
    """Solve for K (tip, mode, load) in MPa √mm. The last load is the residual stress.

    With `faces`, each face has all the loads in turn. Its stress acts through the whole thickness.
    """
    mesh, faces, clear = cracked_mesh(cracks, model.density)
    panel = mesh.panel
    loads = [_FaceLoad.of(mesh.nodes[face.right], model) for face in faces]
    pressed = np.zeros((len(mesh.nodes), loads[0].force.shape[2]), complex)
    for face, load in zip(faces, loads, strict=True):
        thickness = panel.thicknesses[panel.region_at(load.at.mean(axis=1))]
        nodal = thickness[:, None, None] * (SHAPE.T @ load.force)
        np.add.at(pressed, face.left, nodal)
        np.add.at(pressed, face.right, -nodal)
    bars = stiffener_matrix(mesh, model.E)
    forces = xy(pressed).swapaxes(1, 2)
    if not model.faces:
        applied = applied_forces(mesh, model.loads, bars, model.E, model.nu).nodal
        forces = np.concatenate([applied, forces], axis=2)
    forces = np.ascontiguousarray(forces) / panel.thickness
    u = compiled()(mesh, model.E, model.nu, bars / panel.thickness, forces)
    return np.array(
        [
            _at_tip(mesh, u, path.direction, face, load, gap, model)
            for path, face, load, gap in zip(cracks.paths, faces, loads, clear, strict=False)
        ]
    )


def _at_tip(
    mesh: Mesh,
    u: Array,
    direction: complex,
    face: Faces,
    load: _FaceLoad,
    clear: float,
    model: Model,
) -> Array:
    """Find K (mode, load) at one tip, in the axes of its crack."""
    E = model.E
    nu = model.nu
    tip = mesh.nodes[face.right[-1, -1]]
    z = (mesh.nodes - tip) / direction
    u = xy((u[:, 0] + 1j * u[:, 1]) / direction).swapaxes(1, 2)
    weight = np.clip((0.75 - np.abs(z) / clear) / 0.5, 0, 1)
    ring = replace(mesh, nodes=z).part(np.ptp(weight[mesh.elements], axis=1) > 0)
    shapes = Shapes(ring, *get_quadrature(ElementTriP2(), 5))
    at = z[ring.elements] @ shapes.values.T
    slope = shapes.derivatives(weight)
    stress = hooke(E, nu) @ shapes.strain(u)
    du = shapes.derivatives(u)[:, :, 0]
    by_mode = []
    for K in (1, -1j):
        h = 1e-6 * np.abs(at)
        dx, dy = (
            (_near_tip(at + d, K, E, nu) - _near_tip(at - d, K, E, nu)) / (2 * h)
            for d in (h, 1j * h)
        )
        strain = np.stack([dx.real, dy.imag, dx.imag + dy.real], axis=-1)[..., None]
        field = _flux(stress, xy(dx)[..., None], slope) + _flux(hooke(E, nu) @ strain, du, slope)
        field -= (stress * strain).sum(axis=2) * slope[..., :1]
        by_mode.append(E / 2 * np.einsum("eq,eqk->k", shapes.area, field))
    # The load on the faces adds its integral with the near-tip weight function, √(2 / (π r)).
    function = weight[face.right] @ SHAPE.T * np.sqrt(2 / np.pi / np.abs(load.at - tip))
    on_faces = np.tensordot(function, load.force, 2) / direction
    both = np.array(by_mode)
    both[:, -len(on_faces) :] += on_faces.imag, on_faces.real
    return both


def _near_tip(z: Array, K: complex, E: float, nu: float) -> Array:
    """Return the displacement u + iv round a tip at the origin with K = K_I - i K_II."""
    root = np.sqrt(z / (2 * np.pi))
    kappa = (3 - nu) / (1 + nu)
    return (K * (kappa * root - root.conj()) - 1j * z.imag * np.conj(K * root / z)) * (1 + nu) / E


def _flux(stress: Array, du: Array, slope: Array) -> Array:
    """Return the term sigma_ij du_i/dx dq/dx_j of the interaction integral."""
    (xx, yy, shear) = np.moveaxis(stress, 2, 0)
    (u, v) = np.moveaxis(du, 2, 0)
    return (xx * u + shear * v) * slope[..., :1] + (shear * u + yy * v) * slope[..., 1:]
