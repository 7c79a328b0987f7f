"""A deck and its OP2 file: edits that make the results stale, and files as solvers write them."""

import re
import struct

import numpy as np
import pytest

import planefatigue as pf
from planefatigue.base.units import LENGTH
from planefatigue.readers.nastran import op2
from planefatigue.readers.nastran.frame_file import frame_file
from tests.delivered import MODELS, WEBS, frame, webs_of


def edit(old, new):
    return lambda text: re.sub(old, new, text)


@pytest.mark.parametrize(
    ("name", "change", "words"),
    [
        ("whole", edit(r"(FORCE,1,\d+,,)1\.", r"\g<1>2."), "applied load on grid point"),
        ("whole", edit(r"FORCE,1,1603,.*\n", ""), "grid point 1603"),
        ("whole", edit("ENDDATA", "MOMENT,1,404,,500.,0.,0.,1.\nENDDATA"), "moment"),
        ("whole", edit("PSHELL,1,1,3.,", "PSHELL,1,1,3.2,"), "1.07 times as stiff.*PSHELL 1"),
        ("whole", edit("CQUAD4,303,1", "CQUAD4,303,3"), "element 303"),
        ("whole", edit("PROD,2,1,150.", "PROD,2,1,120."), "0.8 times as stiff.*PROD 2"),
        ("whole", edit("71000.", "74000."), "times as stiff"),
        ("whole", edit(r"CQUAD4,303,.*\n", ""), "element 303 on the web"),
        ("whole", edit(r"CROD,503[2-7],.*\n", ""), "element 5032"),
        ("whole", edit("ENDDATA", "SPC1,1,1,1601\nENDDATA"), "1601 moves"),
        ("moved", edit("2,0.2", "2,0.8"), "moves by 0.2 where the deck constrains it to 0.8"),
        ("whole", edit(r"(CQUAD4,303,.*)", r"\1,,,+\n+,,,4.,4.,5.,5."), "303 is 1.5 times"),
        ("framed", edit("10.,4.", "2.5,16."), "times as stiff.*PBARL 4"),
        ("whole", edit(r"SPC1,1,1,7\n", ""), "reaction at grid point 7"),
        ("fitted", edit("LOAD = 3", "LOAD = 2"), "in subcase 3"),
        ("pressed", edit("0.03,", "0.035,"), "applied load"),
        ("pressed", edit("LOAD,4,2.", "LOAD,4,2.5"), "gravity is 0.8 times"),
        ("pressed", edit("0.,-1.,0.", "1.,-1.,0."), "subcase 4"),
        ("pressed", edit("2.8-9", "3.1-9"), "gravity"),
    ],
)
def test_a_deck_that_has_changed_since_its_run_is_refused(name, change, words, tmp_path):
    with pytest.raises(pf.InputError, match=f"as that now stands.*{words}"):
        frame(tmp_path, name, change)


@pytest.mark.parametrize(
    "change",
    [
        edit(r"(FORCE,1,1602,,)1.,3600.00", r"\g<1>2.,1800."),
        edit("ENDDATA", "FORCE,77,404,,5.,1.\nPSHELL,9,1,7.\nSPC1,8,123,404\nENDDATA"),
        edit("PROD,2,1,150.", "PROD,   2       1       150."),
        edit("GRID,1,,0.000,0.0,0.0000,,3456", "GRDSET,,,,,,,3456\nGRID*   1"),
        edit("SUBCASE 1", "SYM 1"),
    ],
)
def test_another_way_to_write_the_same_model_is_taken(change, tmp_path):
    codes = [remark.code for remark in frame(tmp_path, "whole", change).provenance.remarks]
    assert codes == ["assumed-input"]


def test_the_pressures_that_mystran_mixes_up_are_an_open_item(tmp_path):
    remarks = frame(tmp_path, "pressed").provenance.remarks
    assert [x.place for x in remarks if x.code == "solver-pressure"] == ["subcase 2"]


def test_what_a_file_cannot_show_is_listed_as_assumed(tmp_path):
    without = frame(tmp_path, "whole", results=lambda data: data.replace(b"OUGV1", b"OTHER"))
    assert "DISP(PLOT)" in str(without.provenance.remarks)
    spun = frame(tmp_path, "whole", edit("ENDDATA", "RFORCE,1,1,,5.,0.,0.,1.\nENDDATA"))
    assert "cannot be compared" in str(spun.provenance.remarks)


def records(data):
    at = 0
    while at < len(data):
        (size,) = struct.unpack_from("<i", data, at)
        yield data[at + 4 : at + 4 + size]
        at += size + 8


def joined(parts):
    return b"".join(struct.pack(f"<i{len(x)}si", len(x), x, len(x)) for x in parts)


