"""A buckling factor that fails is never dropped from the margins."""

import planefatigue as pf
from planefatigue.analysis.margins.buckling import check_buckling
from tests.panels import analysis, plate

WEB = plate(pf.Circle(center=(20, 5), diameter=30), width=160, height=100)


def test_a_large_factor_fails_if_a_larger_one_is_required():
    slab = WEB.replace(thickness=30)
    loads = pf.Loads(history={"Nxx": [0, -15_000]})
    usual = check_buckling(analysis(slab, loads, mesh="coarse", buckling=True))
    assert usual.margin.factor is None
    strict = check_buckling(analysis(slab, loads, mesh="coarse", buckling=True, min_buckling=100))
    assert 10 < strict.margin.factor < 100
    assert strict.margin.fails
