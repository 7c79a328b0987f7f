"""Which entities of a drawing are edges: by kind, layer, visibility and line type."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import Any, NamedTuple

from ezdxf.entities import DXFTagStorage
from ezdxf.math import Matrix44

from planefatigue.base import limits
from planefatigue.base.errors import InputError, choose_from, listed, located
from planefatigue.base.remarks import Remark
from planefatigue.readers.drawings.blocks import placements, unresolved
from planefatigue.readers.drawings.entities import Tracer
from planefatigue.readers.drawings.notes import contradicted
from planefatigue.readers.drawings.pieces import EdgePiece

_ANNOTATION = {
    *("TEXT", "MTEXT", "ATTRIB", "ATTDEF", "ACAD_TABLE", "TOLERANCE"),
    *("DIMENSION", "ARC_DIMENSION", "LARGE_RADIAL_DIMENSION", "LEADER", "MULTILEADER", "MLEADER"),
    *("HATCH", "SOLID", "POINT", "XLINE", "RAY", "IMAGE", "VIEWPORT"),
}
_BROKEN_NAMES = ("CENTER", "DASH", "HIDDEN", "PHANTOM", "DOT", "DIVIDE", "BORDER", "ACAD_ISO")
_DASH = 49  # the group code of a dash's length in a pattern; a gap is negative
_DEEPEST = 16  # blocks in blocks
# The user expects these two kinds of entity to be left out, so they give no warning.
_NOTES = "annotations"
_OTHER_LAYERS = "on other layers"


class _Parent(NamedTuple):
    """The settings that an entity inherits from the block references that hold it."""

    matrix: Matrix44
    layer: str = "0"
    line_type: str = "CONTINUOUS"
    hidden: bool = False
    layers: tuple[str, ...] = ()  # of each reference, from the outermost


class Edges:
    """The `pieces` of a document's model space on the `chosen` layers, or on all visible ones.

    `levels` are their z coordinates, and `ignored` counts what is left out, by reason and layer.
    `notes` are the texts of the drawing. The layers `apart` are read separately.
    """

    def __init__(
        self, document: Any, chosen: list[str] | None, tolerance: float, apart: Iterable[str] = ()
    ) -> None:
        self.pieces: list[EdgePiece] = []
        self.levels: list[float] = []
        self.notes: list[str] = []
        self.ignored: dict[str, Counter[str]] = defaultdict(Counter)
        self._remarks: dict[Remark, None] = {}
        self._seen: set[str] = set()
        self._count = 0
        self._tolerance = tolerance
        self._chosen = None if chosen is None else {name.lower() for name in chosen}
        self._apart = {name.lower() for name in apart}
        self._layers = {layer.dxf.name.lower(): layer for layer in document.layers}
        self._broken = {"CONTINUOUS": False} | {
            style.dxf.name.upper(): any(
                tag.code == _DASH and tag.value < 0 for tag in style.pattern_tags.tags
            )
            for style in document.linetypes
        }
        self._walk(document.modelspace(), _Parent(Matrix44()))
        for name in chosen or ():
            if name.lower() not in map(str.lower, self._seen):
                raise InputError(
                    f"nothing is drawn on the layer '{name}'. "
                    f"{choose_from(name, sorted(self._seen))}"
                )

    @property
    def remarks(self) -> list[Remark]:
        """The remarks about what was left out or assumed and could change the panel."""
        return [
            Remark(
                "entities-left-out",
                f"entities that are {why} are left out: {layers.total()} of them (layers: "
                f"{listed(layers, 6)}). Check that none is a hole.",
            )
            for why, layers in self.ignored.items()
            if why not in (_NOTES, _OTHER_LAYERS)
        ] + list(self._remarks)

    def _warn(self, code: str, text: str) -> None:
        self._remarks[Remark(code, text)] = None

    def _tally(self, more: int) -> None:
        self._count += more
        limits.check(self._count, limits.ENTITIES, "entities", "Export the web alone.")

    def _walk(self, entities: Iterable[Any], parent: _Parent) -> None:
        if len(parent.layers) > _DEEPEST:
            raise InputError(
                f"its blocks are nested over {_DEEPEST} deep, or hold themselves. Explode them."
            )
        self._tally(1)
        for entity in entities:
            self._tally(1)
            kind = entity.dxftype()
            style = self._inherit(entity, parent)
            self._seen.add(style.layer)
            if kind == "INSERT":
                self._insert(entity, style)
            elif kind in _ANNOTATION:
                self.ignored[_NOTES][style.layer] += 1
                self._check_scale(entity)
                if kind in ("TEXT", "MTEXT"):
                    self.notes.append(entity.plain_text())
            elif style.layer.lower() in self._apart:
                continue
            elif reason := self._reason_to_ignore(style):
                self.ignored[reason][style.layer] += 1
            elif kind == "WIPEOUT":
                self._warn(
                    "wipeout",
                    f"a WIPEOUT on the layer '{style.layer}' may cover edges. All are read.",
                )
            else:
                self._trace(entity, style)

    def _inherit(self, entity: Any, parent: _Parent) -> _Parent:
        """Find an entity's layer, line type and visibility. Its block gives it the defaults."""
        unknown = isinstance(entity, DXFTagStorage)
        given = entity.graphic_properties() if unknown else entity.dxf.all_existing_dxf_attribs()
        name = given.get("layer", "0")
        name = parent.layer if name == "0" else name
        layer = self._automatic(name)
        style = given.get("linetype", "").upper() or "BYLAYER"
        if style == "BYLAYER":
            style = layer.dxf.linetype.upper() if layer else "CONTINUOUS"
        hidden = parent.hidden or given.get("invisible") or (layer and layer.is_frozen())
        style = parent.line_type if style == "BYBLOCK" else style
        return parent._replace(layer=name, line_type=style, hidden=bool(hidden))

    def _automatic(self, name: str) -> Any:
        """Return a layer's settings. A chosen layer gives None, because it is always read."""
        return None if self._is_chosen(name) else self._layers.get(name.lower())

    def _is_chosen(self, name: str) -> bool:
        return name.lower() in (self._chosen or ())

    def _is_off(self, name: str) -> bool:
        layer = self._automatic(name)
        return bool(layer and layer.is_off())

    def _reason_to_ignore(self, style: _Parent) -> str | None:
        if self._chosen is not None and not self._is_chosen(style.layer):
            if any(self._is_chosen(name) and name != "0" for name in style.layers):
                return "in a block on a chosen layer, but on another layer themselves"
            return _OTHER_LAYERS
        unprinted = style.layer.lower() == "defpoints" and not self._is_chosen(style.layer)
        if style.hidden or unprinted or self._is_off(style.layer):
            return "hidden"
        return "in dashed or centre lines" if self._is_broken(style.line_type) else None

    def _is_broken(self, style: str) -> bool:
        if style not in self._broken:
            self._broken[style] = broken = any(word in style for word in _BROKEN_NAMES)
            self._warn(
                "undefined-line-type",
                f"the line type '{style}' is not defined in the file. By its name it is taken as "
                + ("dashed, and so not as an edge." if broken else "solid, and so as an edge."),
            )
        return self._broken[style]

    def _insert(self, reference: Any, style: _Parent) -> None:
        what = f"the reference to the block '{reference.dxf.name}' on the layer '{style.layer}'"
        self.notes += [f"{field.dxf.tag} {field.plain_text()}" for field in reference.attribs]
        if fault := unresolved(reference):
            if not self._reason_to_ignore(style._replace(line_type="CONTINUOUS")):
                raise InputError(f"{what}: {fault}")
            self._warn(
                "entities-left-out",
                f"{what} is left out. It is hidden or on another layer, and {fault}",
            )
            return
        count = len(self.pieces)
        for matrix in placements(reference):
            inside = style._replace(
                matrix=matrix * style.matrix, layers=(*style.layers, style.layer)
            )
            self._walk(reference.block(), inside)
        if self._is_off(style.layer) and len(self.pieces) > count:
            self._warn(
                "block-layers",
                f"{what} has entities on other layers. They are read, as CAD programs show them, "
                f"although '{style.layer}' is off. Freeze that layer to leave them out.",
            )

    def _trace(self, entity: Any, style: _Parent) -> None:
        tracer = Tracer(style.matrix, style.layer, self._tolerance)
        what = f"the {entity.dxftype()} on the layer '{style.layer}'"
        with located(what):
            pieces = [piece for piece in tracer.pieces(entity) if len(piece.sweeps)]
        self._tally(sum(1 + len(piece.sweeps) // 50 for piece in pieces) - 1)
        self.pieces += pieces
        self.levels += tracer.levels
        for remark in tracer.remarks:
            self._warn(remark.code, f"{what} {remark.text}")

    def _check_scale(self, entity: Any) -> None:
        if entity.dxftype() == "DIMENSION" and entity.dxf.dimstyle in entity.doc.dimstyles:
            factor = entity.override().get("dimlfac", 1)
            if factor > 0 and factor != 1:
                self._warn(
                    "drawing-scale",
                    f"a dimension shows {factor:g} times the length that is drawn. The drawn "
                    "lengths are read. If the view is not full size, export it at 1:1.",
                )
            if typed := contradicted(entity.dxf.get("text", ""), entity):
                self._warn("typed-dimension", typed)
