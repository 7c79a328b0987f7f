"""Handbook stress intensities of cracks at a round hole in a strip under remote tension."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from numpy.polynomial.polynomial import polyval

# K / (S √(πc)) in a wide plate, as powers of r / (r + c). One crack: the fit to Tweed and Rooke's
# solution. Two cracks: Newman's fit. Both are tested against finite elements.
_THROUGH = {1: (0.7071, 0.7548, 0.3415, 0.642, 0.9196), 2: (1, -0.15, 3.46, -4.47, 3.52)}


class CrackedHole(NamedTuple):
    """One or two `cracks` at a hole in the middle of a strip. Lengths are in mm."""

    radius: float
    thickness: float
    cracks: int = 1
    half_width: float = math.inf

    def _width(self, c: float, v: float) -> float:
        """Return the finite-width factor of a crack of length c. v is its depth over thickness."""
        r = self.radius
        b = self.half_width
        n = self.cracks
        angle = math.pi * (2 * r + n * c) * math.sqrt(v) / (4 * b + (2 * n - 4) * c)
        return (math.cos(math.pi * r / (2 * b)) * math.cos(angle)) ** -0.5

    def through(self, c: float) -> float:
        """Return K / S of a through crack of length c."""
        wide = float(polyval(self.radius / (self.radius + c), _THROUGH[self.cracks]))
        return wide * self._width(c, 1.0) * math.sqrt(math.pi * c)

    def corner(self, a: float, c: float, degrees: float) -> float:
        """Return K / S of a corner crack, a along the bore and c along the face (at 0 degrees).

        The equations are those of Newman and Raju, NASA TM-85793.
        """
        r = self.radius
        t = self.thickness
        phi = math.radians(degrees)
        m = min(a / c, c / a)
        v = a / t
        sin = math.sin(phi)
        cos = math.cos(phi)
        h = (1 + 0.1 * (1 - cos) ** 2) * (0.85 + 0.15 * v**0.25)
        if a <= c:
            M1 = 1.13 - 0.09 * m
            M2 = -0.54 + 0.89 / (0.2 + m)
            M3 = 0.5 - 1 / (0.65 + m) + 14 * (1 - m) ** 24
            g1 = 1 + (0.1 + 0.35 * v**2) * (1 - sin) ** 2
            g3 = (1 + 0.04 * m) * h
            g4 = 1 - 0.7 * (1 - v) * (m - 0.2) * (1 - m)
            f_phi = math.hypot(m * cos, sin) ** 0.5
        else:
            M1 = m**0.5 * (1 + 0.04 * m)
            M2 = 0.2 * m**4
            M3 = -0.11 * m**4
            g1 = 1 + (0.1 + 0.35 * m * v**2) * (1 - sin) ** 2
            g3 = (1.13 - 0.09 * m) * h
            g4 = 1.0
            f_phi = math.hypot(m * sin, cos) ** 0.5
        L = 1 / (1 + c / r * math.cos(0.85 * phi))
        g2 = (1 + 0.358 * L + 1.425 * L**2 - 1.578 * L**3 + 2.156 * L**4) / (1 + 0.13 * L**2)
        F = (M1 + M2 * v**2 + M3 * v**4) * g1 * g2 * g3 * g4 * f_phi * self._width(c, v)
        if self.cracks == 1:
            F *= math.sqrt((4 / math.pi + a * c / (2 * t * r)) / (4 / math.pi + a * c / (t * r)))
        return F * math.sqrt(math.pi * a / (1 + 1.464 * m**1.65))

    def outside_fit(self, a_over_c: tuple[float, float], c: float) -> Iterator[str]:
        """Say how corner cracks of these shapes, up to c long, leave the range of the fit."""
        if not 0.5 <= (ratio := self.radius / self.thickness) <= 2:
            yield f"radius over thickness is {ratio:.3g}, and the fit is for 0.5 to 2"
        for ratio in a_over_c:
            if not 0.2 <= ratio <= 2:
                yield f"depth over length reaches {ratio:.3g}, and the fit is for 0.2 to 2"
                break
        if self.radius + c > self.half_width / 2:
            yield "hole and crack span more than half of the width"
