"""The result of growing a crack: its length against passes, and the inspections that follow."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.base.remarks import Remark
from planefatigue.fatigue.growth.corner import grow_corner
from planefatigue.fatigue.growth.handbook import CrackedHole
from planefatigue.fatigue.growth.integration import grow
from planefatigue.fatigue.growth.passes import Pass, Track
from planefatigue.fatigue.growth.retardation import retarded
from planefatigue.model.options import CrackOptions

_FEW_PASSES = 10  # with fewer passes than this, the order of the loads in a pass matters
_MAX_EXTRAPOLATED = 0.05  # the share of the life that may come from outside a table of rates
_PER_LENGTH = "length", "K_max", "depth", "toughness_factor", "yield_factor", "extrapolated"


@dataclass(frozen=True, eq=False)
class Growth:
    """The `passes` to each `length`, in mm, and its largest K, in MPa √mm.

    `end` is "fracture", "yield" of the net section, "arrest", "edge", "step", or "length" where the
    final length is reached. `depth` is that of a corner crack, and NaN for a through crack. The
    loads times `toughness_factor` would break the crack, and times `yield_factor` yield the net
    section. Both factors cover the limit loads too, while `K_max` is that of the history alone.

    The inspections need a detectable length. Even with one, `inspection_passes` is None if the
    crack has not failed and could not be followed to that length: the interval is not determined.
    """

    length: Array
    passes: Array
    K_max: Array
    end: str
    unretarded_passes: Array = field(repr=False)
    depth: Array = field(repr=False)
    toughness_factor: Array = field(repr=False)
    yield_factor: Array = field(repr=False)
    extrapolated: Array = field(repr=False)  # the share of the rate from outside the law's table
    first_inspection_passes: float | None = None
    inspection_passes: float | None = None

    def __iter__(self) -> Iterator[Any]:
        return iter((self.length, self.passes, self.K_max, self.end))

    @property
    def life(self) -> float:
        """The passes to the end; unlimited if the crack arrests."""
        return math.inf if self.end == "arrest" else float(self.passes[-1])

    @property
    def unretarded_life(self) -> float:
        """The passes to the end if overloads did not slow the crack."""
        return math.inf if self.end == "arrest" else float(self.unretarded_passes[-1])

    @property
    def residual_strength(self) -> Array:
        """The factor on the loads that the cracked part just carries, at each length."""
        return np.minimum(self.toughness_factor, self.yield_factor)

    @property
    def critical_length(self) -> float | None:
        """The length that fails at limit load, if the growth got that far."""
        return float(self.length[-1]) if self.end in ("fracture", "yield") else None

    def then(self, later: "Growth") -> "Growth":
        """Join this growth to a later one that begins where it ends."""
        both: dict[str, Any] = {
            key: np.append(getattr(self, key), getattr(later, key)) for key in _PER_LENGTH
        }
        for key in ("passes", "unretarded_passes"):
            both[key] = np.append(getattr(self, key), getattr(self, key)[-1] + getattr(later, key))
        return replace(later, **both)

    def inspected(
        self, options: CrackOptions, from_length: Callable[[float], "Growth"]
    ) -> "Growth":
        """Add the first inspection and the inspection interval, if a detectable length is given.

        `from_length` gives the growth of a crack that starts at a greater length.
        """
        if (detectable := options.detectable) is None:
            return self
        growth = self
        if self.end == "arrest" and detectable > self.length[-1]:
            growth = from_length(detectable)  # a longer crack may grow where this one stops
        detected_at = float(np.interp(np.log(detectable), np.log(growth.length), growth.passes))
        passes_left = growth.life - detected_at
        determined = passes_left > 0 or growth.critical_length is not None
        factor = options.in_use()["growth_factor"]
        return replace(
            self,
            first_inspection_passes=self.life / factor,
            inspection_passes=passes_left / factor if determined else None,
        )

    def credited(self, gain: float) -> "Growth":
        """Multiply the passes, the first inspection and the interval by a gain."""
        first = self.first_inspection_passes
        interval = self.inspection_passes
        return replace(
            self,
            passes=gain * self.passes,
            unretarded_passes=gain * self.unretarded_passes,
            first_inspection_passes=first and gain * first,
            inspection_passes=interval and gain * interval,
        )


def grow_flaw(
    loading: Pass,
    unit: Callable[[float], Array],
    span: tuple[float, float],
    hole: CrackedHole | None = None,
    ahead: tuple[float, ...] = (0.0,),
) -> tuple[Growth, Track]:
    """Grow a flaw over a span of lengths, and return the growth and its last track.

    At a `hole`, the flaw is a corner crack.
    The last of the loads is the constant 1, which stands for the residual stress.
    """
    start, stop = span
    tracks = [grow(loading, unit, start, stop, ahead)]
    depth = loading.law.options.initial_depth or start
    if hole and depth < hole.thickness:
        # A corner crack is not followed past the length at which a through crack fails.
        last = tracks[0].fronts[-1]
        breaks = tracks[0].end == "fracture"
        longest = float(last.size[0]) if breaks else stop
        corner = grow_corner(loading, unit, hole, start, depth, longest)
        reached = float(corner.fronts[-1].size[0])
        if corner.end == "arrest" and not (breaks and longest == start):
            tracks = [corner]
        elif reached < longest * (1 - 1e-5):
            tracks = [corner, grow(loading, unit, reached, stop, ahead)]
        elif breaks:
            tracks = [corner, Track([last], np.zeros(1), "fracture")]
        else:
            tracks = [corner._replace(end="length")]
    return _growth(loading, unit, tracks, ahead[0]), tracks[-1]


def _growth(
    loading: Pass, unit: Callable[[float], Array], tracks: Sequence[Track], ahead: float
) -> Growth:
    """Collect consecutive tracks into one result, with retardation if it is asked for."""
    law = loading.law
    fronts = [front for track in tracks for front in track.fronts]
    before = np.cumsum([0, *(track.passes[-1] for track in tracks)])
    unretarded = np.concatenate([t.passes + at for t, at in zip(tracks, before, strict=False)])
    slowed = retarded(loading, tracks) if law.options.retardation else None
    factors = []
    for track in tracks:
        for front in track.fronts:
            # A corner crack that breaks becomes a through crack, so use the through crack's K.
            # The factor on the loads is (toughness - residual K) / applied K.
            through = front
            if track.depth is not None:
                length = front.size[0] - ahead
                per_load = unit(length)
                through = loading.at(np.full(len(per_load), length), per_load)
            residual = through.unit[:, -1]
            applied = np.maximum(through.static_peak - residual, 0)
            with np.errstate(divide="ignore"):
                by_tip = (law.toughness - residual) / applied
            factors.append(max(by_tip.min(), 0))
    stopped = slowed is not None and slowed[-1] == math.inf
    kept = slice(int(np.isfinite(slowed).sum()) if slowed is not None else None)
    depths = [np.full(len(t.passes), np.nan) if t.depth is None else t.depth for t in tracks]
    return Growth(
        length=np.array([front.size[0] for front in fronts])[kept],
        passes=(unretarded if slowed is None else slowed)[kept],
        K_max=np.array([front.peak.max() for front in fronts])[kept],
        end="arrest" if stopped else tracks[-1].end,
        unretarded_passes=unretarded[kept],
        depth=np.concatenate(depths)[kept],
        toughness_factor=np.array(factors)[kept],
        yield_factor=np.full(len(fronts), np.inf)[kept],
        extrapolated=np.array([front.outside[front.rate.argmax()] for front in fronts])[kept],
    )


def growth_remarks(
    growth: Growth, options: CrackOptions, hole: CrackedHole | None = None
) -> Iterator[Remark]:
    """Warn about how the growth ends, and about the ranges of its law and its corner crack."""
    if growth.end == "arrest":
        yield Remark(
            "crack-arrests",
            f"the crack stops at {growth.length[-1]:.3g} mm, as no cycle opens it past the "
            "threshold. Short cracks and corrosion can pass a threshold: do not size a part on it.",
        )
    elif not growth.life and growth.critical_length:
        yield Remark("flaw-breaks", "the initial crack already breaks at the largest load.")
    elif growth.unretarded_life < _FEW_PASSES:
        yield Remark(
            "few-passes",
            f"the growth takes {growth.life:.2g} passes, before any scatter factor. Without "
            "retardation it is spread evenly over each, so the order of the loads can change it "
            "by up to a pass.",
        )
    spent = np.diff(growth.unretarded_passes)
    if (outside := spent @ growth.extrapolated[1:]) > _MAX_EXTRAPOLATED * spent.sum():
        yield Remark(
            "untested-rates",
            f"{outside / spent.sum():.0%} of the growth comes from cycles outside the table of "
            "rates. Its first and last lines are extended, and a ratio above its last is taken as "
            "that one. Extend the table, or compare with another law.",
        )
    corner = np.isfinite(growth.depth)
    if hole and not corner.any():
        yield Remark(
            "through-flaw",
            f"the corner flaw is as deep as the thickness of {hole.thickness:g} mm, so it is grown "
            "as a through crack.",
        )
    elif hole:
        shape = growth.depth[corner] / growth.length[corner]
        for text in hole.outside_fit((shape.min(), shape.max()), growth.length[corner][-1]):
            yield Remark(
                "corner-fit",
                f"the corner crack is outside the range of Newman and Raju's fit: {text}.",
            )
    if growth.inspection_passes == 0 and options.detectable:
        yield Remark(
            "not-inspectable",
            f"the growth ends at {growth.length[-1]:.3g} mm, before the crack can be found at "
            f"{options.detectable:g} mm. No inspection interval is safe.",
        )
    if growth.inspection_passes is None and options.detectable:
        yield Remark(
            "interval-unknown",
            f"the crack cannot be followed to {options.detectable:g} mm, where it can be found, "
            "and it has not failed before. The inspection interval is not determined. Give a "
            "shorter --detectable, or analyse the longer crack in another way.",
        )
