"""The designs that an optimiser may choose from. They are checked here, before any meshing."""

from collections.abc import Mapping

import numpy as np
from scipy.linalg import block_diag

from planefatigue.base.arrays import Array, finite
from planefatigue.base.errors import InputError
from planefatigue.model.geometry.design import Design, Geometry
from planefatigue.model.geometry.reshaping import STRETCH, Reshaped
from planefatigue.studies.batch import variables

_ACTIVE = 0.02  # of a least width, or of a range


class Space:
    """The designs as points, with each varied name from 0 to 1. `metric` measures a step."""

    def __init__(
        self, design: Design, vary: Mapping[str, tuple[float, float]], ligament: float, edge: float
    ) -> None:
        self.design = design
        self.ligament = ligament
        self.edge = edge
        self.shapes = design if isinstance(design, Reshaped) else None
        self.chosen = variables(design, vary)  # the names that the user gave
        blocks = [np.eye(len(vary))]
        rays = list[str]()
        if self.shapes:
            rays = [ray for name in self.shapes.free for ray in self.shapes.rays(name)]
            blocks += [np.ptp(STRETCH) ** 2 * self.shapes.roughness(n) for n in self.shapes.free]
        self.names = self.chosen + rays
        self.metric = block_diag(*blocks)
        if not self.names:
            raise InputError("nothing is varied. Give --vary NAME=FROM:TO, or --reshape HOLE.")
        vary = {**vary, **dict.fromkeys(rays, STRETCH)}
        bounds = finite(list(vary.values()), "the bounds")
        if bounds.shape != (len(vary), 2) or np.any(bounds[:, 0] == bounds[:, 1]):
            raise InputError("give each varied name two different bounds, FROM and TO.")
        self.low, self.high = np.sort(bounds).T

    def values(self, point: Array) -> dict[str, float]:
        """Give the values at a point, rounded as they will be written."""
        values = self.low + np.clip(point, 0, 1) * (self.high - self.low)
        digits = 8 - np.floor(np.log10(self.high - self.low)).astype(int)
        rounded = np.clip(
            [round(v, n) for v, n in zip(values.tolist(), digits.tolist(), strict=True)],
            self.low,
            self.high,
        )
        return dict(zip(self.names, rounded.tolist(), strict=True))

    def point(self, values: Mapping[str, float]) -> Array:
        """Give the point that has these values."""
        return (np.array([values[name] for name in self.names]) - self.low) / (self.high - self.low)

    def panel(self, values: Mapping[str, float]) -> Geometry | None:
        """Build the panel with these values. Give None if they make no valid panel."""
        try:
            return self.design.panel(values)
        except InputError:
            return None

    def within(self, values: Mapping[str, float]) -> bool:
        """Tell whether the values are within their bounds."""
        return bool(np.all(np.abs(self.point(values) - 0.5) <= 0.5 + 1e-9))

    def has_room(self, panel: Geometry) -> bool:
        """Tell whether a panel leaves enough material everywhere."""
        at_outline = min(panel.edge_distances(), default=np.inf)
        return at_outline >= self.edge - 1e-9 and not panel.ligaments(self.ligament - 1e-9)

    def allows(self, values: Mapping[str, float]) -> bool:
        """Tell whether the values give a panel that keeps to every limit of the space."""
        panel = self.panel(values) if self.within(values) else None
        if panel is None or not self.has_room(panel):
            return False
        return not self.shapes or self.shapes.margins(panel).min() >= 0

    def neighbours(self, point: Array) -> list[tuple[int, int]]:
        """List the pairs of holes whose ligaments may come to matter near this point."""
        panel = self.panel(self.values(point))
        pairs = panel.ligaments(self._reach(panel)) if panel else []
        return [(i, j) for i, j, _ in sorted(pairs, key=lambda pair: pair[2])[:200]]

    def _reach(self, panel: Geometry) -> float:
        return self.ligament + 4 * float(np.sqrt(panel.area / max(len(panel.edges), 1)))

    def margins(self, point: Array, pairs: list[tuple[int, int]]) -> Array | None:
        """Give the margins on these ligaments, on the edge distances and on the free shapes."""
        panel = self.panel(self.values(point))
        if panel is None:
            return None
        reach = self._reach(panel)
        widths = {(i, j): width for i, j, width in panel.ligaments(reach)}
        ligaments = np.array([widths.get(pair, reach) for pair in pairs])
        between_holes = (ligaments - self.ligament) / max(self.ligament, 1)
        at_outline = (np.array(panel.edge_distances()) - self.edge) / max(self.edge, 1)
        of_shapes = self.shapes.margins(panel) if self.shapes else np.empty(0)
        return np.concatenate([between_holes, at_outline, of_shapes])

    def active(self, values: Mapping[str, float], panel: Geometry) -> list[str]:
        """Describe in words each limit that these values have reached."""
        reached = []
        for name, share in zip(self.chosen, self.point(values), strict=False):
            if abs(share - 0.5) > 0.5 - _ACTIVE / 4:
                side = "upper" if share > 0.5 else "lower"
                reached.append(f"{name} is at its {side} bound, {values[name]:.6g}")
        for name in self.shapes.free if self.shapes else ():
            assert self.shapes
            edge = panel.edges[panel.edge_names.index(name)].contour
            radius = 1 / edge.at(edge.stations(0.02)).curvature.max()
            if radius < (1 + _ACTIVE) * self.shapes.least_radius(name):
                reached.append(f"the least radius of {name} is {radius:.2f} mm")
        names = panel.edge_names
        reached += [
            f"the ligament between {names[i]} and {names[j]} is {width:.2f} mm"
            for i, j, width in panel.ligaments((1 + _ACTIVE) * self.ligament)
        ]
        distances = zip(panel.hole_names, panel.edge_distances(), strict=True)
        return reached + [
            f"{name} is {d:.2f} mm from the outline"
            for name, d in distances
            if d < (1 + _ACTIVE) * self.edge
        ]
