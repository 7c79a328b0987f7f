"""A crack's result in words, the same on the terminal and in its report."""

import math
from operator import attrgetter

from planefatigue.analysis.cracks.results import CrackLife, CrackResult
from planefatigue.base.summary import figure_text, life_text
from planefatigue.model.geometry.edges import NOUNS

_UNITS = dict.fromkeys(("initial_length", "initial_depth", "final_length", "detectable"), " mm")
_UNITS |= dict.fromkeys(("toughness", "threshold"), " MPa √m")


def origin(result: CrackResult, name: str) -> str:
    """A hole or a cut-out, with its noun."""
    edge = next(edge for edge in result.initiation.panel.edges if edge.name == name)
    return f"{NOUNS[edge.site]} {name}"


def ending(crack: CrackLife) -> str:
    """How a crack's growth ends."""
    length = f"{crack.final_length:.3g} mm"
    return {
        "fracture": f"fracture at a length of {length}",
        "edge": f"the crack reaches {crack.target}, at a length of {length}",
        "step": f"the crack reaches {crack.target}, at a length of {length}",
        "yield": f"the net section yields, at a length of {length}",
        "arrest": f"the crack arrests at {length}",
        "length": f"the crack reaches its final length of {length}",
    }[crack.end]


def inspection(result: CrackResult) -> list[str]:
    """The interval, and then how it was found and the first inspection; or nothing."""
    repeat = result.inspection
    first = result.first_inspection
    if repeat.inspection_passes is None or first.first_inspection_passes is None:
        return []
    inputs = result.inputs
    where = origin(result, str(repeat.inspection_hole))
    interval = life_text(repeat.inspection_passes, repeat.inspection_hours)
    if math.isinf(repeat.inspection_passes):
        interval = "unlimited, as a crack of that length stops (see the warnings)"
    scatter = result.initiation.loads.scatter_factor
    instead = f" in place of the scatter factor of {scatter:g}" if scatter != 1 else ""
    how = (
        f"That is the growth from {inputs['detectable']:g} mm to the end, over a factor of "
        f"{inputs['growth_factor']:g}{instead}"
    )
    if not repeat.inspection_passes:
        interval = "0. Inspection cannot make this part safe"
        how = f"The growth ends before the crack is {inputs['detectable']:g} mm long"
    return [
        f"Inspection interval: {interval}",
        f"{how}, at {where} in case '{repeat.case}'",
        f"First inspection, for a flaw of {inputs['initial_length']:g} mm from new: "
        + life_text(first.first_inspection_passes, first.first_inspection_hours),
    ]


def comparisons(result: CrackResult) -> list[str]:
    """The shortest lives without retardation and with two cracks, where they were found."""
    lines = []
    for label, key in (("Without retardation", "unretarded"), ("With two cracks", "two_cracks")):
        found = [other for crack in result.results if (other := getattr(crack, key))]
        parts = []
        if getattr(result.critical, key):  # that of other cases alone could be the longer
            other = min(found, key=lambda x: (x.total_passes, x.growth_passes))
            total = result.critical.initiation_passes and other.total_passes
            parts.append(f"total life {life_text(total, other.total_hours)}")
            parts.append(f"growth {life_text(other.growth_passes, other.growth_hours)}")
        for what, name in (("interval", "inspection"), ("first inspection", "first_inspection")):
            if "detectable" in result.inputs and getattr(getattr(result, name), key):
                both = attrgetter(f"{name}_passes", f"{name}_hours")
                parts.append(f"{what} {life_text(*min(map(both, found)))}")
        lines += [f"{label}: {'; '.join(parts)}"] * bool(parts)
    return lines


def links(crack: CrackLife) -> str:
    """The ligaments that break on the way."""
    return "; ".join(
        f"into {link.hole} at {link.length:.3g} mm, after {figure_text(link.growth_passes)} passes"
        for link in crack.links
    )


def inputs(result: CrackResult) -> str:
    """The inputs of growth, with their units, and which are assumed."""
    return "; ".join(
        f"{key} {value if isinstance(value, str) else format(value, 'g')}{_UNITS.get(key, '')}"
        + (" (assumed)" if key in result.assumed else "")
        for key, value in result.inputs.items()
    )
