"""Models as they are delivered: openings, mouseholes, fittings, kinks and tapers."""

import re
import tomllib

import numpy as np
import pytest

import planefatigue as pf
from planefatigue.analysis.structure import Bays, Structure
from planefatigue.fem.frames.joining import _outside_forces
from planefatigue.model.options import Settings
from tests.decks import FRAMES
from tests.delivered import MODELS, STRESS, WEBS, Web, frame, frame_file, webs_of

QUICK = {"field": False, "collapse": False, "buckling": False, "check_mesh": False}
PULL = pf.Loads(history={"1": [0, 1]}, required_passes=1000)
HOLE = {"name": "H", "shape": "circle", "center": [120, 90], "diameter": 50}
MOUSE = {"name": "M", "shape": "circle", "center": [360, 0], "diameter": 50}


def peaks(geometry, loads=PULL):
    return {spot.hole: spot.max_stress for spot in pf.analyze(geometry, loads, **QUICK).holes}


def items(result, code):
    return [x for x in result.remarks if x.code == code and x.status == "open"]


@pytest.mark.parametrize("diameter", [50, 70])
def test_a_true_contour_replaces_the_gap_in_the_mesh(diameter, tmp_path):
    parts = {"hole": [HOLE | {"diameter": diameter}], "cutout": [MOUSE | {"diameter": diameter}]}
    result = pf.analyze(frame(tmp_path, "opened", **parts), PULL, **QUICK)
    assert not items(result, "meshed-opening")
    expected = peaks(frame(tmp_path, "whole", **parts))
    assert {x.hole: x.max_stress for x in result.holes} == pytest.approx(expected, rel=0.005)


def test_a_gap_that_is_left_as_meshed_is_rated_and_open(tmp_path):
    opened = frame(tmp_path, "opened")
    result = pf.analyze(opened, PULL, **QUICK)
    assert [x.place for x in items(result, "meshed-opening")] == ["opening1", "mousehole1"]
    assert result.holes["opening1"].max_stress > 2.5 * STRESS
    assert opened.area == pytest.approx(480 * 180 - 60 * 60 - 60 * 30, rel=0.01)


def test_a_small_hole_does_not_fill_an_opening_quietly(tmp_path):
    opened = frame(tmp_path, "opened", hole=[HOLE | {"diameter": 6}], cutout=[MOUSE])
    (item,) = items(pf.analyze(opened, PULL, **QUICK), "meshed-opening")
    assert "far smaller" in item.text
    with pytest.raises(pf.InputError, match="overlaps opening1"):
        frame(tmp_path, "opened", hole=[HOLE | {"center": [155, 90], "diameter": 20}])


def test_a_flange_may_stop_at_a_mousehole(tmp_path):
    """With no flange across it, a mousehole takes the flange's load round its edge."""
    bridged = peaks(frame(tmp_path, "whole", cutout=[MOUSE | {"diameter": 60}]))["M"]
    narrower, wider = (
        peaks(frame(tmp_path, "notched", cutout=[MOUSE | {"diameter": size}]))["M"]
        for size in (59.5, 60.5)
    )
    assert wider == pytest.approx(narrower, rel=0.02)
    assert wider > 1.5 * bridged


def test_webs_writes_first_contours_that_stay_open_until_they_are_replaced(cli):
    listing = cli(f"webs {MODELS / 'opened.bdf'}").stdout
    assert "opening1 at (120, 90), mousehole1 at (360, 15)" in listing
    cli(f"webs {MODELS / 'opened.bdf'} --pick 1 --out frame.toml")
    written = pf.read_panel("frame.toml")
    assert [part.name for part in written.openings] == ["opening1", "mousehole1"]
    assert len(items(pf.analyze(written, PULL, **QUICK), "meshed-opening")) == 2
    drawn = written.replace(holes=[pf.Circle(name="opening1", center=(120, 90), diameter=60)])
    assert len(items(pf.analyze(drawn, PULL, **QUICK), "meshed-opening")) == 1


@pytest.mark.parametrize(
    "missing", [((6, 2), (7, 2), (7, 3)), ((3, 5), (3, 4)), ((2, 2), (3, 2), (3, 3), (4, 3))]
)
def test_gaps_of_any_shape_get_a_first_contour(missing, tmp_path):
    (web,) = webs_of(tmp_path, Web(missing=missing).deck())
    (opening,) = web.openings
    assert [bay.polygon.area for bay in web.bays] == [240 * 180] * 2
    assert opening.shape.area == 900 * len(missing)
    assert (opening.part.contour.polygon & opening.shape).area > 0.75 * opening.shape.area


def test_a_thick_land_inside_a_bay_is_a_bay_of_its_own(tmp_path):
    landed = frame(tmp_path, "landed", hole=[HOLE | {"diameter": 10}])
    assert sorted(bay.thickness for bay in landed.panels) == [3, 3, 3, 5]
    result = pf.analyze(landed, PULL, **QUICK)
    assert result.model_check.difference < 0.03
    assert 0.6 * 3 * STRESS < result.holes["H"].max_stress < 0.85 * 3 * STRESS


