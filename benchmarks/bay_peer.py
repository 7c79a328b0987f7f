"""The reference frame bay and its seven unit loads in NGSolve, for `bay.py` to time."""

from collections.abc import Callable
from typing import Any

import ngsolve as ng
import numpy as np
from netgen.geom2d import SplineGeometry

from benchmarks.bay import BAY, EDGES, MATERIAL
from planefatigue.base.arrays import Array, along

E, NU, THICKNESS = MATERIAL.E, MATERIAL.nu, BAY.thickness
AREAS = {"E1": 180, "E2": 60, "E3": 180, "E4": 60}
GAP = (60.0, 96.0)  # where the mousehole interrupts side E1


def _mesh(per_turn: int, grading: float) -> Any:
    shape = SplineGeometry()

    def chain(pieces: list[tuple[list[complex], dict[str, Any]]]) -> None:
        """Each piece is its first point and, for a quarter of an ellipse, its control point."""
        ids = [[shape.AppendPoint(z.real, z.imag) for z in points] for points, _ in pieces]
        for own, following, (_, keys) in zip(ids, ids[1:] + ids[:1], pieces, strict=True):
            shape.Append(["line" if len(own) == 1 else "spline3", *own, following[0]], **keys)

    def oval(centre: complex, a: float, b: float, angle: float, size: float, **keys: Any) -> None:
        turn = np.exp(1j * np.radians(angle))
        ring = [
            centre + turn * complex(a * z.real, b * z.imag)
            for k in range(4)
            for z in (1j**k, 1j**k * (1 + 1j))
        ]
        chain([(ring[k : k + 2], keys | {"maxh": size}) for k in range(0, 8, 2)])

    cut = {"bc": "cut", "maxh": 2 * np.pi * 12 / per_turn}
    mousehole = [[60], [60 + 16j, 60 + 28j], [72 + 28j], [84 + 28j, 96 + 28j], [96 + 16j]]
    corners = [([complex(*z)], {"bc": f"E{k + 1}"}) for k, z in enumerate(BAY.outline)]
    chain(
        [corners[0], *((points, cut) for points in mousehole), ([96], {"bc": "E1"}), *corners[1:]]
    )
    oval(190 + 100j, 56, 56, 0, 700 / per_turn, leftdomain=2, rightdomain=1, bc="step")
    oval(190 + 100j, 38, 38, 0, 240 / per_turn, leftdomain=0, rightdomain=2, bc="H1")
    oval(75 + 110j, 18, 11, 10, 60 / per_turn, leftdomain=0, rightdomain=1, bc="H2")
    oval(280 + 40j, 3.175, 3.175, 0, 10 / per_turn, leftdomain=0, rightdomain=1, bc="H3")
    shape.SetMaterial(1, "web")
    shape.SetMaterial(2, "pad")
    return ng.Mesh(shape.GenerateMesh(maxh=100, grading=grading, curvaturesafety=0.5))


def _stress(w: Any) -> Any:
    strain = ng.Sym(ng.Grad(w))
    return E / (1 + NU) * (strain + NU / (1 - NU) * ng.Trace(strain) * ng.Id(2))


def _spread(mesh: Any, side: str, force: complex, moment: float) -> Any:
    """The traction a + w x position on a side, with this force and this moment about the origin."""
    on = mesh.Boundaries(side)
    length, x, y = ng.Integrate(ng.CF((1, ng.x, ng.y)), mesh, definedon=on)
    x, y = x / length, y / length
    inertia = ng.Integrate((ng.x - x) ** 2 + (ng.y - y) ** 2, mesh, definedon=on)
    w = (moment - x * force.imag + y * force.real) / inertia
    return ng.CF((force.real / length - w * (ng.y - y), force.imag / length + w * (ng.x - x)))


