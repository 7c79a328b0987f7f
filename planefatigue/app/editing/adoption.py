"""The winner of an optimisation, written into the geometry file that it started from."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from planefatigue.app.editing.edits import Edit
from planefatigue.app.editing.text import with_part_values
from planefatigue.model.geometry.design import WEB_QUANTITIES
from planefatigue.model.geometry.parts import part_quantities
from planefatigue.model.geometry.quantities import quantities_of
from planefatigue.model.geometry.scaling import Record
from planefatigue.model.geometry.section import Section
from planefatigue.model.geometry.variables import part_variables
from planefatigue.studies.optimisation.optimize import Optimum


def adopted(text: str, optimum: Optimum) -> str:
    """Write the best design into the geometry file's text.

    Arithmetic is kept, as it is in a drag. A reshaped edge takes the keys of its new shape.
    """
    design = optimum.study.designs[0]
    best = design.record(optimum.values | optimum.rays)
    parameters = {name: x for name, x in optimum.values.items() if name in design.parameters}
    edits = [Edit(op="set", path=("parameters", name), value=v) for name, v in parameters.items()]
    for key in WEB_QUANTITIES:
        if best.get(key) != design.web.get(key):
            edits.append(Edit(op="set", path=(key,), value=best[key]))
    for table, parts in design.parts.items():
        if table in ("bay", "bar"):
            continue
        for i, (old, new) in enumerate(zip(parts, best.get(table, ()), strict=True)):
            if new != old:
                now = design.numbers(table, old, parameters)
                edits += _changes((table, i), now, new)
    for table in ("bay", "bar"):
        for i, row in enumerate(design.parts.get(table, ())):
            for key in part_variables(table, row):
                path = (table, i, "section", key) if "section" in row else (table, i, key)
                if value := optimum.values.get(f"{row['name']}.{key}"):
                    edits.append(Edit(op="set", path=path, value=value))
    return with_part_values(text, design, edits)


def _changes(path: tuple[str, int], now: Record, new: Record) -> Iterator[Edit]:
    """Yield the edits that turn a part's present numbers into its new record."""
    numeric_keys = part_quantities(path[0], new)
    for key in now.keys() - new.keys():
        yield Edit(op="set", path=(*path, key))
    for key, value in new.items():
        old: Any = now.get(key)
        if isinstance(value, dict):
            for size in value.keys() & quantities_of(Section).keys():
                by = round(value[size] - old[size], 9)
                yield Edit(op="shift", path=(*path, key, size), by=by)
        elif old is None or np.shape(old) != np.shape(value) or key == "shape":
            yield Edit(op="set", path=(*path, key), value=np.asarray(value).tolist())
        elif key in numeric_keys:
            for index, by in np.ndenumerate(np.subtract(value, old)):
                yield Edit(op="shift", path=(*path, key, *index), by=round(float(by), 9))