def test_the_load_beside_a_mousehole_does_not_crush_its_corner():
    barrel = pf.read_panel(FRAMES / "barrel" / "frame.toml").replace(holes=[])
    line = next(x for x in barrel.nastran.lines if x.held and len(x.bays) == 1)
    centre = line.at(line.arcs[-1] * 0.4)
    cut = pf.Cutout(shape=pf.Circle(center=(centre.real, centre.imag), diameter=20))

    def sums(design):
        forces = _outside_forces(design).reshape(len(design.skeleton.points), 2, -1)
        corners = np.unique(np.concatenate(design.skeleton.unknowns)[:, :2])
        force = (forces[:, 0] + 1j * forces[:, 1])[corners]
        return force, design.skeleton.points[corners]

    force, points = sums(barrel.replace(cutouts=[cut]))
    uncut, uncut_points = sums(barrel)
    assert force.sum(axis=0) == pytest.approx(uncut.sum(axis=0), abs=1e-3)
    assert (points.conj() @ force).imag == pytest.approx((uncut_points.conj() @ uncut).imag, abs=1)
    size = np.abs(force).max(axis=1)
    distance = np.abs(points - centre)
    assert not size[distance < 9].any()
    assert size[np.isclose(distance, 10, atol=0.1)].max() < 0.2 * size[distance < 30].sum()


def test_a_fitting_is_one_open_item_and_sets_no_life(tmp_path):
    fitted = frame(tmp_path, "fitted", hole=[HOLE | {"center": [60, 40], "diameter": 4}])
    loads = pf.Loads(history={"1": [0, 1], "2": [0, 0.3], "3": [0, 2]}, required_passes=1000)
    normal, fine = (pf.analyze(fitted, loads, mesh=x, **QUICK) for x in ("normal", "fine"))
    lone, spread = items(normal, "fitting")
    assert "grid point 404" in lone.text
    assert re.search("RBE3 9001.*subcase 2.*Fy = -9,000 N.*30 mm", spread.text)
    points = np.concatenate([fitting.points for fitting in fitted.nastran.fittings])
    for coarser, finer in zip(normal.bays, fine.bays, strict=True):
        spot = coarser.governing.hot_spot
        assert spot.site == "stiffener" or np.abs(points - spot.point).min() > 29.9
        stress = finer.governing.hot_spot.max_stress
        assert coarser.governing.hot_spot.max_stress == pytest.approx(stress, rel=0.02)
    assert normal.governing.life_passes == pytest.approx(fine.governing.life_passes, rel=0.05)
    with pytest.raises(pf.InputError, match="large force on grid point 404"):
        frame(tmp_path, "fitted", hole=[HOLE])


def test_a_point_force_on_a_flange_leaves_the_rest_of_its_line_to_beam_theory(tmp_path):
    """The force is 360 mm from the root of a cantilever, whose section has two rods."""
    hole = HOLE | {"center": [150, 168], "diameter": 3}
    loaded = frame(tmp_path, "loaded", hole=[hole])
    life = pf.analyze(loaded, pf.Loads(history={"2": [0, 1]}), **QUICK).governing
    inertia = 3 * 180**3 / 12 + 2 * 150 * 90**2
    bending = 6000 * (360 - 150) * 78 / inertia
    shear = 6000 * (150 * 90 + 3 * 12 * 84) / (3 * inertia)
    kirsch = bending + 4 * np.hypot(bending / 2, shear)
    assert life.holes["H"].max_stress == pytest.approx(kirsch, rel=0.02)


def test_a_load_that_is_spread_along_a_line_is_rated_and_a_patch_of_forces_is_not(tmp_path):
    fittings = {x.source: x for x in frame(tmp_path, "loaded").nastran.fittings}
    spread = fittings["RBE3 9001"]
    assert len(spread.points) == 13
    assert not len(spread.unrated)
    assert spread.resultants[1, 2] == pytest.approx(-9000, rel=1e-3)
    assert len(fittings["grid point 304, 305, 404, 405"].unrated) == 4


def test_a_bar_keeps_its_own_stress_in_the_zone_of_a_fitting(tmp_path):
    loaded = frame(tmp_path, "loaded")
    analysis = Bays(
        Structure.of(loaded, PULL, loaded.material, Settings(options=pf.Options()))
    ).analysis(1)
    influence = analysis.ratings[0].on(None)
    assert analysis.problem.panel.framing.zones
    for bar in analysis.problem.panel.bars:
        points, stresses = influence.at_stiffener(bar.name)
        flange = np.abs(points - (360 + 180j)) < 30
        assert stresses.extremes[flange, 1] == pytest.approx(3 * STRESS, rel=0.02)


def test_a_point_far_from_a_hole_is_not_listed_under_it(tmp_path):
    bars = [{"name": "bar2", "kt": 1}]
    hole = HOLE | {"center": [465, 90], "diameter": 4}
    fitted = frame(tmp_path, "fitted", hole=[hole], bar=bars)
    loads = pf.Loads(history={"2": [0, 2]})
    life = pf.analyze(fitted, loads, **QUICK).bays["B2"].governing
    assert life.critical_hole != "H"
    assert life.holes["H"].life_passes > life.life_passes


