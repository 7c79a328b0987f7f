"""Shell element forces from a Nastran static run: printed (.f06) or punched (.pch).

Each element gives FX, FY, FXY, MX, MY, MXY, QX and QY at its centre. With corner output, the
centre is marked CEN/ and comes first.
"""

import re
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from planefatigue.base import limits
from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError, listed
from planefatigue.model.loads.sequence import COMPONENTS, Loads
from planefatigue.model.provenance import Provenance
from planefatigue.readers.loads.gradients import Places, axis_warnings, fit, turning
from planefatigue.readers.loads.states import States
from planefatigue.readers.text import decode, fingerprint, read_bytes
from planefatigue.readers.units import INCH, RUNNING_LOAD

SUFFIXES = (".f06", ".pch")
# Fortran leaves out the E of a three-digit exponent, as in 4.5-101.
_REAL = re.compile(r"[-+]?\d*\.\d*(?:[ED][-+]?\d{1,3}(?!\.)|[-+]\d{3}(?![.\d]))?")
_SUBCASE = re.compile(r"SUB(?:CASE|COM)\s+(\d{1,9})(?:\s+STEP\s+\d+)?\s*(?:\$.*)?$")
_LABELLED = re.compile(
    r"0.{95,}?SUB(?:CASE|COM)\s+(\d{1,9})\b"
)  # in its own place, any text may follow
_UNITS = re.compile(r"\b(?:LB[FS]?|INCH(?:ES)?|[PK]SI|KIPS?|KN|DAN|MET(?:ER|RE)S?|N/M)\b", re.I)
_HEADING = re.compile(r"(?:[A-Z] ){6}")
_NOT_STATIC = re.compile(r"\s*\$?(EIGENVALUE|CYCLES|TIME|FREQUENCY)\s*=")
_ROW = re.compile(r"[0 ]?\s*(\d{1,10})\s+(CEN/\s*\d?\s)?(.*)")
_SHELLS = {33, 64, 70, 74, 75, 82, 144, 227, 228, 235}  # QUAD4, QUAD8, QUADR, TRIA3, TRIA6, TRIAR
_SPREAD = 0.1  # of the largest force: elements that differ more from their mean disagree
_OFFSET = 0.003  # mm: a moment over a force this large adds 1% of stress in a 2 mm web


class _Record(NamedTuple):
    line: int
    subcase: int
    element: int
    text: str
    material_axes: bool
    static: bool


def _printed(lines: list[str]) -> Iterator[_Record]:
    subcase, inside, corners, material, static = 1, False, False, False, True
    for number, line in enumerate(lines, 1):
        if line.startswith("1") and "PAGE" in line:
            inside, static = False, True
        elif "SUB" in line and (found := _LABELLED.match(line) or _SUBCASE.search(line)):
            subcase = int(found[1])
        elif _NOT_STATIC.match(line):
            static = False
        elif _HEADING.search(line):
            inside = (
                line.replace(" ", "")
                .lstrip("0")
                .startswith(("FORCESINQUADRILATERALELEMENTS", "FORCESINTRIANGULARELEMENTS"))
            )
            corners = material = False
        elif inside and (row := _ROW.match(line)):
            if row[2] or not corners:
                yield _Record(number, subcase, int(row[1]), row[3], material, static)
        elif inside:
            corners, material = corners or "GRID-ID" in line, material or "MATERIAL" in line


