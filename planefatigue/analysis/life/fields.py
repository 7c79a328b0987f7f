"""The solution on which a life was found, as plain arrays for figures and files."""

from dataclasses import dataclass

from planefatigue.base.arrays import Array
from planefatigue.fem.membrane.solution import UnitSolution
from planefatigue.fem.membrane.unit_loads import Forces, UnitLoad
from planefatigue.fem.meshing.mesh import Mesh
from planefatigue.fem.offset.solution import BentSolution


@dataclass(frozen=True, eq=False)
class Fields:
    """The mesh, and the values at its nodes per unit of each of `unit_loads`."""

    mesh: Mesh
    unit_loads: tuple[UnitLoad, ...]
    stress: Array  # node, component, load
    displacement: Array  # node, direction, load
    residual: Array | None  # node, component
    singular: Array  # the nodes beside a sharp corner, which are not rated
    forces: Forces
    faces: dict[str, Array]  # the stress on each face, if the web bends; `stress` is their mean
    deflection: Array | None  # node, load
    rotation: Array | None  # node, direction, load

    @property
    def loads(self) -> tuple[str, ...]:
        """The names of the unit loads."""
        return tuple(load.name for load in self.unit_loads)

    @classmethod
    def of(cls, unit: UnitSolution, residual: Array | None, singular: Array) -> "Fields":
        """Collect the mesh and the nodal stresses that the figures need."""
        bent = unit if isinstance(unit, BentSolution) else None
        return cls(
            unit.mesh,
            unit.loads,
            unit.stress,
            unit.displacement,
            residual,
            singular,
            unit.forces,
            {side.face: side.stress for side in unit.faces if side.face},
            bent.deflection if bent else None,
            bent.rotation if bent else None,
        )
