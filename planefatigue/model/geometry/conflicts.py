"""Checks that the parts of a panel fit together."""

from collections import Counter
from itertools import combinations
from typing import TYPE_CHECKING

import numpy as np

from planefatigue.base.errors import InputError, choose_from, located
from planefatigue.model.geometry.boundary import Boundary, Gap
from planefatigue.model.geometry.contours import place
from planefatigue.model.geometry.edges import THINNEST, Edge
from planefatigue.model.geometry.shapes import Circle
from planefatigue.model.geometry.tolerance import WEB

if TYPE_CHECKING:
    from planefatigue.model.geometry.panel import Panel

_MAX_BRIDGING_TURN = np.radians(20)  # a stiffener that turns by less may bridge a cut-out
_MAX_PERIMETER_RATIO = 1e6  # the outline's perimeter over a hole's


def check_panel(panel: "Panel") -> None:
    """Refuse a panel that cannot be made, or that the model does not cover."""
    parts = panel.holes, panel.cutouts, panel.pads, panel.stiffeners, panel.uprights
    if not (any(parts) or panel.support):
        raise InputError("holes: there is none. Add a [[hole]]: damage is found round hole edges.")
    _check_names(panel)
    _check_holes(panel)
    _check_regions(panel)
    least = [THINNEST * edge.contour.perimeter for edge in panel.edges]
    for i, j, width in panel.ligaments(max(least)):
        if width < max(least[i], least[j]):
            raise InputError(_touching(panel.edges[i], panel.edges[j]))
    _check_uprights(panel)
    _check_forces(panel)
    _check_treatments(panel)
    panel.tolerance.check_parts([WEB], panel.pads, panel.holes)
    if isinstance(panel.boundary, Boundary):
        _check_sides(panel, panel.boundary)


def _check_names(panel: "Panel") -> None:
    parts = [part.name for group in (panel.holes, panel.cutouts, panel.pads) for part in group]
    parts += [bar.name for bar in panel.stiffeners] + [bar.name for bar in panel.uprights]
    for names in (parts, [edge.name for edge in panel.steps] + panel.hole_names):
        for name, count in Counter(names).most_common(1):
            if count > 1:
                kind = "holes" if panel.hole_names.count(str(name)) == count else "parts"
                raise InputError(f"{count} {kind} are named '{name}'. Give each its own name.")


def _check_holes(panel: "Panel") -> None:
    for hole, distance in zip(panel.holes, panel.edge_distances(), strict=True):
        where = f"hole '{hole.name}' at {place(hole.contour.centroid)}"
        if distance < THINNEST * hole.contour.perimeter:
            raise InputError(
                f"{where} is on or outside the outline. Move it inside, or make it smaller. If it "
                "is a notch in the side, make it a [[cutout]]."
            )
        if panel.contour.perimeter > _MAX_PERIMETER_RATIO * hole.contour.perimeter:
            raise InputError(f"{where} is a millionth of the panel's size. Check the units.")


def _check_regions(panel: "Panel") -> None:
    """Refuse shapes that lie within each other, even if their edges do not meet."""
    for a, b in combinations(panel.pads, 2):
        if (a.contour.polygon & b.contour.polygon).intersects(panel.contour.polygon):
            raise InputError(
                f"pads '{a.name}' and '{b.name}' overlap or touch. Move them apart, or draw them "
                "as one pad."
            )
    for cutout, cut in zip(panel.cutouts, panel.cuts, strict=True):
        for edge in panel.edges:
            if edge is not cut and cutout.contour.polygon.intersects(edge.core[0]):
                raise InputError(_touching(cut, edge))
    for hole in panel.holes:
        for edge in panel.steps:
            if hole.contour.polygon.contains(edge.core[0]):
                raise InputError(
                    f"pad '{edge.name}' lies inside hole '{hole.name}'. Make the pad larger."
                )


def _touching(a: Edge, b: Edge) -> str:
    """Write the message for two edges that overlap or touch."""
    mend = "Move them apart, or make one smaller."
    if a.site == b.site == "edge":
        return f"holes '{a.name}' and '{b.name}' overlap or touch. {mend}"
    if b.site == "step" and a.site != "step":
        return (
            f"{a.label} lies across {b.label}, or touches it. A plane model has no finite stress "
            "there. Put it wholly on the pad, or wholly off it."
        )
    return f"{a.label} and {b.label} overlap or touch. {mend}"