def _punched(lines: list[str]) -> Iterator[_Record]:
    subcase, forces, shell, material, static = 1, False, False, False, True
    for number, full in enumerate(lines, 1):
        line = full[:72]  # the rest is the line's own number
        if line.startswith("$TITLE"):
            forces = shell = material = False
            static = True
        elif line.startswith("$") and not line.startswith(("$SUBTITLE", "$LABEL")):
            forces, material = (
                forces or line.startswith("$ELEMENT FORCES"),
                material or "MATERIAL" in line,
            )
            static = static and not (
                _NOT_STATIC.match(line) or "IMAGINARY" in line or "PHASE" in line
            )
            if found := re.match(r"\$(SUBCASE ID|SUBCOM ID|ELEMENT TYPE)\s*=\s*(\d{1,9})", line):
                if found[1] == "ELEMENT TYPE":
                    shell = int(found[2]) in _SHELLS
                else:
                    subcase = int(found[2])
        elif forces and shell and (row := _ROW.match(line)):
            text = row[3]
            for more in lines[number : number + 4]:
                if not more.startswith("-CONT-"):
                    break
                text += " " + more[6:72]
            yield _Record(number, subcase, int(row[1]), text, material, static)


def _forces(record: _Record) -> list[float]:
    values = [
        float(re.sub(r"(?<=[\d.])(?=[-+])", "E", text.replace("D", "E")))
        for text in _REAL.findall(record.text)
        if text.strip("+-.")[:1].isdigit()
    ][:8]
    if (
        len(values) < 8
        or not np.all(np.abs(values) < limits.MAGNITUDE)
        or re.search(r"\*|NAN|INF", record.text.upper())
    ):
        raise InputError(
            f"line {record.line}: element {record.element} lacks some of its eight forces. Check "
            "that the file is whole."
        )
    return values


def read_nastran(
    path: Path,
    elements: Collection[int],
    unit: str | None,
    angle: float = 0.0,
    places: Places | None = None,
) -> States:
    """Each subcase's membrane forces in N/mm: the elements' mean, or a fit across their `places`.

    A fit is made in the panel's axes, which lie at `angle`. A mean is left in the elements' axes.
    """
    data = read_bytes(path, limits.TABLE_BYTES)
    lines = decode(data).split("\n")
    forces: dict[int, dict[int, list[float]]] = {}
    modal: dict[int, int] = {}
    present, axes, wanted = set(), set(), set(elements)
    for record in (_punched if path.suffix.lower() == ".pch" else _printed)(lines):
        if not record.static:  # such as the mode shapes of a buckling run
            modal.setdefault(record.subcase, record.line)
            continue
        present.add(record.element)
        subcase = forces.setdefault(record.subcase, {})
        if record.element in wanted:
            if subcase.setdefault(record.element, _forces(record)) != _forces(record):
                raise InputError(
                    f"line {record.line}: element {record.element} has a second set of forces in "
                    f"subcase {record.subcase}. Print one load step per subcase."
                )
            axes.add("material" if record.material_axes else "element")
    if modal and not forces:
        raise InputError(
            f"line {min(modal.values())}: these forces are not from a static subcase. Use a static "
            "run."
        )
    if not forces:
        raise InputError(
            "it has no shell element forces. Run Nastran with FORCE = ALL, or FORCE(PUNCH) for a "
            ".pch file."
        )
    if not wanted or wanted - present:
        fault = (
            f"it has no forces for element {listed(sorted(wanted - present))}"
            if wanted
            else "no elements are chosen"
        )
        raise InputError(f"{fault}. Give elements = [...] from: {listed(sorted(present))}.")
    for number, subcase in forces.items():
        if subcase and wanted - subcase.keys():
            raise InputError(
                f"subcase {number} has no forces for element "
                f"{listed(sorted(wanted - subcase.keys()))}. Check that the file is whole."
            )
    found = {
        str(number): np.array([subcase[element] for element in sorted(subcase)])
        for number, subcase in forces.items()
        if subcase
    }
    factor = RUNNING_LOAD.factor(unit or "N/mm")
    note = (
        f"{path.name}: subcases {listed(found)}; {'fitted' if places else 'mean'} centre forces of "
        "elements "
        f"{listed(sorted(wanted))}, "
        f"in their {' and '.join(sorted(axes))} axes, taken to be in {unit or 'N/mm'}"
    )
    if modal:
        note += f"; the forces in subcase {listed(modal)} that are not static are left out"
    every = np.array(list(found.values()))
    membrane = every[..., :3]
    if places is None:
        loads = Loads(history=factor * membrane.mean(axis=1))
        texts = [
            *_warnings(every, "element" in axes, unit or "N/mm"),
            *_disagreement(membrane, None, list(found), sorted(wanted)),
        ]
    else:
        membrane = membrane @ turning(angle).T
        loads, fitted = fit(factor * membrane, places)
        texts = [
            *_warnings(every, "element" in axes and not places.axes, unit or "N/mm"),
            *axis_warnings(places, axes, angle),
            *_disagreement(membrane, fitted / factor, list(found), sorted(wanted)),
        ]
    warnings = tuple(f"{path}: {text}" for text in (*texts, *(() if unit else _title_units(lines))))
    provenance = Provenance((fingerprint(path, data),), (note,), warnings).joined(loads.provenance)
    return States(list(found), loads.replace(provenance=provenance))


