"""The checks of strength and stability that a panel's settings ask for."""

from collections.abc import Sequence
from typing import NamedTuple

from planefatigue.analysis.margins.bearing import (
    Bearing,
    bearing_margins,
    bearing_warnings,
    find_bearings,
)
from planefatigue.analysis.margins.buckling import Buckling, buckling_warnings, find_buckling
from planefatigue.analysis.margins.collapse import Collapse, collapse_warnings, find_collapse
from planefatigue.analysis.margins.margin import Margin, verdict
from planefatigue.analysis.margins.states import States
from planefatigue.base import limits
from planefatigue.fem.membrane.unit_loads import unit_cases
from planefatigue.fem.meshing.density import Density
from planefatigue.model.geometry.panel import Panel
from planefatigue.model.loads.sequence import Loads
from planefatigue.model.material import Material
from planefatigue.model.options import Settings


class StaticChecks(NamedTuple):
    """The margins, what lies behind them, and their warnings."""

    margins: list[Margin]
    buckling: Buckling | None
    collapse: Collapse | None
    warnings: list[str]
    bearings: tuple[Bearing, ...] = ()


def _margin(check: str, required: float, found: Buckling | Collapse | None) -> Margin:
    if found is None:
        return Margin.of(check, required)
    place = found.bore if isinstance(found, Collapse) else None
    return Margin.of(check, required, found.factor, found.case, found.state, place)


def static_checks(
    panel: Panel, material: Material, loads: Loads, settings: Settings
) -> StaticChecks:
    """Buckling and collapse if they are asked for, and bearing if there are forces."""
    if not (settings.buckling or settings.collapse or panel.forces):
        return StaticChecks([], None, None, [])
    states, density = States(panel, loads), Density.named(settings.mesh)
    margins, warnings, buckling, collapse = [], list[str](), None, None
    if settings.buckling:
        try:
            buckling = find_buckling(panel, material, loads.names, states, density)
            margins.append(_margin("buckling", 1.0, buckling))
        except limits.TooLarge as error:
            warnings.append(f"Buckling was not checked, since its mesh is too large: {error}")
        if buckling:
            warnings += buckling_warnings(buckling, material, unit_cases(panel, loads.names))
    if settings.collapse:
        collapse = find_collapse(
            panel, material, loads.names, states, density, loads.ultimate_factor
        )
        margins.append(_margin("collapse", loads.ultimate_factor, collapse))
        if collapse:
            warnings += collapse_warnings(collapse, material, loads.ultimate_factor)
    bearings = find_bearings(panel, material, states, loads.ultimate_factor)
    margins += bearing_margins(bearings, loads.ultimate_factor)
    warnings += dict.fromkeys(bearing_warnings(panel, material, bearings))
    return StaticChecks(margins, buckling, collapse, warnings, tuple(bearings))


def unproven(margins: Sequence[Margin], material: Material, peak_stress: float) -> list[str]:
    """The warning that a panel which passes has yielded, and was not checked for collapse."""
    strength, checked = material.yield_strength, any(m.check == "collapse" for m in margins)
    if checked or verdict(margins) != "pass" or not strength or peak_stress <= strength:
        return []
    return [
        "The verdict does not cover collapse, and the peak stress is above the yield strength. The "
        "part may fail under a single load. Run it again with --collapse."
    ]
