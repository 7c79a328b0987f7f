"""The stresses at which a stiffener's section buckles locally, cripples, or fails as a column.

With L = (b/t) sqrt(Fcy/E), a flat cripples at (NACA TN 3781 and TN 3784, at second hand)

    Fcc = 0.57 Fcy L^-0.85  with one free edge,    Fcc = 1.4 Fcy L^-0.85  with none,

but not above Fcy. The section's is their mean by area. A column of slenderness s fails at

    Fcc (1 - Fcc s² / (4 pi² E))  up to s = pi sqrt(2 E / Fcc), and at  pi² E / s²  beyond.

A section with a lip may also trip: it twists about its line, with no restraint from the web, at

    (G J + pi² E Gamma / L²) / I_polar.
"""

import math
from collections.abc import Sequence

from planefatigue.analysis.margins.plasticity import Plasticity
from planefatigue.model.geometry.cross_section import CrossSection, Flat
from planefatigue.model.geometry.framing import Bar

_ONE_FREE_EDGE = 0.57
_NO_FREE_EDGE = 1.4
_POWER = -0.85


def crippling_stress(flats: Sequence[Flat], curve: Plasticity) -> float:
    """Give the mean stress at which a section cripples. A solid one has no flats, and has Fcy."""
    force = 0.0
    for width, thickness, held in flats:
        slenderness = width / thickness * math.sqrt(curve.Fcy / curve.E)
        share = (_ONE_FREE_EDGE + held * (_NO_FREE_EDGE - _ONE_FREE_EDGE)) * slenderness**_POWER
        force += width * thickness * min(share, 1) * curve.Fcy
    return force / sum(flat.width * flat.thickness for flat in flats) if flats else curve.Fcy


def local_buckling_stress(flats: Sequence[Flat], curve: Plasticity) -> float:
    """Give the least stress at which a flat with hinged edges buckles, corrected for plasticity."""
    plate = math.pi**2 * curve.E / (12 * (1 - curve.nu**2))
    stresses = (
        curve._replace(kind="plate" if flat.held else "flange").corrected(flat.stockiness * plate)
        for flat in flats
    )
    return min(stresses, default=math.inf)


def column_stress(slenderness: float, crippling: float, E: float) -> float:
    """Give the stress at which a column of this length over its radius of gyration fails."""
    if slenderness < math.pi * math.sqrt(2 * E / crippling):
        return crippling * (1 - crippling * slenderness**2 / (4 * math.pi**2 * E))
    return math.pi**2 * E / slenderness**2


def gyration_radius(bar: Bar) -> float:
    """Give a bar's radius of gyration out of the web's plane: alone, or with its strip of web."""
    section = bar.section
    alone = section.inertia / section.area
    return math.sqrt(max(alone, bar.inertia / (section.area + bar.strip)))


def tripping_slenderness(section: CrossSection, span: float, nu: float) -> float:
    """Give the slenderness of a column that buckles at the stress at which a section trips."""
    if not section.in_lip:
        return 0.0
    polar = section.polar + section.area * abs(section.centroid) ** 2
    resistance = section.torsion / (2 + 2 * nu) + section.warping * (math.pi / span) ** 2
    return math.pi * math.sqrt(polar / resistance)
