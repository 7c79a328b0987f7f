"""What all variants of a study share, and the outcome of each."""

import hashlib
import json
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from planefatigue.analysis.life.panel import analyze_panel
from planefatigue.analysis.life.results import Result
from planefatigue.analysis.method_choice import set_up
from planefatigue.base.arrays import Array
from planefatigue.base.errors import located
from planefatigue.base.sources import package_digest
from planefatigue.fem.meshing.density import Density
from planefatigue.model.geometry.design import Design
from planefatigue.model.loads.sequence import Loads
from planefatigue.model.material import given
from planefatigue.model.options import Settings
from planefatigue.studies.goal import Goal


class Task(NamedTuple):
    """A design with values. It takes the mesh of the values `base`, if given and if it fits.

    With `steps`, a variant whose merit is below `beat` also gets its slopes in those variables.
    """

    design: int
    values: dict[str, float]
    base: dict[str, float] | None = None
    steps: dict[str, float] | None = None
    beat: float = math.inf


@dataclass(frozen=True, kw_only=True, slots=True)
class Variant:
    """One design's shortest life over all cases and methods. `status` is "ok", or the reason.

    `max_stress` and `stress_range` are the largest at any hole. `mass` is in kg, if the material
    has a density, and `volume` in mm³. `buckling_factor` is `math.inf` where it is too large to
    matter, and None where it was not found. `bearing_margin` is the least of any fastener.
    `feasible` says whether the study's limits are met.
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
    buckling_factor: float | None = None
    bearing_margin: float | None = None
    feasible: bool = False
    warnings: tuple[str, ...] = ()
    design: int = field(default=0, repr=False)
    remeshed: bool = field(default=True, repr=False)
    slopes: dict[str, list[list[float]]] | None = field(default=None, repr=False)  # see sensitivity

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

    def row(self, names: Sequence[str]) -> dict[str, Any]:
        """Return the variant as a row of `variants.csv`, with the values of the varied `names`."""
        first = ("status", "damage", "life_passes", "critical_hole")
        last = ("life_hours", "case", "method", "max_stress", "stress_range", "mass", "volume")
        checks = ("buckling_factor", "feasible", "bearing_margin")
        return (
            {"variant": self.name}
            | {key: getattr(self, key) for key in first}
            | {name: self.values.get(name) for name in names}
            | {key: getattr(self, key) for key in last + checks}
            | {"warnings": " ".join(self.warnings)}
        )


@dataclass(frozen=True, eq=False)
class Study:
    """Everything that a worker needs, with no reference to any file."""

    designs: list[Design]
    loads: Loads
    settings: Settings
    goal: Goal = field(default_factory=Goal)
    gradients: dict[str, float] = field(default_factory=dict)  # held fixed on these edges, in 1/mm

    def __post_init__(self) -> None:
        Density.named(self.settings.mesh, self.settings.max_size)
        for design in self.designs:
            with located(design.label):
                set_up(self.settings.methods, given(design.material), self.settings.options)
            self._with_forces(design)

    def _with_forces(self, design: Design) -> Loads:
        forces = (str(force.get("name", "")).strip() for force in design.parts["force"])
        return self.loads.with_forces(list(dict.fromkeys(filter(None, forces))))

    @cached_property
    def applied(self) -> Loads:
        """The loads as the first design takes them: for what is said about them."""
        return self._with_forces(self.designs[0]) if self.designs else self.loads

    @cached_property
    def _digests(self) -> list[str]:
        loads = self.loads.model_dump(exclude={"history", "extra", "flights", "provenance"})
        shared = [
            package_digest(),
            loads,
            self.loads.digest,
            self.settings.model_dump(),
            self.goal.model_dump(),
            self.gradients,
            self.loads.about,
            [
                None if c.values is None else _of_array(c.values)
                for c in self.loads.spare.candidates.values()
            ],
            list(self.loads.spare.candidates),
        ]
        return [
            _digest(
                [
                    shared,
                    d.web,
                    d.parts,
                    d.parameters,
                    d.unit,
                    d.options,
                    given(d.material).model_dump(),
                ]
            )
            for d in self.designs
        ]

    def key(self, task: Task) -> str:
        """A digest of all that a task's result depends on."""
        return _digest([self._digests[task.design], *task[1:]])

    def analyze(self, design: int, values: dict[str, float], mesh: str | None = None) -> Result:
        """A variant in full, for a report; on another `mesh`, with every check."""
        source = self.designs[design]
        settings = self.settings.replace(mesh=mesh or self.settings.mesh, buckling=bool(mesh))
        panel, material = source.panel(values), given(source.material)
        loads = self.loads if mesh else self.loads.overridden(required_passes=None)
        return analyze_panel(panel, loads, material, settings, check_mesh=bool(mesh), field=False)


def _of_array(values: Array) -> str:
    return hashlib.sha256(values.tobytes()).hexdigest()


def _digest(content: object) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True, default=str).encode()).hexdigest()
