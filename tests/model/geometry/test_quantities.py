"""A numeric key is declared once, on its field, and everything else follows from that."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path
from typing import get_args

import pytest

import planefatigue as pf
from planefatigue.app.editing.document import Version
from planefatigue.app.inspector import values
from planefatigue.model.geometry.parts import PARTS
from planefatigue.model.geometry.quantities import quantities_of
from planefatigue.model.geometry.shapes import SHAPES
from planefatigue.readers.geometry import as_design
from planefatigue.readers.variants import read_variants

BAY = """unit = "in"
material = "AA7050-T7"
thickness = 0.1
outline = [[0, 0], [10, 0], [10, 6], [0, 6]]
hole = [{shape = "circle", center = [2, 3], diameter = 1}]
pad = [{shape = "circle", center = [7, 3], diameter = 2, thickness = 0.2}]
stiffener = [{sides = ["E1"], area = 0.5}]
"""
# The file, the line after which a key is added, and the key's one declaration.
NEW_KEYS = [
    (
        "panel.py",
        "    title: Title | None = None\n",
        'bend_radius: Annotated[Length | None, Quantity("Bend", LENGTH, varies=True)] = None',
    ),
    (
        "parts.py",
        "    sides: Annotated[Sides, Field(min_length=1)]\n",
        'flange: Annotated[Positive, Quantity("Flange", AREA, varies=True)] | None = None',
    ),
]
USE_NEW_KEYS = """
import json
from pathlib import Path
import planefatigue as pf
from planefatigue.app import inspector, optimising
from planefatigue.app.editing.document import Document
from planefatigue.app.editing.edits import Edit

def sizes(panel):
    return [panel.bend_radius, panel.stiffeners[0].flange]

document = Document(Path("bay.toml"))
shown = inspector.values(document.now)
offered_before = [v["name"] for v in optimising.variables(document.now.design)]
document.edit([
    Edit(op="set", path=("bend_radius",), value="1 / 4"),
    Edit(op="set", path=("stiffener", 0, "flange"), value=2),
])
design = document.now.design
varied = {"bend_radius": 1, "S1.flange": 3}
record = design.record(varied)
try:
    design.variable("S1.depth")
except pf.InputError as error:
    refusal = str(error)
print(json.dumps({
    "labels": [shown["web"]["labels"]["bend_radius"], shown["parts"][-1]["labels"]["flange"]],
    "offered_before": offered_before,
    "offered": {v["name"]: [v["value"], v["unit"]] for v in optimising.variables(design)},
    "typed": sizes(document.now.panel),
    "varied": sizes(pf.read_panel("bay.toml", values=varied)),
    "replaced": document.now.panel.replace(bend_radius=2, unit="in").record()["bend_radius"],
    "written": [record["bend_radius"], record["stiffener"][0]["flange"]],
    "refusal": refusal,
}))
"""


@pytest.fixture
def bay(tmp_path):
    path = tmp_path / "bay.toml"
    path.write_text(BAY)
    return path


def test_a_new_key_needs_only_its_declaration(bay, tmp_path):
    package = tmp_path / "planefatigue"
    shutil.copytree(Path(pf.__file__).parent, package, ignore=shutil.ignore_patterns("__pycache__"))
    for name, line, declaration in NEW_KEYS:
        source = package / "model" / "geometry" / name
        text = source.read_text(encoding="utf-8")
        assert text.count(line) == 1
        source.write_text(text.replace(line, f"{line}    {declaration}\n"), encoding="utf-8")
    run = subprocess.run(
        [sys.executable, "-c", USE_NEW_KEYS],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(tmp_path)},
        capture_output=True,
        text=True,
        check=False,
    )
    assert run.returncode == 0, run.stderr
    printed = json.loads(run.stdout)
    assert printed["labels"] == ["Bend, in", "Flange, in²"]
    assert not {"bend_radius", "S1.flange"} & set(printed["offered_before"])
    assert printed["offered"]["bend_radius"] == [0.25, "in"]
    assert printed["offered"]["S1.flange"] == [pytest.approx(2), "in²"]
    assert printed["typed"] == pytest.approx([6.35, 1290.32])
    assert printed["varied"] == pytest.approx([25.4, 1935.48])
    assert printed["replaced"] == pytest.approx(50.8)
    assert printed["written"] == pytest.approx([1, 3])
    assert "a stiffener has flange and area" in printed["refusal"]


def numeric_keys(model):
    def is_numeric(annotation):
        return annotation in (float, int) or any(map(is_numeric, get_args(annotation)))

    fields = model.model_fields.items()
    return [field.alias or key for key, field in fields if is_numeric(field.annotation)]


@pytest.mark.parametrize("model", [pf.Panel, pf.Section, *SHAPES.values(), *PARTS.values()])
def test_no_numeric_key_is_left_undeclared(model):
    """An undeclared length would quietly stay in inches."""
    declared = [
        key for key in quantities_of(model) if key not in ("tolerance", "section")
    ]  # tables
    assert numeric_keys(model) == declared


def test_the_table_of_tolerances_is_converted_from_inches(bay):
    panel = pf.read_panel(bay).replace(tolerance={"thickness": [-0.01, 0.02]}, unit="in")
    assert panel.tolerance["thickness"] == pytest.approx([-0.254, 0.508])


@pytest.mark.parametrize("model", [pf.Support, pf.Title])
def test_the_tables_that_are_not_converted_hold_no_numbers(model):
    assert numeric_keys(model) == []


def test_the_variables_and_their_units(bay):
    design = as_design(bay)
    assert [f"{name} {design.unit_of(name)}" for name in design.variables] == [
        *("thickness in", "H1.x in", "H1.y in", "H1.diameter in"),
        *("pad1.x in", "pad1.y in", "pad1.diameter in", "pad1.thickness in"),
        *("pad1.fillet_radius in", "S1.area in²", "pad1.face "),
    ]
    with pytest.raises(pf.InputError) as refusal:
        design.variable("H1.angle")
    assert str(refusal.value).endswith(
        "A circle has x, y and diameter, and a slot has x, y, angle, length and width, and other "
        "shapes x, y and angle. A pad also has thickness and fillet_radius, and a stiffener has "
        "area. An upright has x and y, and a section height, thickness and width."
    )


def test_the_inspector_offers_treatments_on_holes_alone(bay):
    shown = values(Version.read(bay, bay.read_bytes()))
    hole, pad, stiffener = (list(part["labels"].values()) for part in shown["parts"])
    assert hole == ["Centre, in", "Diameter, in", "Cold work, Δd/d", "Interference, Δd/d"]
    assert pad == ["Centre, in", "Diameter, in", "Thickness, in", "Step Kt", "Step fillet, in"]
    assert stiffener == ["Area, in²", "Allowable, MPa", "Kt"]
    assert list(shown["web"]["labels"]) == ["thickness", "outline_radius", "surface_factor"]


@pytest.mark.parametrize("unit", ["mm2", "mm^2", "mm²", "mm"])
def test_a_column_of_areas_is_converted_as_an_area(bay, tmp_path, unit):
    table = tmp_path / "variants.csv"
    table.write_text(f"S1.area [{unit}],H1.x [mm]\n645.16,50.8\n", encoding="utf-8")
    assert read_variants(table, as_design(bay)) == [pytest.approx({"S1.area": 1, "H1.x": 2})]


def test_a_design_is_taken_as_it_is_or_with_another_material(bay):
    design = as_design(bay)
    assert as_design(design).panel() == design.panel()
    assert as_design(design, "2024-T3").material == pf.read_material("2024-T3")
