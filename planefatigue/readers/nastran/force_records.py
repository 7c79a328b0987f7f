"""The rows of element forces in a solver's text output: Nastran's F06 and punch, MYSTRAN's F06.

A shell gives FX, FY, FXY, MX, MY, MXY, QX and QY at its centre. With corner output, the centre
comes first. Nastran's CSHEAR gives eight corner forces, then kick forces and shear flows in turn.
"""

import re
from collections.abc import Iterator
from itertools import takewhile
from typing import Literal, NamedTuple

import numpy as np

from planefatigue.base import limits
from planefatigue.base.errors import InputError

Kind = Literal["shell", "shear flows", "membrane"]
_COUNTS = {"shell": 8, "shear flows": 16, "membrane": 3}  # values of one element
SORT2 = (
    "its forces are in SORT2 order, with one table per element. Only SORT1 is read. Run Nastran "
    "with FORCE(SORT1), and with no other request for SORT2."
)

# Fortran leaves out the E of a three-digit exponent, as in 4.5-101.
_REAL = re.compile(r"[-+]?\d*\.\d*(?:[ED][-+]?\d{1,3}(?!\.)|[-+]\d{3}(?![.\d]))?")
_SUBCASE = re.compile(r"SUB(?:CASE|COM)\s+(\d{1,9})(?:\s+STEP\s+\d+)?\s*(?:\$.*)?$")
# In its own place at the right of the label, any text may follow the subcase.
_LABELLED = re.compile(r"0.{95,}?SUB(?:CASE|COM)\s+(\d{1,9})\b")
_HEADING = re.compile(r"(?:[A-Z] ){6}")
_NOT_STATIC = re.compile(r"\s*\$?(EIGENVALUE|CYCLES|TIME|FREQUENCY)\s*=")
_ROW = re.compile(r"[0 ]?\s*(\d{1,10})\s+(CEN/\s*\d?\s)?(.*)")
_ONE_ELEMENT = re.compile(r"[0$]?\s*ELEMENT[- ]ID\s*=\s*(\d{1,10})")  # above a SORT2 table
_STEP_ROW = re.compile(r"0?\s*\d?\.\d")  # a row of a SORT2 table that starts with a time
_PRINTED_KINDS: dict[str, Kind] = {
    "FORCESINQUADRILATERALELEMENTS": "shell",
    "FORCESINTRIANGULARELEMENTS": "shell",
    "FORCESACTINGONSHEARPANELELEMENTS": "shear flows",
}
# The element types QUAD4, QUAD8, QUADR, TRIA3, TRIA6 and TRIAR, then SHEAR.
_PUNCHED_KINDS: dict[int, Kind] = dict.fromkeys(
    (33, 64, 70, 74, 75, 82, 144, 227, 228, 235, 236), "shell"
)
_PUNCHED_KINDS[4] = "shear flows"
_MYSTRAN_KINDS: dict[str, Kind] = {
    "FORELEMENTTYPEQUAD4": "shell",
    "FORELEMENTTYPEQUAD8": "shell",
    "FORELEMENTTYPETRIA3": "shell",
    "FORELEMENTTYPESHEAR": "membrane",
}
_MYSTRAN_OUTPUT = re.compile(r" OUTPUT FOR (?:SUBCASE\s+(\d{1,9})\s*$|EIGENVECTOR|CRAIG-BAMPTON)")
_MYSTRAN_ELEMENT = re.compile(r"(?:^|\s)(\d{1,10})(?=\s|-\d\.)")


class ForceRecord(NamedTuple):
    """The forces of one element in one subcase, still as text."""

    line: int
    subcase: int
    element: int
    text: str
    kind: Kind
    material_axes: bool
    static: bool

    def values(self) -> list[float]:
        """Return the numbers as they are printed."""
        count = _COUNTS[self.kind]
        values = [
            float(re.sub(r"(?<=[\d.])(?=[-+])", "E", text.replace("D", "E")))
            for text in _REAL.findall(self.text)
            if text.strip("+-.")[:1].isdigit()
        ][:count]
        if (
            len(values) < count
            or not np.all(np.abs(values) < limits.MAGNITUDE)
            or re.search(r"\*|NAN|INF", self.text.upper())
        ):
            raise InputError(
                f"line {self.line}: element {self.element} lacks some of its {count} forces. "
                "Check that the file is whole."
            )
        return values

    def shear_flows(self) -> list[float]:
        """Return the flows along the four sides of a Nastran CSHEAR."""
        return self.values()[9::2]

    def forces(self) -> list[float]:
        """Return the eight forces of a shell. Those that the element cannot carry are zero."""
        if self.kind == "shear flows":
            values = [0.0, 0.0, sum(self.shear_flows()) / 4]
        else:
            values = self.values()
        return values + [0.0] * (8 - len(values))


def records(lines: list[str], punched: bool) -> Iterator[ForceRecord]:
    """Yield every element's forces from the lines of a punch file or an F06."""
    if punched:
        return _punched(lines)
    if any(map(_MYSTRAN_OUTPUT.match, lines)):
        return _mystran(lines)
    return _printed(lines)


