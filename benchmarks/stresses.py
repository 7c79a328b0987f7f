"""The frame web from geometry to edge stress, against NGSolve. Each gets its fastest set-up.

The error is that of the worst unit stress at any edge point, over its peak on that hole. NGSolve's
time leaves out the stress gradient, which ours includes, and the search for the points in its mesh.
"""

import time
from collections.abc import Callable, Iterator
from functools import partial
from itertools import product

import numpy as np
import pandas as pd

import planefatigue as pf
from benchmarks.measure import ROOT, Figure, fastest, frame_web, solved
from planefatigue.base.arrays import Array, along
from planefatigue.fem.meshing.density import PRESETS

TOLERANCE = 0.005
PANEL, MATERIAL = frame_web(), pf.read_material("AA7050-T7")
TABLE = pd.read_csv(ROOT / "tests/data/frame_web.expected.csv")
HOLES = [TABLE[TABLE.hole == name] for name in PANEL.hole_names]
Solver = Callable[[], Callable[[], list[Array]]]  # what is timed returns what is not


def error(stresses: list[Array]) -> float:
    expected = [rows.filter(like="stress_per").to_numpy() for rows in HOLES]
    return max(
        (np.abs(a - b).max(axis=0) / np.abs(b).max(axis=0)).max()
        for a, b in zip(stresses, expected, strict=True)
    )


def ours(fineness: float) -> Callable[[], list[Array]]:
    edges = solved(PANEL, fineness).solution.edges
    found = [
        e.at(e.contour.arc_of(rows.s.to_numpy())).stress
        for e, rows in zip(edges, HOLES, strict=True)
    ]
    return lambda: found


def theirs(order: int, per_turn: int, grading: float, large: float) -> Callable[[], list[Array]]:
    """`per_turn` elements go round each small hole, and `large` times as many round the big one."""
    import ngsolve as ng
    from netgen.geom2d import SplineGeometry

    ng.SetNumThreads(1)
    geometry = SplineGeometry()
    corners = [geometry.AppendPoint(*corner) for corner in PANEL.outline]
    for k, corner in enumerate(corners):
        geometry.Append(["line", corner, corners[(k + 1) % len(corners)]], bc="outline")
    for k, hole in enumerate(PANEL.holes):
        size = hole.contour.perimeter / per_turn / (1 if k else large)
        circle = hole.record()
        geometry.AddCircle(
            circle["center"], circle["diameter"] / 2, leftdomain=0, rightdomain=1, maxh=size
        )
    mesh = ng.Mesh(geometry.GenerateMesh(maxh=150, grading=grading, curvaturesafety=0.5))
    mesh.Curve(order)
    space, E, nu = ng.H1(mesh, order=order, dim=2), MATERIAL.E, MATERIAL.nu
    u, v = space.TnT()

    def stress(w: object) -> object:
        strain = ng.Sym(ng.Grad(w))
        return E / (1 + nu) * (strain + nu / (1 - nu) * ng.Trace(strain) * ng.Id(2))

    form = ng.BilinearForm(space, symmetric=True, condense=order > 2)
    form += ng.InnerProduct(stress(u), ng.Grad(v)).Compile() * ng.dx
    form += 1e-8 * u * v * ng.ds("outline")  # too soft to matter: removes the rigid motions
    inverse = form.Assemble().mat.Inverse(space.FreeDofs(order > 2), inverse="sparsecholesky")
    n, solutions = ng.specialcf.normal(2) / PANEL.thickness, []
    for traction in ((n[0], 0), (0, n[1]), (n[1], n[0])):
        force = ng.LinearForm(ng.CF(traction) * v * ng.ds("outline")).Assemble()
        solutions.append(w := ng.GridFunction(space))
        w.vec.data = inverse * force.vec
        if order > 2:
            w.vec.data += form.harmonic_extension * w.vec

    def at_edges() -> list[Array]:
        found = []
        for hole, rows in zip(PANEL.holes, HOLES, strict=True):
            frame = hole.contour.at(hole.contour.arc_of(rows.s.to_numpy()))
            z = frame.point + 1e-3 * frame.outward
            points = mesh(z.real.copy(), z.imag.copy())
            full = np.stack([stress(w)(points)[:, [0, 3, 1]] for w in solutions], axis=-1)
            found.append(np.einsum("pc,pck->pk", along(frame.tangent), full))
        return found

    return at_edges


def best(
    families: list[list[partial]],
    error: Callable[[list[Array]], float] = error,
    tolerance: float = TOLERANCE,
) -> tuple[partial, float]:
    """The fastest set-up within the tolerance. Each family runs from coarse to fine."""
    passed, limit = [], 2.0
    for family in families:
        for solver in family:
            start = time.perf_counter()
            stresses = solver()
            if (seconds := time.perf_counter() - start) > 1.5 * limit:
                break
            try:
                worst = error(stresses())
            except Exception:  # NGSolve does not find a point beside a coarsely curved edge
                continue
            if worst <= tolerance:
                passed.append((fastest(solver, repeats=2)[0], worst, solver))
                limit = min(limit, seconds)
                break
    _, worst, solver = min(passed, key=lambda found: found[0])
    return solver, worst


def figures() -> Iterator[Figure]:
    ours(1.0)
    own, own_error = best([[partial(ours, fineness) for fineness in PRESETS.values()]])
    peer, peer_error = best(
        [
            [
                partial(theirs, order, count, grading, large)
                for count in (4, 8, 12, 16, 20, 24, 32, 48, 64, 96)
            ]
            for order, grading, large in product(
                (5, 6, 4, 7, 8, 3), (0.3, 0.5, 0.7, 0.9), (1, 2, 4)
            )
        ]
    )
    mine, other = fastest(own, peer)
    yield Figure(
        "Frame web to 0.5%, times as fast as NGSolve",
        other / mine,
        f"{mine * 1e3:.0f} ms for {own_error:.2%}; NGSolve {other * 1e3:.0f} ms for "
        f"{peer_error:.2%} at order {peer.args[0]}, {peer.args[1]} elements round a hole",
        least=1,
    )
