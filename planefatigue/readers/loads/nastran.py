"""Flight states from the element forces of a static run of Nastran or MYSTRAN."""

import re
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path

import numpy as np

from planefatigue.base import limits
from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError, listed
from planefatigue.base.remarks import Remark, in_file
from planefatigue.base.units import INCH, RUNNING_LOAD
from planefatigue.model.loads.names import COMPONENTS
from planefatigue.model.loads.sequence import Loads
from planefatigue.model.provenance import Provenance
from planefatigue.readers.loads.gradients import Places, fit
from planefatigue.readers.loads.states import FlightStates
from planefatigue.readers.nastran.element_axes import PARALLEL, Axes, turning
from planefatigue.readers.nastran.force_records import ForceRecord, records, titles
from planefatigue.readers.nastran.op2_forces import Output
from planefatigue.readers.text import decode, fingerprint, fingerprint_of_file, read_bytes

SUFFIXES = (".f06", ".pch", ".op2")
_UNITS = re.compile(r"\b(?:LB[FS]?|INCH(?:ES)?|[PK]SI|KIPS?|KN|DAN|MET(?:ER|RE)S?|N/M)\b", re.I)
_SPREAD = 0.1  # of the largest force: elements that differ more from their mean disagree
_OFFSET = 0.003  # mm: a moment over a force this large adds 1% of stress in a 2 mm web


def read_nastran(
    path: Path,
    elements: Collection[int],
    unit: str | None,
    angle: float = 0.0,
    places: Places | None = None,
) -> FlightStates:
    """Read each subcase's membrane forces in N/mm, as the elements' mean or a fit at `places`.

    A fit is made in the panel's axes. Each element is turned into them by its own axes where the
    bulk data gives those, and by `angle` otherwise. A mean is left in the elements' axes.
    """
    wanted = sorted(set(elements))
    every, user_texts, file = _opened(path, wanted)
    by_subcase, not_static = _choose(every, wanted)
    names = [str(subcase) for subcase in by_subcase]
    chosen = [record for subcase in by_subcase.values() for record in subcase]
    forces = np.array([[record.forces() for record in subcase] for subcase in by_subcase.values()])
    membrane = forces[..., :3]
    printed = sorted({"material" if record.material_axes else "element" for record in chosen})
    axes = places.axes if places else {}
    factor = RUNNING_LOAD.factor(unit or "N/mm")

    remarks = list(_force_remarks(forces, "element" in printed and not axes, unit or "N/mm"))
    remarks += _shear_panel_remarks(chosen, axes)
    if places is None:
        loads = Loads(history=factor * membrane.mean(axis=1))
        remarks += _disagreement(membrane, None, names, wanted)
    else:
        turns = np.array([_turn(record, axes.get(record.element), angle) for record in chosen])
        membrane = (turns @ membrane.reshape(-1, 3, 1)).reshape(membrane.shape)
        loads, fitted = fit(factor * membrane, places)
        remarks += _axis_remarks(chosen, axes, angle)
        remarks += _disagreement(membrane, fitted / factor, names, wanted)
    if not unit:
        remarks += _title_units(user_texts)

    note = (
        f"{path.name}: subcases {listed(names)}; {'fitted' if places else 'mean'} centre forces of "
        f"elements {listed(wanted)}, in their {' and '.join(printed)} axes, taken to be in "
        f"{unit or 'N/mm'}"
    )
    if axes:
        note += "; each element is turned into the panel's axes as the bulk data says"
    if not_static:
        note += f"; the forces in subcase {listed(not_static)} that are not static are left out"
    provenance = Provenance((file,), (note,), in_file(path, remarks)).joined(loads.provenance)
    return FlightStates(names, loads.replace(provenance=provenance))


def _opened(
    path: Path, elements: list[int]
) -> tuple[Iterator[ForceRecord], Iterator[tuple[str, str]], tuple[str, str]]:
    """Give a file's forces, the user's own texts in it with their places, and its fingerprint."""
    if path.suffix.lower() == ".op2":
        output = Output(path, elements, with_grids=False)
        labels = ((f"subcase {n}", text.upper()) for n, text in output.labels.items())
        return output.shell_records(), labels, fingerprint_of_file(path)
    data = read_bytes(path, limits.TABLE_BYTES)
    lines = decode(data).split("\n")
    texts = ((f"line {number}", text) for number, text in titles(lines))
    return records(lines, path.suffix.lower() == ".pch"), texts, fingerprint(path, data)


