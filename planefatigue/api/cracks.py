"""Crack growth, in a panel or by a handbook formula."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from planefatigue.analysis.cracks.results import CrackResult
from planefatigue.analysis.cracks.total_life import total_life
from planefatigue.api.arguments import as_loads, as_panel, as_settings, warning_of
from planefatigue.base.arrays import Array, signal
from planefatigue.base.errors import InputError, announce
from planefatigue.base.paths import PathLike
from planefatigue.fatigue.growth.growth import Growth, grow_flaw, growth_warnings
from planefatigue.fatigue.growth.handbook import CrackedHole
from planefatigue.fatigue.growth.laws import GrowthLaw
from planefatigue.fatigue.growth.passes import Pass
from planefatigue.fem.cracks.path import REACH
from planefatigue.model.geometry.panel import Panel
from planefatigue.model.loads.sequence import Loads
from planefatigue.model.material import Material
from planefatigue.model.options import CrackOptions, Options
from planefatigue.readers.material import as_material


def analyze_crack(
    panel: Panel | PathLike,
    loads: Loads | PathLike,
    *,
    method: str | None = None,
    material: Material | PathLike | None = None,
    options: Options | None = None,
    crack: CrackOptions | None = None,
    mesh: str = "normal",
    hole: str | None = None,
) -> CrackResult:
    """Initiation by `method`, then growth normal to the edge; the shortest total life counts.

    A crack is grown from every peak of damage that starts before the shortest total so far.
    `hole` restricts that to one hole or cut-out.
    """
    panel = as_panel(panel)
    loads = as_loads(loads)
    material = as_material(material or panel.material)
    crack = CrackOptions.or_default(crack)
    return warning_of(
        total_life(panel, loads, material, as_settings(method, options, mesh), crack, hole)
    )


def grow_crack(
    history: ArrayLike,
    material: Material | PathLike,
    crack: CrackOptions | None = None,
    *,
    Y: Callable[[float], float] | float = 1.0,
    diameter: float | None = None,
    thickness: float | None = None,
    width: float | None = None,
) -> Growth:
    """Grow a crack with K = Y(a) S √(πa), a in mm, under a repeating history of stress S in MPa.

    With a `diameter`, Y multiplies the handbook's K for cracks at a hole in the middle of a strip
    of this `width`. A corner flaw needs the `thickness` too. Without a `final_length` the crack
    grows until fracture, until the strip's net section yields, or to 10 m.
    """
    crack = CrackOptions.or_default(crack)
    law = GrowthLaw(as_material(material), crack)
    hole = _hole(crack, diameter, thickness, width)
    stress = signal(history, "the history")
    loading = Pass(law, np.column_stack([stress, np.ones(len(stress))]))
    corner = hole if crack.flaw == "corner" else None

    def unit(length: float) -> Array:
        factor = float(Y(length) if callable(Y) else Y)
        if not 0 <= factor < math.inf:
            raise InputError(f"Y({length:g}) is {factor}. Give a final_length up to which Y holds.")
        plain = hole.through(length) if hole else math.sqrt(math.pi * length)
        return np.array([[factor * plain, 0.0]])

    def grown(start: float, flaw: CrackedHole | None = None) -> Growth:
        stops = [(crack.final_length or 1e4, "length")]
        if width and diameter:
            needed = width * max(stress.max(), 0) / (law.material.yield_strength or math.inf)
            stops.append((REACH * (width - diameter) / 2, "edge"))
            stops.append(((width - diameter - needed) / crack.cracks, "yield"))
        stop, end = min(stops)
        growth = grow_flaw(loading, unit, (start, max(stop, start)), flaw)[0]
        if width and diameter and needed:
            net = width - diameter - crack.cracks * growth.length
            growth = replace(growth, yield_factor=net / needed)
        return replace(growth, end=end) if growth.end == "length" or stop <= start else growth

    growth = grown(crack.initial_length, corner).inspected(crack, lambda a: grown(a).life)
    announce([*law.warnings(), *growth_warnings(growth, crack, corner)])
    return growth


def _hole(
    crack: CrackOptions, diameter: float | None, thickness: float | None, width: float | None
) -> CrackedHole | None:
    for name, value in (("diameter", diameter), ("thickness", thickness), ("width", width)):
        if value is not None and not (isinstance(value, Real) and 0 < float(value) < math.inf):
            raise InputError(f"{name} is {value!r}. Give a positive length in mm.")
    if crack.flaw == "corner" and not (diameter and thickness):
        raise InputError("a corner flaw needs its hole. Give diameter and thickness.")
    if not diameter:
        if crack.cracks == 2 or width or thickness:
            raise InputError("two cracks, a width and a thickness need a hole. Give its diameter.")
        return None
    if width and max(crack.initial_length, crack.detectable or 0) >= REACH * (width - diameter) / 2:
        raise InputError("the hole and the crack do not fit in the width. Check the three lengths.")
    return CrackedHole(diameter / 2, thickness or math.inf, crack.cracks, (width or math.inf) / 2)