def in_64_bits(data):
    """Widen each word as the solvers do: integers, reals, and four letters with four blanks."""
    parts, columns = [], None
    for record in records(data):
        words = np.frombuffer(record, "<i4")
        wide = words.astype("<i8")
        letters = np.frombuffer(record, np.uint8).reshape(-1, 4)
        text = np.pad(letters, ((0, 0), (0, 4)), constant_values=32).view("<i8")[:, 0]
        if len(words) == 146:
            wide[50:] = text[50:]
            columns = {1: "iiffffff", 19: "iittffffff"}.get(words[1], "i" + "f" * (words[9] - 1))
        elif len(words) > 20:
            kinds = np.resize(list(columns), len(words))
            wide[kinds == "f"] = words.view("<f4")[kinds == "f"].astype("<f8").view("<i8")
            wide[kinds == "t"] = text[kinds == "t"]
        elif len(words) == 2:
            wide = text
        parts.append(wide.tobytes())
    return joined(parts)


@pytest.mark.parametrize("rewritten", [in_64_bits, lambda data: data[:-12]])
def test_long_words_and_one_closing_zero_give_the_same_frame(rewritten, tmp_path):
    usual, other = (frame(tmp_path, "fitted", results=x) for x in (None, rewritten))
    assert other.provenance.remarks == usual.provenance.remarks
    for where, sums in usual.nastran.resultants().items():
        assert np.array_equal(other.nastran.resultants()[where], sums)


def test_a_copy_of_the_properties_in_the_file_is_compared(tmp_path):
    def with_copy(data):
        keys = [struct.pack("<i", key) for key in (2, -1, -2, 1, 0, -3, 14, -4)]
        name, end, next_, one, zero, third, count, last = keys
        card = struct.pack("<5if8i", 2302, 23, 283, 1, 1, 2.5, *[0] * 8)
        table = [name, b"EPT     ", end, next_, one, zero, third, one, zero, count, card]
        return data[:-12] + joined([*table, last, one, zero, zero, zero])

    with pytest.raises(pf.InputError, match="solved with 2.5 in PSHELL 1"):
        frame(tmp_path, "whole", results=with_copy)


def test_a_subcase_with_a_nan_is_refused_only_if_it_is_used(tmp_path):
    rows = op2.result_rows(
        MODELS / "fitted.op2", ("OEF",), lambda x: x.subcase == 3 and x.width == 9
    )
    row = next(rows)[1][40].tobytes()
    spoilt = row[:4] + struct.pack("<f", np.nan) + row[8:]
    fitted = frame(tmp_path, "fitted", results=lambda data: data.replace(row, spoilt))
    assert fitted.taking(pf.Loads(history={"1": [0, 1], "2": [0, 1]}))
    with pytest.raises(pf.InputError, match="subcase 3 has a force that is not a number"):
        fitted.taking(pf.Loads(history={"1": [0, 1], "3": [0, 1]}))


@pytest.mark.parametrize(
    ("length", "force", "modulus"),
    [("mm", "mN", 7.1e7), ("m", "kN", 7.1e7), ("ft", "lbf", 1.483e9), ("cm", "N", 7.1e6)],
)
def test_the_units_follow_from_the_modulus_and_the_thickness(length, force, modulus, tmp_path):
    deck = WEBS["whole"].deck().replace("71000.", f"{modulus:.4E}")
    deck = deck.replace("PSHELL,1,1,3.,", f"PSHELL,1,1,{3 / LENGTH.factor(length):.6f},")
    (web,) = webs_of(tmp_path, deck)
    text = frame_file(web, tmp_path / "a.op2", "AA7050-T7", tmp_path / "a.toml")
    assert re.search(f'length_unit = "{length}".*\nforce_unit = "{force}"', text)


def test_a_refusal_names_its_true_cause(tmp_path):
    part = edit("ENDDATA", "BEGIN SUPER = 1\nGRID,1,,0.,0.,500.\nENDDATA")
    with pytest.raises(pf.InputError, match="part superelement"):
        frame(tmp_path, "whole", part)
    drilled = edit("GRID,404,,120.000,90.0", "PARAM,K6ROT,100.\nGRID,404,,130.,110.")
    with pytest.raises(pf.InputError, match="K6ROT"):
        frame(tmp_path, "whole", drilled)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("PULL\n1\n", "decimal point"),
        ("PULL,2\n%,%\n0,0\n100,20\n", "no unit"),
        ("%,%\nPULL,2\n0,0\n100,20\n", "no unit"),
        ("Unit: kN\nPULL,2\n0,0\n100,20\n", "no unit"),
    ],
)
def test_weights_that_could_be_misread_are_refused(table, words, tmp_path):
    fitted = frame(tmp_path, "fitted", edit("SUBCASE 1\n", "SUBCASE 1\nLABEL = PULL\n"))
    (tmp_path / "weights.csv").write_text(table)
    with pytest.raises(pf.InputError, match=words):
        pf.read_loads(tmp_path / "weights.csv", frame=fitted)


@pytest.mark.parametrize("name", ["moved", "framed"])
def test_enforced_movements_and_bent_bars_agree_with_their_own_run(name, tmp_path):
    assert len(frame(tmp_path, name).panels) == 2


@pytest.mark.parametrize("rows", ["1\n0\n2\n0", "1\n0.0\n2.0\n0.0"])
def test_a_bare_column_of_numbers_is_refused(rows, tmp_path):
    (tmp_path / "history.csv").write_text(rows)
    with pytest.raises(pf.InputError, match="may start a list of states, or head the weights"):
        pf.read_loads(tmp_path / "history.csv", frame=frame(tmp_path, "fitted"))
