"""How each method's lives compare with tests of one alloy, from the scoreboard.

The figures are those of docs/validation.md, and a test holds them equal.
"""

from typing import NamedTuple

from planefatigue.materials import library_materials
from planefatigue.model.material import Material


class Comparison(NamedTuple):
    """A set of tests: its row on the scoreboard, and how a report describes it."""

    row: str
    words: str


_HOLES_2024 = Comparison("2024-T3 open holes, four levels", "open holes in 2024-T3 sheet")
_NOTCHES_7075 = Comparison(
    "7075-T6 handbook, inner: Kt1.5, Kt2, Kt4", "the handbook's notched curves, Kt 1.5 to 4"
)
_COMPRESSED_7075 = Comparison("Smooth 7075, compressive mean", "smooth bars at a compressive mean")
_HOLE_7050 = Comparison("AA7050-T7 handbook, inner: open-hole", "the handbook's open-hole curve")
_NOTCH_7050 = Comparison("AA7050-T7 handbook, sharpest: Kt3", "its sharp notch, Kt 3")


class Ratios(NamedTuple):
    """The range of predicted over tested life, and whether the method was fitted to those tests."""

    tests: Comparison
    range: str
    fitted: bool = False


RATIOS: dict[str, dict[str, list[Ratios]]] = {
    "2024-T3": {
        "notched": [Ratios(_HOLES_2024, "0.52 to 0.87")],
        "endurance": [Ratios(_HOLES_2024, "0.54 to 1.3")],
        "handbook": [Ratios(_HOLES_2024, "0.17 to 0.38")],
        "crossland": [Ratios(_HOLES_2024, "0.13 to 0.45")],
        "sines": [Ratios(_HOLES_2024, "0.13 to 0.45")],
        "dang-van": [Ratios(_HOLES_2024, "0.13 to 0.45")],
    },
    "2024-T351": {
        "strain-life": [Ratios(_HOLES_2024, "0.14 to 0.42")],
        "stress-life": [Ratios(_HOLES_2024, "0.074 to 0.39")],
        "stress-life-neuber": [Ratios(_HOLES_2024, "0.074 to 0.39")],
    },
    "7075-T6": {
        "notched": [
            Ratios(_NOTCHES_7075, "0.44 to 1", fitted=True),
            Ratios(_COMPRESSED_7075, "0.44 to 2.3", fitted=True),
        ],
        "endurance": [
            Ratios(_NOTCHES_7075, "0.49 to 1.8", fitted=True),
            Ratios(_COMPRESSED_7075, "2 to 6.9"),
        ],
        "handbook": [Ratios(_NOTCHES_7075, "0.065 to 0.54"), Ratios(_COMPRESSED_7075, "2.2 to 39")],
    },
    "7075-T6-two-curves": {
        "endurance": [
            Ratios(_NOTCHES_7075, "0.48 to 1.6", fitted=True),
            Ratios(_COMPRESSED_7075, "2 to 8.2"),
        ],
    },
    "AA7050-T7": {
        "notched": [Ratios(_HOLE_7050, "0.13 to 0.69", fitted=True)],
        "endurance": [
            Ratios(_HOLE_7050, "0.28 to unlimited"),
            Ratios(_NOTCH_7050, "0.72 to unlimited"),
        ],
        "handbook": [Ratios(_HOLE_7050, "0.035 to 0.28"), Ratios(_NOTCH_7050, "0.17 to 0.59")],
    },
}


def accuracy_text(material: Material, method: str) -> str:
    """Say how a method's lives compare with tests of this material, or that this is not known."""
    if library_materials().get(material.name) != material:
        return "not known, since this material is not one of the library's"
    comparisons = RATIOS.get(material.name, {}).get(method)
    if not comparisons:
        return f"not known, since this method has not been compared with tests of {material.name}"
    parts = []
    for tests, ratios, fitted in comparisons:
        remark = " (used in fitting the method)" if fitted else ""
        parts.append(f"{ratios} for {tests.words}{remark}")
    return f"predicted over tested life is {'; '.join(parts)}"
