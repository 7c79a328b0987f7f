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
    """Find the fatigue life of one notch under a repeating history, with no finite elements.

    The local elastic stress is `kt` times `scale` times the history. One run through the history is
    one pass.

    Args:
        history: The nominal stress in MPa, as one column of numbers, a `History` or `Blocks`.
        material: A `Material`, the name of a built-in material, or the path of a material file.
        methods: The name of one damage method, or several. By default the shorter life of the
            material's default method and `notched` counts.
        kt: The stress concentration factor. The default is `options.kt`. Without that it is 1, or
            the Kt of the specimen for a curve of nominal stress.
        scale: A factor on the history. If the history is not in MPa, give the MPa per unit of it.
        gradient: The relative stress gradient at the notch, in 1/mm.
        options: The choices of the methods, such as the notch rule and the mean-stress rule.
        memory: Whether the levels of `Blocks` act in sequence. If false, each is rated alone.
        hours: The flight hours of one pass. With it, the life is also given in hours.
        allowed_damage: The damage sum at which the life ends.
        scatter_factor: The factor by which the life is divided.
        target_life: A life in passes. With it, the load factor that gives this life is found.

    Returns:
        One life for each method in `results`, the shortest that counts in `critical`, and the
        `warnings`. Lives are in passes, and an unlimited life is `math.inf`. Stresses are in MPa.

    Raises:
        InputError: An argument is not valid, or the material lacks the constants of a method.
        ComputationError: The damage is not finite, or a notch rule does not converge.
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
    """Find the damage that one pass of a repeating stress tensor history does at one point.

    A criterion counts the cycles of a proportional history. It takes any other history as one
    cycle, and warns if there seem to be more.

    Args:
        stress: The local stress in MPa, with one row for each state. The columns are xx alone;
            xx, yy, xy; or xx, yy, zz, xy, yz, zx.
        material: A `Material`, the name of a built-in material, or the path of a material file.
        method: "endurance", or one of the criteria "crossland", "sines" and "dang-van".
        gradient: The relative stress gradient in 1/mm. Only "endurance" uses it.
        options: The choices of the method, such as the surface factor.

    Returns:
        The settled `damage` of one pass, and `damage_first_pass`, which is None for a criterion.
        A damage of 1 means failure.

    Raises:
        InputError: An argument is not valid, the method is for uniaxial stress only, or the
            material lacks its constants.
        ComputationError: The centre of the stress path is not found for "dang-van".
    """
    history = finite(stress, "the stress history")
    (ready,) = set_up(method, as_material(material), options).values()
    return rate_tensors(history, method, ready, gradient)


def count_cycles(history: ArrayLike, *, once: bool = False) -> Cycles:
    """Count the rainflow cycles of a history, by ASTM E1049.

    Args:
        history: One column of numbers, in any unit.
        once: Whether the history happens only once, which leaves half cycles. By default the
            history repeats, so every cycle closes.

    Returns:
        The `range` and `mean` of each cycle in the unit of the history, and its `count`: 1 for a
        whole cycle and 0.5 for a half. `merged()` joins equal cycles.

    Raises:
        InputError: The history is empty, or is not one column of finite numbers.
    """
    return Cycles(*rainflow.count(signal(history, "the history", copy=False), repeating=not once))
