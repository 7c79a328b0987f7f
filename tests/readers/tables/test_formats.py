"""A table gives the clean file's numbers however it was saved, or says why it cannot."""

import contextlib
import io
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import planefatigue as pf
from planefatigue.base import limits
from planefatigue.readers.loads.history import read_signal, read_stress
from tests.conftest import PLATE

CLEAN = "Nxx,Nyy,Nxy\n130.5,10.25,5\n-30.125,0,-20.5\n1290.75,30,0.5\n"
VALUES = np.loadtxt(io.StringIO(CLEAN), delimiter=",", skiprows=1)
BODY = CLEAN.partition("\n")[2]
SAME = {
    "BOM and CRLF": CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
    "UTF-16 tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "code page": ("Mått på spant\n" + CLEAN).encode("cp1252"),
    "another code page": ("Žebro křídla\n" + CLEAN).encode("cp1250"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "quoted decimal commas": '"Nxx","Nyy","Nxy"\n"130,5","10,25",5\n"-30,125",0,"-20,5"\n'
    '"1290,75",30,"0,5"',
    "spaces and Fortran": (
        "  NXX  nyy  Nxy\n 1.305D+02 10.25 5\n \u221230.125 0 -2.05d1\n1290.75 30 .5\n"
    ),
    "instrument header": "Rig 4, test 12\nrate,100\nchannels,3\n\n# calibrated\n" + CLEAN,
    "units row": "Nxx,Nyy,Nxy\n(kN/m),[N/mm],N/mm\n" + BODY,
    "names in a comment": "# Nxx,Nyy,Nxy\n" + BODY,
    "empty rows and columns": ",,,,\n" + "".join(f",{line},\n,,,,\n" for line in CLEAN.split()),
    "remarks over two lines": 'note,Nxx,Nyy,Nxy\n"a,\nb",' + BODY.replace("\n", "\nc,", 2),
}
REFUSED = {
    "NaN": (CLEAN.replace("10.25", "NaN"), "line 2, column 2"),
    "gap": (CLEAN.replace(",0,", ",,"), "line 3, column 2"),
    "short row": (CLEAN + "1,2\n", "line 5"),
    "second header in another order": (CLEAN + CLEAN.replace("Nxx,Nyy", "Nyy,Nxx"), "line 5"),
    "unknown unit": (CLEAN.replace("Nxx", "Nxx [furlong]"), "furlong"),
    "a stress": (CLEAN.replace("Nxx", "Nxx [MPa]"), "not a known unit of running load"),
    "thousands or decimals": ("Nxx\tNyy\n1,250\t3\n-2,500\t4\n", "--decimal"),
    "near name": (CLEAN.replace("Nyy", "Ny"), "looks like Nyy"),
    "twice": (CLEAN.replace("Nyy", "nxx"), "same name"),
    "total": ("t,Nxx\n1,5\n2,7\nTotal,12\n", "summary"),
}


def written(content, name="t.csv"):
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return Path(name)


@pytest.mark.parametrize("name", SAME)
def test_the_same_numbers(folder, name):
    assert np.array_equal(pf.read_loads(written(SAME[name])).history, VALUES)


@pytest.mark.parametrize("name", REFUSED)
def test_refused_with_the_cause(folder, name):
    with pytest.raises(pf.InputError, match=f"t.csv.*{REFUSED[name][1]}"):
        pf.read_loads(written(REFUSED[name][0]))


@pytest.mark.parametrize("encoding", ["cp1250", "utf-8-sig", "utf-16-le", "UTF-32"])
def test_a_stated_encoding_is_used(folder, encoding):
    path = written(("Zaťaženie\n" + CLEAN).encode(encoding))
    assert np.array_equal(pf.read_loads(path, encoding=encoding).history, VALUES)


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-32", "cp1250"])
def test_other_encodings_are_refused_unless_they_are_stated(folder, encoding):
    with pytest.raises(pf.InputError, match="Save it as UTF-8"):
        pf.read_loads(written(("Zaťaženie\n" + CLEAN).encode(encoding)))


def test_units(folder):
    loads = pf.read_loads(written("Nxx [lbf/in],Nyy (N/m),Nxy [N/mm]\n1000,1000,7\n0,0,7\n"))
    assert loads.history[0] == pytest.approx([175.126835, 1, 7]) and "constant" in str(
        loads.provenance.warnings
    )
    assert pf.read_loads(written("Nxx\n1000\n"), unit="lbf/in").history[0, 0] == pytest.approx(
        175.126835
    )
    assert read_stress(written("time,stress\ns,ksi\n0,10\n1,0\n")).values[0] == pytest.approx(
        68.94757
    )


def workbook(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save("t.xlsx")
    return "t.xlsx"


def test_workbook(folder):
    rows = [
        ["A title"],
        [],
        [None, "Nxx", "Nyy", "Nxy"],
        *([None, *row] for row in VALUES.tolist()),
    ]
    assert np.array_equal(pf.read_loads(workbook(notes=[["Read me"]], loads=rows)).history, VALUES)
    with pytest.raises(pf.InputError, match="--sheet"):
        pf.read_loads(workbook(old=[["Nxx"], [1]], new=rows))
    assert np.array_equal(pf.read_loads("t.xlsx", sheet="NEW").history, VALUES)


@pytest.mark.parametrize("cell", ["#DIV/0!", "=A2*2", True])
def test_a_cell_with_no_value_is_not_skipped(folder, cell):
    with pytest.raises(pf.InputError, match="line 3"):
        pf.read_loads(workbook(loads=[["Nxx"], [1], [cell], [3]]))


def rpc(
    channels,
    order="<",
    kind="i2",
    group=4,
    padded=True,
    headings=(("Nxx", "kN/m"), ("Nyy", "kN/m")),
):
    """Frames of two points, so that six points leave the last group half filled."""
    keys = {
        "FILE_TYPE": "TIME_HISTORY",
        "CHANNELS": len(channels),
        "PTS_PER_FRAME": 2,
        "PTS_PER_GROUP": group,
        "FRAMES": len(channels[0]) // 2,
    }
    keys |= {"DATA_TYPE": "FLOATING_POINT"} if kind == "f4" else {}
    for n, (name, unit) in enumerate(headings[: len(channels)], 1):
        keys |= {f"DESC.CHAN_{n}": name, f"UNITS.CHAN_{n}": unit, f"SCALE.CHAN_{n}": 0.5}
    form = "BINARY" if order == "<" else "BINARY_IEEE_BIG_END"
    keys = {"FORMAT": form, "NUM_HEADER_BLOCKS": 4, "NUM_PARAMS": len(keys) + 3} | keys
    header = "".join(
        key.ljust(32, "\0") + str(value).ljust(96, "\0") for key, value in keys.items()
    )
    parts = [
        np.array(c[i : i + group], order + kind).tobytes()
        for i in range(0, len(channels[0]), group)
        for c in channels
    ]
    return header.encode().ljust(2048, b"\0") + b"".join(
        part.ljust(padded * group * int(kind[1]), b"\0") for part in parts
    )


SIGNALS = [[1, 2, 3, 4, 5, -32768], [10, 20, 30, 40, 50, 60]]


@pytest.mark.parametrize(
    "how", [{}, {"padded": False}, {"order": ">"}, {"kind": "f4"}, {"group": 2}, {"group": 8}]
)
def test_rpc(folder, how):
    history = pf.read_loads(written(rpc(SIGNALS, **how), "t.rsp")).history
    assert np.array_equal(history[:, :2].T, np.array(SIGNALS) * (1 if "kind" in how else 0.5))


def test_rpc_cut_short(folder):
    with pytest.raises(pf.InputError, match="ends after"):
        pf.read_loads(written(rpc(SIGNALS)[:-12], "t.rsp"))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_toml_from_notepad(folder, encoding):
    assert (
        pf.read_panel(written(PLATE.replace("\n", "\r\n").encode(encoding), "n.toml")).thickness
        == 1
    )


def test_a_huge_file_is_refused_unread(folder):
    with Path("huge.csv").open("wb") as file:
        file.truncate(limits.TABLE_BYTES + 1)
    with pytest.raises(pf.InputError, match="limit"):
        pf.read_loads("huge.csv")


def damaged(data):
    """Any bytes, or these with a few parts overwritten, doubled or cut out."""

    def edit(edits):
        changed = data
        for start, length, new in edits:
            changed = changed[:start] + new + changed[start + length :]
        return changed

    tokens = st.sampled_from(
        [
            b"",
            b"\n",
            b",",
            b'"',
            b"-",
            b"0",
            b"1e999",
            b"nan",
            b"[",
            b"]",
            b"{}",
            b"true",
            b"#",
            b" ",
            b";",
            b"=",
            b"9" * 30,
        ]
    )
    edits = st.tuples(st.integers(0, len(data)), st.integers(0, 12), tokens | st.binary(max_size=3))
    return st.lists(edits, min_size=1, max_size=4).map(edit) | st.binary(max_size=60)


@settings(max_examples=400)
@given(st.data())
def test_any_bytes_are_a_table_or_an_input_error(folder, data):
    sample = data.draw(
        st.sampled_from([CLEAN, "1.5\n2\n", "min;max;n\n1;2;3\n", rpc(SIGNALS), *SAME.values()])
    )
    path = written(data.draw(damaged(sample if isinstance(sample, bytes) else sample.encode())))
    with contextlib.suppress(pf.InputError):
        assert np.isfinite(pf.read_loads(path).history).all()
    with contextlib.suppress(pf.InputError):
        assert np.isfinite(read_signal(path).values).all()
    with contextlib.suppress(pf.InputError):
        assert read_stress(path).provenance.files
