"""The analysis of one variant, as a worker does it."""

import math
from dataclasses import asdict, replace
from functools import cached_property
from typing import Any

import numpy as np

from planefatigue.analysis.influence.elastic import SolvedPanel
from planefatigue.analysis.influence.solve import solve_panel
from planefatigue.analysis.life.assess import assess
from planefatigue.analysis.life.results import Life, shortest
from planefatigue.analysis.life.trust import with_trust
from planefatigue.analysis.life.warnings import labelled, panel_warnings, warned
from planefatigue.analysis.margins.bearing import (
    Bearing,
    bearing_margins,
    bearing_warnings,
    find_bearings,
)
from planefatigue.analysis.margins.buckling import (
    Buckling,
    buckling_warnings,
    finer_for,
    least_factor,
    plate_density,
)
from planefatigue.analysis.margins.states import States
from planefatigue.analysis.method_choice import set_up
from planefatigue.base import progress
from planefatigue.base.arrays import Array
from planefatigue.base.errors import ComputationError, InputError
from planefatigue.fatigue.method import Method
from planefatigue.fem.buckling.plate import Plate
from planefatigue.fem.membrane.solution import UnitSolution
from planefatigue.fem.meshing.density import Density
from planefatigue.model.geometry.panel import Panel
from planefatigue.model.material import given
from planefatigue.studies import sensitivity
from planefatigue.studies.meshes import Factorised, Meshes
from planefatigue.studies.reshaping import FixedGradient
from planefatigue.studies.study import Study, Task, Variant

_OF_WORST = ("damage", "life_passes", "life_hours", "critical_hole", "case", "method")
_AFRESH = 40  # times the step, where a new mesh is needed: its noise must not swamp the difference


class Evaluator:
    """Analyses a study's tasks."""

    def __init__(self, study: Study) -> None:
        self.study, settings = study, study.settings
        self.density = Density.named(settings.mesh, settings.max_size)
        self.membranes = Meshes(lambda _: self.density)
        self.plates = Meshes(lambda panel: plate_density(panel, Density.named(settings.mesh)))

    def evaluate(self, task: Task) -> dict[str, Any]:
        """The fields of a task's `Variant`."""
        try:
            analysis = _Analysis(self, task)
            variant = analysis.variant()
            if task.steps and self.study.goal.merit(variant) < task.beat:
                variant = replace(variant, slopes=analysis.slopes(task.steps))
        except (InputError, ComputationError) as error:
            return {"status": str(error)}
        return {k: v for k, v in asdict(variant).items() if k not in ("name", "values", "design")}


