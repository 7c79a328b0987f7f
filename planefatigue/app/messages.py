"""Restate the package's messages for the page: name its boxes, and use the file's unit."""

import re

from planefatigue.model.geometry.design import WEB_QUANTITIES
from planefatigue.model.geometry.parts import PARTS
from planefatigue.model.geometry.quantities import quantities_of
from planefatigue.model.geometry.shapes import SHAPES
from planefatigue.report import units

LOAD_LABELS = {
    "hours": "Flight hours in a pass",
    "required_hours": "Required hours",
    "required_passes": "Required passes",
    "allowed_damage": "Allowed damage",
    "scatter_factor": "Scatter factor",
    "limit_factor": "Limit over history",
    "ultimate_factor": "Ultimate over limit",
    "min_buckling": "Required buckling factor",
    "fitting_factor": "Fitting factor",
}
_OTHER_BOXES = {
    "map": "Columns",
    "unit": "Unit",
    "decimal": "Decimal mark",
    "delimiter": "Delimiter",
    "header_line": "Header line",
    "sheet": "Sheet",
    "encoding": "Encoding",
    "method": "Method",
    "min_ligament": "Least ligament",
    "min_edge": "Least ligament",
    "min_radius": "Least radius",
    "budget": "Most analyses",
    "reacted_on": "Reacted on",
}
_QUANTITIES = [WEB_QUANTITIES, *map(quantities_of, (*SHAPES.values(), *PARTS.values()))]
_BOXES = {key: quantity.label for group in _QUANTITIES for key, quantity in group.items()}
_BOXES |= LOAD_LABELS | _OTHER_BOXES
_PHRASES = {
    "Give hours in the load file or --hours": "Give --hours",
    "[[cutout]]": "cut-out",
    "[[hole]]": "hole",
    "[[force]]": "force",
    "[[bay]] table": "frame file",
    ", and run --collapse finds it": "",
    "--worst-case covers": "The command with --worst-case covers",
    ", or use --no-buckling": "",
    ", or --survival": "",
}
_KEY = re.compile(
    r"--([a-z][a-z-]+)|(?:^|(?<=: ))'([a-z_]+)'|(?<![\w./'\\-])([a-z]+(?:_[a-z]+)+)\b(?!\.\w)"
)


def _box(match: re.Match[str]) -> str:
    key = (match[1] or match[2] or match[3]).replace("-", "_")
    return f"“{_BOXES[key]}”" if key in _BOXES else match[0]


def for_page(text: str, factor: float) -> str:
    """Restate a message for a geometry whose unit of length is `factor` mm."""
    for old, new in _PHRASES.items():
        text = text.replace(old, new)
    text = _KEY.sub(_box, text)
    if factor == 1:
        return text
    with units.showing(True):
        return units.restated(text)
