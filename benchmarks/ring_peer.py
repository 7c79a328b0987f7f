"""The stresses round the ring's holes, against NGSolve. Each gets its fastest set-up within 2%.

NGSolve solves the whole frame once, under the tractions that planefatigue has read from the deck.
"""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise, product

import numpy as np
import pandas as pd

import planefatigue as pf
from benchmarks.measure import ROOT, Figure, fastest
from benchmarks.stresses import best
from planefatigue.analysis.structure import Bays, Structure
from planefatigue.base.arrays import Array, along
from planefatigue.model.options import Settings

FOLDER = ROOT / "tests" / "data" / "frames" / "ring"
FRAME = pf.read_panel(FOLDER / "frame.toml")
TABLE = pd.read_csv(FOLDER / "holes.expected.csv")
SUBCASES = len(FRAME.subcases)
HOLED = [(k, i, x) for k, bay in enumerate(FRAME.panels) for i, x in enumerate(bay.holes)]


def error(hoops: list[Array]) -> float:
    errors = []
    for (*_, hole), hoop in zip(HOLED, hoops, strict=True):
        expected = TABLE[TABLE.hole == hole.name][["min_stress", "max_stress"]].to_numpy()
        extremes = np.column_stack([hoop.min(axis=0), hoop.max(axis=0)])
        errors.append(np.abs(extremes - expected).max() / np.abs(expected).max())
    return max(errors)


def ours(mesh: str) -> Callable[[], list[Array]]:
    names = [str(subcase.number) for subcase in FRAME.subcases]
    loads = pf.Loads(history=dict(zip(names, np.eye(SUBCASES), strict=True)))
    settings = Settings(options=pf.Options(), mesh=mesh)
    bays = Bays(Structure.of(FRAME, loads, FRAME.material, settings))
    hoops = [bays.analysis(k).solved.along_edge(i)[1] for k, i, _ in HOLED]
    return lambda: hoops


def _geometry(per_turn: int) -> tuple[object, list[tuple[complex, complex, Array, float]]]:
    """Draw the frame. Give each straight piece's ends, its tractions and the area of its bars."""
    from netgen.geom2d import SplineGeometry

    layout = FRAME.nastran
    geometry = SplineGeometry()
    grids = {z for loads in layout.line_loads for z in loads.grids.tolist()}
    points = {z: geometry.AppendPoint(z.real, z.imag) for z in grids}
    pieces = []
    for number, (line, loads) in enumerate(zip(layout.lines, layout.line_loads, strict=True)):
        sides = {dict(layout.bays[k].lines)[number]: k + 1 for k in line.bays}
        domains = {"leftdomain": sides.get(True, 0), "rightdomain": sides.get(False, 0)}
        area = sum(layout.sections[name].area for name in line.bars)
        for (a, b), tractions in zip(pairwise(loads.grids.tolist()), loads.tractions, strict=True):
            pieces.append((a, b, tractions, area))
            geometry.Append(["line", points[a], points[b]], bc=len(pieces), **domains)
    for k, _, hole in HOLED:
        size = hole.contour.perimeter / per_turn
        sides = {"leftdomain": 0, "rightdomain": k + 1, "bc": len(pieces) + 1}
        geometry.AddCircle(hole.center, hole.diameter / 2, maxh=size, **sides)
    return geometry, pieces


def theirs(order: int, per_turn: int, grading: float) -> Callable[[], list[Array]]:
    import ngsolve as ng

    ng.SetNumThreads(1)
    geometry, pieces = _geometry(per_turn)
    mesh = ng.Mesh(geometry.GenerateMesh(maxh=150, grading=grading, curvaturesafety=0.5))
    mesh.Curve(order)
    space, E, nu = ng.H1(mesh, order=order, dim=2), FRAME.material.E, FRAME.material.nu
    u, v = space.TnT()

    def stress(w: object) -> object:
        strain = ng.Sym(ng.Grad(w))
        return E / (1 + nu) * (strain + nu / (1 - nu) * ng.Trace(strain) * ng.Id(2))

    def axial(w: object) -> object:
        tangent = ng.specialcf.tangential(2)
        return tangent * (ng.Grad(w).Trace() * tangent)

    thickness = ng.CF([bay.thickness for bay in FRAME.panels])
    areas = ng.CF([area for *_, area in pieces] + [0])
    form = ng.BilinearForm(space, symmetric=True)
    form += (thickness * ng.InnerProduct(stress(u), ng.Grad(v))).Compile() * ng.dx
    form += (E * areas * axial(u) * axial(v) + 1e-8 * u * v) * ng.ds
    inverse = form.Assemble().mat.Inverse(inverse="sparsecholesky")
    solutions = []
    for k in range(SUBCASES):
        # On each piece, the traction is t = t0 + slope * Re(conj(chord) * z).
        chords = np.array([(b - a) / abs(b - a) ** 2 for a, b, *_ in pieces])
        first, last = np.array([tractions[:, k] for _, _, tractions, _ in pieces]).T
        start = (chords.conj() * [a for a, *_ in pieces]).real
        rise = last - first
        parts = first - rise * start, rise * chords.real, rise * chords.imag
        t0, per_x, per_y = (ng.CF(tuple(ng.CF([*y, 0]) for y in (x.real, x.imag))) for x in parts)
        force = ng.LinearForm((t0 + per_x * ng.x + per_y * ng.y) * v * ng.ds).Assemble()
        solutions.append(w := ng.GridFunction(space))
        w.vec.data = inverse * force.vec

    def at_edges() -> list[Array]:
        hoops = []
        for *_, hole in HOLED:
            frame = hole.contour.at(np.arange(360) / 360 * hole.contour.perimeter)
            z = frame.point + 1e-3 * frame.outward
            points = mesh(z.real.copy(), z.imag.copy())
            full = np.stack([stress(w)(points)[:, [0, 3, 1]] for w in solutions], axis=-1)
            hoops.append(np.einsum("pc,pck->pk", along(frame.tangent), full))
        return hoops

    return at_edges


def figures() -> Iterator[Figure]:
    ours("coarse")
    own, own_error = best([[partial(ours, mesh) for mesh in ("coarse", "normal")]], error, 0.02)
    families = [
        [partial(theirs, order, count, grading) for count in (6, 8, 12, 16, 24, 32, 48)]
        for order, grading in product((3, 4, 5), (0.3, 0.6))
    ]
    peer, peer_error = best(families, error, 0.02)
    mine, other = fastest(own, peer)
    yield Figure(
        "The ring's edge stresses to 2%, over NGSolve's time",
        mine / other,
        f"{mine:.2f} s for {own_error:.1%}; NGSolve {other:.2f} s for {peer_error:.1%} at order "
        f"{peer.args[0]}",
        most=0.5,
    )
