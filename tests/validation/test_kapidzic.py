"""The endurance-surface model.

Table 2 of Kapidžić, Lindström and Lundgren gives the edge forces of the unit cases; their errors
here are relative to the unit load, and each row is the worst of four edges. The damages, for
AA7050-T7, were computed independently.
"""

import numpy as np

import planefatigue as pf
from planefatigue.fatigue.endurance.surface import EnduranceMethod
from planefatigue.fatigue.stresses.histories import Stresses
from tests.panels import AA7050, example, solve
from tests.validation.rows import Row, failures

TABLE_2 = {
    "Nxx": ([0.07, 1.00, 0.09, 0.96], [0.26, 0.00, 0.29, -0.20]),
    "Nyy": ([0.93, 0.00, 0.91, 0.04], [-0.26, 0.00, -0.29, 0.20]),
    "Nxy": ([-0.53, 0.00, -0.57, 0.39], [-0.86, 1.00, -0.82, 0.92]),
}
BOX = [(200, 0, 100), (-200, 0, 100), (-200, 0, -100), (200, 0, -100)]
HISTORIES = [
    ("250, -250", [250, -250], 0, 2.49637e-5, 2.22504e-5),
    ("400, 40", [400, 40], 0, 1.72688e-4, 4.12726e-5),
    (
        "420, -100, 300, 50, 380, -250 at 0.5/mm",
        [420, -100, 300, 50, 380, -250],
        0.5,
        7.12597e-5,
        5.34539e-5,
    ),
    ("140, -140", [140, -140], 0, 1.79806e-6, 0),
    ("xy = ±150", [(0, 0, 150), (0, 0, -150)], 0, 2.02394e-5, 2.83143e-5),
    ("xx = yy = ±200", [(200, 200, 0), (-200, -200, 0)], 0, 1.97364e-5, 1.46563e-6),
    ("box of xx = ±200, xy = ±100", BOX, 0, 1.1778e-4, 1.1889e-3),
]


def side_forces():
    """Normal + i shear force (load, side) per mm; shear runs counter-clockwise."""
    solution = solve(example("frame_web"), 0.65).solution
    mesh = solution.mesh
    forces = solution.forces.on_sides
    outward = [-1j * np.diff(side.ends) for side in mesh.panel.sides]
    return np.transpose(
        [forces[mesh.side_numbers == i].sum(axis=0) / n for i, n in enumerate(outward)]
    )


def rows():
    found = []
    forces = side_forces()
    for (load, printed), force in zip(TABLE_2.items(), forces, strict=True):
        for kind, reference, computed in zip(
            ("normal", "shear"), printed, (force.real, force.imag), strict=True
        ):
            i = np.abs(computed - reference).argmax()
            found.append(
                Row(
                    f"Table 2: {load}, {kind} force on E{i + 1}", reference[i], computed[i], 0.02, 1
                )
            )
    for name, history, gradient, first, settled in HISTORIES:
        damage = pf.tensor_damage(history, AA7050, gradient=gradient)
        found.append(Row(f"{name}: first pass", first, damage.damage_first_pass, 0.001))
        found.append(Row(f"{name}: settled", settled, damage.damage, 0.001))
        if np.ndim(history) == 1:
            edge = EnduranceMethod(AA7050, pf.Options()).damage(
                Stresses.single(np.array(history), gradient)
            )
            found.append(Row(f"{name}: first pass, edge kernel", first, edge.first_pass[0], 0.001))
            found.append(Row(f"{name}: settled, edge kernel", settled, edge.settled[0], 0.001))
    return found


def test_kapidzic():
    assert not failures(rows())
