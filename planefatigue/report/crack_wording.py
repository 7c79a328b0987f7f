"""A crack's result in words, the same on the terminal and in its report."""

import math

from planefatigue.analysis.cracks.results import CrackLife, CrackResult, urgency
from planefatigue.base.summary import figure_text, life_text
from planefatigue.model.geometry.edges import NOUNS

_UNITS = dict.fromkeys(("initial_length", "initial_depth", "final_length", "detectable"), " mm")
_UNITS |= dict.fromkeys(("toughness", "threshold"), " MPa √m")


def origin(result: CrackResult, name: str) -> str:
    """Name a hole or a cut-out with its noun, such as "hole H1"."""
    edge = next(edge for edge in result.initiation.panel.edges if edge.name == name)
    return f"{NOUNS[edge.site]} {name}"


def ending(crack: CrackLife) -> str:
    """Say how a crack's growth ends."""
    length = f"{crack.final_length:.3g} mm"
    return {
        "fracture": f"fracture at a length of {length}",
        "edge": f"the crack reaches {crack.target}, at a length of {length}",
        "step": f"the crack reaches {crack.target}, at a length of {length}",
        "yield": f"the net section yields, at a length of {length}",
        "arrest": f"the crack arrests at {length}",
        "length": f"the crack reaches its final length of {length}",
    }[crack.end]


def credit(crack: CrackLife) -> str:
    """Say what credit the total life of a treated panel takes."""
    return f"These lives are those with no cold work, times a tested gain of {crack.life_gain:g}"


def growth_text(passes: float | None, hours: float | None) -> str:
    """Write a growth or an inspection. Unlike an initiation life, it can truly be zero."""
    if passes is None:
        return "not determined"
    return life_text(passes, hours) if passes else "0 passes"


def interval_cell(passes: float | None) -> str:
    """Write an inspection interval for a table."""
    return "not determined" if passes is None else figure_text(passes)


def inspection(result: CrackResult) -> list[str]:
    """Give the interval, how it was found, and the first inspection, if they were asked for."""
    inputs = result.inputs
    if "detectable" not in inputs:
        return []
    repeat = result.inspection
    first = result.first_inspection
    detectable = f"{inputs['detectable']:g} mm"
    interval = growth_text(repeat.inspection_passes, repeat.inspection_hours)
    if repeat.inspection_passes is None:
        how = f"The crack has not failed, but cannot be followed to {detectable}"
    elif repeat.inspection_passes == 0:
        interval = "0. Inspection cannot make this part safe"
        how = f"The panel fails before the crack is {detectable} long"
    else:
        factor = inputs["growth_factor"]
        how = f"That is the growth from {detectable} to the end, over a factor of {factor:g}"
        if (scatter := result.initiation.loads.scatter_factor) != 1:
            how += f" in place of the scatter factor of {scatter:g}"
        if math.isinf(repeat.inspection_passes):
            interval = "unlimited, as a crack of that length stops (see the warnings)"
    how += f", at {origin(result, str(repeat.inspection_hole))} in case '{repeat.case}'"
    if repeat.tested_gain:
        how += f", with no cold work and a tested gain of {repeat.tested_gain:g}"
    return [
        f"Inspection interval: {interval}",
        how,
        f"First inspection, for a flaw of {inputs['initial_length']:g} mm from new: "
        + growth_text(first.first_inspection_passes, first.first_inspection_hours),
    ]


def limit_loads(result: CrackResult) -> str:
    """Say which loads the cracked panel must bear."""
    loads = result.initiation.loads
    if loads.limit_factor:
        return f"Residual strength covers limit loads of {loads.limit_factor:g} times the history"
    if loads.limit:
        return "Residual strength covers the given limit loads and the history"
    return (
        "No limit loads are given, so residual strength assumes that the history's largest load is "
        "the limit load. If yours is higher, give --limit or --limit-factor"
    )


def comparisons(result: CrackResult) -> list[str]:
    """Give the shortest lives without retardation and with two cracks, where they were found."""
    lines = []
    for label, key in (("Without retardation", "unretarded"), ("With two cracks", "two_cracks")):
        others = [other for crack in result.results if (other := getattr(crack, key))]
        inspected = "detectable" in result.inputs
        parts = []
        # Each part needs the case that governs it, since the other cases alone could be longer.
        if getattr(result.critical, key):
            other = min(others, key=lambda x: (x.total_passes, x.growth_passes))
            total = result.critical.initiation_passes and other.total_passes
            parts.append(f"total life {life_text(total, other.total_hours)}")
            parts.append(f"growth {growth_text(other.growth_passes, other.growth_hours)}")
        if inspected and getattr(result.inspection, key):
            other = min(others, key=lambda x: urgency(x.inspection_passes))
            parts.append(f"interval {growth_text(other.inspection_passes, other.inspection_hours)}")
        if inspected and getattr(result.first_inspection, key):
            other = min(others, key=lambda x: x.first_inspection_passes)
            first = growth_text(other.first_inspection_passes, other.first_inspection_hours)
            parts.append(f"first inspection {first}")
        if parts:
            lines.append(f"{label}: {'; '.join(parts)}")
    return lines


def links(crack: CrackLife) -> str:
    """List the ligaments that break on the way."""
    return "; ".join(
        f"into {link.hole} at {link.length:.3g} mm, after {figure_text(link.growth_passes)} passes"
        for link in crack.links
    )


def inputs(result: CrackResult) -> str:
    """List the inputs of growth with their units, and say which are assumed."""
    return "; ".join(
        f"{key} {value if isinstance(value, str) else format(value, 'g')}{_UNITS.get(key, '')}"
        + (" (assumed)" if key in result.assumed else "")
        for key, value in result.inputs.items()
    )
