"""A buckling factor that fails is never dropped from the margins."""

import pytest

import planefatigue as pf
from planefatigue.analysis.margins.buckling import check_buckling
from planefatigue.analysis.work import Analysis
from planefatigue.base import limits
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


def test_a_failure_stands_if_the_finer_mesh_is_too_large(monkeypatch):
    foil = WEB.replace(thickness=0.1)
    loads = pf.Loads(history={"Nxx": [0, 20], "Nyy": [0, 20], "Nxy": [0, 24]})
    work = analysis(foil, loads, mesh="coarse", buckling=True)
    refined = check_buckling(work)
    first_mesh = work.on_even_mesh()

    def first_mesh_only(_, largest=None):
        if largest:
            raise limits.TooLarge("there are too many elements.")
        return first_mesh

    monkeypatch.setattr(Analysis, "on_even_mesh", first_mesh_only)
    found = check_buckling(work)
    assert found.margin.fails
    assert found.margin.factor == pytest.approx(refined.margin.factor, rel=0.2)
    assert any("may be too high" in text for text in found.warnings)
