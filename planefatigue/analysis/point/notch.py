"""One notch with a Kt and a nominal history, with no finite elements."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from planefatigue.analysis.life.second_opinion import (
    SECOND,
    opinion_remarks,
    with_second,
)
from planefatigue.analysis.life.target import Target, check_target, find_target
from planefatigue.analysis.method_choice import set_up
from planefatigue.analysis.point.blocks import block_damage
from planefatigue.analysis.point.cycles import damage_by_flight
from planefatigue.analysis.point.damage import finite_damage
from planefatigue.analysis.point.remarks import (
    option_remarks,
    point_remarks,
    target_remarks,
    yield_remarks,
)
from planefatigue.base.errors import InputError
from planefatigue.base.remarks import Remark, Warned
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
    """One method's result. Stresses are local and elastic; an unlimited life is `math.inf`.

    The life by the second opinion does not count if another method was named.
    """

    method: str
    counts: bool = True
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
    scatter: Scatter | None = None  # of the tests behind the method
    options: Options = field(repr=False, compare=False)
    stresses: Stresses = field(repr=False, compare=False)


@dataclass(frozen=True, kw_only=True)
class PointResult(Warned):
    """The lives of one notch, one per method."""

    material: Material = field(repr=False)
    results: tuple[PointLife, ...]
    remarks: tuple[Remark, ...]
    history: History | Blocks = field(repr=False, compare=False)
    inputs: PointInputs = field(repr=False)

    def __repr__(self) -> str:
        rows = [f"{life.method}: {rounded(life.life_passes)} passes" for life in self.results]
        return summary("Result of one notch", rows, self.warnings)

    @property
    def critical(self) -> PointLife:
        """The shortest of the lives that count."""
        return min((life for life in self.results if life.counts), key=lambda x: x.life_passes)


def analyze_notch(
    history: History | Blocks,
    material: Material,
    inputs: PointInputs,
    methods: tuple[str, ...],
    options: Options,
    target_life: float | None,
) -> PointResult:
    """Find the life of the notch by each method, and by the second opinion."""
    check_target(target_life)
    if not inputs.memory and not isinstance(history, Blocks):
        raise InputError("--no-memory is for a block spectrum: a table of min, max and cycles.")
    asked = set_up(methods, material, options.replace(kt=inputs.kt))
    rated = with_second(asked)
    counted = asked if methods else rated
    used_options = [key for method in counted.values() for key in method.choices()]
    remarks = [
        *history.provenance.remarks,
        *option_remarks(options.replace(kt=None), used_options),
        *_input_remarks(inputs, counted),
    ]
    lives: list[PointLife] = []
    for name, method in rated.items():
        kt = inputs.kt or (method.kt if name in asked else lives[0].kt)
        if kt != (inputs.kt or 1):
            rated[name] = method = type(method)(material, options.replace(kt=kt))
        at_kt = inputs.replace(kt=kt)
        life = _detailed_life(
            history, at_kt, name, method, target_life if name in counted else None
        )
        lives.append(replace(life, counts=name in counted))
    result = PointResult(
        material=material, results=tuple(lives), remarks=(), history=history, inputs=inputs
    )
    for life in lives:
        if life.method in asked or life is result.critical:
            of_life = _life_remarks(result, life, rated[life.method])
            remarks += [remark.prefixed(f"{life.method}: ") for remark in of_life]
    return replace(result, remarks=tuple(remarks))


def _input_remarks(inputs: PointInputs, methods: dict[str, Method]) -> Iterator[Remark]:
    """Remark on a Kt below 1, and on a gradient that is unused or that `notched` lacks."""
    if inputs.kt and inputs.kt < 1:
        text = f"Kt is {inputs.kt:g}, which lowers the stress. A notch has more than 1."
        yield Remark("low-kt", text)
    if inputs.gradient and not any(method.graded for method in methods.values()):
        yield Remark("unused-option", "The gradient has no effect on the methods that count.")
    if SECOND in methods and not inputs.gradient and (inputs.kt or 1) > 1:
        yield Remark(
            "no-gradient",
            f"{SECOND}: no gradient is given, so the notch is rated like a smooth specimen. Give "
            "--gradient: 17/(6r) at a hole of radius r in mm.",
        )


def _life_remarks(result: PointResult, life: PointLife, method: Method) -> Iterator[Remark]:
    """Give the remarks about one life, and those that hold under its target's load factor."""
    inputs = result.inputs.replace(kt=life.kt)
    alone = not any(other.method == SECOND and other.counts for other in result.results)
    if result.inputs.kt is None and life.kt != 1:
        yield Remark("curve-kt", f"no Kt is given, so the curve's own is used: {life.kt:g}.")
    as_given = list(_range_remarks(life, method, inputs, alone))
    yield from as_given
    for other in result.results:
        if not other.counts:
            yield from opinion_remarks(life.life_passes, other.life_passes, inputs, None)
    if target := life.target:
        there = _life(result.history, inputs, life.method, method, target.load_factor or 1.0)
        yield from target_remarks(target, as_given, _range_remarks(there, method, inputs, alone))


def _range_remarks(
    life: PointLife, method: Method, inputs: PointInputs, alone: bool
) -> Iterator[Remark]:
    """List the ways in which this life is outside the range of its method."""
    point = life.stresses
    if reason := method.void(point.extremes, np.array([inputs.gradient])):
        yield Remark("void-life", reason)
    yield from yield_remarks(method, {"the notch": max(life.max_stress, -life.min_stress)})
    yield from point_remarks(
        method, point, life.damage, life.damage_first_pass, inputs.allowed_damage, alone=alone
    )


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
    """Find the life, with its damage by flight and its target load factor."""
    life = _life(history, inputs, name, method)
    if isinstance(history, History) and history.flights:
        by_state = method.by_state(life.stresses)
        life = replace(life, damage_by_flight=damage_by_flight(by_state, history.flights))
    if target is None:
        return life
    reached = find_target(
        lambda factor: _life(history, inputs, life.method, method, factor).life_passes, target
    )
    return replace(life, target=reached)
