"""The stresses in a web's bars and flanges, from the grid point forces of an OP2, in N and mm.

A bar's stress is linear across it: s(y, z) = s0 + y ds/dy + z ds/dz. The frame takes the bar on
its line with the force A s0. What the model's bar carries more or less than that, because it is
offset or wide, is a load from outside. The web beside it then has the model's stress.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.model.frames.layout import BarBending
from planefatigue.readers.nastran.bars import EdgeBar
from planefatigue.readers.nastran.flat_web import FlatWeb
from planefatigue.readers.nastran.op2_forces import Output
from planefatigue.readers.nastran.web_forces import at_grids

_RIDGE = 1e-4  # of a section's polar moment about its line: less inertia would amplify rounding


class BarForces(NamedTuple):
    """Each bar's stress `on_line` (bar, subcase), and its `slopes` (bar, end, subcase).

    `tension` is its whole axial force.
    """

    on_line: Array
    slopes: Array
    tension: Array


def _wanted(bar: EdgeBar) -> list[tuple[int, int]]:
    """List the elements and grid points whose forces give a bar's stress."""
    of_rungs = [(x.element, grid) for x in bar.rungs for side in x.sides for grid in side]
    return of_rungs or [(bar.element, grid) for grid in bar.grids]


def _of_beam(bar: EdgeBar, rows: Array) -> BarForces:
    """Find a bar's stress from its `rows` (end, 4, subcase), which are along and across it."""
    section = bar.section
    rows = rows * np.array([-1, 1])[:, None, None]  # as they act on a cut that faces forwards
    force = rows[:, 0].real
    # The integral of the stress times y + iz, about the centroid.
    moment = -rows[:, 1].real + 1j * rows[:, 2].imag - force * section.centroid
    polar = section.polar + _RIDGE * (section.polar + section.area * abs(section.centroid) ** 2)
    slopes = np.zeros_like(moment)
    if section.fibres and polar:
        slopes = 2 * (polar * moment - section.skew * moment.conj())
        slopes /= polar**2 - abs(section.skew) ** 2
    on_line = force / bar.area - (slopes * section.centroid.conjugate()).real
    return BarForces(on_line.mean(axis=0), slopes, force.mean(axis=0))


def _of_flange(bar: EdgeBar, rows: Array, length: float) -> BarForces:
    """Find a flange's stress from the forces (corner, 4, subcase) on its shells.

    A stress that runs from s1 to s2 across a shell puts A (2 s1 + s2) / 6 on its first side. The
    stress on the line is E times the strain there, so Poisson's part is taken out of it.
    """
    corners = rows.reshape(len(bar.rungs), 2, 2, 4, -1)  # shell, side, end, force, subcase
    forces = np.diff(corners[:, :, :, 0].real, axis=2)[:, :, 0] / 2
    places = np.array([rung.across for rung in bar.rungs])
    spans = np.diff(places)
    thickness, nu = np.array([[rung.thickness, rung.nu] for rung in bar.rungs]).T[..., None]
    areas = (np.abs(spans) * thickness)[:, 0]
    stress = (4 * forces - 2 * forces[:, ::-1]) / areas[:, None, None]
    on_sides = np.sum(corners[:, :, :, 0].imag + 1j * corners[:, :, :, 3].real, axis=2)
    pull = (np.diff(on_sides, axis=1)[:, 0] / 2 * np.abs(spans) / spans).real
    poisson = nu * pull / (length * thickness)
    at_root = np.array([rung.sides[0] == bar.grids for rung in bar.rungs])
    at_web = np.average(stress[at_root, 0], axis=0, weights=areas[at_root])
    heights = places.imag * areas[:, None]
    slope = 1j * np.tensordot(heights, stress - at_web, 2) / np.sum(heights * places.imag)
    on_line = at_web - np.average(poisson[at_root], axis=0, weights=areas[at_root])
    return BarForces(on_line, np.array([slope, slope]), forces.sum(axis=(0, 1)))


def read_bar_forces(
    web: FlatWeb, bars: Sequence[EdgeBar], output: Output, subcases: Sequence[int], force: Array
) -> BarForces:
    """Read the stresses of some bars. `force` turns the file's forces into N on the elements."""
    on_line, tension = np.zeros((2, len(bars), len(subcases)))
    slopes = np.zeros((len(bars), 2, len(subcases)), complex)
    if not bars:
        return BarForces(on_line, slopes, tension)
    wanted = [_wanted(bar) for bar in bars]
    rows = force * at_grids(web, output, subcases, np.concatenate(wanted, dtype=np.int64))
    rows[:, 1:3] *= web.length
    stops = np.cumsum([len(of_bar) for of_bar in wanted])[:-1]
    for k, (bar, of_bar) in enumerate(zip(bars, np.split(rows, stops), strict=True)):
        start, end = (web.points[grid] for grid in bar.grids)
        of_bar[:, ::2] = of_bar[:, ::2] * abs(end - start) / (end - start)
        found = _of_flange(bar, of_bar, abs(end - start)) if bar.rungs else _of_beam(bar, of_bar)
        on_line[k], slopes[k], tension[k] = found
    return BarForces(on_line, slopes, tension)


def bending_by_name(
    web: FlatWeb, bars: Sequence[EdgeBar], slopes: Array, modulus: float
) -> dict[str, BarBending]:
    """Collect the `slopes` of the bars that bend, by property. `modulus` is the web's, in MPa."""
    bending = {}
    for name in dict.fromkeys(bar.name for bar in bars if bar.section.fibres):
        chosen = [k for k, bar in enumerate(bars) if bar.name == name]
        ends = np.array([[web.points[grid] for grid in bars[k].grids] for k in chosen])
        near_ends = (3 * ends + ends[:, ::-1]) / 4
        inertias = np.array([bars[k].section.polar for k in chosen])
        weights = np.sqrt(inertias * np.abs(np.diff(ends)[:, 0]) / 2 / modulus)
        # The stress at the centroid is the same all along an element, though the slope is not.
        centroids = np.array([bars[k].section.centroid for k in chosen])[:, None, None]
        shifts = ((slopes[chosen, ::-1] - slopes[chosen]) / 2 * centroids.conj()).real
        slope, shift = (x.reshape(2 * len(chosen), -1) for x in (slopes[chosen], shifts))
        bending[name] = BarBending(near_ends.ravel(), slope, shift, np.repeat(weights, 2))
    return bending