def _title_units(lines: list[str]) -> Iterator[str]:
    """Nastran has no units, but a title, a subtitle or a label may name them."""
    for i, line in enumerate(lines):
        page = line.startswith("1") and "PAGE" in line
        if page or "UNIT" in line or line.startswith(("$TITLE", "$SUBTITLE", "$LABEL")):
            for n, title in enumerate(lines[i : i + (3 if page else 1)], i + 1):
                if found := _UNITS.search(title):
                    yield (
                        f"line {n} names '{found[0]}', but the forces are read as N/mm. State "
                        "their unit with unit = in the load file."
                    )
                    return


def _disagreement(
    forces: Array, fitted: Array | None, subcases: list[str], elements: list[int]
) -> Iterator[str]:
    """A warning if the mean or the fit hides a difference in forces (subcase, element, 3)."""
    size = np.abs(forces).max(axis=(1, 2), keepdims=True)
    off = np.abs(forces - (forces.mean(axis=1, keepdims=True) if fitted is None else fitted))
    off[off <= _SPREAD * np.maximum(size, _SPREAD * size.max())] = 0
    if not off.any():
        return
    subcase, worst, k = np.unravel_index(off.argmax(), off.shape)
    values = forces[subcase, :, k]
    if fitted is not None:
        yield (
            f"the elements disagree: in subcase {subcases[subcase]}, {COMPONENTS[k]} is "
            f"{values[worst]:z.4g} in element {elements[worst]}, where the fit that is used has "
            f"{fitted[subcase, worst, k]:z.4g}. Only Nxx may vary along y, and Nyy along x. Check "
            "the elements' normals, axes and positions, or choose those next to the hole."
        )
        return
    cause = "Choose the elements next to the hole, or the most loaded one."
    if values.min() < 0 < values.max():
        cause = "Opposite normals or turned axes do this. Align the elements, or choose one."
    yield (
        f"the elements disagree: in subcase {subcases[subcase]}, {('FX', 'FY', 'FXY')[k]} is "
        f"{values.min():.4g} in element {elements[values.argmin()]} and {values.max():.4g} in "
        f"element {elements[values.argmax()]}. Their mean, {values.mean():.4g}, is used. {cause}"
    )


def _warnings(forces: Array, element_axes: bool, unit: str) -> Iterator[str]:
    """Warnings about forces (subcase, element, 8)."""
    if element_axes and forces.shape[1] > 1:
        yield (
            "the forces are in each element's own axes. Their mean is right only if those are "
            "parallel."
        )
    length = {"in": INCH, "ft": 12 * INCH, "mm": 1.0}.get(unit.lower().strip()[-2:], 1000.0)
    membrane, moment = np.abs(forces[..., :3]).max(), np.abs(forces[..., 3:6]).max()
    if moment * length > _OFFSET * membrane:
        yield (
            f"the elements carry bending moments of up to {moment:.4g}, beside membrane forces of "
            f"{membrane:.4g}. A plane model ignores them: a moment M adds 6 M / t² at the surface."
        )