def test_a_kink_at_the_limit_changes_a_hole_by_under_one_percent(tmp_path):
    hole = HOLE | {"diameter": 20}
    kinked = frame(tmp_path, "kinked", hole=[hole])
    assert peaks(kinked) == pytest.approx(peaks(frame(tmp_path, "whole", hole=[hole])), rel=0.01)


@pytest.mark.parametrize(("kink", "sizes"), [(1.4, [96]), (9.8, [96]), (12, [48, 48])])
def test_a_kinked_web_is_listed_whole_or_in_flat_parts(kink, sizes, tmp_path):
    assert [len(web.shells) for web in webs_of(tmp_path, Web(kink=kink).deck())] == sizes


def test_webs_accounts_for_every_shell(cli):
    barrel = FRAMES / "barrel" / "frame.bdf"
    webs = pf.find_webs(barrel)
    counted = sum(len(web.shells) for web in webs) + sum(len(x.elements) for x in webs.left_out)
    assert counted == len(re.findall("(?m)^CQUAD4", barrel.read_text()))
    assert "It is a flange of web 1" in cli(f"webs {FRAMES / 'stiffened' / 'flanged.bdf'}").stdout


def test_a_twisted_web_is_refused_by_its_angle(tmp_path):
    def twisted(point):
        x, y = float(point[2]), float(point[3])
        return f"GRID,{point[1]},,{x},{y},{(x - 240) * (y - 90) / 900:.4f}"

    deck = re.sub(r"GRID,(\d+),,([\d.]+),([\d.]+),[\d.]+", twisted, WEBS["whole"].deck())
    with pytest.raises(pf.InputError, match="curved or twisted, by up to 15°"):
        webs_of(tmp_path, deck)


def test_a_model_that_hides_the_bending_of_an_uneven_web_is_open(tmp_path):
    raised = frame(tmp_path, "whole", lambda x: x.replace("120.000,90.0,0.0000", "120.,90.,0.2"))
    assert "uneven-web" in [remark.code for remark in raised.provenance.remarks]


def test_a_tapered_plate_is_taken_in_bands_at_their_least_thickness(tmp_path):
    def tapered(shell):
        i = int(shell[1]) // 100
        near, far = (f"{4 - k / 16:.4f}" for k in (i, i + 1))
        return f"{shell[0]},,\n,,,{near},{far},{far},{near}"

    (web,) = webs_of(tmp_path, re.sub(r"CQUAD4,(\d+).*", tapered, WEBS["whole"].deck()))
    assert len(web.bays) == 4
    for bay in web.bays:
        left, _, right, _ = bay.polygon.bounds
        assert bay.thickness == pytest.approx(4 - right / 480)
        assert 4 - left / 480 < 1.13 * bay.thickness


def test_a_bay_is_found_by_its_point_after_the_model_has_changed(tmp_path):
    thicker = frame(tmp_path, "whole", bay=[{"name": "B2", "thickness": 3.5}])
    (written,) = thicker.record()["bay"]
    later = frame(tmp_path, "landed", bay=[written], tolerance={"B2.thickness": 0.1})
    assert later.panels["B2"].bounds == (240, 0, 480, 180)
    assert [bay.thickness for bay in later.panels if bay.bounds[0] >= 240] == [3.5]
    assert len({bay.name for bay in later.panels}) == 4
    unnamed = frame(tmp_path, "landed", bay=[{"at": [400, 50], "thickness": 3.5}])
    assert unnamed.panels["B4"].thickness == 3.5


@pytest.mark.parametrize(
    ("bays", "words"),
    [
        ([{"at": [240, 90]}], "on a line between"),
        ([{"at": [600, 90]}], "outside the frame"),
        ([{"at": [20, 90]}, {"at": [40, 90]}], "same bay"),
        ([{"at": [20]}], "at"),
    ],
)
def test_a_point_that_finds_no_one_bay_is_refused(bays, words, tmp_path):
    with pytest.raises(pf.InputError, match=words):
        frame(tmp_path, "whole", bay=bays)


def test_a_search_writes_each_bay_with_its_point(folder, cli):
    path = frame_file(folder, "whole", hole=[HOLE])
    (folder / "pull.csv").write_text("state\n0\n1\n")
    cli(f"optimize {path} pull.csv --vary B1.thickness=3:4 --out best --no-report")
    (bay,) = tomllib.loads((folder / "best" / "best.toml").read_text())["bay"]
    assert bay["name"] == "B1"
    assert 0 < bay["at"][0] < 240


def test_a_bay_that_is_weaker_alone_than_the_frame_is_always_joined(tmp_path, monkeypatch):
    whole = frame(tmp_path, "whole")
    loads = pf.Loads(history={"1": [0, -1]})
    how = QUICK | {"buckling": True}
    expected = pf.analyze(whole, loads, **how).buckling.factor

    def strongest(own, *_):
        return [max(range(len(own)), key=lambda k: own[k].margin.rank)]

    monkeypatch.setattr("planefatigue.analysis.margins.frame_buckling._members", strongest)
    assert pf.analyze(whole, loads, **how).buckling.factor == pytest.approx(expected, rel=1e-3)
