"""What a verdict computes, or takes on the safe side, in place of a warning."""

from itertools import islice

import numpy as np
import pytest

import planefatigue as pf
from planefatigue.analysis.judge import assess
from planefatigue.analysis.margins.buckling import check_buckling
from planefatigue.analysis.margins.collapse import check_collapse
from planefatigue.analysis.margins.plasticity import Plasticity
from planefatigue.analysis.mesh_check import settled
from planefatigue.base.summary import life_text
from planefatigue.fem.plastic.limit import RigidPlastic
from planefatigue.model.geometry.parts import BarSize
from tests.decks import FRAMES
from tests.frames import FLIGHT, frame_file
from tests.panels import AA7050, ROOT, STATED, analysis, example, plate

QUICK = {"mesh": "coarse", "field": False}
BAY = plate(pf.Circle(center=(0, 0), diameter=6), width=200, height=120).replace(thickness=2.5)
CYCLE = pf.Loads(history={"Nxx": [30, 300]})


def margin(result, check):
    return next(m for m in result.margins if m.check == check)


def test_a_thick_plate_buckles_at_its_plastic_stress():
    square = plate(width=100).replace(holes=[], thickness=5, support=pf.Support())
    found = check_buckling(analysis(square, pf.Loads(history={"Nxx": [-500]}))).detail
    elastic = 4 * np.pi**2 * AA7050.E / 12 / (1 - AA7050.nu**2) * 0.05**2
    assert 100 * found.elastic_factor == pytest.approx(elastic, rel=0.01)
    assert 100 * found.factor == pytest.approx(Plasticity.of(AA7050).corrected(elastic), rel=0.002)
    assert found.running_loads == pytest.approx((-500, 0, 0), abs=1e-3)


def test_collapse_in_compression_is_at_fcy():
    loads = [pf.Loads(history={"Nxx": [0, load]}) for load in (500, -500)]
    pulled, pushed = (check_collapse(analysis(BAY, x, collapse=True)).margin for x in loads)
    assert pushed.factor / pulled.factor == pytest.approx(414 / 427, rel=1e-4)


@pytest.mark.parametrize("seed", range(4))
def test_the_worst_state_with_plasticity_is_that_of_trying_each(seed):
    thick = plate(pf.Circle(center=(10, 5), diameter=20), width=160, height=100).replace(
        thickness=4
    )
    states = np.random.default_rng(seed).normal([-50, 0, 0], [250, 150, 200], (10, 3))

    def factor(rows):
        found = check_buckling(analysis(thick, pf.Loads(history=rows), mesh="coarse")).detail
        return found.factor if found else np.inf

    assert factor(states) == pytest.approx(min(factor(row[None]) for row in states), rel=0.01)


def test_a_strut_that_buckles_below_ultimate_load_fails():
    strut = BAY.replace(outline=[(-100, -30), (100, -30), (100, 30), (-100, 30)], thickness=4)
    strut = strut.replace(support=pf.Support(free=["E1", "E3"]))
    result = pf.analyze(strut, pf.Loads(history={"Nxx": [0, -88]}), **QUICK)
    assert result.buckling.factor == pytest.approx(1.06, abs=0.015) and result.verdict == "fail"


def test_collapse_is_at_fty_and_is_checked_with_no_required_life():
    result = pf.analyze(BAY, CYCLE.replace(limit={"Nxx": [695]}), field=False)
    assert margin(result, "collapse").factor == pytest.approx(1.47, abs=0.01)
    assert result.verdict == "fail"


def test_a_stress_field_that_rounding_has_spoilt_proves_nothing():
    """The thin ligaments of this web make the moduli of linear matching differ by 1e9."""
    web = plate(pf.Circle(center=(0, 0), diameter=196), width=300, height=200)
    solution = analysis(web, pf.Loads(history={"Nxy": [1]})).on_even_mesh()
    state = np.array([0, 0, 1.0])
    steps = list(islice(RigidPlastic(solution, 427).mechanisms(state), 30))
    assert min(step.most for step in steps) >= max(step.usage @ state for step in steps)


def test_a_bound_on_a_coarse_mesh_is_below_the_factor_on_a_fine_one():
    row = [pf.Circle(center=(0, 6 * k - 27), diameter=4.8) for k in range(10)]
    web = plate(*row, width=100, height=60)
    shear = pf.Loads(history={"Nxy": [10]})
    exact = check_collapse(analysis(web, shear, fineness=2, collapse=True)).margin.factor
    for share in (0.7, 0.8, 0.9):
        near = shear.replace(ultimate_factor=share * exact)
        found = check_collapse(analysis(web, near, mesh="coarse")).margin
        assert not found.bound or found.factor <= exact
    just_over = analysis(web, shear.replace(ultimate_factor=1.02 * exact), mesh="coarse")
    on_coarse = assess(just_over)
    assert not margin(on_coarse, "collapse").fails
    assert margin(settled(just_over, on_coarse, assess), "collapse").fails


