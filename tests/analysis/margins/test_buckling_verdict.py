"""A buckling factor that fails is never dropped from the margins."""

import math

import numpy as np
import pytest

import planefatigue as pf
from planefatigue.analysis.margins.buckling import check_buckling
from planefatigue.analysis.margins.margin import Margin
from planefatigue.analysis.work import Analysis
from planefatigue.base import limits
from planefatigue.base.convex.worst_state import StateSearch, UsageBounds
from tests.panels import analysis, plate

WEB = plate(pf.Circle(center=(20, 5), diameter=30), width=160, height=100)


def test_a_large_factor_fails_if_a_larger_one_is_required():
    slab = WEB.replace(thickness=30)
    loads = pf.Loads(history={"Nxx": [0, -15_000]})
    usual = check_buckling(analysis(slab, loads, mesh="coarse", buckling=True))
    assert usual.margin.factor is None
    strict = check_buckling(analysis(slab, loads.replace(min_buckling=100), mesh="coarse"))
    assert 10 < strict.detail.elastic_factor < 100
    assert strict.margin.fails


def test_a_failure_stands_if_the_finer_mesh_is_too_large(monkeypatch):
    foil = WEB.replace(thickness=0.1)
    loads = pf.Loads(history={"Nxx": [0, 20], "Nyy": [0, 20], "Nxy": [0, 24]})
    work = analysis(foil, loads, mesh="coarse", buckling=True)
    refined = check_buckling(work)
    first_mesh = work.on_even_mesh()

    def first_mesh_only(_, largest=math.inf):
        if largest < math.inf:
            raise limits.TooLarge("there are too many elements.")
        return first_mesh

    monkeypatch.setattr(Analysis, "on_even_mesh", first_mesh_only)
    found = check_buckling(work)
    assert found.margin.fails
    assert found.margin.factor == pytest.approx(refined.margin.factor, rel=0.2)
    assert "coarse-buckling-mesh" in [remark.code for remark in found.remarks]


def test_no_pass_is_given_if_buckling_cannot_be_meshed(monkeypatch):
    def too_large(*_):
        raise limits.TooLarge("there are too many elements.")

    monkeypatch.setattr(Analysis, "on_even_mesh", too_large)
    loads = pf.Loads(history={"Nxx": [0, -50]})
    found = check_buckling(analysis(WEB, loads, mesh="coarse", buckling=True))
    assert found.margin is None
    assert "not checked" in found.remarks[0].text
    result = pf.analyze(WEB, loads.replace(required_passes=1), mesh="coarse")
    assert result.verdict == "open"
    assert {"buckling-unchecked", "collapse-unchecked"} <= {x.code for x in result.open_items}


def test_a_state_that_just_fails_is_not_ruled_out_by_the_tolerance():
    def solve(state, _):
        size = np.linalg.norm(state)
        return UsageBounds(state / size, size)

    turns = np.radians(np.linspace(0, 40, 81))
    states = 0.998 * np.c_[np.cos(turns), np.sin(turns)]
    states[61] *= 1.004
    search = StateSearch(stage="", solve=solve, floor=0, allowed=1, tolerance=0.05, tries=40)
    assert search.run(states, [0]).row == 61


def test_a_pass_that_is_not_proved_is_withdrawn():
    found = Margin.of("collapse", 1.5, 1.6, "gust", 3)
    assert found.proven_to(1.5) == found
    assert found.proven_to(1.4).fails
    assert found.proven_to(1.4).bound
