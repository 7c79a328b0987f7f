"""The outcome of one design in a study."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Self

from planefatigue.analysis.assessment import CHECKS, Assessment
from planefatigue.analysis.frames.assessment import FrameAssessment
from planefatigue.analysis.life.results import Life, shortest
from planefatigue.analysis.margins.margin import Margin, verdict
from planefatigue.analysis.result import Outcome
from planefatigue.model.geometry.design import Geometry
from planefatigue.model.material import Material

_FIRST = ("status", "damage", "life_passes", "critical_hole")
_LAST = ("life_hours", "case", "method", "max_stress", "stress_range", "mass", "volume")
_LAST_CHECKS = ("buckling_factor", "feasible", "bearing_margin", "verdict")
_GOVERNING = ("governing_method", "governing_passes", "governing_hours")


@dataclass(frozen=True, kw_only=True, slots=True)
class Variant:
    """One design's shortest life over all cases and methods. `status` is "ok", or the reason.

    `max_stress` and `stress_range` are the largest at any hole, in MPa. `mass` is in kg, if the
    material has a density, and `volume` in mm³. `margins` and `verdict` are those of `analyze`.
    The `governing_` fields are those of the life that the verdict rests on, which ranks the
    variant.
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
    governing_method: str | None = None
    governing_passes: float | None = None
    governing_hours: float | None = None
    governing_hole: str | None = None
    governing_case: str | None = None
    governing_face: str | None = None
    max_stress: float | None = None
    stress_range: float | None = None
    mass: float | None = None
    volume: float | None = None
    margins: tuple[Margin, ...] = ()
    warnings: tuple[str, ...] = ()
    design: int = field(default=0, repr=False)
    remeshed: bool = field(default=True, repr=False)
    slopes: dict[str, list[list[float]]] | None = field(default=None, repr=False)  # see slopes.py

    @classmethod
    def of(
        cls,
        panel: Geometry,
        material: Material,
        lives: Sequence[Life],
        judged: Assessment | FrameAssessment | Outcome,
        remeshed: bool = True,
    ) -> Self:
        """Keep what a table of variants needs of a design's lives and margins."""
        worst = shortest(lives)
        return cls(
            damage=worst.damage,
            life_passes=worst.life_passes,
            life_hours=worst.life_hours,
            critical_hole=worst.critical_hole,
            case=worst.case,
            method=worst.method,
            governing_method=judged.governing.method,
            governing_passes=judged.governing.life_passes,
            governing_hours=judged.governing.life_hours,
            governing_hole=judged.governing.critical_hole,
            governing_case=judged.governing.case,
            governing_face=judged.governing.hot_spot.face,
            max_stress=max(
                float(x.max_stress.max()) for life in lives for _, x in life.on_all_faces
            ),
            stress_range=max(life.stress_range for life in lives),
            mass=material.mass(panel.volume),
            volume=panel.volume,
            margins=judged.margins,
            warnings=judged.warnings,
            remeshed=remeshed,
        )

    @property
    def ok(self) -> bool:
        """Whether the variant has a life."""
        return self.status == "ok"

    @property
    def verdict(self) -> str | None:
        """It is "fail" if any margin is negative; else "pass" if a life was required; else None."""
        return verdict(self.margins)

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
        return -(self.governing_passes or 0.0), self.stress_range or 0.0

    def row(self, names: Sequence[str]) -> dict[str, Any]:
        """Give the variant under the headings of `variants.csv`, with the values of `names`.

        A margin is `math.inf` where it is too large to matter, and None if it was not checked.
        """
        margins = {m.check: math.inf if m.margin is None else m.margin for m in self.margins}
        return (
            {"variant": self.name}
            | {key: getattr(self, key) for key in _FIRST}
            | {name: self.values.get(name) for name in names}
            | {key: getattr(self, key) for key in _LAST + _LAST_CHECKS + _GOVERNING}
            | {f"{check}_margin": margins.get(check) for check in CHECKS}
            | {"governing_face": self.governing_face}
            | {"warnings": " ".join(self.warnings)}
        )