def titles(lines: list[str]) -> Iterator[tuple[int, str]]:
    """Yield the lines that may hold the user's own words, with their line numbers."""
    for index, line in enumerate(lines):
        if _is_new_page(line):
            yield from enumerate(lines[index : index + 3], index + 1)
        elif _MYSTRAN_OUTPUT.match(line):
            yield from enumerate(lines[index + 1 : index + 4], index + 2)
        elif "UNIT" in line or line.startswith(("$TITLE", "$SUBTITLE", "$LABEL")):
            yield index + 1, line


def _is_new_page(line: str) -> bool:
    return line.startswith("1") and "PAGE" in line


def _is_subtitle(lines: list[str], index: int) -> bool:
    """Tell whether a line stands between a page's title and its label, whose line starts with 0."""
    return (
        0 < index < len(lines) - 1
        and _is_new_page(lines[index - 1])
        and not lines[index].startswith("0")
        and lines[index + 1].startswith("0")
    )


def _printed(lines: list[str]) -> Iterator[ForceRecord]:
    subcase = 1
    kind: Kind | None = None  # that of the table of forces that the line is in
    only_element = None  # the element that a SORT2 page is about
    static = True
    corners = material = False
    for index, line in enumerate(lines):
        number = index + 1
        if _is_subtitle(lines, index):
            continue
        if _is_new_page(line):
            kind = only_element = None
            static = True
        elif "SUB" in line and (match := _LABELLED.match(line) or _SUBCASE.search(line)):
            subcase = int(match[1])
        elif _NOT_STATIC.match(line):
            static = False
        elif match := _ONE_ELEMENT.match(line):
            only_element = int(match[1])
        elif _HEADING.search(line):
            heading = line.replace(" ", "").lstrip("0")
            kind = _PRINTED_KINDS.get(re.split(r"(?<=ELEMENTS)", heading)[0])
            corners = material = False
        elif kind is None:
            continue
        elif only_element is not None and _STEP_ROW.match(line):
            yield ForceRecord(number, subcase, only_element, line, kind, material, static=False)
            kind = None
        elif row := _ROW.match(line):
            if only_element is not None:
                raise InputError(f"line {number}: {SORT2}")
            text = row[3]
            if kind == "shear flows" and number < len(lines) and not _ROW.match(lines[number]):
                text += " " + lines[number]
            if row[2] or not corners:
                yield ForceRecord(number, subcase, int(row[1]), text, kind, material, static)
        elif line.split()[:1] == ["SUBCASE"]:
            raise InputError(f"line {number}: {SORT2}")
        else:
            corners = corners or "GRID-ID" in line
            material = material or "MATERIAL" in line


def _punched(lines: list[str]) -> Iterator[ForceRecord]:
    subcase = 1
    kind: Kind | None = None
    only_element = None  # the element that a SORT2 table is about
    static = True
    forces = material = False
    for number, full in enumerate(lines, 1):
        line = full[:72]  # the rest is the line's own number
        if line.startswith("$TITLE"):
            kind = only_element = None
            static = True
            forces = material = False
        elif line.startswith(("$SUBTITLE", "$LABEL")):
            continue
        elif line.startswith("$"):
            forces = forces or line.startswith("$ELEMENT FORCES")
            material = material or "MATERIAL" in line
            if _NOT_STATIC.match(line) or "IMAGINARY" in line or "PHASE" in line:
                static = False
            if match := re.match(r"\$SUB(?:CASE|COM) ID\s*=\s*(\d{1,9})", line):
                subcase = int(match[1])
            elif match := re.match(r"\$ELEMENT TYPE\s*=\s*(\d{1,9})", line):
                kind = _PUNCHED_KINDS.get(int(match[1]))
            elif match := _ONE_ELEMENT.match(line):
                only_element = int(match[1])
        elif not forces or kind is None:
            continue
        elif only_element is not None and _STEP_ROW.match(line):
            yield ForceRecord(number, subcase, only_element, line, kind, material, static=False)
        elif row := _ROW.match(line):
            if only_element is not None:
                raise InputError(f"line {number}: {SORT2}")
            more = takewhile(lambda text: text.startswith("-CONT-"), lines[number : number + 5])
            text = " ".join([row[3], *(text[6:72] for text in more)])
            yield ForceRecord(number, subcase, int(row[1]), text, kind, material, static)


def _mystran(lines: list[str]) -> Iterator[ForceRecord]:
    """Yield MYSTRAN's engineering forces, which are always in the elements' own axes."""
    subcase = 1
    kind: Kind | None = None
    static = True
    above = ""  # the line before this one, without its spaces
    for number, line in enumerate(lines, 1):
        words = line.replace(" ", "")
        if match := _MYSTRAN_OUTPUT.match(line):
            kind = None
            static = match[1] is not None
            subcase = int(match[1] or subcase)
        elif words.startswith("FORELEMENTTYPE"):
            kind = _MYSTRAN_KINDS.get(words) if above == "ELEMENTENGINEERINGFORCES" else None
        elif words.startswith(("---", "MAX*")):
            kind = None
        elif kind and words[:1].isdigit():  # the row of a corner starts with GRD
            # A line of shear panels has two elements, each with its number and its forces.
            parts = _MYSTRAN_ELEMENT.split(line)
            for element, text in zip(parts[1::2], parts[2::2], strict=True):
                yield ForceRecord(number, subcase, int(element), text, kind, False, static)
        above = words