class _Analysis:
    """One variant, with the factorisations that its slopes need."""

    def __init__(self, worker: Evaluator, task: Task) -> None:
        self._worker, self._task, self._study = worker, task, worker.study
        self._design, settings = worker.study.designs[task.design], worker.study.settings
        self._material = material = given(self._design.material)
        self._panel = panel = self._design.panel(task.values)
        self._loads = loads = self._study.loads.with_forces(
            panel.force_names, panel.contour.centroid
        )
        self._membrane: Factorised | None = None
        if not panel.treated:
            self._membrane = worker.membranes.solve(self._design, task, panel, loads.names)
        self._solved = self._with_fatigue(panel, self._membrane and self._membrane.solution)
        methods = set_up(settings.methods, material, settings.options)
        self._lives: list[tuple[Life, Array, Method]] = [
            (life, states, methods[life.method])
            for case in loads.cases
            for states in [loads.states(case)]
            for life in assess(self._solved.influence(states), loads, case, methods)
        ]
        self._plate, self._buckling = self._buckled() if settings.buckling else (None, None)

    def _with_fatigue(self, panel: Panel, solution: UnitSolution | None) -> SolvedPanel:
        if solution is None:
            options = self._study.settings.options
            return solve_panel(
                panel, self._material, self._worker.density, options, self._loads.names
            )
        if self._study.gradients:
            return FixedGradient(self._material, solution, self._study.gradients)
        return SolvedPanel(self._material, solution)

    def _buckled(self) -> tuple[Factorised | None, Buckling | None]:
        panel, names, states = self._panel, self._loads.names, self._states
        plate = self._worker.plates.solve(self._design, self._task, panel.untreated(), names)
        found = least_factor(Plate(plate.solution), states)
        if found and (finer := finer_for(found, plate.morph.density)):
            plate = Meshes(lambda _: finer).solve(
                self._design, self._task._replace(base=None), panel.untreated(), names
            )
            found = least_factor(Plate(plate.solution), states)
        return plate, found

    @cached_property
    def _states(self) -> States:
        return States(self._panel, self._loads)

    def _bearings(self, panel: Panel) -> list[Bearing]:
        if not panel.forces:
            return []
        return find_bearings(panel, self._material, self._states, self._loads.ultimate_factor)

    def variant(self) -> Variant:
        """The outcome, without slopes."""
        solved, loads, material, found = self._solved, self._loads, self._material, self._buckling
        lives = [life for life, _, _ in self._lives]
        worst, edges = shortest(lives), [edge for life in lives for edge in life.edges]
        method = next(method for life, _, method in self._lives if life is worst)
        worst = warned(worst, method, solved, loads)
        if not self._task.steps:  # a search confirms its winner in full
            worst = with_trust(worst, method, loads, loads.required)
        warnings = [*panel_warnings(solved), *labelled(worst)]
        if found:
            warnings[:0] = buckling_warnings(found, material, solved.solution.loads)
        bearings = self._bearings(self._panel)
        spare = next((m.margin for m in bearing_margins(bearings, loads.ultimate_factor)), None)
        holds = (spare or 0) >= 0
        warnings += bearing_warnings(self._panel, material, bearings)
        warnings += ["A fastener hole fails in bearing."] * (not holds)
        volume = self._panel.volume
        variant = Variant(
            **{key: getattr(worst, key) for key in _OF_WORST},
            max_stress=max(float(edge.max_stress.max()) for edge in edges),
            stress_range=max(float((edge.max_stress - edge.min_stress).max()) for edge in edges),
            mass=material.density and material.density * volume * 1e-9,
            volume=volume,
            buckling_factor=found.factor if found else math.inf if self._plate else None,
            bearing_margin=spare,
            warnings=tuple(warnings),
            remeshed=self._membrane is None or self._membrane.remeshed,
        )
        return replace(variant, feasible=holds and not self._study.goal.shortfall(variant))

    def _beside(self, name: str, step: float) -> tuple[Panel, float] | None:
        """The panel one step on, or else one step back; and the number of steps taken."""
        values = self._task.values
        for steps in np.array([1, -1]) * (1 if self._membrane else _AFRESH):
            try:
                return self._design.panel(values | {name: values[name] + steps * step}), float(
                    steps
                )
            except InputError:
                continue
        return None

    def slopes(self, steps: dict[str, float]) -> dict[str, list[list[float]]]:
        """The rows of each aim and limit, with slopes per step of each variable."""
        goal, worst = self._study.goal, max(life.damage for life, _, _ in self._lives)
        by_range, wanted = not worst, not goal.minimize or (goal.required and worst)
        chosen = (
            sensitivity.probes(self._lives, [*self._study.gradients], by_range) if wanted else []
        )
        found = self._buckling

        def measures(
            panel: Panel, solution: UnitSolution | None, plate: UnitSolution | None
        ) -> dict[str, Array]:
            solved = (
                self._solved
                if panel is self._panel
                else self._with_fatigue(panel, solution)
                if chosen
                else self._solved
            )
            values = {
                "life": sensitivity.rated(solved, chosen, by_range),
                "mass": np.array([panel.volume]),
            }
            if bearings := self._bearings(panel):
                values["bearing"] = 1 / np.array([max(one.factor, 1e-3) for one in bearings])
            if found and plate:
                values["buckling"] = np.array([Plate(plate).usage(found.vector, found.loads)])
            return values

        here, beside = measures(self._panel, None, self._plate and self._plate.solution), []
        for name, step in progress.tracked("Slopes", steps.items(), len(steps)):
            there: dict[str, Array] = {}
            if near := self._beside(name, step):
                panel, taken = near
                solution = self._membrane.beside(panel) if self._membrane and chosen else None
                plate = self._plate.beside(panel.untreated()) if self._plate and found else None
                if solution or not (self._membrane and chosen):
                    there = {
                        k: here[k] + (v - here[k]) / taken
                        for k, v in measures(panel, solution, plate).items()
                    }
            beside.append(there)
        levels = {"life": np.log if by_range else sensitivity.damage_level(worst)}
        return {
            kind: sensitivity.rows(
                value, [there.get(kind) for there in beside], levels.get(kind, np.log)
            )
            for kind, value in here.items()
        }
