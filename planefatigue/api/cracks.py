"""Crack growth, in a panel or by a handbook formula."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from planefatigue.analysis.cracks.total_life import CrackResult, growth_warnings, total_life
from planefatigue.api.arguments import as_loads, as_panel, as_settings, warning_of
from planefatigue.base.arrays import Array, signal
from planefatigue.base.errors import InputError, announce
from planefatigue.base.paths import PathLike
from planefatigue.fatigue.growth.integration import Growth, grow
from planefatigue.fatigue.growth.laws import GrowthLaw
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
    `hole` restricts that to one hole.
    """
    panel, loads = as_panel(panel), as_loads(loads)
    material, crack = as_material(material or panel.material), CrackOptions.or_default(crack)
    return warning_of(
        total_life(panel, loads, material, as_settings(method, options, mesh), crack, hole)
    )


def grow_crack(
    history: ArrayLike,
    material: Material | PathLike,
    crack: CrackOptions | None = None,
    *,
    Y: Callable[[float], float] | float = 1.0,
) -> Growth:
    """Grow a crack with K = Y(a) S √(πa), a in mm, under a repeating history of stress S in MPa.

    Without a `final_length` it grows until fracture, or to 10 m.
    """
    crack = CrackOptions.or_default(crack)
    law = GrowthLaw(as_material(material), crack)

    def unit(length: float) -> Array:
        factor = float(Y(length) if callable(Y) else Y)
        if not 0 <= factor < math.inf:
            raise InputError(f"Y({length:g}) is {factor}. Give a final_length up to which Y holds.")
        return np.array([factor * math.sqrt(math.pi * length)])

    loads = signal(history, "the history")[:, None]
    growth = grow(law, unit, loads, crack.initial_length, crack.final_length or 1e4)
    announce([*law.warnings(), *growth_warnings(growth)])
    return growth
