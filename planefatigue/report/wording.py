"""Numbers and verdicts in words, the same on the terminal and in the reports."""

import math

from planefatigue.analysis.fitting.material import MaterialFit
from planefatigue.analysis.life.results import HotSpot, Life
from planefatigue.analysis.life.target import Target
from planefatigue.model.geometry.edges import NOUNS
from planefatigue.studies.optimize import Optimum


def figure(value: float | None) -> str:
    """A life or another size, to three significant digits: all that fatigue deserves."""
    if value is None:
        return "-"
    if math.isinf(value):
        return "unlimited"
    rounded = float(f"{value:.3g}")
    return f"{rounded:,.0f}" if 100 <= abs(rounded) < 1e9 else f"{rounded:.3g}"


def damage(value: float | None) -> str:
    """A damage sum."""
    return "-" if value is None else f"{value:.2e}" if value else "0"


def life(passes: float, hours: float | None) -> str:
    """A life in the units that are known."""
    if math.isinf(passes):
        return "unlimited"
    return (
        f"{figure(passes)} passes"
        if hours is None
        else f"{figure(hours)} flight hours ({figure(passes)} passes)"
    )


def headline(passes: float, hours: float | None) -> str:
    """A life as the answer to a question: a void one is never shown as a number."""
    return life(passes, hours) if passes else "not valid (see the warnings)"


def untreated(found: Life) -> str:
    """The life with open holes, and what the treatment gains."""
    assert found.untreated
    passes, hours, hole, gain = found.untreated
    text = f"Untreated: {headline(passes, hours)}, at {hole}"
    return text if gain is None else f"{text}. Gain from the treatment: {figure(gain)}"


def place(spot: HotSpot) -> str:
    """Where a hot spot is."""
    where = f"x = {spot.x:z.1f}, y = {spot.y:z.1f} mm"
    if spot.s is not None:
        return f"{NOUNS[spot.site]} {spot.hole}, s = {spot.s:.3f} ({where})"
    return f"{'the outline' if spot.site == 'outline' else 'the web'} near {spot.hole} ({where})"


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
    before, after = result.before.critical.life_passes, result.after.critical.life_passes
    if not result.improved:
        return "Nothing better than the design as given was found"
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
        else f"The life is {figure(after / before)} times as long"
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
