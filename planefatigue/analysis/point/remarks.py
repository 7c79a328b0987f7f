"""Remarks about the life at one point, and about the options behind it."""

from collections.abc import Iterable, Iterator

from planefatigue.analysis.life.target import Target
from planefatigue.base.errors import listed
from planefatigue.base.remarks import Remark
from planefatigue.fatigue.method import Method
from planefatigue.fatigue.scatter import survival_remarks
from planefatigue.fatigue.stresses.histories import Stresses
from planefatigue.model.options import IMPLIED_RULES, Options


def point_remarks(
    method: Method,
    point: Stresses,
    damage: float,
    first_pass: float | None,
    allowed: float,
    *,
    alone: bool = True,
) -> Iterator[Remark]:
    """Warn about the damage at one point. `alone` says that no second method counts beside this."""
    if not point.varies:
        yield Remark(
            "no-cycle",
            "the history has no cycle, since the stress is the same in every state. The unlimited "
            "life means nothing. Add the other states, such as the unloaded one.",
        )
    elif damage == 0:
        yield Remark(
            "unlimited-life",
            f"the unlimited life rests on {method.limit}. Do not size a part on it.",
        )
    if first_pass is not None and first_pass - damage > 0.05 * allowed:
        yield Remark(
            "first-pass",
            f"the first pass alone does damage {first_pass:.3g}, against {damage:.3g} once "
            "settled. The life leaves that out unless it exceeds the allowed damage.",
        )
    yield from method.remarks(point, damage)
    if alone:
        yield from method.doubts(point, damage)
    yield from survival_remarks(method.scatter, method.options.survival)


def yield_remarks(method: Method, peaks: dict[str, float]) -> Iterator[Remark]:
    """Warn where an elastic method meets a stress above yield. `peaks` is the stress by place."""
    strength = method.material.yield_strength
    if not (method.elastic and strength):
        return
    places = [place for place, peak in peaks.items() if peak > strength]
    if places:
        where = " and ".join(places) if len(places) == 2 else listed(places, 6)
        yield Remark(
            "past-yield",
            f"the elastic stress reaches {max(peaks.values()):.0f} MPa, past the yield strength of "
            f"{strength:g} MPa, at {where}. This method leaves plasticity out.",
        )


def target_remarks(
    target: Target, given: Iterable[Remark], there: Iterable[Remark]
) -> Iterator[Remark]:
    """Warn about a load factor, and repeat the remarks `there` that are not among `given`."""
    if target.load_factor is None or target.life_passes is None:
        yield Remark("target-missed", "no load factor from 0.0001 to 10,000 gives the target life.")
        return
    if abs(target.life_passes / target.target_passes - 1) > 0.01:
        yield Remark(
            "target-jump",
            f"the life jumps past the target at a load factor of {target.load_factor:.4g}.",
        )
    known = set(given)
    words = f"at the target's load factor of {target.load_factor:.4g}, "
    yield from (remark.prefixed(words) for remark in there if remark not in known)


def option_remarks(options: Options, used: Iterable[str]) -> Iterator[Remark]:
    """Warn of each option that the user set and that no method used."""
    implied = {key for _, key, rule in IMPLIED_RULES if getattr(options, key) == rule}
    for name in options.model_dump(exclude_defaults=True):
        if name not in {*used, *implied}:
            yield Remark(
                "unused-option",
                f"The option {name} has no effect on the methods that were run.",
                name,
            )
