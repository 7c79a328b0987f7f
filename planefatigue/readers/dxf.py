"""The lines and arcs of a DXF drawing, in its world coordinates. ezdxf does the parsing."""

import io
import logging
import math
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from planefatigue.base import limits
from planefatigue.base.errors import InputError, choose_from

_UNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m"}  # by $INSUNITS
_ANNOTATION = {
    "TEXT",
    "MTEXT",
    "ATTRIB",
    "ATTDEF",
    "DIMENSION",
    "ARC_DIMENSION",
    "LEADER",
    "MULTILEADER",
    "MLEADER",
    "TOLERANCE",
    "HATCH",
    "SOLID",
    "POINT",
    "XLINE",
    "RAY",
    "IMAGE",
    "WIPEOUT",
    "VIEWPORT",
    "ACAD_TABLE",
}
_BROKEN_LINES = ("CENTER", "DASH", "HIDDEN", "PHANTOM", "DOT", "DIVIDE")
_DEEPEST = 16  # blocks in blocks
_CURVE_STEPS = 24  # pairs of arcs in a whole ellipse


class Oval(NamedTuple):
    """An ellipse, by its centre, its major semi-axis as a vector, and its ratio."""

    centre: complex
    major: complex
    ratio: float


class Piece(NamedTuple):
    """A line, or an arc that turns by `sweep`. It may stand in for part of an ellipse or spline."""

    start: complex
    end: complex
    sweep: float
    stands_for: Oval | str | None = None


class Drawing:
    """`pieces` in the drawing's `unit`, which is None where it states none."""

    def __init__(self, data: bytes, layers: Iterable[str] | None) -> None:
        try:
            from ezdxf import recover
            from ezdxf.document import Drawing as Document
            from ezdxf.lldxf.tagger import binary_tags_loader
        except ImportError:
            raise InputError(
                'reading a drawing needs ezdxf. Install it: pip install "planefatigue[dxf]"'
            ) from None
        logging.getLogger("ezdxf").setLevel(logging.CRITICAL)
        self.ignored: Counter[str] = Counter()
        self._seen: set[str] = set()
        self._count = 0
        self._chosen = None if layers is None else {name.lower() for name in layers}
        try:
            if data.startswith(b"AutoCAD Binary DXF"):
                document = Document.load(binary_tags_loader(data))
            else:
                document, audit = recover.read(io.BytesIO(data))
                if audit.has_errors or b"EOF" not in data[-200:]:
                    raise ValueError(
                        audit.errors[0].message if audit.has_errors else "it is cut short"
                    )
            self._layers = {layer.dxf.name.lower(): layer for layer in document.layers}
            self.unit = (
                _UNITS.get(document.header.get("$INSUNITS", 0)) if b"$INSUNITS" in data else None
            )
            self.pieces = list(self._walk(document.modelspace(), "0", 0))
        except InputError:
            raise
        except Exception as error:  # a damaged drawing can fail in any way
            raise InputError(
                f"it is not a readable DXF drawing ({str(error)[:80]}). Export it again as DXF."
            ) from None
        for name in layers or ():
            if name.lower() not in map(str.lower, self._seen):
                raise InputError(
                    f"nothing is drawn on the layer '{name}'. "
                    f"{choose_from(name, sorted(self._seen))}"
                )

    def _walk(self, entities: Iterable[Any], inherited: str, depth: int) -> Iterator[Piece]:
        if depth > _DEEPEST:
            raise InputError(
                f"its blocks are nested over {_DEEPEST} deep, or hold themselves. Explode them."
            )
        for entity in entities:
            kind, layer = entity.dxftype(), entity.dxf.get("layer", "0")
            layer = inherited if layer == "0" else layer  # in a block, layer 0 is the reference's
            self._count += entity.mcount if kind == "INSERT" else 1
            limits.check(self._count, limits.ENTITIES, "entities", "Export the web alone.")
            self._seen.add(layer)
            if kind == "INSERT":
                for one in entity.multi_insert() if entity.mcount > 1 else [entity]:
                    yield from self._walk(
                        one.virtual_entities(skipped_entity_callback=_refuse), layer, depth + 1
                    )
            elif reason := self._reason_to_ignore(entity, layer):
                self.ignored[reason] += 1
            elif kind in ("LWPOLYLINE", "POLYLINE"):
                parts = list(entity.virtual_entities())
                self._count += len(parts)
                yield from (piece for part in parts for piece in _pieces(part))
            else:
                yield from _pieces(entity)

    def _reason_to_ignore(self, entity: Any, name: str) -> str | None:
        if entity.dxftype() in _ANNOTATION or name.lower() == "defpoints":
            return "annotations"
        if self._chosen is not None and name.lower() not in self._chosen:
            return "on other layers"
        layer, style = self._layers.get(name.lower()), entity.dxf.get("linetype", "BYLAYER").upper()
        if entity.dxf.get("invisible", 0) or (
            self._chosen is None and layer and (layer.is_off() or layer.is_frozen())
        ):
            return "hidden"
        if style == "BYLAYER" and layer and self._chosen is None:
            style = layer.dxf.linetype.upper()
        return "in dashed or centre lines" if any(word in style for word in _BROKEN_LINES) else None


