"""The one place where a design is judged. Every command and the workbench come through here."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from planefatigue.analysis.life.results import Life
from planefatigue.analysis.life.warnings import labelled, panel_warnings
from planefatigue.analysis.margins.bearing import check_bearing
from planefatigue.analysis.margins.buckling import check_buckling
from planefatigue.analysis.margins.collapse import check_collapse
from planefatigue.analysis.margins.fatigue import check_fatigue
from planefatigue.analysis.margins.finding import Finding
from planefatigue.analysis.margins.margin import Margin
from planefatigue.analysis.margins.stiffeners import check_stiffeners
from planefatigue.analysis.point.warnings import option_warnings
from planefatigue.analysis.work import Analysis

Check = Callable[[Analysis], Finding]

# A new check is one module and one line here.
CHECKS: dict[str, Check] = {
    "fatigue": check_fatigue,
    "buckling": check_buckling,
    "collapse": check_collapse,
    "bearing": check_bearing,
    "stiffener": check_stiffeners,
}


@dataclass(frozen=True, eq=False)
class Assessment:
    """What each check found, with the margins and the warnings that follow."""

    findings: dict[str, Finding]
    governing: Life  # the shortest of the lives that the verdict rests on
    margins: tuple[Margin, ...]
    warnings: tuple[str, ...]


def assess(analysis: Analysis, checks: Mapping[str, Check] = CHECKS) -> Assessment:
    """Rate a problem's fatigue, and make those of the checks that apply to it."""
    lives = analysis.lives  # its mesh is the largest, so a model past the limits is refused first
    findings = {name: check(analysis) for name, check in checks.items()}
    used_options = (name for life in lives.results for name in life.choices)
    warnings = (
        *(text for finding in findings.values() for text in finding.warnings),
        *option_warnings(analysis.problem.settings.options, used_options),
        *panel_warnings(analysis.solved),
        *(text for life in lives.reported for text in labelled(life)),
    )
    margins = tuple(finding.margin for finding in findings.values() if finding.margin)
    return Assessment(findings, lives.governing, margins, tuple(dict.fromkeys(warnings)))
