"""One notch with a Kt and a nominal history, with no finite elements."""

from dataclasses import dataclass, field, replace

import numpy as np

from planefatigue.analysis.life.second_opinion import (
    SECOND,
    SecondOpinion,
    opinion_warnings,
    second_method,
)
from planefatigue.analysis.life.target import Target, check_target, find_target
from planefatigue.analysis.method_choice import set_up
from planefatigue.analysis.point.blocks import block_damage
from planefatigue.analysis.point.cycles import damage_by_flight
from planefatigue.analysis.point.damage import finite_damage
from planefatigue.analysis.point.warnings import (
    option_warnings,
    point_warnings,
    target_warnings,
    yield_warnings,
)
from planefatigue.base.errors import InputError
from planefatigue.base.summary import rounded, summary
from planefatigue.fatigue.method import Method
from planefatigue.fatigue.scatter import Scatter
from planefatigue.fatigue.stresses.histories import Stresses
from planefatigue.model.checked import NotNegative, Number, Positive
from planefatigue.model.loads.histories import Blocks, History
from planefatigue.model.loads.service import Service
from planefatigue.model.material import Material
from planefatigue.model.options import Options


class PointInputs(Service):
    """The notch's Kt and gradient, the scale of its history, and its service."""

    kt: Positive | None
    scale: Number
    gradient: NotNegative
    memory: bool


@dataclass(frozen=True, kw_only=True)
class PointLife:
    """One method's result. Stresses are local and elastic; an unlimited life is `math.inf`."""

    method: str
    damage: float
    damage_first_pass: float | None
    life_passes: float
    life_hours: float | None
    kt: float
    min_stress: float
    max_stress: float
    choices: dict[str, object]
    damage_by_level: tuple[float, ...] | None
    damage_by_flight: dict[str, float] | None = None
    target: Target | None = None
    second_opinion: SecondOpinion | None = None
    scatter: Scatter | None = None  # of the tests behind the method
    options: Options = field(repr=False, compare=False)
    stresses: Stresses = field(repr=False, compare=False)


@dataclass(frozen=True, kw_only=True)
class PointResult:
    """The lives of one notch, one per method."""

    material: Material = field(repr=False)
    results: tuple[PointLife, ...]
    warnings: tuple[str, ...]
    history: History | Blocks = field(repr=False, compare=False)
    inputs: PointInputs = field(repr=False)

    def __repr__(self) -> str:
        rows = [f"{life.method}: {rounded(life.life_passes)} passes" for life in self.results]
        return summary("Result of one notch", rows, self.warnings)

    @property
    def critical(self) -> PointLife:
        """The shortest of the lives."""
        return min(self.results, key=lambda life: life.life_passes)


def analyze_notch(
    history: History | Blocks,
    material: Material,
    inputs: PointInputs,
    methods: tuple[str, ...],
    options: Options,
    target_life: float | None,
) -> PointResult:
    """Find the life of the notch by each method."""
    check_target(target_life)
    if not inputs.memory and not isinstance(history, Blocks):
        raise InputError("--no-memory is for a block spectrum: a table of min, max and cycles.")
    lives = []
    warnings = list(history.provenance.warnings)
    ready = set_up(methods, material, options.replace(kt=inputs.kt))
    used_options = [key for method in ready.values() for key in method.choices()]
    warnings += option_warnings(options.replace(kt=None), used_options)
    if inputs.kt and inputs.kt < 1:
        warnings.append(f"Kt is {inputs.kt:g}, which lowers the stress. A notch has more than 1.")
    warnings += _gradient_warnings(inputs, ready)
    for name, method in ready.items():
        if inputs.kt is None and method.kt != 1:
            warnings.append(f"{name}: no Kt is given, so the curve's own is used: {method.kt:g}.")
            method = type(method)(material, options.replace(kt=method.kt))
        life = _detailed_life(history, inputs, name, method, target_life)
        own_warnings = _warnings(life, method, inputs)
        own_warnings += opinion_warnings(life.life_passes, life.second_opinion, None)
        if target := life.target:
            at_target = _life(history, inputs, name, method, target.load_factor or 1.0)
            target_life_warnings = _warnings(at_target, method, inputs)
            own_warnings += list(target_warnings(target, own_warnings, target_life_warnings))
        lives.append(life)
        warnings += [f"{name}: {text}" for text in own_warnings]
    return PointResult(
        material=material,
        results=tuple(lives),
        warnings=tuple(warnings),
        history=history,
        inputs=inputs,
    )


