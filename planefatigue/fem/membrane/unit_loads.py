"""The kinds of unit load. Each knows its name, its unit, its plain stress and its nodal forces.

One rule gives all the forces: apply those that would hold the plain bay, with no openings and no
pads, in the stress state of the global model. Forces and points are complex numbers here.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np

from planefatigue.base.arrays import Array, xy
from planefatigue.base.errors import InputError
from planefatigue.fem.membrane.stiffeners import Bars, stiffener_matrix
from planefatigue.fem.membrane.tractions import SHAPE, SidePoints
from planefatigue.fem.meshing.mesh import Mesh
from planefatigue.model.geometry.boundary import Boundary
from planefatigue.model.geometry.framing import Bar
from planefatigue.model.geometry.panel import Panel
from planefatigue.model.geometry.parts import REVERSED, Force


class Forces(NamedTuple):
    """Forces in N: on each node, and their sums on each side of the boundary and on the bores.

    Those of one unit load are complex. Those of all have a last axis for the load, and `nodal` is
    then (node, direction, load).
    """

    nodal: Array
    on_sides: Array
    on_bores: Array


class Loaded(NamedTuple):
    """What a unit load is applied to. `nodes` and `sides` are measured from the centroid.

    `bars` is the stiffeners' matrix in the global model, over the web's E times its thickness.
    """

    mesh: Mesh
    nodes: Array
    sides: SidePoints
    bars: Any
    nu: float


@dataclass(frozen=True)
class UnitLoad(ABC):
    """One unit of the user's load `column`."""

    column: str
    unit: ClassVar[str]
    one_sided: ClassVar[bool] = False  # whether its weight has a kink where the column passes zero

    @property
    def name(self) -> str:
        """The name under which its stresses are written."""
        return self.column

    @property
    def sign(self) -> int:
        """The value of the user's column at which this unit load has a weight of one."""
        return 1

    def weights(self, values: Array) -> Array:
        """Give how many of this unit load act at these values of its column."""
        return values

    def pushes(self, panel: Panel) -> list[tuple[Force, int, complex]]:
        """List the fasteners that it loads, each with the index of its hole and its force."""
        return []

    def on_bore(self, panel: Panel, hole: int, outward: Array) -> Array:
        """Give its radial load, in N/mm, where a hole's edge has these normals.

        A force F gives the cosine pressure 4 F max(cos(theta), 0) / perimeter.
        """
        push = sum(push for _, pushed, push in self.pushes(panel) if pushed == hole)
        return 4 * np.maximum((push * outward.conj()).real, 0) / panel.holes[hole].contour.perimeter

    def bending(self, panel: Panel, bar: Bar, elements: Bars, nu: float) -> tuple[Array, Array]:
        """Give the `slope` and the `shift` of a `BarStress`, at the points of a bar's elements.

        The bar bends in the plane as the plain web does.
        """
        at = elements.points - panel.contour.centroid
        across = 1j * elements.direction
        xx, yy, shear = np.moveaxis(self.plain(at + across) - self.plain(at), -1, 0)
        turned = (((xx - yy) / 2 + 1j * shear) / elements.direction**2).real
        slope = ((1 - nu) * (xx + yy) / 2 + (1 + nu) * turned) / panel.thickness
        return slope, np.zeros(slope.shape)

    def bending_steps(self, bar: Bar) -> Array:
        """Give the points along a bar at which its `bending` jumps from one value to another."""
        return np.empty(0, complex)

    @abstractmethod
    def severity(self, panel: Panel) -> float:
        """Estimate the running load, in N/mm, that stresses the panel as much as this load does."""

    @abstractmethod
    def plain(self, at: Array) -> Array:
        """Give Nxx, Nyy and Nxy (..., 3) in the plain bay, at points measured from its centroid."""

    @abstractmethod
    def forces(self, loaded: Loaded) -> Forces:
        """Give its forces on a mesh. They are in balance."""


@dataclass(frozen=True)
class RunningLoad(UnitLoad):
    """A field of running loads in the plain bay, which the outline and the stiffeners carry."""

    @abstractmethod
    def displacement(self, at: Array, nu: float) -> Array:
        """Give the plain bay's displacement, times its E and its thickness."""

    def forces(self, loaded: Loaded) -> Forces:
        mesh, nodes, sides, bars, nu = loaded
        outer = sides.traction(self.plain(sides.at))
        if isinstance(boundary := mesh.boundary.contour, Boundary):
            outer[mesh.side_numbers < 0] = 0
            for gap in boundary.gaps:
                # A cut-out removes a piece of side. Find its load on its chord, and move that
                # load to the rest of the side.
                start, end = gap.piece.ends - mesh.panel.contour.centroid
                chord = SidePoints.through(np.array([[start, (start + end) / 2, end]]))
                lost = chord.traction(self.plain(chord.at))
                outer += sides.spread(mesh.side_numbers == gap.side, chord.at, lost)
        nodal = np.zeros(len(nodes), complex)
        np.add.at(nodal, mesh.boundary.sides, outer @ SHAPE)
        if bars.nnz:
            nodal += (bars @ self.displacement(nodes, nu).view(float)).view(complex)
        return Forces(nodal, outer.sum(axis=1), np.zeros((), complex))


@dataclass(frozen=True)
class Uniform(RunningLoad):
    """The running loads Nxx, Nyy and Nxy of `components`, which are the same everywhere."""

    components: tuple[float, float, float]
    unit = "N/mm"

    def severity(self, panel: Panel) -> float:
        return 1.0

    def plain(self, at: Array) -> Array:
        return np.broadcast_to(np.array(self.components, float), (*at.shape, 3))

    def displacement(self, at: Array, nu: float) -> Array:
        xx, yy, shear = self.components
        stretch = (xx - nu * yy) * at.real + 1j * (yy - nu * xx) * at.imag
        return stretch + (1 + nu) * shear * (at.imag + 1j * at.real)


