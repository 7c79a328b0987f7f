"""One notch or one point, with no panel."""

from __future__ import annotations

from collections.abc import Iterable

from numpy.typing import ArrayLike

from planefatigue.analysis.method_choice import set_up
from planefatigue.analysis.point.cycles import Cycles
from planefatigue.analysis.point.notch import PointInputs, PointResult, analyze_notch
from planefatigue.analysis.point.tensors import TensorDamage, rate_tensors
from planefatigue.api.arguments import method_names, warning_of
from planefatigue.base.arrays import finite, signal
from planefatigue.base.errors import InputError
from planefatigue.base.paths import PathLike
from planefatigue.fatigue.counting import rainflow
from planefatigue.model.loads.histories import Blocks, History
from planefatigue.model.loads.sequence import Loads
from planefatigue.model.material import Material
from planefatigue.model.options import Options
from planefatigue.readers.material import as_material


def analyze_point(
    history: ArrayLike | Blocks | History,
    material: Material | PathLike,
    *,
    methods: str | Iterable[str] | None = None,
    kt: float | None = None,
    scale: float = 1.0,
    gradient: float = 0.0,
    options: Options | None = None,
    memory: bool = True,
    hours: float | None = None,
    allowed_damage: float = 1.0,
    scatter_factor: float = 1.0,
    target_life: float | None = None,
) -> PointResult:
    """The life of a notch whose local elastic stress is `kt` x `scale` x the repeating history.

    `kt` is 1 by default, or that of the specimen for a curve of nominal stress. `gradient` is the
    relative stress gradient in 1/mm. Without `memory`, the levels of `Blocks` are taken one by one.
    """
    options = Options.or_default(options)
    material = as_material(material)
    inputs = PointInputs(
        kt=options.kt if kt is None else kt,
        scale=scale,
        gradient=gradient,
        memory=memory,
        hours=hours,
        allowed_damage=allowed_damage,
        scatter_factor=scatter_factor,
    )
    if isinstance(history, Loads):
        raise InputError("a notch takes one stress, not Loads. Give a column: loads.history[:, 0].")
    if not isinstance(history, Blocks | History):
        history = History(signal(history, "the history"))
    return warning_of(
        analyze_notch(history, material, inputs, method_names(methods), options, target_life)
    )


def tensor_damage(
    stress: ArrayLike,
    material: Material | PathLike,
    *,
    method: str = "endurance",
    gradient: float = 0.0,
    options: Options | None = None,
) -> TensorDamage:
    """The damage of a repeating history in MPa: xx alone; xx, yy, xy; or xx, yy, zz, xy, yz, zx.

    `method` is "endurance", "crossland", "sines" or "dang-van". A criterion counts the cycles of a
    proportional history, and takes any other history as one cycle.
    """
    history = finite(stress, "the stress history")
    (ready,) = set_up(method, as_material(material), options).values()
    return rate_tensors(history, method, ready, gradient)


def count_cycles(history: ArrayLike, *, once: bool = False) -> Cycles:
    """The rainflow cycles (ASTM E1049) of a history that repeats, or that happens `once`."""
    return Cycles(*rainflow.count(signal(history, "the history", copy=False), repeating=not once))