def _gradient_warnings(inputs: PointInputs, methods: dict[str, Method]) -> list[str]:
    """Warn of a gradient that no method uses, or of a notch that `notched` rates without one."""
    if inputs.gradient and not any(method.graded for method in methods.values()):
        text = "The gradient has no effect on the methods that were run."
        if any(second_method(method) for method in methods.values()):
            text += " Only the second opinion uses it."
        return [text]
    if SECOND in methods and not inputs.gradient and (inputs.kt or 1) > 1:
        return [
            f"{SECOND}: no gradient is given, so the notch is rated like a smooth specimen. Give "
            "--gradient: 17/(6r) at a hole of radius r in mm."
        ]
    return []


def _warnings(life: PointLife, method: Method, inputs: PointInputs) -> list[str]:
    """List the ways in which this life is outside the range of its method."""
    point = life.stresses
    found = []
    if reason := method.void(point.extremes, np.array([inputs.gradient])):
        found.append(reason)
    found += yield_warnings(method, {"the notch": max(life.max_stress, -life.min_stress)})
    found += point_warnings(
        method, point, life.damage, life.damage_first_pass, inputs.allowed_damage
    )
    return found


def _life(
    history: History | Blocks, inputs: PointInputs, name: str, method: Method, factor: float = 1.0
) -> PointLife:
    """Find the life by one method, with the loads multiplied by `factor`."""
    kt = inputs.kt or method.kt
    by_level = None
    factor *= kt * inputs.scale
    if isinstance(history, Blocks):
        stresses, levels, first = block_damage(
            history, factor, inputs.gradient, method, inputs.memory
        )
        damage = float(levels.sum())
        by_level = tuple(levels.tolist())
    else:
        stresses = Stresses.single(factor * history.values, inputs.gradient)
        settled, firsts = finite_damage(stresses, method)
        damage = float(settled[0])
        first = None if firsts is None else float(firsts[0])
    passes = inputs.life(damage, first)
    low, high = np.ravel(stresses.extremes).tolist()
    if method.void(stresses.extremes, np.array([inputs.gradient])):
        passes = 0.0
    return PointLife(
        method=name,
        damage=damage,
        damage_first_pass=first,
        life_passes=passes,
        life_hours=inputs.in_hours(passes),
        kt=kt,
        min_stress=low,
        max_stress=high,
        choices=method.choices(),
        damage_by_level=by_level,
        scatter=method.scatter,
        options=method.options,
        stresses=stresses,
    )


def _detailed_life(
    history: History | Blocks, inputs: PointInputs, name: str, method: Method, target: float | None
) -> PointLife:
    """Find the life, with its damage by flight, its second opinion and its target load factor."""
    life = _life(history, inputs, name, method)
    if isinstance(history, History) and history.flights:
        by_state = method.by_state(life.stresses)
        life = replace(life, damage_by_flight=damage_by_flight(by_state, history.flights))
    if second := second_method(method):
        damage = _life(history, inputs.replace(kt=life.kt), SECOND, second).damage
        life = replace(life, second_opinion=SecondOpinion.of(damage, inputs))
    if target is None:
        return life
    found = find_target(
        lambda factor: _life(history, inputs, life.method, method, factor).life_passes, target
    )
    return replace(life, target=found)
