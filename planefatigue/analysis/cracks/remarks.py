"""The ways in which a total life may not be what it seems."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from planefatigue.analysis.cracks.results import CrackLife
from planefatigue.analysis.cracks.stages import Grown
from planefatigue.analysis.life.results import Life, shortest
from planefatigue.analysis.life.second_opinion import SECOND
from planefatigue.analysis.point.remarks import point_remarks
from planefatigue.base.errors import listed
from planefatigue.base.remarks import Remark
from planefatigue.base.summary import rounded
from planefatigue.fatigue.growth.growth import growth_remarks
from planefatigue.fatigue.growth.laws import GrowthLaw
from planefatigue.model.geometry.edges import NOUNS

_COMPRESSED = 2  # the largest compression over the largest tension
_MODE_II = 0.15  # of the largest K_I: a crack would turn by about 16 degrees


def _passes(value: float) -> str:
    return "an unlimited number of" if math.isinf(value) else rounded(value, 3)


def start_remarks(
    crack: CrackLife, grown: Grown, lives: Sequence[Life], hole: str | None
) -> Iterator[Remark]:
    """Warn about the crack's initiation, and about cracks that were not grown.

    `lives` are those that count in the crack's case.
    """
    spot = grown.start.spot
    rating = grown.start.rating
    governing = shortest(lives)
    if (spot.hole, spot.s) != (governing.hot_spot.hole, governing.hot_spot.s):
        allowed = rating.service.allowed_damage
        alone = not any(life.method == SECOND for life in lives)
        at_start = point_remarks(
            rating.method, spot.stresses, spot.damage, spot.damage_first_pass, allowed, alone=alone
        )
        where = f"at {NOUNS[spot.site]} {spot.hole}, "
        yield from (x.prefixed(where) for x in at_start if x not in governing.remarks)
    earlier: dict[tuple[str, str], float] = {}
    for other in (other for life in lives for other in (*life.holes, life.hot_spot)):
        passes = other.life_passes or 0.0
        if passes < earlier.get((other.site, other.hole), crack.total_passes):
            earlier[other.site, other.hole] = passes
    if untried := [
        n for site, n in earlier if site in ("edge", "cut-out") and hole not in (None, n)
    ]:
        yield Remark(
            "untried-sites",
            f"only {NOUNS[spot.site]} {hole} was tried. A crack starts at {listed(untried, 6)} "
            "before this life ends, and may fail sooner.",
        )
    for (site, name), passes in earlier.items():
        if site not in ("edge", "cut-out"):
            place = (
                f"at the step of pad {name}" if site == "step" else f"off the edges, near {name},"
            )
            yield Remark(
                "start-off-edges",
                f"a crack starts {place} after {_passes(passes)} passes, before this life ends. It "
                "may fail sooner, but cracks are grown only from holes and cut-outs.",
                name,
            )
    if (two := crack.two_cracks) and two.growth_passes < math.inf:
        why = "before this life ends" if not crack.links else "sooner once a ligament has broken"
        yield Remark(
            "second-crack",
            f"the opposite side of hole {crack.hole} starts a crack too, {why}. With two cracks "
            f"from the start, the growth takes {_passes(two.growth_passes)} passes, against "
            f"{_passes(crack.growth_passes)} with one. Use --cracks 2 to take that life.",
        )


def path_remarks(grown: Grown, law: GrowthLaw, mode_ii: float) -> Iterator[Remark]:
    """Warn about the growth from one site."""
    growth = grown.growth
    last = grown.stages[-1]
    spot = grown.start.spot
    panel = last.path.panel
    strength = law.material.yield_strength
    yield from growth_remarks(growth, law.options, grown.corner)
    yield from _flaw_remarks(grown, law)
    if growth.end == "yield":
        yield Remark(
            "net-section",
            f"the net section yields at a crack length of {growth.length[-1]:.3g} mm, before the "
            "toughness is reached. The growth ends there.",
        )
    if growth.end == "step":
        why = "a crack beyond it would not grow" if grown.stalled else "the crack runs along it"
        yield Remark(
            "ends-at-step",
            f"the growth ends at {last.path.target_name}, since {why}. The panel has not failed "
            "there, so the growth and the inspections are lower bounds.",
        )
    if len(grown.stages) > 1 and not last.growth.life and growth.end == "fracture":
        yield Remark(
            "breaks-at-step",
            f"the crack breaks as it crosses {grown.stages[-2].path.target_name}: just beyond it, "
            f"K is above the toughness of {law.inputs['toughness']:g} MPa √m. If your sheet is "
            "tougher than that, give its value with --toughness.",
        )
    if grown.broken and growth.life:
        first = grown.broken[0]
        until_broken = sum(stage.growth.life for stage in grown.first_crack)
        yield Remark(
            "ligament-breaks",
            f"the ligament to {first.path.target_name} breaks after "
            f"{until_broken / growth.life:.0%} of the growth. The rest assumes that the hole "
            f"stops that crack, and that a new one of {law.options.initial_length:g} mm starts at "
            "once on its far side.",
        )
    if grown.stalled and growth.end != "step":
        yield Remark(
            "stalled-crack",
            f"a new crack beyond {last.path.target_name} would not grow. The life still ends when "
            "that ligament breaks.",
        )
    near = {
        panel.hole_names[i]: gap
        for stage in grown.stages
        for path, length in stage.cracks.tips
        for at, gap, i in path.passed
        if i < len(panel.holes) and at - gap < length and gap < panel.contours[i].perimeter / np.pi
    }
    for name, gap in near.items():
        yield Remark(
            "passes-hole",
            f"the crack passes {gap:.2g} mm from hole {name}. It is grown straight, but a real one "
            "may turn into that hole.",
            name,
        )
    if not all(stage.curve.settled for stage in grown.stages):
        yield Remark(
            "unsettled-k",
            "K changes too quickly beside a hole for its interpolation to settle within 0.4%.",
        )
    if mode_ii > _MODE_II:
        yield Remark(
            "mode-ii",
            f"mode II reaches {mode_ii:.0%} of mode I. The crack is grown straight and by "
            "mode I alone; a real one would turn, and may be faster.",
        )
    residual = np.abs(grown.stages[0].curve.K[0, 0, 0, -1])
    if residual > 0.05 * abs(growth.K_max[0]):
        text = (
            "the growth takes full credit for the residual stress, and leaves out the contact of "
            "the crack's faces. No life or inspection is longer than the hole's tested_gain allows."
        )
        if law.options.cracks == 2:
            text += " Two cracks may outlast one here, so try both."
        yield Remark("residual-credit", text)
    elif -spot.min_stress > _COMPRESSED * spot.max_stress:
        yield Remark(
            "compressed-site",
            f"the stress at the site is mostly compressive, from {spot.min_stress:.0f} to "
            f"{spot.max_stress:.0f} MPa. The growth takes little or no account of compression, "
            "though it can drive a short crack at a notch. The life may be too long.",
        )
    if not strength:
        yield Remark(
            "net-section-unchecked",
            "the material has no yield_strength, so the net section is not checked. Add it.",
        )
        return
    yield from _ligament_remarks(grown, strength)
    if spot.max_stress > strength:
        yield Remark(
            "yielded-start",
            "the crack starts in material that has yielded, which its elastic K leaves out.",
        )


def _flaw_remarks(grown: Grown, law: GrowthLaw) -> Iterator[Remark]:
    spot = grown.start.spot
    first = grown.stages[0].cracks
    if law.options.cracks > len(first.paths):
        yield Remark("one-crack", f"cut-out {spot.hole} has no opposite side, so it has one crack.")
    if first.shortest == law.options.detectable:
        return  # this crack starts where it can be found, and is no initial flaw
    if law.options.flaw == "corner" and any(path.crossed for path in first.paths):
        yield Remark(
            "through-flaw",
            "the corner flaw reaches the step of a pad, so it is grown as a through crack.",
        )
    elif law.options.flaw == "corner" and not grown.corner:
        yield Remark(
            "through-flaw",
            f"{NOUNS[spot.site]} {spot.hole} is not a round hole, so its flaw is a through crack, "
            "which grows faster than a corner crack.",
        )
    if grown.corner and any(force.hole == spot.hole for force in first.paths[0].panel.forces):
        yield Remark(
            "corner-fit",
            f"the corner crack's fit is for an open hole, but a fastener bears on {spot.hole}.",
        )


def _ligament_remarks(grown: Grown, strength: float) -> Iterator[Remark]:
    for stage in grown.stages:
        growth = stage.growth
        zone = (np.maximum(growth.K_max, 0) / strength) ** 2 / np.pi  # Irwin's, in plane stress
        left = stage.path.ligament - stage.cracks.lengths[stage.tip] + growth.length[-1]
        through = (zone > left - growth.length) & (not stage.path.ends_at_step)
        rest = growth.passes[-1] - growth.passes[through]
        if through.any() and (share := rest[0] / (grown.growth.passes[-1] or 1)) > 0.05:
            yield Remark(
                "ligament-yields",
                f"the ligament yields through at a length of {growth.length[through][0]:.3g} mm. "
                f"The growth from there to its end, {share:.0%} of the whole, is in doubt.",
            )
