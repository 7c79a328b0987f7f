"""Notes in a drawing that contradict how it is read: another unit, or a scale."""

import re
from collections.abc import Iterable, Iterator

_UNIT = re.compile(
    r"\b(?:dim(?:ension)?s?|units?)\b[\s.:=(]*(?:are\s+)?(?:in\s+)?"
    r"(?:(?P<mm>mm|millimet\w+)|(?P<cm>cm|centimet\w+)|(?P<m>met(?:re|er)s)|(?P<ft>feet)"
    r"|(?P<in>inch(?:es)?|in(?=[\s.)]*$)))\b",
    re.IGNORECASE,
)
_SCALE = re.compile(r"\bscale\b[\s.:=]*(\d+(?:\.\d+)?)\s*[:/]\s*(\d+(?:\.\d+)?)", re.IGNORECASE)


def note_warnings(notes: Iterable[str], unit: str) -> Iterator[str]:
    """A warning for each statement that the drawing is not full size in `unit`."""
    for note in dict.fromkeys(" ".join(note.split()) for note in notes):
        if (found := _UNIT.search(note)) and found.lastgroup != unit:
            yield (
                f"a note says '{found[0]}', but the drawing is read in the unit '{unit}'. "
                "Check the size of the outline. If it is wrong, give dxf_unit."
            )
        if (found := _SCALE.search(note)) and float(found[1]) != float(found[2]):
            yield (
                f"a note says '{found[0]}'. The drawn lengths are read. If the view is not full "
                "size, export it at 1:1."
            )