def test_a_mesh_is_refined_until_the_life_settles():
    """The shortest life is in the plain web, where the normal mesh misses 11% of the damage."""
    ring = pf.read_panel(FRAMES / "ring" / "frame.toml")
    ring = ring.replace(bars=[BarSize(name=name, kt=1) for name in ring.nastran.sections])
    loads = pf.read_loads(ROOT / "loadcases" / "ring.toml", frame=ring).replace(required_hours=None)
    life = pf.analyze(ring, loads, buckling=False, collapse=False).governing
    assert life.life_hours == pytest.approx(56_900 / 1.115, rel=0.01)
    assert life.mesh_check.refinements == 1 and abs(life.mesh_check.damage_change) < 0.01


def test_a_close_margin_on_an_unchecked_mesh_is_no_pass():
    life = pf.analyze(BAY, CYCLE, field=False).governing.life_passes
    loads = CYCLE.replace(required_passes=0.9 * life, **STATED)
    assert pf.analyze(BAY, loads, field=False, check_mesh=False).verdict == "open"
    assert pf.analyze(BAY, loads, field=False).verdict == "pass"
    assert pf.batch(BAY, loads, jobs=1).variants[0].verdict == "pass"


def test_the_fatigue_margin_ends_where_any_point_becomes_void():
    def run(factor):
        history = {"Nxx": [-500 * factor] * 2, "Nxy": [0, 100 * factor]}
        loads = pf.Loads(history=history, required_passes=100)
        wide = BAY.with_hole("H1", diameter=20)
        return pf.analyze(wide, loads, buckling=False, collapse=False, check_mesh=False, **QUICK)

    factor = margin(run(1), "fatigue").factor
    assert [run(share * factor).verdict for share in (0.99, 1.01)] == ["open", "fail"]


def test_a_stiffener_has_a_fastener_hole_and_a_step_has_a_fillet_unless_told():
    def life(**parts):
        result = pf.analyze(BAY.replace(**parts), CYCLE, check_mesh=False, **QUICK)
        return result.governing.life_passes, str(result.assumed)

    bar = pf.Stiffener(sides=["E1", "E3"], area=60)
    (bare, said), (three, _), (one, _) = (
        life(stiffeners=[bar.replace(kt=kt)]) for kt in (None, 3, 1)
    )
    assert bare == three < one and "kt = 3" in said
    pad = pf.Pad(shape="circle", center=(0, 0), diameter=60, thickness=7)
    (bare, said), (given, _) = (life(pads=[pad.replace(fillet_radius=r)]) for r in (None, 1))
    assert bare == given and "fillet_radius = 1 mm" in said


def test_a_limit_state_may_have_its_own_ultimate_factor(tmp_path):
    """The smaller state has the larger factor, and governs every check."""
    bay = example("frame_bay")
    history = "Nxx,Nxy,P\n10,5,100\n0,0,0\n"
    (tmp_path / "loads.csv").write_text(history)
    (tmp_path / "limit.csv").write_text(
        "Nxx,Nxy,P,Ultimate factor\n-60,50,3000,\n-48,40,2400,2.5\n"
    )
    loads = pf.read_loads(tmp_path / "loads.csv", limit=tmp_path / "limit.csv")
    own = pf.analyze(bay, loads, collapse=True, check_mesh=False, **QUICK)
    alone = loads.replace(limit={"Nxx": [-48], "Nxy": [40], "P": [2400]}, ultimate_factor=2.5)
    expected = pf.analyze(bay, alone, collapse=True, check_mesh=False, **QUICK)
    assert [(m.check, m.state, m.required) for m in own.margins] == [
        (m.check, 2, m.required) for m in expected.margins
    ]
    assert [m.factor for m in own.margins] == pytest.approx(
        [m.factor for m in expected.margins], rel=1e-3
    )
    assert margin(own, "bearing").required == pytest.approx(2.5 * 1.15)
    assert not any("ltimate" in text for text in own.warnings)
    with pytest.raises(pf.InputError, match="Give it in the limit loads"):
        pf.analyze(bay, tmp_path / "limit.csv")


def test_a_frame_takes_ultimate_factors_and_a_batch_checks_every_bay(tmp_path):
    frame = pf.read_panel(frame_file(tmp_path))
    (tmp_path / "flight.csv").write_text("state\nTENSION\n0\n")
    (tmp_path / "limit.csv").write_text("TENSION,BENDING,ultimate_factor\n0,3,1\n0,2,2\n")
    loads = pf.read_loads(tmp_path / "flight.csv", frame=frame, limit=tmp_path / "limit.csv")
    found = margin(pf.analyze(frame, loads, check_mesh=False, **QUICK), "buckling")
    assert (found.case, found.state, found.required) == ("limit", 2, 2)
    (variant,) = pf.batch(
        frame, FLIGHT, vary={"B1.thickness": [2.1]}, mesh="coarse", jobs=1
    ).variants
    assert variant.skipped_bays == 0


def test_the_loads_from_outside_balance(tmp_path):
    fx, fy, moment, size = sum(pf.read_panel(frame_file(tmp_path)).layout.resultants().values())
    assert np.all(np.hypot(fx, fy) < 1e-5 * size) and np.all(np.abs(moment) < 1e-5 * 540 * size)


def test_a_mere_bound_governs_nothing_and_a_huge_life_is_capped():
    result = pf.analyze(BAY, CYCLE.replace(required_passes=10), **QUICK)
    assert (
        margin(result, "collapse").bound and margin(result, "collapse").margin < result.least.margin
    )
    assert life_text(1e14, 3e14) == "over 1,000,000,000 flight hours"
