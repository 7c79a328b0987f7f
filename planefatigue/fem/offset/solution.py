"""The unit solutions of a web that bends, and the stresses on each of its faces."""

from dataclasses import dataclass, replace

from planefatigue.base.arrays import Array
from planefatigue.base.cores import cached_property
from planefatigue.fem.compiled.assembly import Shapes, hooke
from planefatigue.fem.membrane.edge_stress import NodalEdge
from planefatigue.fem.membrane.solution import UnitSolution
from planefatigue.fem.meshing.mesh import EdgeNodes, Mesh
from planefatigue.model.geometry.edges import Edge
from planefatigue.model.geometry.parts import FACES


@dataclass(frozen=True, eq=False)
class BentSolution(UnitSolution):
    """A solution with its `rotation` (node, 2, load) and its `deflection` (node, load) in mm.

    Its stresses are those of its `face`. With no face, they are those of each region's own
    mid-plane, and so the mean through the thickness.
    """

    rotation: Array
    deflection: Array

    @cached_property
    def faces(self) -> tuple[UnitSolution, ...]:
        return tuple(replace(self, face=face) for face in FACES)

    @cached_property
    def _above_middle(self) -> Array:
        """How far the face is from each region's own mid-plane, in mm."""
        return FACES.get(self.face or "", 0) * self.mesh.panel.thicknesses / 2

    @cached_property
    def _levels(self) -> Array:
        """How far the face is from the web's mid-plane in each region, in mm."""
        return self.mesh.panel.offsets + self._above_middle

    def element_stress(self, part: Mesh, shapes: Shapes) -> Array:
        per_level = shapes.strain(self.rotation, hooke(self.E, self.nu))
        levels = self._levels[part.region, None, None, None]
        return super().element_stress(part, shapes) + levels * per_level

    def _region_of(self, edge: EdgeNodes) -> int:
        """Find the region that a hole or a cut-out is in."""
        return int(self.mesh.around(edge.midsides[:1]).region[0])

    def _displacement_at(self, edge: EdgeNodes) -> Array:
        return self.displacement + self._levels[self._region_of(edge)] * self.rotation

    def _bore_factor(self, hole: int) -> float:
        """Add the bending stress of a fastener's force, which acts in the web's mid-plane."""
        panel = self.mesh.panel
        region = self._region_of(self.mesh.edges[hole])
        moment_arm = -panel.offsets[region]
        bending = 12 * moment_arm * self._above_middle[region] / panel.thicknesses[region] ** 2
        return float(1 + bending) * super()._bore_factor(hole)

    def _step(self, edge: Edge, nodes: EdgeNodes) -> NodalEdge:
        """Apply the fillet's factors to the mean and the bending stress, on a face that has it."""
        if self.face is None or edge.pad is None or edge.pad.face not in ("both", self.face):
            return NodalEdge(nodes, *self.near_steps, 1.0)
        tension, bending = self._concentration(edge)
        pairs = zip(self.near_steps, self._middle.near_steps, strict=True)
        stress, slopes = (tension * mean + bending * (on_face - mean) for on_face, mean in pairs)
        return NodalEdge(nodes, stress, slopes, 1.0)

    @cached_property
    def _middle(self) -> "BentSolution":
        return replace(self, face=None)
