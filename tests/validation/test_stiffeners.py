"""Stiffeners.

A hinged web of 600 x 300 x 2 mm has three blades 2 mm thick, and is read from its Nastran deck. The
references are those of a solid model in NGSolve. The worked values are of a blade of 7050 with
b/t = 12, Fcy = 63 ksi and E = 10,600 ksi. They check the formulas as they are written here. The
formulas themselves are taken at second hand, and have not been compared with tests.
"""

import planefatigue as pf
from planefatigue.analysis.margins import section_strength
from planefatigue.analysis.margins.plasticity import Plasticity
from planefatigue.model.geometry.cross_section import Flat
from tests.stiffened import ONCE, QUICK, web
from tests.validation.rows import Row, failures

SOLIDS = [
    ("low", "6 mm blades, shear", 0.602),
    ("middle", "10 mm blades, shear", 0.819),
    ("high", "24 mm blades, shear", 1.478),
    ("holed", "10 mm blades, two holes, shear", 1.235),
    ("pushed", "6 mm blades on both faces, compression", 0.493),
]


def rows():
    for name, what, reference in SOLIDS:
        found = pf.analyze(web(name), ONCE, **QUICK).buckling
        yield Row(f"Buckling factor: {what}", reference, found.factor, 0.01)
    curve = Plasticity(E=10_600, nu=0.33, Fcy=63, n=19)
    flats = [Flat(12, 1)]
    crippling = section_strength.crippling_stress(flats, curve)
    local = section_strength.local_buckling_stress(flats, curve)
    column = section_strength.column_stress(40, crippling, curve.E)
    yield Row("Blade: local buckling, ksi", 29.2, local, 0.003)
    yield Row("Blade: crippling, ksi", 38.4, crippling, 0.003)
    yield Row("Blade: column of L/ρ = 40, ksi", 32.8, column, 0.003)


def test_stiffeners():
    assert not failures(rows())