def _choose(
    every: Iterator[ForceRecord], elements: list[int]
) -> tuple[dict[int, list[ForceRecord]], list[int]]:
    """Return each static subcase's records of the `elements`, and the other subcases' numbers."""
    wanted = set(elements)
    present = set()
    by_subcase: dict[int, dict[int, ForceRecord]] = {}
    not_static: dict[int, int] = {}  # the first line of each such subcase
    for record in every:
        if not record.static:  # such as the mode shapes of a buckling run
            not_static.setdefault(record.subcase, record.line)
            continue
        present.add(record.element)
        if record.element in wanted:
            first = by_subcase.setdefault(record.subcase, {}).setdefault(record.element, record)
            if first.values() != record.values():
                raise InputError(
                    f"line {record.line}: element {record.element} has a second set of forces in "
                    f"subcase {record.subcase}. Print one load step per subcase."
                )
    if not_static and not present:
        raise InputError(
            f"line {min(not_static.values())}: these forces are not from a static subcase. Use a "
            "static run."
        )
    if not present:
        raise InputError(
            "it has no shell element forces. Run Nastran or MYSTRAN with FORCE = ALL, or Nastran "
            "with FORCE(PUNCH) for a .pch file."
        )
    if not wanted or wanted - present:
        absent = listed(sorted(wanted - present))
        fault = f"it has no forces for element {absent}" if wanted else "no elements are chosen"
        raise InputError(f"{fault}. Give elements = [...] from: {listed(sorted(present))}.")
    for number, subcase in by_subcase.items():
        if wanted - subcase.keys():
            raise InputError(
                f"subcase {number} has no forces for element "
                f"{listed(sorted(wanted - subcase.keys()))}. Check that the file is whole."
            )
    ordered = {number: [subcase[e] for e in elements] for number, subcase in by_subcase.items()}
    return ordered, list(not_static)


def _printed_x(record: ForceRecord, axes: Axes) -> float | None:
    """Return the direction in the panel of the x axis that a record's forces are given in."""
    return axes.material if record.material_axes else axes.element


def _turn(record: ForceRecord, axes: Axes | None, angle: float) -> Array:
    """Return the matrix that takes a record's membrane forces into the panel's axes."""
    if axes is None:
        return turning(angle)
    x_axis = _printed_x(record, axes)
    return axes.into_panel(-angle if x_axis is None else x_axis)


def _axis_remarks(
    chosen: list[ForceRecord], axes: Mapping[int, Axes], angle: float
) -> Iterator[Remark]:
    """Warn of axes that the bulk data does not settle, and of an `angle` that it contradicts."""
    if not axes:
        return
    directions = {record.element: _printed_x(record, axes[record.element]) for record in chosen}
    if unknown := [number for number, x_axis in directions.items() if x_axis is None]:
        yield Remark(
            "unsettled-axes",
            f"the bulk data does not settle the axes of element {listed(unknown)}, so they are "
            f"turned by angle = {angle:g}. Check that angle, or give these elements a THETA and "
            "print the forces in material axes.",
        )
        return
    misfits = [
        (x_axis + angle + 90) % 180 - 90 for x_axis in directions.values() if x_axis is not None
    ]
    if angle and (min(misfits) > PARALLEL or max(misfits) < -PARALLEL):
        yield Remark(
            "unused-angle",
            f"angle = {angle:g} does not agree with the bulk data, and is not used: each element "
            "is turned by its own axes. Remove angle. To turn the panel, give x_axis and y_axis.",
        )


