"""The designs that an optimiser may choose from. They are checked here, before any meshing."""

from collections.abc import Mapping

import numpy as np

from planefatigue.base.arrays import Array, finite
from planefatigue.base.errors import InputError
from planefatigue.model.geometry.design import Design
from planefatigue.model.geometry.panel import Panel
from planefatigue.studies.batch import variables

_ACTIVE = 0.02  # of a least width, or of a range


class Space:
    """Points have a coordinate from 0 to 1 for each varied name."""

    def __init__(
        self, design: Design, vary: Mapping[str, tuple[float, float]], ligament: float, edge: float
    ) -> None:
        self.design, self.ligament, self.edge = design, ligament, edge
        self.names = variables(design, vary)
        if not self.names:
            raise InputError("nothing is varied. Give --vary NAME=FROM:TO.")
        bounds = finite(list(vary.values()), "the bounds")
        if bounds.shape != (len(vary), 2) or np.any(bounds[:, 0] == bounds[:, 1]):
            raise InputError("give each varied name two different bounds, FROM and TO.")
        self.low, self.high = np.sort(bounds).T

    def values(self, point: Array) -> dict[str, float]:
        """The values at a point, rounded as they will be written."""
        values = self.low + np.clip(point, 0, 1) * (self.high - self.low)
        digits = 6 - np.floor(np.log10(self.high - self.low)).astype(int)
        rounded = np.clip(
            [round(v, n) for v, n in zip(values.tolist(), digits.tolist(), strict=True)],
            self.low,
            self.high,
        )
        return dict(zip(self.names, rounded.tolist(), strict=True))

    def point(self, values: Mapping[str, float]) -> Array:
        """The inverse of `values`."""
        return (np.array([values[name] for name in self.names]) - self.low) / (self.high - self.low)

    def panel(self, values: Mapping[str, float]) -> Panel | None:
        """The panel, if there is one."""
        try:
            return self.design.panel(values)
        except InputError:
            return None

    def allows(self, values: Mapping[str, float]) -> bool:
        """Whether the values are within their bounds, and leave enough material everywhere."""
        inside = np.all(np.abs(self.point(values) - 0.5) <= 0.5 + 1e-9)
        panel = self.panel(values) if inside else None
        return bool(
            panel
            and min(panel.edge_distances(), default=np.inf) >= self.edge - 1e-9
            and not panel.ligaments(self.ligament - 1e-9)
        )

    def neighbours(self, point: Array) -> list[tuple[int, int]]:
        """The pairs of holes whose ligaments may come to matter from this point."""
        panel = self.panel(self.values(point))
        pairs = panel.ligaments(self._reach(panel)) if panel else []
        return [(i, j) for i, j, _ in sorted(pairs, key=lambda pair: pair[2])[:200]]

    def _reach(self, panel: Panel) -> float:
        return self.ligament + 4 * float(np.sqrt(panel.contour.polygon.area / len(panel.edges)))

    def margins(self, point: Array, pairs: list[tuple[int, int]]) -> Array:
        """The material to spare in these ligaments and at the outline, in mm."""
        panel = self.panel(self.values(point))
        if panel is None:
            return np.full(
                len(pairs) + len(self.design.parts["hole"]), -2 * max(self.ligament, self.edge)
            )
        reach = self._reach(panel)
        widths = {(i, j): width for i, j, width in panel.ligaments(reach)}
        return np.append(
            [widths.get(pair, reach) - self.ligament for pair in pairs],
            np.array(panel.edge_distances()) - self.edge,
        )

    def active(self, values: Mapping[str, float]) -> list[str]:
        """The constraints that these values are up against, in words."""
        panel, found = self.design.panel(values), []
        for name, share in zip(self.names, self.point(values), strict=True):
            if abs(share - 0.5) > 0.5 - _ACTIVE / 4:
                found.append(
                    f"{name} is at its {'upper' if share > 0.5 else 'lower'} bound, "
                    f"{values[name]:.6g}"
                )
        names = panel.edge_names
        found += [
            f"the ligament between {names[i]} and {names[j]} is {width:.2f} mm"
            for i, j, width in panel.ligaments((1 + _ACTIVE) * self.ligament)
        ]
        distances = zip(panel.hole_names, panel.edge_distances(), strict=True)
        return found + [
            f"{name} is {d:.2f} mm from the outline"
            for name, d in distances
            if d < (1 + _ACTIVE) * self.edge
        ]
