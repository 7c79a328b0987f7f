"""The cross-section of a stiffener, as its checks need it.

A point of a section is y + iz, from the stiffener's line in the web's mid-plane. y is in that
plane, and z is normal to it.
"""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from planefatigue.base.arrays import Array

FREE_EDGE = 0.43  # the buckling coefficients of a flat with hinged edges
NO_FREE_EDGE = 4.0
_FULL_LIP = 0.3  # of a stem's height: a flange that overhangs by this much holds the stem's edge


def held_by(overhang: float, height: float) -> float:
    """Give `Flat.held` for a stem of this height, with a flange of this overhang at its edge."""
    return min(overhang / (_FULL_LIP * height), 1) ** 3


class Flat(NamedTuple):
    """A thin, flat part of a section. `held` is 0 if one of its edges is free, and 1 if none is."""

    width: float
    thickness: float
    held: float = 0.0

    @property
    def stockiness(self) -> float:
        """k (t/b)², to which its elastic buckling stress is proportional."""
        k = FREE_EDGE + self.held * (NO_FREE_EDGE - FREE_EDGE)
        return k * (self.thickness / self.width) ** 2


class Rectangle(NamedTuple):
    """A part of a section, with its centre and its size as y + iz. `held` is as for `Flat`.

    It makes `flats` equal flats: the flange of a tee makes two.
    """

    centre: complex
    size: complex
    held: float = 0.0
    flats: int = 1


class CrossSection(NamedTuple):
    """A section with its moments about its `centroid`, and the `fibres` that are stressed most.

    `polar` is the integral of y² + z², and `skew` that of (y + iz)². `flats` is empty for a solid
    section, and None where the shape is not known. A tapered bar has its weakest section, and
    `taper` is its mean area over that. `in_lip` is the share of its `lateral_inertia` that a flange
    at its tip has.
    """

    area: float
    polar: float
    skew: complex
    torsion: float
    centroid: complex
    fibres: tuple[complex, ...]
    flats: tuple[Flat, ...] | None
    taper: float = 1.0
    in_lip: float = 0.0

    @classmethod
    def of_area(cls, area: float) -> Self:
        """Take a bar that has only an area as a solid square, with no torsion and no fibres."""
        return cls(area, area**2 / 6, 0j, 0.0, 0j, (), None)

    @classmethod
    def of_rectangles(cls, parts: Sequence[Rectangle]) -> Self:
        """Add up an open section. Each part's torsion is a b³ (1/3 - 0.21 b/a (1 - b⁴/12a⁴))."""
        centres = np.array([part.centre for part in parts], complex)
        sizes = np.array([part.size for part in parts], complex)
        areas = sizes.real * sizes.imag
        centroid = areas @ centres / areas.sum()
        arms = centres - centroid
        thin, long = np.sort([sizes.real, sizes.imag], axis=0)
        torsion = long * thin**3 * (1 / 3 - 0.21 * thin / long * (1 - (thin / long) ** 4 / 12))
        corners = centres + np.array([sizes, -sizes, sizes.conj(), -sizes.conj()]) / 2
        flats = [
            Flat(float(width / part.flats), float(thickness), part.held)
            for part, width, thickness in zip(parts, long, thin, strict=True)
            for _ in range(part.flats)
        ]
        return cls(
            area=float(areas.sum()),
            polar=float(areas @ (np.abs(arms) ** 2 + np.abs(sizes) ** 2 / 12)),
            skew=complex(areas @ (arms**2 + (sizes**2).real / 12)),
            torsion=float(torsion.sum()),
            centroid=complex(centroid),
            fibres=tuple(corners.ravel().tolist()),
            flats=tuple(flats),
        )

    @property
    def inertia(self) -> float:
        """The second moment against bending out of the web's plane, about its own centroid."""
        return max(self.polar - self.skew.real, 0) / 2

    @property
    def lateral_inertia(self) -> float:
        """The second moment against bending in the web's plane."""
        return max(self.polar + self.skew.real, 0) / 2

    @property
    def warping(self) -> float:
        """The warping constant for twist about its line, in which the lip bends sideways."""
        sideways = self.lateral_inertia - (self.skew.imag / 2) ** 2 / self.inertia
        return self.in_lip * sideways * max(abs(fibre.imag) for fibre in self.fibres) ** 2

    @property
    def box(self) -> Array:
        """The corners of the box round the fibres."""
        fibres = np.array(self.fibres or [0], complex)
        sides = np.array([[fibres.real.min()], [fibres.real.max()]])
        return np.unique(sides + 1j * np.array([fibres.imag.min(), fibres.imag.max()]))

    @property
    def stockiness(self) -> float:
        """The least `Flat.stockiness`. It is infinite if no flat is known."""
        return min((flat.stockiness for flat in self.flats or ()), default=np.inf)

    def inertia_with(self, strip: float) -> float:
        """Give `inertia` with a strip of web of this area: I + A e² / (1 + A / strip)."""
        return self.inertia + self.area * self.centroid.imag**2 / (1 + self.area / strip)

    def placed(self, turn: complex = 1, shift: complex = 0) -> Self:
        """Turn the section about its line by a complex number of size 1, and then shift it."""
        return self._replace(
            skew=self.skew * turn**2,
            centroid=self.centroid * turn + shift,
            fibres=tuple(fibre * turn + shift for fibre in self.fibres),
        )

    def scaled(self, factor: float) -> Self:
        """Multiply every length by a factor."""
        flats = self.flats and tuple(
            Flat(factor * width, factor * thickness, held) for width, thickness, held in self.flats
        )
        return self._replace(
            area=self.area * factor**2,
            polar=self.polar * factor**4,
            skew=self.skew * factor**4,
            torsion=self.torsion * factor**4,
            centroid=self.centroid * factor,
            fibres=tuple(fibre * factor for fibre in self.fibres),
            flats=flats,
        )

    def resized(self, ratio: float) -> Self:
        """Multiply the area by a ratio, on the safe side, since the new shape is not known.

        A smaller bar shrinks in every direction. A larger one only gains thickness.
        """
        if ratio <= 1 or not self.fibres:
            return self.scaled(ratio**0.5)
        return self._replace(
            area=self.area * ratio,
            polar=self.polar * ratio,
            skew=self.skew * ratio,
            torsion=self.torsion * ratio,
        )


def weakest(sections: Sequence[CrossSection]) -> CrossSection:
    """Combine the sections along one line into one that is as weak as any, in every way."""
    limpest = min(sections, key=lambda x: x.inertia_with(x.area))
    slenderest = min(sections, key=lambda x: (x.flats is not None, x.stockiness))
    fibres = tuple(fibre for section in sections for fibre in section.fibres)
    combined = limpest._replace(
        torsion=min(section.torsion for section in sections),
        fibres=fibres,
        flats=slenderest.flats,
        taper=max(section.taper for section in sections),
    )
    return combined._replace(fibres=tuple(combined.box.tolist()) if fibres else ())