@dataclass(frozen=True)
class Bending(RunningLoad):
    """Bending in the plane: Nxx that rises with y, and Nyy that rises with x, at these `rates`."""

    rates: tuple[float, float]
    unit = "N/mm per mm"

    def severity(self, panel: Panel) -> float:
        return float(2 * panel.contour.polygon.area / panel.contour.perimeter)

    def plain(self, at: Array) -> Array:
        of_xx, of_yy = self.rates
        return np.stack([of_xx * at.imag, of_yy * at.real, np.zeros(at.shape)], axis=-1)

    def displacement(self, at: Array, nu: float) -> Array:
        of_xx, of_yy = self.rates
        x = at.real
        y = at.imag
        along_x = x * y - 0.5j * (x * x + nu * y * y)
        along_y = 1j * x * y - 0.5 * (y * y + nu * x * x)
        return of_xx * along_x + of_yy * along_y


@dataclass(frozen=True)
class FastenerLoad(UnitLoad):
    """The fasteners of one name, pushing forwards or, if `reverse`, the other way.

    A force that reverses bears on the other half of its hole, so each way is a separate unit load.
    """

    reverse: bool
    unit = "N"
    one_sided = True

    @property
    def name(self) -> str:
        return self.column + REVERSED if self.reverse else self.column

    @property
    def sign(self) -> int:
        return -1 if self.reverse else 1

    def weights(self, values: Array) -> Array:
        return np.maximum(self.sign * values, 0)

    def pushes(self, panel: Panel) -> list[tuple[Force, int, complex]]:
        pushes = []
        for force in panel.forces:
            if force.name == self.column:
                push = self.sign * force.share * np.exp(1j * np.radians(force.angle))
                pushes.append((force, panel.hole_names.index(force.hole), push))
        return pushes

    def severity(self, panel: Panel) -> float:
        _, hole, _ = self.pushes(panel)[-1]
        return self.sign / panel.holes[hole].contour.perimeter

    def plain(self, at: Array) -> Array:
        """Give zero running loads, since the plain bay has no fastener."""
        return np.zeros((*at.shape, 3))

    def forces(self, loaded: Loaded) -> Forces:
        mesh = loaded.mesh
        nodal = np.zeros(len(loaded.nodes), complex)
        outer = np.zeros(loaded.sides.at.shape, complex)
        on_bores = np.zeros((), complex)
        for force, hole, _ in self.pushes(mesh.panel):
            bore = SidePoints.through(loaded.nodes[mesh.curves[hole].sides])
            normal = -1j * bore.step
            pressure = self.on_bore(mesh.panel, hole, normal / np.abs(normal)) * normal
            np.add.at(nodal, mesh.curves[hole].sides, pressure @ SHAPE)
            reacting = np.isin(mesh.side_numbers, mesh.panel.side_numbers(force.reacted_on))
            outer -= loaded.sides.spread(reacting, bore.at, pressure)
            on_bores += pressure.sum()
        np.add.at(nodal, mesh.boundary.sides, outer @ SHAPE)
        return Forces(nodal, outer.sum(axis=1), on_bores)


UNIFORM = (Uniform("Nxx", (1, 0, 0)), Uniform("Nyy", (0, 1, 0)), Uniform("Nxy", (0, 0, 1)))
_RUNNING = (*UNIFORM, Bending("dNxx_dy", (1, 0)), Bending("dNyy_dx", (0, 1)))


def unit_loads_of(panel: Panel, columns: Sequence[str]) -> tuple[UnitLoad, ...]:
    """Give each column its unit loads. This is the one place where a name becomes a kind."""
    running = [load for load in _RUNNING if load.column in columns]
    fasteners = [FastenerLoad(name, way) for name in panel.force_names for way in (False, True)]
    known = {load.column for load in (*running, *fasteners)}
    if unknown := [name for name in columns if name not in known]:
        raise InputError(f"'{unknown[0]}' is neither a running load nor a force of the panel.")
    return (*running, *fasteners)


def plain_loads(at: Array, loads: Sequence[UnitLoad]) -> Array:
    """Give Nxx, Nyy and Nxy (..., 3, load) in the plain bay, at points from its centroid."""
    return np.stack([load.plain(at) for load in loads], axis=-1)


def applied_forces(mesh: Mesh, loads: Sequence[UnitLoad], bars: Any, E: float, nu: float) -> Forces:
    """Apply each unit load to a mesh. `bars` is the stiffeners' matrix, in N/mm."""
    panel = mesh.panel
    nodes = mesh.nodes - panel.contour.centroid
    sides = SidePoints.through(nodes[mesh.boundary.sides])
    if panel.uprights or any(bar.global_area for bar in panel.stiffeners):
        areas = [bar.global_area or bar.area for bar in panel.stiffeners]
        bars = stiffener_matrix(mesh, E, areas + [0.0] * len(panel.uprights))
    loaded = Loaded(
        mesh, nodes, sides, bars / (E * (panel.global_thickness or panel.thickness)), nu
    )
    each = [load.forces(loaded) for load in loads]
    nodal, on_sides, on_bores = (np.stack(part, axis=-1) for part in zip(*each, strict=True))
    return Forces(np.ascontiguousarray(xy(nodal).swapaxes(1, 2)), on_sides, on_bores)
