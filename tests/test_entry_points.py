"""Every way in gives one design the same margins, verdict and warnings."""

import inspect
import re

import numpy as np
import pytest

import planefatigue as pf
from planefatigue.analysis.judge import assess
from planefatigue.analysis.run import run
from planefatigue.app.editing.document import Document
from planefatigue.app.loading import LoadSource
from planefatigue.app.previews import Previews
from planefatigue.app.snapshot import Snapshot
from planefatigue.report.records.studies import geometry_toml
from planefatigue.studies.trials.preview import Preview
from tests.frames import frame_file
from tests.panels import DATA, STATED, example, rectangle, structure_of


def random_bay(seed):
    random = np.random.default_rng(seed)
    width, height = random.uniform([180, 110], [260, 150]).round()
    centre = tuple(random.uniform(-15, 15, 2).round(1).tolist())
    parts = {
        "pads": [pf.Pad(shape=pf.Circle(center=centre, diameter=60), thickness=3.2, step_kt=1.2)],
        "stiffeners": [pf.Stiffener(sides=["E1", "E3"], area=random.uniform(60, 200))],
        "cutouts": [pf.Circle(center=(-width / 3, -height / 2), diameter=24)],
    }
    panel = pf.Panel(
        thickness=round(random.uniform(1.4, 2.6), 2),
        material="AA7050-T7",
        outline=rectangle(float(width), float(height)),
        holes=[
            pf.Circle(center=centre, diameter=random.uniform(20, 40)),
            pf.Circle(name="bolt", center=(width / 2 - 20, 0), diameter=6),
        ],
        forces=[pf.Force(name="P", hole="bolt", angle=random.uniform(0, 180), reacted_on="E2")],
        **{key: value for k, (key, value) in enumerate(parts.items()) if k != seed % 4},
    )
    states = random.normal([70, 10, 0, 0], [70, 25, 40, 1500], (8, 4))
    history = dict(zip(("Nxx", "Nyy", "Nxy", "P"), states.T, strict=True))
    return panel, pf.Loads(history=history, required_passes=10 ** random.uniform(3, 5))


def judged(design):
    """The margins and the open items."""
    margins = [
        (m.check, m.bay, m.case, m.state, m.place, pytest.approx(m.factor)) for m in design.margins
    ]
    return margins, set(design.open_items)


def random_bay_file(seed, folder):
    """A bay's file, its loads, and a thickness to vary."""
    panel, loads = random_bay(seed)
    (folder / "bay.toml").write_text(geometry_toml(panel.record() | {"material": "AA7050-T7"}))
    return folder / "bay.toml", loads, {"thickness": (panel.thickness, panel.thickness + 1)}


def random_frame_file(seed, folder):
    """The same for the beam of three bays, with random holes, gauges and weights."""
    random = np.random.default_rng(seed)
    centres = (random.uniform([60, 60], [120, 120], (2, 2)) + [[0, 0], [360, 0]]).round(1).tolist()
    holes = [{"shape": "circle", "center": xy, "diameter": random.uniform(8, 50)} for xy in centres]
    gauges = random.uniform(1.6, 3.4, 3).round(2).tolist()
    bays = [{"name": f"B{k}", "thickness": gauge} for k, gauge in enumerate(gauges, 1)]
    weights = random.normal([0.8, 0.3], [0.7, 0.8], (8, 2))
    history = dict(zip(("TENSION", "BENDING"), weights.T, strict=True))
    loads = pf.Loads(history=history, required_passes=10 ** random.uniform(3, 5))
    path = frame_file(folder, hole=holes, bay=bays)
    return path, loads, {"B1.thickness": (gauges[0], gauges[0] + 1)}


