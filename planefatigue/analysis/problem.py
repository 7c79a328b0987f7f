"""What one bay is judged on: its panel and its states, and the basis that all bays share."""

from dataclasses import dataclass, fields
from typing import Any

from planefatigue.analysis.states import States
from planefatigue.fatigue.method import Method
from planefatigue.fem.membrane.unit_loads import UnitLoad
from planefatigue.fem.meshing.density import Density
from planefatigue.model.geometry.panel import Panel
from planefatigue.model.loads.sequence import Loads
from planefatigue.model.material import Material
from planefatigue.model.options import Settings


@dataclass(frozen=True, eq=False)
class Basis:
    """The inputs that are the same for every bay of a structure.

    `method_named_by` is "the command" or "the load file", or None for the default methods.
    """

    material: Material
    settings: Settings
    methods: dict[str, Method]
    method_named_by: str | None
    density: Density
    required_passes: float | None

    def problem(self, panel: Panel, states: States) -> "Problem":
        """Set up one bay on this basis."""
        shared: dict[str, Any] = {key.name: getattr(self, key.name) for key in fields(Basis)}
        return Problem(panel=panel, states=states, **shared)


@dataclass(frozen=True, eq=False)
class Problem(Basis):
    """All that the judgement of one bay depends on. It pickles, so a worker can take it."""

    panel: Panel
    states: States

    @property
    def loads(self) -> Loads:
        """The loads, as they are bound to the structure."""
        return self.states.loads

    @property
    def unit_loads(self) -> tuple[UnitLoad, ...]:
        """The unit loads that the bay is solved for."""
        return self.states.unit_loads
