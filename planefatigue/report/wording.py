"""Numbers and verdicts in words, the same on the terminal and in the reports."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, Protocol

from planefatigue.analysis.life.second_opinion import with_second
from planefatigue.analysis.life.view import as_computed, method_basis
from planefatigue.base.errors import listed
from planefatigue.base.summary import factor_text, figure_text, life_text
from planefatigue.model.geometry.edges import NOUNS
from planefatigue.report import units

if TYPE_CHECKING:
    from planefatigue.analysis.fitting.material import MaterialFit
    from planefatigue.analysis.life.results import HotSpot, Life
    from planefatigue.analysis.life.target import Target
    from planefatigue.analysis.margins.margin import Margin
    from planefatigue.analysis.result import Result
    from planefatigue.base.remarks import Remark
    from planefatigue.model.geometry.design import Geometry
    from planefatigue.model.loads.sequence import Loads
    from planefatigue.studies.batch import Batch
    from planefatigue.studies.optimisation.optimize import Optimum
    from planefatigue.studies.study import Study
    from planefatigue.studies.variant import Variant


class Judged(Protocol):
    """A design with its margins, such as a result."""

    @property
    def panel(self) -> Geometry: ...

    @property
    def margins(self) -> tuple[Margin, ...]: ...

    @property
    def verdict(self) -> str | None: ...
    @property
    def open_items(self) -> tuple[Remark, ...]: ...


HOW_TO_ACCEPT = (
    "An open item that no value can close is closed by an [[accepted]] table in the geometry file, "
    "with its code and your reason."
)


def damage(value: float | None) -> str:
    """Write a damage sum."""
    return "-" if value is None else f"{value:.2e}" if value else "0"


def untreated(life: Life) -> str:
    """Write the computed life of a treated panel, its life with open holes, and the gain."""
    assert life.untreated
    passes, hours, hole, gain = life.untreated
    text = (
        f"As computed by {life.method}: {life_text(life.life_passes, life.life_hours)}. "
        f"Untreated: {life_text(passes, hours)}, at {hole}"
    )
    return text if gain is None else f"{text}. Gain from the treatment: {figure_text(gain)}"


def computed_gain(result: Result) -> str:
    """Give a treated panel's computed gain, by the method and in the case that govern."""
    life = as_computed(result)
    return untreated(life) if life else ""


def place(spot: HotSpot) -> str:
    """Say where a hot spot is."""
    where = f"x = {units.number(spot.x, 'mm', 1)}, y = {units.text(spot.y, 'mm', 1)}"
    if spot.face:
        where = f"{spot.face} face, {where}"
    if spot.site == "stiffener":
        return f"stiffener {spot.hole} ({where})"
    if spot.s is not None:
        return f"{NOUNS[spot.site]} {spot.hole}, s = {spot.s:.3f} ({where})"
    site = "the outline" if spot.site == "outline" else "the web"
    if far := re.fullmatch(r"(?:outline|web)( of .*)?", spot.hole):
        return f"{site}{far[1] or ''} ({where})"
    return f"{site} near {spot.hole} ({where})"


def verdict(result: Judged | Variant) -> str:
    """Answer "does it pass?"."""
    if failed := [margin.check for margin in result.margins if margin.fails]:
        return f"FAIL in {in_words(failed)}"
    if result.verdict == "open":
        return f"OPEN on {listed(dict.fromkeys(item.code for item in result.open_items), 4)}"
    return "PASS" if result.verdict else "No verdict: no life is required"


def in_words(parts: Sequence[str]) -> str:
    """Join some words as in a sentence: "a, b and c"."""
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))


def unchecked(result: Judged) -> str:
    """Say what a result with no required life leaves out. A verdict has open items for that."""
    made = {margin.check for margin in result.margins}
    if "fatigue" in made:
        return ""
    left = [check for check in ("buckling", "collapse") if check not in made]
    bars = (bar for panel in result.panel.panels for bar in panel.bars)
    if any(bar.section.flats is None and not bar.allowable for bar in bars):
        left.append("the crippling of stiffeners that have no section and no allowable")
    words = f"Not checked: {in_words(left)}. " if left else ""
    return f"{words}No life is required, so fatigue has no margin."


def limit_loads(loads: Loads) -> str:
    """Say which loads the static checks took as the limit loads."""
    if loads.limit:
        count = len(loads.limit.history)
        names = [path.name for path in loads.limit.provenance.paths]
        source = f" from {in_words(names)}" if names else ""
        text = f"the history, and {count:,} limit {'state' if count == 1 else 'states'}{source}"
        if any(case.named for case in loads.cases):
            text += ", which the cases do not change"
    elif loads.limit_factor:
        text = f"{loads.limit_factor:g} times the history"
    else:
        text = "none are given, so the static checks cover the history alone"
    return f"Limit loads: {text}. Ultimate is {loads.ultimate_factor:g} times limit."


def collapse_bound(result: Result) -> str:
    """Explain a collapse margin that is only a bound. The text is empty for any other."""
    if not any(margin.bound for margin in result.margins if margin.check == "collapse"):
        return ""
    return (
        "The collapse factor is a lower bound: the true one is at least as large, and "
        "run --collapse finds it."
    )


def global_sizes(panel: Geometry) -> list[tuple[str, str, str]]:
    """List each part whose size differs from the global model's, with the two sizes."""
    return [
        (part, units.text(analysed, unit), units.text(modelled, unit))
        for part, analysed, modelled, unit in panel.global_sizes()
        if not math.isclose(analysed, modelled)
    ]