def _refuse(entity: Any, _: str = "") -> None:
    if entity.dxftype() not in _ANNOTATION:
        raise InputError(
            f"a {entity.dxftype()} on the layer '{entity.dxf.layer}' cannot be read. Explode it "
            "to lines and arcs, or choose other layers with layers = [...]."
        )


def _flat(vector: Any) -> complex:
    return complex(vector[0], vector[1])


def _pieces(entity: Any) -> list[Piece]:
    kind, dxf = entity.dxftype(), entity.dxf
    if kind not in ("LINE", "CIRCLE", "ARC", "ELLIPSE", "SPLINE"):
        _refuse(entity)
    normal = (dxf.end - dxf.start) if kind == "LINE" else dxf.extrusion
    if (abs(normal.z) if kind == "LINE" else abs(_flat(normal))) > 1e-4 * normal.magnitude:
        raise InputError(
            f"a {kind} on the layer '{dxf.layer}' is not in the x-y plane. Export a flat view of "
            "the web."
        )
    if kind == "LINE":
        return [Piece(_flat(dxf.start), _flat(dxf.end), 0.0)]
    if kind in (
        "CIRCLE",
        "ARC",
    ):  # angles are about the extrusion, which is -z in a mirrored entity
        first, span = (
            (dxf.start_angle, (dxf.end_angle - dxf.start_angle) % 360 or 360)
            if kind == "ARC"
            else (0, 360)
        )
        if kind == "ARC" and dxf.start_angle == dxf.end_angle:
            return []
        count = 2 if span > 200 else 1
        points = [_flat(p) for p in entity.vertices(first + span * np.arange(count + 1) / count)]
        return [
            Piece(a, b, math.copysign(math.radians(span / count), normal.z))
            for a, b in zip(points, points[1:], strict=False)
        ]
    curve = entity.construction_tool()
    if kind == "ELLIPSE":
        at = curve.start_param + np.linspace(
            0, curve.param_span, math.ceil(_CURVE_STEPS * curve.param_span / math.tau - 1e-9) + 1
        )
        oval = Oval(_flat(curve.center), _flat(curve.major_axis), curve.ratio)
        return _biarcs(
            list(map(_flat, curve.vertices(at))), list(map(_flat, curve.tangents(at))), oval
        )
    knots = np.unique(curve.knots()[curve.degree : -curve.degree])
    at = np.interp(np.arange(4 * len(knots) - 3) / 4, np.arange(len(knots)), knots)
    points, tangents = (
        list(map(_flat, part)) for part in zip(*curve.derivatives(at, n=1), strict=True)
    )
    return _biarcs(points, tangents, "spline")


def _biarcs(points: list[complex], tangents: list[complex], stands_for: Oval | str) -> list[Piece]:
    """Two tangent arcs with equal chords between each point and the next."""
    pieces = []
    for a, b, leaving, arriving in zip(points, points[1:], tangents, tangents[1:], strict=False):
        first, last = (float(np.angle(tangent / (b - a))) for tangent in (leaving, arriving))
        tilt = (first - last) / 4
        joint = a + (b - a) / 2 * complex(1, math.tan(tilt))
        pieces += [
            Piece(a, joint, 2 * (tilt - first), stands_for),
            Piece(joint, b, 2 * (last + tilt), stands_for),
        ]
    return pieces
