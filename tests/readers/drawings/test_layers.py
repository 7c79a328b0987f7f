"""Which entities are edges, and where blocks put them."""

import pytest
from ezdxf.xclip import XClip

import planefatigue as pf
from planefatigue.readers.drawings.layers import Edges
from planefatigue.readers.drawings.loops import closed_loops
from planefatigue.readers.drawings.shapes import Shape
from tests.readers.drawings.drawn import centres, drawing, read, warnings

pytestmark = pytest.mark.usefixtures("folder")


def with_block(**inside):
    """A hole at the origin, and a block that holds another."""
    document, space = drawing()
    document.linetypes.add("Strich", [3, 2, -1])
    space.add_circle((0, 0), 5)
    document.blocks.new("rivet").add_circle((0, 0), 2, inside)
    return document, space


def test_a_line_type_is_judged_by_its_pattern():
    document, space = with_block()
    document.linetypes.add("CENTERPUNCH", [0.0])
    document.layers.add("Axes", linetype="Strich")
    space.add_circle((30, 0), 5, {"linetype": "CENTERPUNCH"})
    space.add_circle((50, 0), 5, {"linetype": "STRICH"})
    space.add_line((-110, 0), (110, 0), {"layer": "Axes"})
    panel = read(document)
    assert centres(panel) == [0, 30] and "dashed or centre lines are left out: 2 of" in warnings(
        panel
    )


@pytest.mark.parametrize("how", ["frozen", "off", "invisible", "dashed layer", "by block"])
def test_a_reference_passes_on_what_hides_it(how):
    document, space = with_block(linetype="BYBLOCK" if how == "by block" else "BYLAYER")
    layer = document.layers.add("Old", linetype="Strich" if how == "dashed layer" else "Continuous")
    document.blocks.new("outer").add_blockref("rivet", (0, 0), {"linetype": "BYBLOCK"})
    given = {"invisible": {"invisible": 1}, "by block": {"linetype": "Strich"}}.get(how, {})
    space.add_blockref("outer", (30, 0), {"layer": "Old"} | given)
    if how in ("frozen", "off"):
        layer.freeze() if how == "frozen" else layer.off()
    panel = read(document)
    assert centres(panel) == [0] and "layers: Old" in warnings(panel)


def test_a_frozen_reference_hides_other_layers_and_one_that_is_off_warns():
    document, space = with_block(layer="Holes")
    space.add_blockref("rivet", (30, 0), {"layer": "Old"})
    document.layers.add("Old").off()
    panel = read(document)
    assert centres(panel) == [0, 30] and "'Old' is off" in warnings(panel)
    document.layers.get("Old").freeze()
    assert centres(read(document)) == [0]


@pytest.mark.parametrize("cause", ["xref", "missing", "clipped", "scale is zero"])
def test_an_unresolved_reference_is_refused_by_name(cause):
    document, space = with_block()
    document.add_xref_def("other.dxf", "frame")
    name = {"xref": "frame", "missing": "lost"}.get(cause, "rivet")
    reference = space.add_blockref(name, (30, 0), {"layer": "Parts"})
    if cause == "clipped":
        XClip(reference).set_block_clipping_path([(0, 0), (5, 5)])
    if cause == "scale is zero":  # ezdxf repairs a zero that it is given
        reference.dxf.unprotected_set("xscale", 0.0)
    with pytest.raises(pf.InputError, match=f"block '{name}' on the layer 'Parts'.*{cause}"):
        read(document)
    assert f"'{name}'" in warnings(read(document, 'layers = ["0"]'))


def test_an_array_in_a_scaled_block_has_a_scaled_spacing():
    document, space = with_block()
    row = document.blocks.new("row", base_point=(1, 0))
    row.add_blockref("rivet", (1, 0), {"xscale": 0.5, "yscale": 0.5}).grid((1, 3), (0, 6))
    space.add_blockref("row", (30, -10), {"xscale": 2, "yscale": 2, "rotation": 90})
    panel = read(document)
    assert centres(panel) == pytest.approx([0, 30 - 10j, 30 + 2j, 30 + 14j])
    assert [hole.diameter for hole in panel.holes] == pytest.approx([10, 4, 4, 4])


def test_a_block_that_holds_itself():
    document, space = with_block()
    document.blocks.get("rivet").add_blockref("rivet", (9, 0))
    space.add_blockref("rivet", (30, 0))
    with pytest.raises(pf.InputError, match="hold themselves"):
        read(document)


@pytest.mark.parametrize(
    ("code", "mm"), [(2, 304.8), (9, 0.0254), (10, 914.4), (13, 1e-3), (14, 100), (21, 304.8006)]
)
def test_units(code, mm):
    document, space = drawing(units=code, outline=False)
    space.add_circle((0, 0), 100 / mm)
    space.add_circle((20 / mm, 0), 5 / mm)
    assert read(document).holes[0].diameter == pytest.approx(10, rel=1e-7)


@pytest.mark.parametrize(
    ("note", "warns"),
    [
        ("ALL DIMENSIONS ARE IN INCHES", True),
        ("Units: in", True),
        ("Scale 1:2", True),
        ("M 1:5", True),
        ("HALF SIZE", True),
        ("M6 THREAD, 2 PLACES", False),
        ("DIMENSIONS IN MM, SCALE 1:1", False),
        ("Dimensions in brackets are for reference", False),
    ],
)
def test_a_note_of_another_unit_or_scale_warns(note, warns):
    document, space = with_block()
    space.add_mtext(note)
    assert ("a note says" in warnings(read(document))) == warns


def test_each_loop_knows_its_layer():
    document, space = with_block()
    space.add_blockref("rivet", (30, 0), {"layer": "Pad"})
    space.add_arc((60, 0), 5, 0, 300, dxfattribs={"layer": "Most"})
    space.add_arc((60, 0), 5, 300, 0, dxfattribs={"layer": "Less"})
    loops, _ = closed_loops(Edges(document, None, 0.01).pieces, 0.01)
    assert sorted(Shape(loop, 0.01).layer for loop in loops) == ["0", "0", "Most", "Pad"]


@pytest.mark.parametrize(("text", "warns"), [("400", True), ("200 REF", False), ("2x <>", False)])
def test_a_number_typed_over_a_dimension_warns(text, warns):
    document, space = with_block()
    space.add_linear_dim((0, -80), (-100, -60), (100, -60), text=text, override={"dimlfac": 1})
    assert ("a dimension says" in warnings(read(document))) == warns
