"""Pads on one face: invariants, closed forms, and the other features with them."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import planefatigue as pf
from planefatigue.fem.cracks.intensity import Model, intensities
from planefatigue.fem.cracks.path import CrackPath, Cracks
from planefatigue.fem.meshing.density import Density
from planefatigue.fem.offset.face_stress import FaceStress
from planefatigue.fem.offset.fillets import concentration
from tests.frames import FLIGHT, frame_file
from tests.panels import solve
from tests.validation.test_one_face import landed

pytestmark = pytest.mark.filterwarnings("ignore::planefatigue.FatigueWarning")
LOADS = pf.Loads(history={"Nxx": [160, -20, 100, 0], "Nxy": [10, 0, -20, 0]}, required_passes=5000)


@pytest.fixture(scope="module")
def front():
    return pf.analyze(landed(fillet_radius=2), LOADS)


def strip(face="front", **keys):
    """A strip on two supports with a band across it, which is statically determinate."""
    band = [(100, -10), (200, -10), (200, 30), (100, 30)]
    return pf.Panel(
        thickness=2,
        material=pf.read_material("AA7050-T7"),
        outline=[(0, 0), (300, 0), (300, 20), (0, 20)],
        pads=[pf.Pad(shape="polygon", vertices=band, thickness=4, face=face, **keys)],
        support=pf.Support(free=["E1", "E3"]),
    )


def test_an_offset_band_has_the_stress_of_beam_theory():
    solution = solve(strip()).solution
    middle = np.abs(solution.mesh.nodes - (150 + 10j)).argmin()
    found = [face.stress[middle, 0, 0] for face in solution.faces]
    assert found == pytest.approx([1 / 4 - 6 / 16, 1 / 4 + 6 / 16], rel=0.01)


def test_an_offset_pocket_collapses_as_an_eccentric_tie():
    band = strip().pads[0].replace(thickness=1.0)
    loads = pf.Loads(history={"Nxx": [0, 100]})
    result = pf.analyze(strip().replace(pads=[band]), loads, collapse=True, check_mesh=False)
    strength = result.material.static.Fty * (2**0.5 - 1)  # from M = N e, with e = T / 2
    assert result.collapse.factor == pytest.approx(strength / 100, rel=0.03)


def test_swapping_front_and_back_only_swaps_the_faces(front):
    back = pf.analyze(landed("back", fillet_radius=2), LOADS)
    assert [m.factor for m in back.margins] == pytest.approx([m.factor for m in front.margins])
    assert front.governing.holes["access"].face == "back"
    for own, other in zip(front.governing.holes, back.governing.holes, strict=True):
        assert {own.face, other.face} == {"front", "back"}
        assert own.damage == pytest.approx(other.damage, rel=1e-5)
    assert abs(front.governing.mesh_check.stress_change) < 0.01


def test_a_pad_of_the_webs_own_thickness_changes_nothing():
    level = pf.analyze(landed(thickness=2), LOADS, check_mesh=False)
    plain = pf.analyze(landed().replace(pads=[]), LOADS, check_mesh=False)
    assert level.margins == plain.margins
    assert level.governing.hot_spot.face is None


def test_a_web_ten_times_thinner_does_not_lock():
    thin = landed(thickness=0.35).replace(thickness=0.2)
    for usual, fine in zip(solve(thin).faces, solve(thin, 2.5).faces, strict=True):
        s = np.arange(90) / 90
        expected = fine.along_edge(0, s)[1]
        assert usual.along_edge(0, s)[1] == pytest.approx(expected, abs=0.01 * abs(expected).max())


def test_a_fillet_raises_the_mean_and_the_bending_stress_of_its_own_face():
    s = np.arange(40) / 40
    plain, filleted = (
        [face.along_edge(1, s)[1] for face in solve(landed(**keys)).faces]
        for keys in ({"step_kt": 1}, {"fillet_radius": 1})
    )
    tension, bending = concentration(2, 3.5, 1, True)
    mean = (plain[0] + plain[1]) / 2
    assert filleted[0] == pytest.approx(tension * mean + bending * (plain[0] - mean), abs=1e-9)
    assert filleted[1] == pytest.approx(plain[1])


def test_a_fillet_serves_a_symmetric_pad_unless_step_kt_does():
    plain, filleted, given = (
        solve(landed("both", **keys)).along_edge(1)[1].max()
        for keys in ({"step_kt": 1}, {"fillet_radius": 1}, {"fillet_radius": 1, "step_kt": 2})
    )
    assert [filleted / plain, given / plain] == pytest.approx([1.5, 2], rel=0.01)


@pytest.mark.parametrize(("Nxx", "warns"), [(-20, False), (-60, True)])
def test_compression_that_adds_to_the_bending_warns(Nxx, warns):
    result = pf.analyze(landed(), pf.Loads(history={"Nxx": [Nxx, 100]}), check_mesh=False)
    assert any(item.code == "bending-grows" for item in result.open_items) == warns


def test_cold_work_is_refused_by_name():
    with pytest.raises(pf.InputError, match=r"hole 'access'.*pad 'land'"):
        landed().with_hole("access", cold_work=0.04)


def test_the_files_have_both_faces(front, tmp_path):
    pf.write_report(front, tmp_path)
    table = pd.read_csv(tmp_path / "edges.csv")
    peaks = table[table.hole == "access"].groupby("face").stress_per_Nxx.max()
    assert (160 * peaks).to_dict() == pytest.approx({"back": 314, "front": 135}, rel=0.01)
    assert "Bending from pads on one face" in (tmp_path / "report.html").read_text()


def test_a_table_of_variants_has_a_column_of_faces(front, folder):
    Path("faces.csv").write_text("land.face,land.thickness\nboth,3.5\nFront,3.5\n")
    study = pf.batch(front.panel, LOADS, variants="faces.csv", jobs=1)
    symmetric, offset = study.variants
    assert offset.life_passes == pytest.approx(front.governing.life_passes, rel=0.02)
    assert symmetric.life_passes > 2 * offset.life_passes
    pf.write_report(study, "out")
    assert pd.read_csv("out/variants.csv")["land.face"].tolist() == ["both", "front"]
    with pytest.raises(pf.InputError, match="cannot be 'top'"):
        pf.batch(front.panel, LOADS, variants=[{"land.face": "top"}], jobs=1)


def test_a_search_ends_at_no_margin(front):
    vary = {"thickness": (1.0, 3.2)}
    how = {"minimize": "mass", "budget": 21, "jobs": 1, "mesh": "coarse"}
    best = pf.optimize(front.panel, LOADS, vary=vary, **how)
    assert 0 <= min(margin.rank for margin in best.after.margins) < 0.03


def test_freeing_a_crack_of_a_faces_stress_gives_the_usual_K():
    solution = solve(landed("both")).solution
    path = CrackPath(solution.mesh.panel, 0, 0.25, ())
    cracks = Cracks((path.beyond_step,), (25.0,))
    model = Model(Density(), solution.E, solution.nu, solution.loads)
    usual = intensities(cracks, model)
    freed = intensities(cracks, model._replace(faces=(FaceStress(solution),)))
    assert freed == pytest.approx(usual, abs=0.01 * np.abs(usual).max())


def test_a_crack_grows_faster_than_in_a_symmetric_land():
    offset, symmetric = (pf.analyze_crack(landed(face), LOADS) for face in ("front", "both"))
    assert offset.critical.growth_passes < 0.7 * symmetric.critical.growth_passes
    assert any("worse face" in text for text in offset.warnings)


def test_in_a_frame(tmp_path):
    land = {"name": "land", "shape": "circle", "center": [80, 100], "diameter": 90, "thickness": 6}
    symmetric, offset = (
        pf.analyze(frame_file(tmp_path, pad=[land | {"face": face}]), FLIGHT)
        for face in ("both", "back")
    )
    spot = offset.governing.holes["large"]
    assert spot.face == "front"
    assert spot.peak_stress > 1.2 * symmetric.governing.holes["large"].peak_stress
    pf.write_report(offset, tmp_path / "out")
    assert set(pd.read_csv(tmp_path / "out" / "edges.csv").face) == {"both", "front", "back"}
