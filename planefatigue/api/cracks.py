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
from planefatigue.base.remarks import grouped
from planefatigue.fatigue.growth.growth import Growth, grow_flaw, growth_remarks
from planefatigue.fatigue.growth.handbook import CrackedHole
from planefatigue.fatigue.growth.laws import GrowthLaw
from planefatigue.fatigue.growth.passes import Pass
from planefatigue.fem.cracks.path import REACH
from planefatigue.model.geometry.design import Geometry
from planefatigue.model.loads.sequence import Loads
from planefatigue.model.material import Material
from planefatigue.model.options import CrackOptions, Options
from planefatigue.readers.material import as_material


def analyze_crack(
    panel: Geometry | PathLike,
    loads: Loads | PathLike,
    *,
    method: str | None = None,
    material: Material | PathLike | None = None,
    options: Options | None = None,
    crack: CrackOptions | None = None,
    mesh: str = "normal",
    hole: str | None = None,
) -> CrackResult:
    """Find a panel's total life, which is initiation and then crack growth, and its inspections.

    A crack is grown, normal to the edge, from every peak of damage that could give the shortest
    total life.

    Args:
        panel: A `Panel`, a frame from `read_panel`, or the file of either. In a frame, a crack
            grows in its own bay.
        loads: `Loads`, or a load file or table. The history makes the crack grow. The residual
            strength covers the history and any `limit` or `limit_factor`.
        method: The damage method for initiation. By default it is the `method` of the loads, or
            else each site starts by the shorter life of the material's default and `notched`.
        material: A `Material`, a library name or a material file, in place of the panel's.
        options: The choices within the damage method.
        crack: The choices for growth, with lengths in mm and K in MPa √m. The inspections need
            its `detectable` length.
        mesh: "coarse", "normal" or "fine".
        hole: The name of the only hole or cut-out to grow cracks from. By default all are tried.

    Returns:
        The lives and inspections of each case, in passes and flight hours, and the warnings. The
        warnings are also raised as `FatigueWarning`.

    Raises:
        InputError: An input is wrong, the material lacks the growth law, or the panel has an
            interference pin or has no hole or cut-out. The message says how to mend it.
        ComputationError: Meshing or a solver failed on valid input.
    """
    panel = as_panel(panel)
    loads = as_loads(loads, panel)
    material = as_material(material or panel.material)
    crack = CrackOptions.or_default(crack)
    settings = as_settings(method, options, mesh, buckling=False, collapse=False)
    return warning_of(total_life(panel, loads, material, settings, crack, hole))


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
    """Grow a crack with K = Y(a) S √(πa) under a repeating history of the stress S.

    Without a `final_length`, the crack grows until fracture, until the strip's net section yields,
    or to 10 m.

    Args:
        history: One pass of the remote stress S, in MPa.
        material: A `Material`, a library name or a material file.
        crack: The choices for growth, with lengths in mm and K in MPa √m.
        Y: The geometry factor, which has no unit: a number, or a function of the length a in mm.
            With a `diameter`, it multiplies the handbook's K for cracks at a hole.
        diameter: The diameter of a hole in the middle of a strip, in mm.
        thickness: The strip's thickness, in mm. Only a corner flaw needs it.
        width: The strip's width, in mm. By default the strip is infinitely wide.

    Returns:
        The length in mm against passes, the way that the growth ends, and any inspections. Warnings
        are raised as `FatigueWarning`.

    Raises:
        InputError: An input is wrong, the material lacks the growth law, Y is negative or not
            finite at some length, or the hole and the crack do not fit in the width.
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

    growth = grown(crack.initial_length, corner).inspected(crack, grown)
    announce(grouped([*law.remarks(), *growth_remarks(growth, crack, corner)]))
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