@pytest.mark.parametrize(
    ("make", "seed"),
    [*((random_bay_file, seed) for seed in range(3)), *((random_frame_file, x) for x in range(2))],
)
def test_a_random_structure_is_judged_alike_everywhere(make, seed, folder):
    path, loads, here = make(seed, folder)
    geometry = pf.read_panel(path)
    result = pf.analyze(geometry, loads, field=False, check_mesh=False)
    (variant,) = pf.batch(geometry, loads, jobs=1).variants
    optimum = pf.optimize(geometry, loads, vary=here, budget=1, jobs=1)
    settled = run(structure_of(geometry, loads), check_mesh=None)
    for other, full in ((variant, settled), (optimum.variants[0], result)):
        assert judged(other) == judged(full)
        assert other.verdict == full.verdict
        assert other.life_passes == pytest.approx(full.governing.life_passes)
    source = LoadSource(loads, "", folder / "loads.csv", {})
    for bay in result.bays:
        snapshot = Snapshot(Document(path).now, source, bay=bay.panel.bay_name)
        previewed = assess(Preview(snapshot.structure(), snapshot.bay).analysis(geometry))
        # In a frame, a bay buckles with the others, and may have a bound if it is not the worst.
        bounds = {margin.check: margin.rank for margin in bay.margins if margin.bound}
        differ = {"buckling", *bounds} if len(result.bays) > 1 else set()
        alone, joined = (
            [margin for margin in judged(x)[0] if margin[0] not in differ] for x in (previewed, bay)
        )
        assert alone == joined
        for margin in (margin for margin in previewed.margins if margin.check in bounds):
            assert margin.rank >= (0 if margin.bound else bounds[margin.check])
        assert previewed.buckling.factor <= 1.001 * bay.buckling.factor
        assert (Previews().margins(snapshot, [])["verdict"] == "fail") == (bay.verdict == "fail")


def test_a_fastener_that_fails_in_bearing_fails_in_every_study():
    lug = example("joint").with_hole("H2", center=(114, 15)).replace(thickness=1.5)
    loads = pf.Loads(history={"P": [0, 9000]})
    how = {"mesh": "coarse", "jobs": 1}
    (variant,) = pf.batch(lug, loads, **how).variants
    optimum = pf.optimize(lug, loads, vary={"H1.x": (84, 86)}, budget=2, **how)
    assert variant.bearing_margin == pytest.approx(0.55 / 1.15 - 1, abs=0.01)
    assert not any(v.feasible for v in (variant, *optimum.variants))
    assert variant.verdict == optimum.after.verdict == "fail"


def test_no_required_life_gives_no_verdict_in_a_batch(cli):
    said = cli("batch plate.toml --loads loads.csv --vary thickness=2,3 --jobs 1 --out b").stdout
    assert "no verdict" in said and not re.search(r"\bpass\b *$", said, re.MULTILINE)


def test_a_search_returns_a_design_that_passes_if_it_has_tried_one():
    """Reshaping holds the stress gradient, so its last designs fail when they are confirmed."""
    loads = pf.read_loads(DATA / "faults" / "reshape.csv").replace(
        required_passes=200_000, **STATED
    )
    found = pf.optimize(
        DATA / "faults" / "reshape.toml",
        loads,
        methods="notched",
        reshape="a",
        vary={"thickness": (1.5, 6)},
        minimize="mass",
        budget=14,
        jobs=1,
    )
    assert found.after.verdict == "pass" and "Widen" not in " ".join(found.warnings)


def test_the_second_opinion_is_that_methods_own_life():
    files = [DATA / "faults" / f"worked_lug.{kind}" for kind in ("toml", "csv")]
    how = {"mesh": "coarse", "buckling": False, "check_mesh": False}
    first, second = (pf.analyze(*files, methods=m, **how).results for m in (None, "notched"))
    assert first[1].life_passes == second[0].life_passes == pytest.approx(1.45e6, rel=0.1)


@pytest.mark.parametrize("name", pf.__all__)
def test_every_public_argument_is_explained(name):
    thing = getattr(pf, name)
    if not (isinstance(thing, type) and issubclass(thing, Exception)):
        arguments = inspect.signature(thing).parameters
        assert [key for key in arguments if not re.search(rf"\b{key}: ", thing.__doc__)] == []
