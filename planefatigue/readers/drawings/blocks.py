"""Block references: the block that one shows, and where it places each copy."""

from collections.abc import Iterator
from typing import Any

from ezdxf.math import Matrix44, Vec3
from ezdxf.xclip import XClip

from planefatigue.base import limits


def unresolved(reference: Any) -> str | None:
    """Explain why a block reference cannot be read and how to mend it, or return None."""
    block = reference.block()
    clip = XClip(reference)
    if block is None:
        return "the block is missing from the file. Export the drawing again with its blocks."
    if block.block.is_xref or block.block.is_xref_overlay:
        return (
            "it is an external reference (xref), so its content is in another file. Bind it into "
            "the drawing, or delete it."
        )
    if clip.has_clipping_path and clip.is_clipping_enabled:
        return "it is clipped (XCLIP), so only a part is shown. Explode it and trim it."
    if not reference.dxf.xscale or not reference.dxf.yscale:
        return "its x or y scale is zero. Correct the scale, or delete it."
    return None


def placements(reference: Any) -> Iterator[Matrix44]:
    """Yield each copy's matrix. An array's spacing turns with the reference, but is not scaled."""
    dxf = reference.dxf
    matrix = reference.matrix44()
    ocs = reference.ocs()
    rows = max(dxf.row_count, 1) if dxf.row_spacing else 1
    columns = max(dxf.column_count, 1) if dxf.column_spacing else 1
    limits.check(rows * columns, limits.ENTITIES, "entities", "Export the web alone.")
    for row in range(rows):
        for column in range(columns):
            step = Vec3(column * dxf.column_spacing, row * dxf.row_spacing)
            yield matrix * Matrix44.translate(*ocs.to_wcs(step.rotate_deg(dxf.rotation)))
