"""Choose the columns of a panel's forces, and move fitted loads to the panel's centroid.

A load table may be read without its panel. Only the panel can tell which columns are forces.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from planefatigue.base.errors import InputError, listed
from planefatigue.base.remarks import Remark
from planefatigue.model.loads.cases import Case
from planefatigue.model.loads.names import COMPONENTS, GRADIENTS, RUNNING, SUBCASE, load_key
from planefatigue.model.loads.spare import IGNORED_COLUMN, SpareColumns
from planefatigue.model.provenance import Provenance

if TYPE_CHECKING:
    from planefatigue.model.loads.sequence import Loads


class About(NamedTuple):
    """The point at which fitted Nxx and Nyy hold, as x + iy in mm.

    The elements of the fit lie within `reach` mm of that point.
    """

    point: complex
    reach: float = math.inf


def with_forces(loads: Loads, forces: Sequence[str], centroid: complex | None) -> Loads:
    """Return the loads on a panel. `Loads.with_forces` explains the arguments."""
    if any(name.startswith(f"{SUBCASE} ") for name in loads.extra):
        raise InputError(
            "these loads are weights of a frame's subcases, and a frame and a panel take different "
            "loads. Give the panel running loads."
        )
    wanted = _forces_by_key(forces)
    bound = take_spare_columns(loads, wanted)
    bound = _keep_only(bound, wanted)
    if centroid is not None:
        bound = _move_to_centroid(bound, complex(centroid))
    if not loads.extra and not bound.extra:
        return bound
    notes = list(bound.provenance.notes)
    for case in loads.cases:  # the summary of a case must show the forces, and the moved loads
        for k, note in enumerate(notes):
            if note.startswith(f"case '{case.name}' applies"):
                notes[k] = bound.summary(case)
    return bound.replace(provenance=bound.provenance._replace(notes=tuple(notes)))


def take_spare_columns(loads: Loads, keys: Collection[str]) -> Loads:
    """Turn the spare columns with these keys into forces, and stop warning of them as ignored."""
    taken = {key: column for key, column in loads.spare.columns.items() if key in keys}
    if not taken:
        return loads
    remarks = tuple(
        remark
        for remark in loads.provenance.remarks
        if remark.code != IGNORED_COLUMN or load_key(remark.place or "") not in taken
    )
    provenance = loads.provenance._replace(remarks=remarks)
    for column in taken.values():
        if column.fault:
            raise InputError(column.fault)
        provenance = provenance.joined(column.provenance)
    extra = loads.extra | {column.name: column.values for column in taken.values()}
    left = {key: column for key, column in loads.spare.columns.items() if key not in taken}
    spare = loads.spare._replace(columns=left)
    return loads.replace(extra=extra, spare=spare, provenance=provenance)


def move_fitted_loads(loads: Loads, point: complex) -> Loads:
    """Restate fitted Nxx and Nyy at another point, x + iy in mm. The field stays the same."""
    about = loads.about
    if about is None or point == about.point:
        return loads
    step = point - about.point
    history = loads.history.copy()
    history[:, 0] += step.imag * loads.extra.get("dNxx_dy", np.zeros(1))
    history[:, 1] += step.real * loads.extra.get("dNyy_dx", np.zeros(1))
    return loads.replace(history=history, about=about._replace(point=point))


def _forces_by_key(forces: Sequence[str]) -> dict[str, str]:
    """Map the key of each force to its name in the panel."""
    if isinstance(forces, str) or not all(isinstance(name, str) for name in forces):
        raise InputError("give the names of the forces as a list, such as ['P'].")
    wanted = {load_key(name): name for name in forces}
    if len(wanted) < len(set(forces)):
        raise InputError(
            f"two of the forces {listed(dict.fromkeys(forces))} would read the same column. "
            "Give them names that differ in more than letter case, spaces and underscores."
        )
    return wanted


def _keep_only(loads: Loads, wanted: Mapping[str, str]) -> Loads:
    """Keep the wanted forces, in the panel's order and spelling. Drop the spare columns."""
    given = {load_key(name): name for name in loads.extra if name not in GRADIENTS}
    for key, name in wanted.items():
        if key not in given:
            others = [*given.values(), *loads.spare.usable]
            ending = f", or rename or map one of {listed(others)}." if others else "."
            raise InputError(
                f"{listed(loads.spare.files) or 'the loads'}: the panel has a force '{name}', "
                f"but there is no column of that name. Add a column {name}, in N{ending}"
            )
    loads.spare.check_needed_forces(wanted)
    if list(given.values()) == list(wanted.values()) and not any(loads.spare):
        return loads

    named_by_cases = {load_key(name) for case in loads.cases for name in case.named}
    ignored = [name for key, name in given.items() if key not in wanted]
    for key, column in loads.spare.columns.items():
        if key in named_by_cases or column.seems_a_force:
            ignored.append(column.name)
    remarks = tuple(
        Remark(
            "ignored-load",
            f"The load '{name}' is ignored, since the panel has no force of that name.",
            name,
        )
        for name in ignored
    )
    kept = {load_key(name): name for name in RUNNING} | dict(wanted)
    return loads.replace(
        extra=_select(loads.extra, kept),
        cases=[_restrict_case(case, kept) for case in loads.cases],
        provenance=loads.provenance.joined(Provenance(remarks=remarks)),
        spare=SpareColumns(),
    )


def _select(values: Mapping[str, Any], kept: Mapping[str, str]) -> dict[str, Any]:
    """Return the values of the `kept` loads, in the order and the spelling of `kept`."""
    by_key = {load_key(name): value for name, value in values.items()}
    return {name: by_key[key] for key, name in kept.items() if key in by_key}


def _restrict_case(case: Case, kept: Mapping[str, str]) -> Case:
    """Remove from a case the loads that are not kept. An unchanged setting keeps its order."""
    settings = {}
    for setting in ("peak", "scale", "offset"):
        values = getattr(case, setting)
        selected = _select(values, kept)
        settings[setting] = dict(values) if set(selected) == set(values) else selected
    return case.replace(**settings)


def _move_to_centroid(loads: Loads, centroid: complex) -> Loads:
    """Move fitted loads to the centroid, and note their ranges there."""
    about = loads.about
    if about is None or centroid == about.point:
        return loads
    distance = abs(centroid - about.point)
    loads = move_fitted_loads(loads, centroid)
    place = f"({centroid.real:z.6g}, {centroid.imag:z.6g}) mm"
    columns = loads.columns
    ranges = (
        f"{name} {columns[name].min():z.6g} to {columns[name].max():z.6g}"
        for name in COMPONENTS[:2]
    )
    note = f"at the outline's centroid, {place}, the fit gives {', '.join(ranges)} N/mm"
    text = (
        f"The outline's centroid, {place}, lies {distance:.4g} mm from the middle of the "
        "Nastran elements, so their loads are extrapolated. Check that their positions are in "
        "the panel's coordinates, and choose elements all round the bay."
    )
    remarks = (Remark("extrapolated-loads", text),) if distance > about.reach else ()
    added = Provenance(notes=(note,), remarks=remarks)
    return loads.replace(provenance=loads.provenance.joined(added))
