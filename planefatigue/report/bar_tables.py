"""The tables of stiffeners and uprights, as columns of text by heading."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple

from planefatigue.analysis.margins.margin import Margin
from planefatigue.analysis.margins.stiffeners import StiffenerStress
from planefatigue.report import units
from planefatigue.report.life_tables import Columns

if TYPE_CHECKING:
    from planefatigue.analysis.result import Result
    from planefatigue.model.geometry.framing import Bar

_MOST_ROWS = 30  # with more, the bars of each property have one row, for their worst bay


class _Rated(NamedTuple):
    """One bay's share of a bar, with the stress that sets each of its margins."""

    bay: str | None
    bar: Bar
    worst: dict[str, StiffenerStress]

    @property
    def least(self) -> float:
        return min((stress.margin for stress in self.worst.values()), default=math.inf)


def _rated(result: Result) -> list[_Rated]:
    """List the bars of every bay, the worst first."""
    rated = []
    for bay in result.bays:
        for bar in bay.panel.bars:
            worst = {
                check: min(own, key=lambda stress: stress.margin)
                for check, stresses in bay.bar_stresses.items()
                if (own := [x for x in stresses if x.stiffener == bar.name and x.strength])
            }
            rated.append(_Rated(bay.panel.bay_name, bar, worst))
    return sorted(rated, key=lambda row: row.least)


def _first_of_each(rated: Iterable[_Rated]) -> list[_Rated]:
    first: dict[str, _Rated] = {}
    for row in rated:
        first.setdefault(row.bar.modelled_as or row.bar.name, row)
    return list(first.values())


def _columns(rows: list[dict[str, str]]) -> Columns:
    return {head: [row[head] for row in rows] for head in rows[0]}


def _margin(check: str, stress: StiffenerStress | None) -> str:
    return Margin.of(check, stress.required, stress.factor).cells()[-1] if stress else ""


def margin_columns(result: Result) -> Columns:
    """Tabulate each bar's three margins. The first column is words."""
    rated = _rated(result)
    return _columns(
        [
            {"Part": " in ".join(filter(None, [bar.name, bay]))}
            | {name.capitalize(): _margin(name, worst.get(name)) for name in result.bar_stresses}
            for bay, bar, worst in (rated if len(rated) <= _MOST_ROWS else _first_of_each(rated))
        ]
    )


def _flats(bar: Bar) -> str:
    if bar.section.flats is None:
        return "not known" if bar.section.fibres else "assumed square"
    ratios = dict.fromkeys(f"{x.width / x.thickness:.1f}" for x in bar.section.flats)
    return ", ".join(ratios) or "solid"


def section_columns(result: Result) -> Columns:
    """Tabulate the section of each kind of bar, in its worst bay. The first column is words."""
    mm = units.name("mm")
    per_mm = 1 / units.size("mm")
    return _columns(
        [
            {
                "Stiffener": bar.modelled_as or bar.name,
                f"Area, {mm}²": f"{bar.section.area * per_mm**2:,.4g}",
                f"Offset, {mm}": units.number(bar.section.centroid.imag, "mm", 1),
                f"Own I, {mm}⁴": f"{bar.section.inertia * per_mm**4:,.5g}",
                f"I with web, {mm}⁴": f"{bar.inertia * per_mm**4:,.5g}",
                f"J, {mm}⁴": f"{bar.section.torsion * per_mm**4:,.4g}",
                "b/t of its flats": _flats(bar),
            }
            for _, bar, _ in _first_of_each(_rated(result))
        ]
    )


def stress_columns(result: Result) -> Columns:
    """Tabulate the stress behind each margin of each kind of bar. Four columns are words."""
    MPa = units.name("MPa")
    rated = _rated(result)
    rows = []
    for check in result.bar_stresses:
        checked = (row for row in rated if check in row.worst)
        for bay, bar, worst in _first_of_each(sorted(checked, key=lambda x: x.worst[check].margin)):
            x = worst[check]
            at = ", ".join(units.number(value, "mm", 0) for value in (x.x, x.y))
            row = {
                "Stiffener": " in ".join(filter(None, [bar.name, bay])),
                "Check": check,
                "Basis": x.basis,
                "State": f"{x.case}, {result.loads.state_label(x.state, x.case)}",
                f"At, {units.name('mm')}": at,
                f"Stress, {MPa}": units.number(x.stress, "MPa", 1),
                f"Strength, {MPa}": units.number(x.strength or 0, "MPa", 0),
                "Load factor": Margin.of(check, x.required, x.factor).cells()[2],
            }
            rows.append(row)
    return _columns(rows) if rows else {}
