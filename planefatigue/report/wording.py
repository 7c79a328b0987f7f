"""Numbers and verdicts in words, the same on the terminal and in the reports."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

from planefatigue.base.summary import factor_text, figure_text, life_text
from planefatigue.model.geometry.edges import NOUNS
from planefatigue.report import units

if TYPE_CHECKING:
    from planefatigue.analysis.fitting.material import MaterialFit
    from planefatigue.analysis.life.results import HotSpot, Life
    from planefatigue.analysis.life.target import Target
    from planefatigue.analysis.result import Result
    from planefatigue.model.loads.sequence import Loads
    from planefatigue.studies.batch import Batch
    from planefatigue.studies.optimize import Optimum
    from planefatigue.studies.variant import Variant


def damage(value: float | None) -> str:
    """A damage sum."""
    return "-" if value is None else f"{value:.2e}" if value else "0"


def untreated(found: Life) -> str:
    """The life with open holes, and what the treatment gains."""
    assert found.untreated
    passes, hours, hole, gain = found.untreated
    text = f"Untreated: {life_text(passes, hours)}, at {hole}"
    return text if gain is None else f"{text}. Gain from the treatment: {figure_text(gain)}"


def place(spot: HotSpot) -> str:
    """Where a hot spot is."""
    where = f"x = {units.number(spot.x, 'mm', 1)}, y = {units.text(spot.y, 'mm', 1)}"
    if spot.site == "stiffener":
        return f"stiffener {spot.hole} ({where})"
    if spot.s is not None:
        return f"{NOUNS[spot.site]} {spot.hole}, s = {spot.s:.3f} ({where})"
    return f"{'the outline' if spot.site == 'outline' else 'the web'} near {spot.hole} ({where})"


def verdict(result: Result | Variant) -> str:
    """Answer "does it pass?"."""
    if failed := [margin.check for margin in result.margins if margin.fails]:
        return f"FAIL in {in_words(failed)}"
    return "PASS" if result.verdict else "No verdict: no life is required"


def in_words(parts: Sequence[str]) -> str:
    """Join some words as in a sentence: "a, b and c"."""
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))


def unchecked(result: Result) -> str:
    """What a verdict does not cover."""
    made = {margin.check for margin in result.margins}
    left = [check for check in ("buckling", "collapse") if check not in made]
    words = [f"Not checked: {' and '.join(left)}."] * bool(left)
    if "fatigue" not in made:
        words.append("No life is required, so fatigue has no margin.")
    return " ".join(words)


def required_life(loads: Loads) -> str:
    """The life that is asked for."""
    if loads.required_hours:
        return f"{loads.required_hours:,.6g} flight hours"
    return f"{loads.required_passes:,.6g} passes" if loads.required_passes else "none"


def mass(kilograms: float | None, volume: float | None) -> str:
    """A mass, or a volume if the density is not known."""
    return units.text(kilograms, "kg") if kilograms else f"{(volume or 0) / 1000:.4g} cm³"


def buckling(factor: float | None) -> str:
    """A variant's buckling factor."""
    return "-" if factor is None else "large" if math.isinf(factor) else factor_text(factor)


def batch_verdict(result: Batch) -> str:
    """Which variant wins."""
    goal = result.study.goal
    best = result.winner
    if best is None:
        return "No variant has a result"
    if not (goal.minimize or goal.required):
        life = life_text(best.life_passes or 0, best.life_hours)
        return f"Longest life: {life}, variant {best.name}"
    if not best.feasible:
        return f"No variant passes; the nearest is variant {best.name}"
    kind = "that passes" if best.verdict else "with no negative margin"
    return f"Lightest {kind}: variant {best.name}, {mass(best.mass, best.volume)}"


def feasible_count(result: Batch) -> str:
    """Say how many variants have no negative margin, and which checks that covers."""
    checks = dict.fromkeys(margin.check for v in result.variants for margin in v.margins)
    if not checks:
        return ""
    count = sum(variant.feasible for variant in result.variants)
    text = f"{count:,} of the variants have no negative margin in {in_words(list(checks))}"
    loads = result.study.loads
    return f"{text}; a life of {required_life(loads)} is required" if loads.required else text


def outcome(variant: Variant) -> str:
    """Say in a few words whether a variant passes, or which checks it fails."""
    if failed := [margin.check for margin in variant.margins if margin.fails]:
        return f"fails {', '.join(failed)}"
    return variant.verdict or "no verdict"


def factor(target: Target | None) -> str:
    """A target's load factor, and the hole that is critical at it."""
    if target is None or target.load_factor is None:
        return "none"
    return f"{target.load_factor:.4g}" + (
        f" ({target.critical_hole})" if target.critical_hole else ""
    )


def settings(values: dict[str, float]) -> str:
    """A variant's values."""
    return ", ".join(f"{name} = {value:.6g}" for name, value in values.items())


def gain(result: Optimum) -> str:
    """What an optimisation achieved."""
    before = result.before.critical.life_passes
    after = result.after.critical.life_passes
    if not result.improved:
        return "Nothing better than the design as given was found"
    if result.study.goal.minimize:
        change = result.after.panel.volume / result.before.panel.volume - 1
        size = mass(result.after.mass, result.after.panel.volume)
        way = "more" if change > 0 else "less"
        return f"The best design has {size}, {abs(change):.1%} {way} than as given"
    if not before:
        return "The design as given has no valid life, and the best design has one"
    if math.isinf(before):
        return (
            "The life was already unlimited; the stress range is "
            f"{1 - result.after.stress_range / result.before.stress_range:.1%} lower"
        )
    return (
        "The life is now unlimited"
        if math.isinf(after)
        else f"The life is {figure_text(after / before)} times as long"
    )


def constant_rows(fit: MaterialFit) -> list[tuple[str, str, str]]:
    """Each constant's name, value and 95% interval."""
    return [
        (
            name,
            "-" if value is None else f"{value:.5g}",
            f"{low:.4g} to {high:.4g}" if low is not None else status.replace("fitted", "unknown"),
        )
        for name, (value, low, high, status) in fit.constants.items()
    ]


def scatter(fit: MaterialFit) -> str:
    """How well a fit follows its tests."""
    runouts = sum(test.runout for test in fit.tests)
    text = f"{len(fit.tests)} tests" + (f" (run-outs: {runouts})" if runouts else "")
    if fit.scatter is None:
        return text
    return (
        f"{text}. The standard deviation of log10 life is {fit.scatter:.3f}: 95% of lives are "
        f"within a factor of {10 ** (1.96 * fit.scatter):.2f}"
    )
