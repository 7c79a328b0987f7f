"""Pads on one face.

The references are by NGSolve. The first rows are the peak hoop stress at a hole in a land, in a
simply supported plate; a 3-D solid gives the same within 0.1% on the flat face. The next are the
largest errors on each face of each hole of a bay, relative to that load's peak. The last are the
stress concentrations of the fillet of a step from 2 to 3.5 mm.
"""

import numpy as np
import pandas as pd

import planefatigue as pf
from planefatigue.fem.offset.fillets import concentration
from planefatigue.model.loads.names import RUNNING
from tests.panels import DATA, solve
from tests.validation.rows import Row, failures

TOLERANCE = 0.03
FILLETS = {1: (1.50, 1.27, 1.33, 1.39), 2: (1.28, 1.15, 1.19, 1.21), 4: (1.15, 1.08, 1.10, 1.11)}


def landed(face="front", thickness=3.5, **keys):
    land = pf.Pad(
        name="land",
        shape=pf.Circle(center=(120, 90), diameter=105),
        thickness=thickness,
        face=face,
        **keys,
    )
    return pf.Panel(
        thickness=2,
        material=pf.read_material("AA7050-T7"),
        outline=[(0, 0), (240, 0), (240, 180), (0, 180)],
        holes=[pf.Circle(name="access", center=(120, 90), diameter=70)],
        pads=[land],
    )


def land_rows():
    solutions = [*solve(landed("both")).faces, *solve(landed()).faces]
    cases = (("on both faces", 232), ("on one face: its own", 135), ("on one face: the flat", 314))
    for solved, (what, expected) in zip(solutions, cases, strict=True):
        peak = 160 * solved.along_edge(0)[1][:, 0].max()
        yield Row(f"Land {what}, MPa", expected, peak, TOLERANCE)


def bay_rows():
    solved = solve(pf.read_panel(DATA / "one_face.toml"), loads=RUNNING)
    faces = {one.face: one for one in solved.solution.faces}
    for (hole, face), own in pd.read_csv(DATA / "one_face.expected.csv").groupby(["hole", "face"]):
        stress = faces[face].edges[solved.panel.edge_names.index(hole)]
        computed = stress.hoop(stress.contour.locate((own.x + 1j * own.y).to_numpy()))
        expected = own[[f"stress_per_{name}" for name in RUNNING]].to_numpy()
        peak = np.abs(expected).max(axis=0)
        error = np.abs(computed - expected) / peak
        at = np.unravel_index(error.argmax(), error.shape)
        yield Row(f"Bay, {hole}, {face}", expected[at], computed[at], TOLERANCE, peak[at[1]])


def fillet_rows():
    kinds = [f"{a}, {b}" for a in ("both faces", "one face") for b in ("tension", "bending")]
    for radius, values in FILLETS.items():
        computed = [*concentration(2, 3.5, radius, False), *concentration(2, 3.5, radius, True)]
        for kind, expected, found in zip(kinds, values, computed, strict=True):
            yield Row(f"Fillet of {radius} mm, {kind}", expected, found, TOLERANCE)


def rows():
    return [*land_rows(), *bay_rows(), *fillet_rows()]


def test_one_face():
    assert not failures(rows())
