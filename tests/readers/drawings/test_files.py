"""The forms in which a DXF file is saved."""

from pathlib import Path

import ezdxf
import pytest

import planefatigue as pf
from tests.panels import rectangle
from tests.readers.drawings.drawn import centres, drawing, read

pytestmark = pytest.mark.usefixtures("folder")


@pytest.mark.parametrize("fmt", ["asc", "bin"])
@pytest.mark.parametrize("version", ["R12", "R2000", "R2018"])
def test_versions_and_layer_names(version, fmt):
    document = ezdxf.new(version, units=0)
    document.modelspace().add_polyline2d(rectangle(200, 100), close=True)
    document.modelspace().add_circle((9, 0), 5, {"layer": "Øж"})
    document.saveas("web.dxf", fmt=fmt)
    Path("web.toml").write_text(
        'thickness = 1\nmaterial = "AA7050-T7"\ndxf = "web.dxf"\nunit = "in"\nlayers = ["0", "Øж"]',
        encoding="utf-8",
    )
    assert pf.read_panel("web.toml").holes[0].diameter == pytest.approx(254)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("ending", ["\r\n", "\r", "  \n"])
def test_encodings_and_line_ends(encoding, ending):
    document, space = drawing(units=5)
    document.blocks.new("rivet").add_circle((1, 0), 2)
    document.layers.add("Old").off()
    space.add_blockref("rivet", (0, 0))
    space.add_blockref("rivet", (30, 0), {"layer": "Old"})
    read(document)
    path = Path("web.dxf")
    path.write_bytes(path.read_text().replace("\n", ending).encode(encoding))
    assert centres(pf.read_panel("web.toml")) == [10]


@pytest.mark.parametrize(
    ("data", "cause"), [(b"", "empty"), (b"AC1032\0\0", "DWG"), (b"0\nSECTION\n", "cut short")]
)
def test_what_is_no_drawing(data, cause):
    Path("web.dxf").write_bytes(data)
    Path("web.toml").write_text('thickness = 1\nmaterial = "AA7050-T7"\ndxf = "web.dxf"')
    with pytest.raises(pf.InputError, match=cause):
        pf.read_panel("web.toml")
