"""Notes in a drawing that contradict how it is read: another unit, or a scale."""

import math
import re
from collections.abc import Iterable, Iterator
from typing import Any

from planefatigue.base.remarks import Remark

_UNIT = re.compile(
    r"\b(?:dim(?:ension)?s?|units?)\b[\s.:=(]*(?:are\s+)?(?:in\s+)?"
    r"(?:(?P<mm>mm|millimet\w+)|(?P<cm>cm|centimet\w+)|(?P<m>met(?:re|er)s)|(?P<ft>feet)"
    r"|(?P<in>inch(?:es)?|in(?=[\s.)]*$)))\b",
    re.IGNORECASE,
)
_SCALE = re.compile(
    r"(?:\b(?:scale|scala|escala|[eé]chelle|ma(?:ß|ss)stab)\b[\s.:=]*|\bM\s*(?=\d+\s*:)"
    r"|^(?=\d+\s*:\s*\d+$))(\d+(?:\.\d+)?)\s*[:/]\s*(\d+(?:\.\d+)?)",
    re.IGNORECASE,
)
_SIZE = re.compile(r"\b(?:half|quarter|double|twice)[\s-]+(?:full\s+)?(?:size|scale)\b", re.I)


def note_remarks(notes: Iterable[str], unit: str) -> Iterator[Remark]:
    """Remark on each note which says that the drawing is not full size in `unit`."""
    for note in dict.fromkeys(" ".join(note.split()) for note in notes):
        if (match := _UNIT.search(note)) and match.lastgroup != unit:
            yield Remark(
                "unit-in-note",
                f"a note says '{match[0]}', but the drawing is read in the unit '{unit}'. "
                "Check the size of the outline. If it is wrong, give dxf_unit.",
            )
        ratio = _SCALE.search(note)
        is_scaled = ratio and float(ratio[1]) != float(ratio[2])
        match = ratio if is_scaled else _SIZE.search(note)
        if match:
            yield Remark(
                "drawing-scale",
                f"a note says '{match[0]}'. The drawn lengths are read. If the view is not full "
                "size, export it at 1:1.",
            )


def contradicted(text: str, dimension: Any) -> str:
    """Write a warning if a number that is typed over a dimension is not the drawn length."""
    plain = re.sub(r"\\[A-Za-z][^;\\]*;", "", text)  # less its format codes
    typed = [float(n.replace(",", ".")) for n in re.findall(r"\d*[.,]?\d+", plain)]
    if "<>" in text or not typed or dimension.dimtype not in (0, 1, 3, 4):  # lengths alone
        return ""
    drawn = float(dimension.get_measurement())
    if any(math.isclose(number, drawn, rel_tol=0.01) for number in typed):
        return ""
    return (
        f"a dimension says '{plain[:30]}', but {drawn:.5g} is drawn there. The drawn lengths are "
        "read. If they are wrong, redraw them."
    )
