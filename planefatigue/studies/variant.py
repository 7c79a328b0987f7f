"""The outcome of one design in a study."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

from planefatigue.analysis.judge import CHECKS
from planefatigue.analysis.judged import Judged
from planefatigue.analysis.margins.margin import Margin
from planefatigue.analysis.verdict.outcome import Outcome
from planefatigue.base.remarks import Remark
from planefatigue.model.geometry.design import Geometry
from planefatigue.model.material import Material

_FIRST = ("status", "damage", "life_passes", "critical_hole")
_LAST = ("life_hours", "case", "method", "max_stress", "stress_range", "mass", "volume")
_LAST_CHECKS = ("buckling_factor", "feasible", "bearing_margin", "verdict")


@dataclass(frozen=True, kw_only=True, slots=True)
class Variant(Outcome):
    """One design's life that governs, and its margins. `status` is "ok", or why it has none.

    `max_stress` and `stress_range` are the largest at any hole, in MPa. `mass` is in kg, if the
    material has a density, and `volume` in mm³. `margins` and `verdict` are those of `analyze`.
    `skipped_bays` counts the bays that a search did not assess again.
    """

    name: str = ""
    values: dict[str, Any] = field(default_factory=dict)  # numbers, or words such as a face
    status: str = "ok"
    damage: float | None = None
    life_passes: float | None = None
    life_hours: float | None = None
    critical_hole: str | None = None
    case: str | None = None
    method: str | None = None
    face: str | None = None
    max_stress: float | None = None
    stress_range: float | None = None
    mass: float | None = None
    volume: float | None = None
    margins: tuple[Margin, ...] = ()
    remarks: tuple[Remark, ...] = ()
    skipped_bays: int = field(default=0, repr=False)
    design: int = field(default=0, repr=False)
    remeshed: bool = field(default=True, repr=False)
    slopes: dict[str, list[list[float]]] | None = field(default=None, repr=False)  # see slopes.py

    @classmethod
    def of(cls, geometry: Geometry, material: Material, judged: Judged) -> Self:
        """Keep what a table of variants needs of a design's lives and margins."""
        life = judged.governing
        edges = (edge for other in judged.results if other.asked for _, edge in other.on_all_faces)
        return cls(
            damage=life.damage,
            life_passes=life.life_passes,
            life_hours=life.life_hours,
            critical_hole=life.critical_hole,
            case=life.case,
            method=life.method,
            face=life.hot_spot.face,
            max_stress=max(float(edge.max_stress.max()) for edge in edges),
            stress_range=judged.stress_range,
            mass=material.mass(geometry.volume),
            volume=geometry.volume,
            margins=judged.margins,
        )

    def under(self, input_remarks: Sequence[Remark]) -> Self:
        """Add the items of the study's inputs, which hold for each of its variants."""
        items = (remark for remark in input_remarks if remark.status in ("open", "accepted"))
        return replace(self, remarks=(*items, *self.remarks)) if self.ok else self

    @property
    def ok(self) -> bool:
        """Whether the variant has a life."""
        return self.status == "ok"

    @property
    def feasible(self) -> bool:
        """Whether the variant has a life, and no negative margin."""
        return self.ok and self.verdict != "fail"

    @property
    def buckling_factor(self) -> float | None:
        """It is `math.inf` where it is too large to matter, and None where it was not found."""
        return next((m.factor or math.inf for m in self.margins if m.check == "buckling"), None)

    @property
    def bearing_margin(self) -> float | None:
        """The least margin of any fastener."""
        return next((m.margin for m in self.margins if m.check == "bearing"), None)

    @property
    def rank(self) -> tuple[float, float]:
        """Smaller is better: by life and, among unlimited lives, by stress range."""
        if not self.ok:
            return math.inf, 0.0
        return -(self.life_passes or 0.0), self.stress_range or 0.0

    def row(self, names: Sequence[str]) -> dict[str, Any]:
        """Give the variant under the headings of `variants.csv`, with the values of `names`.

        A margin is `math.inf` where it is too large to matter, and None if it was not checked.
        """
        margins = {margin.check: margin.rank for margin in self.margins}
        return (
            {"variant": self.name}
            | {key: getattr(self, key) for key in _FIRST}
            | {name: self.values.get(name) for name in names}
            | {key: getattr(self, key) for key in _LAST + _LAST_CHECKS}
            | {f"{check}_margin": margins.get(check) for check in CHECKS}
            | {"face": self.face}
            | {"open_items": " ".join(dict.fromkeys(item.code for item in self.open_items))}
            | {"warnings": " ".join(self.warnings)}
        )