def web_size(panel: Geometry) -> str:
    """Write the web's thickness, or the number of bays with the range of their thicknesses."""
    gauges = [bay.thickness for bay in panel.panels]
    count = f"{len(gauges)} bays of " if len(gauges) > 1 else ""
    thinnest = f"{units.number(min(gauges), 'mm')} to " if min(gauges) < max(gauges) else ""
    return count + thinnest + units.text(max(gauges), "mm")


def critical_place(result: Result) -> str:
    """Say where the life that governs is. In a frame, a hole is named with its bay."""
    spot = result.governing.hot_spot
    bay = result.governing.bay
    return f"{place(spot)} in bay {bay}" if bay and bay not in spot.hole else place(spot)


def study_basis(study: Study, variant: Variant) -> str:
    """Say which method gives the life that governs a variant, and who chose that method."""
    structure = study.structure(variant.design, variant.values)
    named_by = structure.method_named_by
    compared = structure.methods if named_by else with_second(structure.methods)
    return method_basis(str(variant.method), named_by, sorted(compared))


def variant_life(variant: Variant) -> str:
    """Write the life that governs a variant."""
    return life_text(variant.life_passes or 0, variant.life_hours)


def exact_factor(value: float) -> str:
    """Write a load factor for a checker's sum: to three decimals, rounded down as a margin is."""
    return f"{math.floor(1000 * value + 1e-9) / 1000:,.3f}"


def required_life(loads: Loads) -> str:
    """Write the life that is required."""
    if loads.required_hours:
        return f"{loads.required_hours:,.6g} flight hours"
    return f"{loads.required_passes:,.6g} passes" if loads.required_passes else "none"


def mass(kilograms: float | None, volume: float | None) -> str:
    """Write a mass, or a volume if the density is not known."""
    return units.text(kilograms, "kg") if kilograms else f"{(volume or 0) / 1000:.4g} cm³"


def buckling(factor: float | None) -> str:
    """Write a variant's buckling factor."""
    if factor is None:
        return "not checked"
    return "large" if math.isinf(factor) else factor_text(factor)


def batch_verdict(result: Batch) -> str:
    """Say which variant wins."""
    goal = result.study.goal
    best = result.winner
    if best is None:
        return "No variant has a result"
    if not (goal.minimize or goal.required):
        return f"Longest life: {variant_life(best)}, variant {best.name}"
    if not best.feasible:
        return f"No variant passes; the nearest is variant {best.name}"
    kind = "that passes" if best.verdict == "pass" else "with no negative margin"
    text = f"Lightest {kind}: variant {best.name}, {mass(best.mass, best.volume)}"
    return f"{text}; it is {verdict(best)}" if best.verdict == "open" else text


def worst_variant(result: Batch) -> str:
    """Name the worst variant, if there are several."""
    worst = result.worst
    if worst is None or len(result.ranking) < 2:
        return ""
    values = f" ({settings(worst.values)})" if 0 < len(worst.values) <= 6 else ""
    text = f"Worst: variant {worst.name}{values}, with a life of {variant_life(worst)}"
    return f"{text}; it {outcome(worst)}" if worst.verdict == "fail" else text


def tolerances(result: Result) -> str:
    """Say whether a result covers the tolerances, if its design has any."""
    if result.worst_case:
        life = result.nominal.governing
        drawn = f"{verdict(result.nominal)}, with" if result.nominal.verdict else "it has"
        return (
            f"This is the worst case within the tolerances. As drawn: {drawn} a life of "
            f"{life_text(life.life_passes, life.life_hours)}."
        )
    if result.panel.tolerance:
        return "This is the design as drawn. --worst-case covers its tolerances."
    return ""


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
    """Write a target's load factor, and the hole that is critical at it."""
    if target is None or target.load_factor is None:
        return "none"
    return f"{target.load_factor:.4g}" + (
        f" ({target.critical_hole})" if target.critical_hole else ""
    )


def setting(value: float | str) -> str:
    """Write the value of one variable."""
    return value if isinstance(value, str) else f"{value:.6g}"


def settings(values: dict[str, float | str]) -> str:
    """Write a variant's values."""
    return ", ".join(f"{name} = {setting(value)}" for name, value in values.items())


def gain(result: Optimum) -> str:
    """Say what an optimisation achieved, by the life that governs."""
    if result.after.verdict == "fail":
        return "No design that passes was found"
    before = result.before.governing.life_passes
    after = result.after.governing.life_passes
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
    """List each constant's name, value and 95% interval."""
    return [
        (
            name,
            "-" if value is None else f"{value:.5g}",
            f"{low:.4g} to {high:.4g}" if low is not None else status.replace("fitted", "unknown"),
        )
        for name, (value, low, high, status) in fit.constants.items()
    ]


def scatter(fit: MaterialFit) -> str:
    """Say how well a fit follows its tests."""
    runouts = sum(test.runout for test in fit.tests)
    text = f"{len(fit.tests)} tests" + (f" (run-outs: {runouts})" if runouts else "")
    if fit.scatter is None:
        return text
    return (
        f"{text}. The standard deviation of log10 life is {fit.scatter:.3f}: 95% of lives are "
        f"within a factor of {10 ** (1.96 * fit.scatter):.2f}"
    )
