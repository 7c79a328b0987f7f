"""Open a DXF file, and find its unit. ezdxf does the parsing."""

import codecs
import io
import logging
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from planefatigue.base.errors import InputError
from planefatigue.base.units import INCH
from planefatigue.readers.text import decode

_NAMES = {2, 6, 8, 9}  # the group codes that name a block, line type, layer or variable
_OF_ANY_ENTITY = {6, 8, 48, 60, 62, 67}  # line type, layer, scale, visibility, colour and space
_OF_WHOLE_POLYLINE = {38, 39, 43, 70, 210}  # elevation, thickness, width, flags and normal
# A file with no header counts as R12, and loses the sections that R12 lacks. They hold no edges.
_HARMLESS = re.compile(r"(?i)missing (?:DXF )?ENDSEC|Removed unsupported \w+ section")
_COMMA_NUMBER = re.compile(rb"[-+]?[\d.]*,\d+(?:[eE][-+]?\d+)?")
_SURVEY_FOOT = 1_200_000 / 3937
_UNITS = {  # by $INSUNITS: the name, and the length in mm
    1: ("in", INCH),
    2: ("ft", 12 * INCH),
    3: ("miles", 63_360 * INCH),
    4: ("mm", 1.0),
    5: ("cm", 10.0),
    6: ("m", 1e3),
    7: ("km", 1e6),
    8: ("microinches", 1e-6 * INCH),
    9: ("mils", 1e-3 * INCH),
    10: ("yards", 36 * INCH),
    11: ("angstroms", 1e-7),
    12: ("nanometres", 1e-6),
    13: ("micrometres", 1e-3),
    14: ("decimetres", 1e2),
    15: ("decametres", 1e4),
    16: ("hectometres", 1e5),
    17: ("gigametres", 1e12),
    18: ("astronomical units", 1.495978707e14),
    19: ("light years", 9.4607304725808e18),
    20: ("parsecs", 3.085677581491367e19),
    21: ("US survey feet", _SURVEY_FOOT),
    22: ("US survey inches", _SURVEY_FOOT / 12),
    23: ("US survey yards", 3 * _SURVEY_FOOT),
    24: ("US survey miles", 5280 * _SURVEY_FOOT),
}


@contextmanager
def refusing_damage() -> Iterator[None]:
    """Turn any failure inside into one message: a damaged drawing can fail in any way."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        raise InputError(
            f"it is not a readable DXF drawing ({str(error)[:80]}). Export it again as DXF."
        ) from None


def open_dxf(data: bytes) -> Any:
    """Open a drawing with ezdxf. It is not audited, since that deletes what it cannot repair."""
    from ezdxf.document import Drawing
    from ezdxf.lldxf.tagger import binary_tags_loader, tag_compiler

    logging.getLogger("ezdxf").setLevel(logging.CRITICAL)
    if data.startswith(b"AC10"):
        raise InputError("it is a DWG file. Export it as DXF.")
    if data.startswith(b"AutoCAD Binary DXF"):
        tags = list(map(_plain, tag_compiler(binary_tags_loader(data))))
    else:
        tags = list(map(_plain, _text_tags(data)))
    document = Drawing.from_tags(iter(tags))
    if not any(tag.value == "$INSUNITS" for tag in tags if tag.code == 9):
        document.header["$INSUNITS"] = 0  # ezdxf fills a missing header with metres
    return document


def _plain(tag: Any) -> Any:
    """Return a tag whose name has no padding, and has letters in place of Unicode escapes."""
    if tag.code not in _NAMES:
        return tag
    from ezdxf.lldxf.encoding import decode_dxf_unicode

    return type(tag)(tag.code, decode_dxf_unicode(tag.value).strip())


def _refuse_decimal_commas(lines: list[bytes]) -> None:
    """Name the first number that has a comma. Lines alternate between a group code and a value."""
    from ezdxf.lldxf.types import TYPE_TABLE

    first = next(i for i, line in enumerate(lines) if line)
    for i in range(first + 1, len(lines), 2):
        value = lines[i].strip()
        code = lines[i - 1].strip()
        if _COMMA_NUMBER.fullmatch(value) and code.isdigit() and int(code) in TYPE_TABLE:
            raise InputError(
                f"line {i + 1}: the number '{value[:40].decode()}' has a decimal comma, and DXF "
                "needs a decimal point. Set the exporting program, or the computer's region, to "
                "use a point, and export the drawing again."
            )


def _with_markers(record: Any) -> Any:
    """Give an LWPOLYLINE the subclass markers that ezdxf needs.

    OpenSCAD writes this entity in a file of an older version, from which ezdxf strips the markers.
    """
    from ezdxf.lldxf.types import DXFTag

    if record[0].value != "LWPOLYLINE" or any(tag.code == 100 for tag in record):
        return record
    common = [tag for tag in record if tag.code in _OF_ANY_ENTITY]
    of_polyline = [tag for tag in record[1:] if tag.code not in _OF_ANY_ENTITY]
    # In R12, ezdxf looks for the attributes before the first marker, so they stand there too.
    attributes = [tag for tag in record if tag.code in _OF_ANY_ENTITY | _OF_WHOLE_POLYLINE]
    return [
        record[0],
        *attributes,
        DXFTag(100, "AcDbEntity"),
        *common,
        DXFTag(100, "AcDbPolyline"),
        *of_polyline,
    ]


def _text_tags(data: bytes) -> Iterator[Any]:
    from ezdxf.lldxf.types import DXFTag
    from ezdxf.recover import Recover

    if not data.strip():
        raise ValueError("it is empty")
    if b"\0" in data[:100]:
        data = decode(data).encode()
    data = data.removeprefix(codecs.BOM_UTF8)
    if b"EOF" not in data.rstrip()[-200:]:
        raise ValueError("it is cut short")
    lines = [line.rstrip() for line in data.splitlines()]
    _refuse_decimal_commas(lines)
    parsed = Recover.run(io.BytesIO(b"\n".join(lines).lstrip()))
    for _, fault in parsed.errors + parsed.fixes:
        if not _HARMLESS.search(fault):
            raise ValueError(fault)
    for section in parsed.section_dict.values():
        for record in section:
            yield from _with_markers(record)
        yield DXFTag(0, "ENDSEC")
    yield DXFTag(0, "EOF")


def stated_unit(document: Any) -> tuple[str, float] | None:
    """Return the name of the drawing's unit and its length in mm, if the drawing states one."""
    code = document.header.get("$INSUNITS", 0)
    if code != 0 and code not in _UNITS:
        raise InputError(
            f"its unit, $INSUNITS = {code}, is not known. Give the unit in the geometry file, as "
            'dxf_unit = "mm" or "in".'
        )
    return _UNITS.get(code)