def _shear_panel_remarks(chosen: list[ForceRecord], axes: Mapping[int, Axes]) -> Iterator[Remark]:
    """Warn of what the forces of CSHEAR elements leave out."""
    panels = sorted({record.element for record in chosen if record.kind != "shell"})
    if not panels:
        return
    yield Remark(
        "shear-panel",
        f"element {listed(panels)} is a CSHEAR, which gives shear only. The model carries the "
        "direct load in the rods or bars around it. If the real web shares that load, add it to "
        "the states.",
    )
    if skewed := [number for number in panels if axes and axes[number].skew > PARALLEL]:
        yield Remark(
            "skewed-panel",
            f"CSHEAR {listed(skewed)} is skewed, so its shear flow also gives a direct load, "
            "which is left out. Model the bay with shells.",
        )
    with_flows = [record for record in chosen if record.kind == "shear flows"]
    if with_flows:
        worst = max(with_flows, key=lambda record: np.ptp(record.shear_flows()))
        flows = np.array(worst.shear_flows())
        largest = max(np.abs(record.shear_flows()).max() for record in with_flows)
        if np.abs(flows - flows.mean()).max() > _SPREAD * largest:
            yield Remark(
                "uneven-shear-flow",
                f"in subcase {worst.subcase}, the shear flow of CSHEAR {worst.element} is from "
                f"{flows.min():.4g} to {flows.max():.4g} on its four sides. Their mean is used. "
                "Check that it holds at the hole.",
            )


def _title_units(texts: Iterator[tuple[str, str]]) -> Iterator[Remark]:
    """Warn if a title, a subtitle or a label names a unit. Nastran itself has no units."""
    for place, title in texts:
        if match := _UNITS.search(title):
            yield Remark(
                "unit-in-title",
                f"{place} names '{match[0]}', but the forces are read as N/mm. State "
                "their unit with unit = in the load file.",
            )
            return


def _disagreement(
    forces: Array, fitted: Array | None, subcases: list[str], elements: list[int]
) -> Iterator[Remark]:
    """Warn if the mean or the fit hides a difference between the forces (subcase, element, 3)."""
    size = np.abs(forces).max(axis=(1, 2), keepdims=True)
    off = np.abs(forces - (forces.mean(axis=1, keepdims=True) if fitted is None else fitted))
    off[off <= _SPREAD * np.maximum(size, _SPREAD * size.max())] = 0
    if not off.any():
        return
    subcase, worst, k = np.unravel_index(off.argmax(), off.shape)
    values = forces[subcase, :, k]
    if fitted is not None:
        yield Remark(
            "elements-disagree",
            f"the elements disagree: in subcase {subcases[subcase]}, {COMPONENTS[k]} is "
            f"{values[worst]:z.4g} in element {elements[worst]}, where the fit that is used has "
            f"{fitted[subcase, worst, k]:z.4g}. Only Nxx may vary along y, and Nyy along x. Check "
            "the elements' normals, axes and positions, or choose those next to the hole.",
        )
        return
    cause = "Choose the elements next to the hole, or the most loaded one."
    if values.min() < 0 < values.max():
        cause = "Opposite normals or turned axes do this. Align the elements, or choose one."
    yield Remark(
        "elements-disagree",
        f"the elements disagree: in subcase {subcases[subcase]}, {('FX', 'FY', 'FXY')[k]} is "
        f"{values.min():.4g} in element {elements[values.argmin()]} and {values.max():.4g} in "
        f"element {elements[values.argmax()]}. Their mean, {values.mean():.4g}, is used. {cause}",
    )


def _force_remarks(forces: Array, element_axes: bool, unit: str) -> Iterator[Remark]:
    """Warn if the forces (subcase, element, 8) may be in different axes, or include bending."""
    if element_axes and forces.shape[1] > 1:
        yield Remark(
            "element-axes",
            "the forces are in each element's own axes. Their mean is right only if those are "
            'parallel. With bulk = "FILE", each element is turned by its own axes.',
        )
    length = {"in": INCH, "ft": 12 * INCH, "mm": 1.0}.get(unit.lower().strip()[-2:], 1000.0)
    membrane = np.abs(forces[..., :3]).max()
    moment = np.abs(forces[..., 3:6]).max()
    if moment * length > _OFFSET * membrane:
        yield Remark(
            "web-bends",
            f"the elements carry bending moments of up to {moment:.4g}, beside membrane forces of "
            f"{membrane:.4g}. A plane model ignores them: a moment M adds 6 M / t² at the surface.",
        )
