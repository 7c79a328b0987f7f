"""The net section: the material on a crack's line across the whole panel, and its mean stress.

The normal stress is the force over the area, plus the in-plane moment of the load gradients and of
any other forces over the plastic modulus. A stiffener that crosses the line adds its area and its
load. The web alone carries the shear.

    s = N / A + M / Z_plastic,    tau = Q / A_web,    s_vM = sqrt(s^2 + 3 tau^2)
"""

import numpy as np
import shapely
from shapely.ops import split

from planefatigue.base.arrays import Array, along, xy
from planefatigue.fem.cracks.intensity import Model
from planefatigue.fem.cracks.path import CrackPath, Cracks
from planefatigue.fem.membrane.unit_loads import RunningLoad, plain_loads

_STRIPS = 200  # into which the section is divided


class Section:
    """The line of one path, under `states` (state, load). Positions are measured from the mouth.

    `forces` are the nodal forces (node, direction, load) of the uncracked panel at its `nodes`.
    """

    def __init__(
        self, path: CrackPath, model: Model, nodes: Array, forces: Array, states: Array
    ) -> None:
        self.path = path
        panel = path.panel
        line = shapely.LineString(xy(path.at(np.array([-1, 1]) * panel.contour.perimeter)))
        mouth = shapely.Point(xy(np.array(path.mouth)))
        chord = min(shapely.get_parts(line & panel.contour.polygon), key=mouth.distance)
        along_chord = self._place(shapely.get_coordinates(chord) @ [1, 1j])
        ends = np.array([along_chord.min(), along_chord.max()])
        self._ends = ends
        crossings = shapely.intersection(chord, [contour.line for contour in panel.contours])
        marks = self._place(shapely.get_coordinates(crossings) @ [1, 1j])
        self._marks = np.union1d(np.linspace(ends[0], ends[1], _STRIPS + 1), marks)
        middles = path.at((self._marks[1:] + self._marks[:-1]) / 2)
        solid = shapely.contains_xy(panel.boundary.polygon, xy(middles))
        for hole in panel.holes:
            solid &= ~shapely.contains_xy(hole.contour.polygon, xy(middles))
        self._thickness = solid * panel.plastic_thicknesses[panel.region_at(middles)]
        self._bars, by_bars = self._stiffeners(model)
        unit = self._running(model) + by_bars
        # A uniform load puts no moment on the section. Only a load that varies over the bay does.
        plain = plain_loads(np.array([0, 1, 1j]), model.loads)
        uniform = (plain == plain[0]).all(axis=(0, 1))
        unit[1, uniform] = 0
        others = [k for k, load in enumerate(model.loads) if not isinstance(load, RunningLoad)]
        if others:
            unit[:, others] = self._beyond(nodes, forces[..., others])
        self._unit = unit
        width = float(np.ptp(ends))
        resultants = unit @ states.T
        force, moment, _ = resultants
        opening = force + 4 * moment / width * np.sign(-ends.sum())  # on the crack's half
        opens = opening > 1e-12 * np.abs(resultants).max()
        self._loads = _undominated(np.abs(resultants[:, opens]))

    def _place(self, points: Array) -> Array:
        return ((points - self.path.mouth) / self.path.direction).real

    def _running(self, model: Model) -> Array:
        """Find the normal force, the moment and the shear force (3, load) of the plain web."""
        path = self.path
        half = np.ptp(self._ends) / 2
        arm = half * np.array([-1, 1]) / 3**0.5
        points = path.at(self._ends.mean() + arm) - path.panel.contour.centroid
        loads = plain_loads(points, model.loads)
        normal = 1j * path.direction
        opening = along(np.array(normal)) @ loads
        shear = along(np.array(normal * np.exp(-0.25j * np.pi))) @ loads - loads[:, :2].mean(axis=1)
        return half * np.array([opening.sum(axis=0), arm @ opening, shear.sum(axis=0)])

    def _stiffeners(self, model: Model) -> tuple[Array, Array]:
        """Find the stiffeners' area at the two ends of the line, and their force and moment."""
        panel = self.path.panel
        points = self.path.at(self._ends)
        area = np.zeros(2)
        resultants = np.zeros((3, len(model.loads)))
        arc = panel.contour.locate(points) if panel.stiffeners else np.zeros(2)
        tangent = panel.contour.at(arc).tangent
        plain = plain_loads(points - panel.contour.centroid, model.loads)
        plain = plain / (panel.global_thickness or panel.thickness)
        factors = along(tangent) - model.nu * along(1j * tangent)
        stress = np.einsum("ec,eck->ek", factors, plain)
        for bar in panel.stiffeners:
            for side in (panel.sides[i] for i in panel.side_numbers(bar.sides)):
                on = (arc - side.start) % panel.contour.perimeter < side.length
                across = on * bar.area * np.abs((tangent / self.path.direction).imag)
                held = (bar.global_area or bar.area) / bar.area
                force = held * across[:, None] * stress * (bar.E or model.E) / model.E
                area += across
                resultants[:2] += force.sum(axis=0), (self._ends - self._ends.mean()) @ force
        return area, resultants

    def _beyond(self, nodes: Array, forces: Array) -> Array:
        """Find the normal force, moment and shear force of the nodal forces left of the line."""
        path = self.path
        loaded = forces.any(axis=(1, 2))
        nodes = nodes[loaded]
        forces = (forces[loaded, 0] + 1j * forces[loaded, 1]) / path.direction
        slack = 1e-6 * np.ptp(self._ends)
        knife = shapely.LineString(xy(path.at(self._ends + np.array([-slack, slack]))))
        pieces = shapely.get_parts(split(path.panel.contour.polygon, knife))
        centre = path.at(self._ends.mean())
        beside = shapely.Point(xy(centre + 1j * slack * path.direction))
        gaps = shapely.distance(shapely.points(xy(nodes))[:, None], pieces)
        left = gaps.argmin(axis=1) == shapely.distance(beside, pieces).argmin()
        share = np.where(gaps.max(axis=1) < slack, 0.5, left)
        total = share @ forces
        arm = (nodes - centre) / path.direction
        return np.array([total.imag, ((share * arm.conj()) @ forces).imag, total.real])

    def gross_stress(self, state: Array) -> float:
        """Find the largest normal stress on this line in one state, with no holes or pads."""
        (force, moment, _) = np.abs(self._unit @ state)
        width = np.ptp(self._ends)
        web = width * self.path.panel.thickness
        inertia = (web / 3 + self._bars.sum()) * width**2 / 4
        return float(force / (web + self._bars.sum()) + moment * width / 2 / inertia)

    def stress(self, cracks: Cracks) -> float:
        """Find the net section's largest von Mises stress in the states that open the crack."""
        points = [z for path, c in cracks.tips for z in path.at(np.array([0, c]))]
        points += [end.point for slit in cracks.slits for end in slit]
        panel = self.path.panel
        for hole in (i for i in cracks.joined if cracks.slits and i < len(panel.holes)):
            points += [*shapely.get_coordinates(panel.contours[hole].line) @ [1, 1j]]
        lost = self._place(np.array(points))
        left = np.diff(self._marks) - np.diff(np.clip(self._marks, lost.min(), lost.max()))
        web = left * self._thickness
        area = np.r_[self._bars[0], web, self._bars[1]]
        place = np.r_[self._ends[0], (self._marks[1:] + self._marks[:-1]) / 2, self._ends[1]]
        axis = place[np.searchsorted(np.cumsum(area), area.sum() / 2)]
        force, moment, shear = self._loads
        normal = force / (area.sum() + 1e-30) + moment / (area @ np.abs(place - axis) + 1e-30)
        return float(np.hypot(normal, 3**0.5 * shear / (web.sum() + 1e-30)).max(initial=0))


def _undominated(values: Array) -> Array:
    """Drop most of the columns that another column exceeds in every row. None is negative."""
    for weights in np.vstack([np.ones(3), np.eye(3) + 0.01]) if values.size else ():
        scale = values.max(axis=1) + 1e-300
        best = values[:, [int((weights / scale @ values).argmax())]]
        values = np.hstack([best, values[:, (values > best).any(axis=0)]])
    return values
