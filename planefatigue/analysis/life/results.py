"""The life of a panel in one case by one method, with its hot spots and its edges."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from planefatigue.analysis.influence.sampling import FEWEST_POINTS
from planefatigue.analysis.life.fields import Fields
from planefatigue.analysis.life.target import Target
from planefatigue.base.arrays import Array
from planefatigue.base.notebook import ByName, frame_of
from planefatigue.base.remarks import Remark, Warned
from planefatigue.base.summary import rounded
from planefatigue.fatigue.scatter import Scatter
from planefatigue.fatigue.stresses.histories import Stresses, mohr
from planefatigue.model.loads.names import COMPONENTS


@dataclass(frozen=True, kw_only=True)
class HotSpot:
    """The worst point of a hole. If nothing is damaged, it has the largest stress range.

    `site` is "edge", "cut-out" or "step" for a point at `s` on the hole, cut-out or pad that `hole`
    names; "web" or "outline" for a point near it; or "stiffener" for a point on that part. For a
    point that is far from every edge, `hole` is "web" or "outline", or in a frame "web of B2".
    Stresses are in MPa, with any residual, along the greatest principal stress of the pass.
    `face` is "front" or "back" where a pad on one face bends the web, and else None.
    In a frame, `subcase` adds most to the stress in the point's most tensile `state`.
    """

    hole: str
    damage: float
    damage_first_pass: float | None
    s: float | None
    x: float
    y: float
    gradient: float
    max_stress: float
    min_stress: float
    site: str = "edge"
    face: str | None = None
    life_passes: float | None = None
    life_hours: float | None = None
    state: int | None = None
    subcase: int | None = None
    stresses: Stresses = field(repr=False, compare=False)

    @property
    def point(self) -> complex:
        """The position, as x + iy in mm."""
        return complex(self.x, self.y)

    @property
    def label(self) -> str:
        """The name of its edge, with the face if the faces differ."""
        return f"{self.hole}, {self.face}" if self.face else self.hole

    @property
    def in_web(self) -> bool:
        """Whether the point is in the web, away from the edges and the stiffeners."""
        return self.s is None and self.site != "stiffener"

    @property
    def severity(self) -> tuple[float, ...]:
        """The key by which hot spots are ranked: by damage, else by stress range."""
        return self.damage, self.damage_first_pass or 0.0, self.max_stress - self.min_stress

    @property
    def urgency(self) -> tuple[float, ...]:
        """The key by which hot spots that have lives are ranked. The shortest life is largest."""
        return -(self.life_passes or 0.0), *self.severity

    @property
    def peak_stress(self) -> float:
        """The largest magnitude of the stress."""
        return max(self.max_stress, -self.min_stress)

    @property
    def history(self) -> Array:
        """The stress in each state: hoop stress on a free edge, else rows of xx, yy and xy."""
        return self.stresses.histories()[0]

    @property
    def most_tensile_row(self) -> int:
        """The row of `history` that has the greatest principal stress."""
        history = self.history
        return int((history if history.ndim == 1 else np.add(*mohr(history))).argmax())

    def record(self) -> dict[str, Any]:
        """Return the hot spot as a row of a table."""
        names = ("hole", "life_passes", "life_hours", "damage", "site", "s", "x", "y")
        stresses = ("min_stress", "max_stress", "gradient")
        face = {"face": self.face} if self.face else {}
        return {name: getattr(self, name) for name in names + stresses} | face


class EdgeDamage(NamedTuple):
    """One hole's edge, point by point in rising `s`; the peak is among the points."""

    hole: str
    s: Array
    x: Array
    y: Array
    unit_stress: Array  # (point, 3): hoop stress in MPa per N/mm of Nxx, Nyy and Nxy
    gradient: Array
    min_stress: Array
    max_stress: Array
    damage: Array
    residual_stress: Array
    extra_stress: dict[str, Array]  # hoop stress per unit of each gradient and force
    face: str | None = None

    def to_frame(self) -> Any:
        """The points as a pandas data frame."""
        return frame_of(self)

    @property
    def peak_stress(self) -> float:
        """The largest magnitude of the stress along the edge."""
        return float(max(self.max_stress.max(), -self.min_stress.min()))

    @property
    def joined(self) -> Array:
        """Whether the edge is rated all the way from each point to the next, or to the first."""
        step = np.diff(self.s, append=self.s[0] + 1)
        return step < 1.001 / FEWEST_POINTS

    @property
    def per_load(self) -> dict[str, Array]:
        """The hoop stress per unit of each load, by the load's name."""
        return dict(zip(COMPONENTS, self.unit_stress.T, strict=True)) | self.extra_stress

    def rows(self) -> list[dict[str, Any]]:
        """Return a row of a table for each point."""
        columns = self._asdict()
        del columns["hole"], columns["unit_stress"], columns["extra_stress"], columns["face"]
        for load, stress in self.per_load.items():
            columns[f"stress_per_{load}"] = stress
        points = zip(*columns.values(), strict=True)
        names = {"hole": self.hole} | ({"face": self.face} if self.face else {})
        return [names | dict(zip(columns, point, strict=True)) for point in points]