def _check_uprights(panel: "Panel") -> None:
    """Refuse an upright that meets an edge or another upright, which is not modelled."""
    others = [(edge.label, *edge.core) for edge in panel.edges if edge.site != "outline"]
    others += [(f"cut-out '{x.name}'", x.contour.polygon, 0.0) for x in panel.cutouts]
    for upright, line in zip(panel.uprights, panel.upright_lines, strict=True):
        for label, shape, margin in others:
            if shape.distance(line.line) - margin < upright.section.thickness / 2:
                raise InputError(f"upright '{upright.name}' meets {label}. Move them apart.")
        others.append((f"upright '{upright.name}'", line.line, upright.section.thickness / 2))


def _check_treatments(panel: "Panel") -> None:
    if panel.bends and panel.treated:
        hole = next(hole for hole in panel.holes if hole.treated)
        pad = next(pad for pad in panel.stepped if pad.face != "both")
        raise InputError(
            f"hole '{hole.name}' has cold work or a pin, which is not modelled in a web that pad "
            f"'{pad.name}' bends, being on one face. Remove cold_work and interference, which "
            "gives the life of the open hole."
        )


def _check_forces(panel: "Panel") -> None:
    holes = dict(zip(panel.hole_names, panel.holes, strict=True))
    spellings: dict[str, str] = {}
    for force in panel.forces:
        with located(f"force '{force.name}'"):
            other = spellings.setdefault(force.name.lower(), force.name)
            if other != force.name:
                raise InputError(f"another force is named '{other}'. Spell the two alike.")
            if force.hole not in holes:
                raise InputError(
                    f"there is no hole '{force.hole}'. {choose_from(force.hole, holes)}"
                )
            hole = holes[force.hole]
            if not isinstance(hole, Circle):
                raise InputError(
                    f"hole '{force.hole}' is not a circle. A fastener needs a round hole."
                )
            if hole.pinned:
                raise InputError(
                    f"hole '{force.hole}' has an interference pin, and a loaded pin is not "
                    "modelled. Remove interference, or the force."
                )
    for name, count in Counter(force.hole for force in panel.forces).most_common(1):
        if count > 1:
            raise InputError(
                f"hole '{name}' has {count} forces. A fastener bears on one side of its hole at a "
                "time, so forces on it do not add. Give one force, along their resultant."
            )


def _fits_cutout(panel: "Panel", sides: list[int], gaps: list[Gap]) -> bool:
    """Tell whether a stiffener on these sides runs nearly straight across one cut-out's gaps.

    In a frame, it may also stop at a cut-out that has a side with no stiffener.
    """
    chords = np.array([np.diff(gap.piece.ends)[0] for gap in gaps])
    if np.ptp(np.angle(chords / chords[0])) >= _MAX_BRIDGING_TURN:
        return False
    removed = {gap.side for gap in gaps}
    bare = removed.difference(*(panel.side_numbers(bar.sides) for bar in panel.stiffeners))
    stops = bool(bare) and not panel.sides_must_remain and not panel.removed_sides.issuperset(sides)
    return removed.issubset(sides) or stops


def _check_sides(panel: "Panel", boundary: Boundary) -> None:
    for gap in boundary.gaps:
        if panel.sides_must_remain and gap.side in panel.removed_sides:
            raise InputError(
                f"{panel.cuts[gap.cutout].label} removes the whole of side E{gap.side + 1}, so "
                "nothing is left to carry that side's load. Make it smaller, or redraw the outline."
            )
    for force in panel.forces:
        with located(f"force '{force.name}': reacted_on"):
            panel.side_numbers(force.reacted_on)
    if panel.support:
        with located("support"):
            panel.side_numbers(panel.support.clamped + panel.support.free)
    for bar in panel.stiffeners:
        with located(f"stiffener '{bar.name}'"):
            sides = panel.side_numbers(bar.sides)
            for gap in boundary.gaps:
                gaps = [other for other in boundary.gaps if other.cutout == gap.cutout]
                if gap.side in sides and not _fits_cutout(panel, sides, gaps):
                    raise InputError(
                        f"on side E{gap.side + 1} it ends in {panel.cuts[gap.cutout].label}, which "
                        f"removes a corner. That is not modelled: {panel.bar_end_mend}"
                    )
