"""What all variants of a study share, and the outcome of each."""

import hashlib
import json
import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from planefatigue.analysis.life.panel import analyze_panel
from planefatigue.analysis.life.results import Result
from planefatigue.analysis.method_choice import set_up
from planefatigue.base.errors import located
from planefatigue.base.sources import package_digest
from planefatigue.fem.meshing.density import Density
from planefatigue.model.geometry.design import Design
from planefatigue.model.loads.sequence import Loads
from planefatigue.model.material import given
from planefatigue.model.options import Settings


class Task(NamedTuple):
    """A design with values. It takes the mesh of the values `base`, if given and if it fits."""

    design: int
    values: dict[str, float]
    base: dict[str, float] | None = None
    sectors: bool = False


@dataclass(frozen=True, kw_only=True, slots=True)
class Variant:
    """One design's shortest life over all cases and methods. `status` is "ok", or the reason.

    `max_stress` and `stress_range` are the largest at any hole. `mass` is in kg, if the material
    has a density, and `volume` in mm³.
    """

    name: str = ""
    values: dict[str, float] = field(default_factory=dict)
    status: str = "ok"
    damage: float | None = None
    life_passes: float | None = None
    life_hours: float | None = None
    critical_hole: str | None = None
    case: str | None = None
    method: str | None = None
    max_stress: float | None = None
    stress_range: float | None = None
    mass: float | None = None
    volume: float | None = None
    warnings: tuple[str, ...] = ()
    design: int = field(default=0, repr=False)
    sectors: list[list[float]] | None = field(default=None, repr=False)  # damages, stress ranges

    @property
    def ok(self) -> bool:
        """Whether the variant has a life."""
        return self.status == "ok"

    @property
    def rank(self) -> tuple[float, float]:
        """Smaller is better: by life and, among unlimited lives, by stress range."""
        return (
            (-(self.life_passes or 0.0), self.stress_range or 0.0) if self.ok else (math.inf, 0.0)
        )


@dataclass(frozen=True, eq=False)
class Study:
    """Everything that a worker needs, with no reference to any file."""

    designs: list[Design]
    loads: Loads
    settings: Settings

    def __post_init__(self) -> None:
        Density.named(self.settings.mesh, self.settings.max_size)
        for design in self.designs:
            with located(design.label):
                set_up(self.settings.methods, given(design.material), self.settings.options)

    @cached_property
    def _digests(self) -> list[str]:
        loads = self.loads.model_dump(exclude={"history", "extra", "flights", "provenance"})
        shared = [
            package_digest(),
            loads,
            self.loads.digest,
            self.settings.model_dump(),
        ]
        return [
            _digest([shared, d.web, d.parts, d.parameters, d.unit, given(d.material).model_dump()])
            for d in self.designs
        ]

    def key(self, task: Task) -> str:
        """A digest of all that a task's result depends on."""
        return _digest([self._digests[task.design], *task[1:]])

    def analyze(self, design: int, values: dict[str, float], mesh: str | None = None) -> Result:
        """A variant in full, for a report; on another `mesh`, with the mesh check."""
        source = self.designs[design]
        settings = self.settings.replace(mesh=mesh or self.settings.mesh)
        panel, material = source.panel(values), given(source.material)
        return analyze_panel(panel, self.loads, material, settings, check_mesh=bool(mesh))


def _digest(content: object) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True, default=str).encode()).hexdigest()
