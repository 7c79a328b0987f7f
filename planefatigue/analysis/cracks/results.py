"""What a crack analysis returns."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from planefatigue.analysis.result import Result
from planefatigue.base.arrays import Array
from planefatigue.base.remarks import Remark, Warned
from planefatigue.base.summary import rounded, summary
from planefatigue.fatigue.growth.growth import Growth


def urgency(interval: float | None) -> tuple[float, bool]:
    """Sort inspection intervals: zero, then one that is not determined, then the shortest."""
    return interval or 0.0, interval is None


class CrackSite(NamedTuple):
    """One place that a crack was grown from, and its lives. `hole` may name a cut-out."""

    hole: str
    s: float
    x: float
    y: float
    initiation_passes: float
    growth_passes: float
    total_passes: float
    end: str
    first_inspection_passes: float | None = None
    inspection_passes: float | None = None


class Intensities(NamedTuple):
    """The first crack's path, and `K` (length, mode, load) in MPa √mm at the solved `lengths`.

    The path runs from `mouth` for `ligament` mm, to the edge that `target` names. `residual`
    (length, mode) is the K of the residual stress.
    """

    mouth: complex
    direction: complex
    ligament: float
    target: str
    loads: tuple[str, ...]
    lengths: Array
    K: Array
    settled: bool  # whether K is smooth enough to interpolate
    residual: Array


class Link(NamedTuple):
    """A ligament that breaks into `hole`, at this crack length and these growth passes."""

    hole: str
    length: float
    growth_passes: float


class Comparison(NamedTuple):
    """The lives under another assumption, divided by the scatter factor as the main ones are."""

    growth_passes: float
    total_passes: float
    growth_hours: float | None
    total_hours: float | None
    inspection_passes: float | None = None
    inspection_hours: float | None = None
    first_inspection_passes: float | None = None
    first_inspection_hours: float | None = None


class Handover(NamedTuple):
    """The first crack as another program takes it: K = beta S √(π length) + K_residual.

    `spectrum` (cycle, 2) has the least and the largest S of each rainflow cycle, in MPa and in
    order. `K` (length, load) is per unit of each load.
    """

    length: Array
    beta: Array
    K_residual: Array
    K: Array
    spectrum: Array


@dataclass(frozen=True, kw_only=True)
class CrackLife:
    """One case, with the crack at `s` on `hole`: of all `sites`, that with the shortest total life.

    The crack starts by `method`, which gives that site the shortest life that counts.
    Lives are divided by the scatter factor. The inspections are the least of all sites, divided by
    the growth factor alone. `end` is "fracture", "yield" of the net section, "edge", "step",
    "arrest" or "length". `mode_ii` is the largest ratio of the peak K_II to the peak K_I.
    Lengths count the broken ligaments of `links`, and not the holes. `lines` (line, 2) are the
    ends of all cracks when the growth ends, as complex points, and `target` is what lies ahead.

    With a detectable length, an `inspection_passes` of None means that the interval is not
    determined. `inspection_crack` is the crack that sets the interval, if that is another one.

    A panel with treated holes is grown again with its holes open, from `open_sites`. Their lives
    and inspections are multiplied by the hole's tested gain, and the case takes no more than those.
    If such a crack gives the total life, `life_gain` is the gain that it took. If one sets the
    interval, `tested_gain` is.
    """

    case: str
    method: str
    hole: str
    s: float
    initiation_passes: float
    growth_passes: float
    total_passes: float
    initiation_hours: float | None
    growth_hours: float | None
    total_hours: float | None
    end: str
    final_length: float
    critical_length: float | None
    mode_ii: float
    cracks: int
    first_inspection_passes: float | None
    first_inspection_hours: float | None
    inspection_passes: float | None
    inspection_hours: float | None
    inspection_hole: str | None
    life_gain: float | None
    tested_gain: float | None = field(default=None, repr=False)
    inspection_crack: "CrackLife | None" = field(default=None, repr=False)
    open_sites: tuple[CrackSite, ...] = field(default=(), repr=False)
    unretarded: Comparison | None = field(repr=False)
    two_cracks: Comparison | None = field(repr=False)
    links: tuple[Link, ...] = field(repr=False)
    target: str = field(repr=False)
    growth: Growth = field(repr=False, compare=False)
    sites: tuple[CrackSite, ...] = field(default=(), repr=False)
    curve: Intensities = field(repr=False, compare=False)
    lines: Array = field(repr=False, compare=False)
    handover: Handover = field(repr=False, compare=False)


@dataclass(frozen=True, kw_only=True)
class CrackResult(Warned):
    """The total life in each case. `assumed` names the `inputs` of growth that nobody gave."""

    results: tuple[CrackLife, ...]
    initiation: Result = field(repr=False)
    inputs: dict[str, Any]
    assumed: tuple[str, ...]
    remarks: tuple[Remark, ...]

    def __repr__(self) -> str:
        rows = [
            f"case {x.case!r}: {rounded(x.total_passes)} passes from {x.hole}, to {x.end}"
            for x in self.results
        ]
        return summary(f"Total life of {self.initiation.panel.name!r}", rows, self.warnings)

    @property
    def critical(self) -> CrackLife:
        """The case with the shortest total life."""
        return min(self.results, key=lambda life: (life.total_passes, life.growth_passes))

    @property
    def inspection(self) -> CrackLife:
        """The case with the shortest inspection interval."""
        return min(self.results, key=lambda life: urgency(life.inspection_passes))

    @property
    def first_inspection(self) -> CrackLife:
        """The case with the earliest first inspection."""
        return min(self.results, key=lambda life: life.first_inspection_passes or 0.0)
