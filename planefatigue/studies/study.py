"""What all variants of a study share, and the analysis of one of them."""

import hashlib
import json
import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from planefatigue.analysis import doubts
from planefatigue.analysis.assess import assess
from planefatigue.analysis.methods import set_up
from planefatigue.analysis.panel import analyze
from planefatigue.analysis.results import EdgeDamage, Result, shortest
from planefatigue.analysis.stressed import StressedPanel
from planefatigue.base.errors import ComputationError, InputError, located, quietly
from planefatigue.base.sources import package_digest
from planefatigue.fem.assembly import System
from planefatigue.fem.elastic import solve_unit_loads
from planefatigue.fem.mesh import mesh_panel
from planefatigue.fem.morph import Morph
from planefatigue.fem.sizing import Density
from planefatigue.model.loads import Loads
from planefatigue.model.options import Options
from planefatigue.model.panel import Panel
from planefatigue.readers.design import Design
from planefatigue.readers.material import as_material

_SECTORS = 8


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
    _design: int = field(default=0, repr=False)
    _sectors: list[list[float]] | None = field(default=None, repr=False)  # damages, stress ranges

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


@dataclass(eq=False)
class Study:
    """Everything that a worker needs, with no reference to any file."""

    designs: list[Design]
    loads: Loads
    methods: tuple[str, ...]
    options: Options
    mesh: str
    max_size: float | None

    def __post_init__(self) -> None:
        self.density = Density.named(self.mesh, self.max_size)
        for design in self.designs:
            with located(design.label):
                set_up(self.methods, as_material(design.material), self.options)
        self._kept: tuple[object, Morph | None, System | None] = (None, None, None)

    @cached_property
    def _digests(self) -> list[str]:
        loads = self.loads.model_dump(exclude={"history", "flights", "provenance"})
        shared = [
            package_digest(),
            loads,
            self.loads.digest,
            self.methods,
            self.options.model_dump(),
            self.mesh,
            self.max_size,
        ]
        return [
            _digest(
                [shared, d.web, d.holes, d.parameters, d.unit, as_material(d.material).model_dump()]
            )
            for d in self.designs
        ]

    def key(self, task: Task) -> str:
        """A digest of all that a task's result depends on."""
        return _digest([self._digests[task.design], *task[1:]])

    def analyze(self, design: int, values: dict[str, float], mesh: str | None = None) -> Result:
        """A variant in full, for a report; on another `mesh`, with the mesh check."""
        with quietly():
            return analyze(
                self.designs[design].panel(values),
                self.loads,
                methods=self.methods,
                options=self.options,
                mesh=mesh or self.mesh,
                max_size=self.max_size,
                check_mesh=bool(mesh),
            )

    def evaluate(self, task: Task) -> dict[str, Any]:
        """The fields of a task's `Variant`."""
        try:
            panel = self.designs[task.design].panel(task.values)
            stressed = self._solve(task, panel)
            material, loads = stressed.material, self.loads
            methods = set_up(self.methods, material, self.options)
            lives = [
                life
                for case in loads.cases
                for life in assess(stressed, loads, case, loads.states(case), methods)
            ]
        except (InputError, ComputationError) as error:
            return {"status": str(error)}
        worst, edges = shortest(lives), [edge for life in lives for edge in life.edges]
        return {
            **{
                key: getattr(worst, key)
                for key in (
                    "damage",
                    "life_passes",
                    "life_hours",
                    "critical_hole",
                    "case",
                    "method",
                )
            },
            "max_stress": max(float(edge.max_stress.max()) for edge in edges),
            "stress_range": max(float((edge.max_stress - edge.min_stress).max()) for edge in edges),
            "mass": material.density and material.density * panel.volume * 1e-9,
            "volume": panel.volume,
            "warnings": [*doubts.of_panel(stressed), *doubts.of_life(worst, panel, loads)],
            "_sectors": _sectors(edges, [life.damage * (life.hot_spot.s is None) for life in lives])
            if task.sectors
            else None,
        }

    def _solve(self, task: Task, panel: Panel) -> StressedPanel:
        """The result depends on the task alone, never on what this worker solved before."""
        material = as_material(panel.material)
        if task.base is not None and self._kept[0] != (task.design, task.base):
            try:
                base = mesh_panel(self.designs[task.design].panel(task.base), self.density)
                self._kept = (
                    (task.design, task.base),
                    Morph(base, bool(self.max_size)),
                    System(base),
                )
            except (InputError, ComputationError):
                self._kept = (task.design, task.base), None, None
        _, morph, system = self._kept
        mesh = morph.fit(panel) if morph and task.base is not None and not panel.treated else None
        if mesh is None:
            return StressedPanel.solve(panel, material, self.density, self.options)
        return StressedPanel(
            panel,
            material,
            solve_unit_loads(mesh, panel.thickness, material.E, material.nu, system),
        )


def _digest(content: object) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True, default=str).encode()).hexdigest()


def _sectors(edges: list[EdgeDamage], off_edge: list[float]) -> list[list[float]]:
    """The worst of each eighth of each edge, and off it. Unlike their maximum, each is smooth."""
    found = np.zeros((2, len(edges), _SECTORS))
    for i, edge in enumerate(edges):
        sector = np.round(edge.s * _SECTORS).astype(int) % _SECTORS
        np.maximum.at(found[0, i], sector, edge.damage)
        np.maximum.at(found[1, i], sector, edge.max_stress - edge.min_stress)
    return [[*found[0].ravel().tolist(), *off_edge], found[1].ravel().tolist()]