class MeshCheck(NamedTuple):
    """The hot spot on a finer mesh. Changes are fractions of the value on the mesh used."""

    elements: int
    stress: float
    damage: float
    stress_change: float
    damage_change: float | None  # None where the mesh used gave no damage and the finer one does
    refinements: int  # the steps by which the mesh used is finer than the preset


class Untreated(NamedTuple):
    """The life of the same panel with open holes. `gain` is the treated life over that one."""

    life_passes: float
    life_hours: float | None
    critical_hole: str
    gain: float | None  # None where the untreated life is unlimited or void

    @classmethod
    def of(cls, treated: "Life", plain: "Life") -> "Untreated":
        """Compare the life of a treated panel with its life when the holes are open."""
        finite = 0 < plain.life_passes < math.inf
        gain = treated.life_passes / plain.life_passes if finite else None
        return cls(plain.life_passes, plain.life_hours, plain.critical_hole, gain)


class WorstState(NamedTuple):
    """The state, counted from 1, that stresses the hot spot most; and the nodal stress in it."""

    number: int
    stress: Array


@dataclass(frozen=True, kw_only=True)
class Life(Warned):
    """One case by one method. An unlimited life is `math.inf`, and a void one is 0.

    The verdict rests on the shortest life that `counts`. A life is `asked` if it is computed by a
    method that was named, or else by the default method. In a frame, `bay` has the hot spot.

    With `gains`, it is the life that a verdict may take for a treated panel: that with the holes
    open, times the tested gain of each hole that is named there.

    If the web bends, `holes` and `edges` are on each edge's worse face, and `other_faces` has the
    rest of the edges.
    """

    case: str
    method: str
    counts: bool
    asked: bool
    bay: str | None
    hot_spot: HotSpot
    holes: ByName[HotSpot] = field(repr=False)
    edges: ByName[EdgeDamage] = field(repr=False)
    choices: dict[str, object]
    other_faces: ByName[EdgeDamage] = field(default=ByName(), repr=False)
    stiffeners: ByName[HotSpot] = field(default=ByName(), repr=False)
    gains: dict[str, float] = field(default_factory=dict)
    mesh_check: MeshCheck | None = None
    damage_by_flight: dict[str, float] | None = None
    target: Target | None = None
    untreated: Untreated | None = None
    scatter: Scatter | None = None  # of the tests behind the method
    remarks: tuple[Remark, ...] = field(default=(), repr=False, compare=False)
    field_searched: bool = False  # whether the whole web was rated, and not the edges alone
    fields: Fields | None = field(default=None, repr=False, compare=False)  # its own solution
    damage_map: Array | None = field(default=None, repr=False, compare=False)  # by node
    worst_state: WorstState | None = field(default=None, repr=False, compare=False)

    def __repr__(self) -> str:
        hours = "" if self.life_hours is None else f", {rounded(self.life_hours)} hours"
        return (
            f"Life(case {self.case!r}, {self.label}: {rounded(self.life_passes)} passes{hours}, "
            f"at {self.critical_hole})"
        )

    @property
    def life_passes(self) -> float:
        """The life at the worst point, in passes."""
        return self.hot_spot.life_passes or 0.0

    @property
    def life_hours(self) -> float | None:
        """The life at the worst point in flight hours, if the loads have hours."""
        return self.hot_spot.life_hours

    @property
    def label(self) -> str:
        """The name of the method, which also says if the life is that of the open holes."""
        return f"{self.method}, holes open" if self.gains else self.method

    @property
    def labelled_remarks(self) -> list[Remark]:
        """The remarks, each with its place and with the names of the case and the method."""
        basis = ", with the holes open" if self.gains else ""
        words = f"Case '{self.case}', {self.method}{basis}: "
        return [remark.prefixed(words).at(self.critical_hole, self.bay) for remark in self.remarks]

    @property
    def on_all_faces(self) -> list[tuple[int, EdgeDamage]]:
        """Each edge on each face that was rated, with the edge's index."""
        index = {edge.hole: i for i, edge in enumerate(self.edges)}
        edges = sorted(
            (*self.edges, *self.other_faces),
            key=lambda edge: (index[edge.hole], edge.face != "front"),
        )
        return [(index[edge.hole], edge) for edge in edges]

    @property
    def damage(self) -> float:
        """The settled damage of one pass, at the worst point."""
        return self.hot_spot.damage

    @property
    def severity(self) -> tuple[float, ...]:
        """The key by which lives are ranked. The shortest life is the most severe."""
        return self.hot_spot.urgency

    @property
    def stress_range(self) -> float:
        """The largest range of stress on any edge, in MPa."""
        return max(
            float((edge.max_stress - edge.min_stress).max()) for _, edge in self.on_all_faces
        )

    @property
    def critical_hole(self) -> str:
        """The name of the hole at, or nearest to, the worst point."""
        return self.hot_spot.hole


def shortest(lives: Iterable[Life]) -> Life:
    """Choose the shortest life. If all are unlimited, choose the most stressed."""
    return max(lives, key=lambda life: life.severity)