def _running(mesh: Any, v: Any, N: Callable[[Any, Any], tuple[Any, Any, Any]]) -> tuple[Any, float]:
    """A running load's linear form, and the force in the bar across the mousehole."""
    n, t, (xx, yy, xy) = ng.specialcf.normal(2), ng.specialcf.tangential(2), N(ng.x, ng.y)
    load = ng.CF((xx, xy, xy, yy), dims=(2, 2))
    strain = ((1 + NU) * ng.InnerProduct(load * t, t) - NU * (xx + yy)) / THICKNESS
    form = (load * n) * v * ng.ds("E1|E2|E3|E4")
    for side, area in AREAS.items():
        form += area * strain * ng.InnerProduct(ng.Grad(v).Trace() * t, t) * ng.ds(side)
    at = np.mean(GAP) + np.array([-1, 1]) * np.ptp(GAP) / 12**0.5
    xx, yy, xy = (np.broadcast_to(part, 2) for part in N(at, 0.0))
    removed = -(xy + 1j * yy) * np.ptp(GAP) / 2
    form += _spread(mesh, "E1", removed.sum(), at @ removed.imag) * v * ng.ds("E1")
    return form, AREAS["E1"] * float(np.mean(xx - NU * yy)) / THICKNESS


def _fastener(mesh: Any, v: Any, push: complex) -> tuple[Any, float]:
    out = ng.CF((ng.x - 280, ng.y - 40)) / 3.175
    cosine = out * ng.CF((push.real, push.imag))
    pressure = ng.IfPos(cosine, cosine, 0) * 2 / (np.pi * 3.175)
    reaction = _spread(mesh, "E2", -push, -(280 * push.imag - 40 * push.real))
    return pressure * out * v * ng.ds("H3", bonus_intorder=12) + reaction * v * ng.ds("E2"), 0.0


def theirs(order: int, per_turn: int, grading: float) -> Callable[[], list[Array]]:
    """Solve all seven loads. What is returned finds the hoop stresses, and is not timed."""
    ng.SetNumThreads(1)
    mesh = _mesh(per_turn, grading)
    mesh.Curve(order)
    space, t = ng.H1(mesh, order=order, dim=2), ng.specialcf.tangential(2)
    u, v = space.TnT()
    form = ng.BilinearForm(space, symmetric=True, condense=True)
    for region, thickness in (("web", THICKNESS), ("pad", 4.0)):
        form += (thickness * ng.InnerProduct(_stress(u), ng.Grad(v))).Compile() * ng.dx(region)
    stretch, virtual = (ng.InnerProduct(ng.Grad(w).Trace() * t, t) for w in (u, v))
    for side, area in AREAS.items():
        form += (E * area * stretch * virtual + 1e-7 * u * v) * ng.ds(side)
    inverse = form.Assemble().mat.Inverse(space.FreeDofs(True), inverse="sparsecholesky")
    centre, push = BAY.contour.centroid, np.exp(1j * np.radians(60))
    fields = [
        lambda x, y: (1, 0, 0),
        lambda x, y: (0, 1, 0),
        lambda x, y: (0, 0, 1),
        lambda x, y: (y - centre.imag, 0, 0),
        lambda x, y: (0, x - centre.real, 0),
    ]
    loads = [_running(mesh, v, N) for N in fields] + [_fastener(mesh, v, p) for p in (push, -push)]
    # The bar across the mousehole is a change of rank one.
    points = np.array([vertex.point for vertex in mesh.vertices]) @ [1, 1j]
    ends = ng.GridFunction(space).vec
    pull = ends.FV().NumPy()
    pull[[2 * np.abs(points - x).argmin() for x in GAP]] = -1, 1
    opened = ends.CreateVector()
    opened.data = inverse * ends
    spring, unit = E * AREAS["E1"] / np.ptp(GAP), opened.FV().NumPy()
    solutions = []
    for linear, across in loads:
        solutions.append(w := ng.GridFunction(space))
        w.vec.data = inverse * ng.LinearForm(linear).Assemble().vec
        values = w.vec.FV().NumPy()
        values += across * unit
        values -= unit * spring * (pull @ values) / (1 + spring * pull @ unit)
        w.vec.data += form.harmonic_extension * w.vec

    def at_edges() -> list[Array]:
        found = []
        for edge, arc, _ in EDGES:
            frame = edge.contour.at(arc)
            z = frame.point + 1e-3 * frame.outward
            at = mesh(z.real.copy(), z.imag.copy())
            full = np.stack([_stress(w)(at)[:, [0, 3, 1]] for w in solutions], axis=-1)
            found.append(np.einsum("pc,pck->pk", along(frame.tangent), full))
        return found

    return at_edges
