"""Many variants against all the load cases."""

import itertools
import math
import os
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

from planefatigue.api.arguments import as_loads
from planefatigue.base import limits
from planefatigue.base.arrays import signal
from planefatigue.base.errors import InputError, announce, located
from planefatigue.model.geometry.design import Design
from planefatigue.model.geometry.panel import Panel
from planefatigue.model.loads.sequence import Loads
from planefatigue.model.material import Material
from planefatigue.model.options import Options
from planefatigue.readers.geometry import as_design
from planefatigue.readers.text import PathLike
from planefatigue.readers.variants import read_variants
from planefatigue.studies.runner import Runner, Running
from planefatigue.studies.study import Study, Task, Variant

_COLUMNS = {"variant", *(field.name for field in fields(Variant))} - {"name", "values"}


@dataclass(frozen=True, kw_only=True)
class Batch:
    """The variants in the order given. `reused` of them were finished before."""

    variants: tuple[Variant, ...] = field(repr=False)
    names: tuple[str, ...]
    reused: int
    warnings: tuple[str, ...]
    _study: Study = field(repr=False, compare=False)

    @property
    def ranking(self) -> list[Variant]:
        """The variants that have a life, the longest first."""
        return sorted((v for v in self.variants if v.ok), key=lambda variant: variant.rank)

    @property
    def failed(self) -> list[Variant]:
        """The variants that have none."""
        return [variant for variant in self.variants if not variant.ok]


def variables(design: Design, names: Iterable[str]) -> list[str]:
    """The exact names, each once."""
    with located(design.label):
        exact = [design.variable(str(name)) for name in names]
    for name in exact:
        if exact.count(name) > 1:
            raise InputError(f"'{name}' is varied twice. Remove one.")
        if name in _COLUMNS:
            raise InputError(f"the parameter '{name}' has the name of a result column. Rename it.")
    return exact


def study_of(
    designs: list[Design],
    loads: Loads | PathLike,
    methods: str | Iterable[str] | None,
    options: Options | None,
    mesh: str,
    max_size: float | None,
) -> Study:
    """A study from the arguments that `batch` and `optimize` share."""
    names = (methods,) if isinstance(methods, str) else tuple(methods or ())
    return Study(designs, as_loads(loads), names, Options.or_default(options), mesh, max_size)


def batch(
    geometries: Panel | PathLike | Iterable[Panel | PathLike],
    loads: Loads | PathLike,
    *,
    vary: Mapping[str, ArrayLike] | None = None,
    variants: Sequence[Mapping[str, Any]] | PathLike | None = None,
    methods: str | Iterable[str] | None = None,
    material: Material | PathLike | None = None,
    options: Options | None = None,
    mesh: str = "normal",
    max_size: float | None = None,
    remesh: bool = False,
    jobs: int | None = None,
    scheduler: str | None = None,
    timeout: float = 300.0,
    folder: PathLike | None = None,
) -> Batch:
    """Every geometry, with every row of `variants`, at every combination of the `vary` values.

    Variants near the given geometry move its mesh, unless `remesh`. They run in `jobs` processes,
    or on the Dask `scheduler`, and one that shows no progress for `timeout` seconds is given up.
    Outcomes are kept in `folder`, where a later call finds them.
    """
    running = Running.from_record(
        {"jobs": jobs, "scheduler": scheduler, "timeout": timeout, "folder": folder}
    )
    given = [geometries] if isinstance(geometries, Panel | str | os.PathLike) else list(geometries)
    designs = [as_design(geometry, material) for geometry in given]
    grid = {
        name: signal(values, f"the values of {name}").tolist()
        for name, values in (vary or {}).items()
    }
    labels, tasks = _tasks(designs, grid, variants, remesh)
    study = study_of(designs, loads, methods, options, mesh, max_size)
    with Runner(study, running) as runner:
        found = [
            replace(variant, name=label)
            for variant, label in zip(runner.run(tasks, "Variants"), labels, strict=True)
        ]
    warnings = study_warnings(study, found)
    announce(warnings)
    names = tuple(dict.fromkeys(name for task in tasks for name in task.values))
    return Batch(
        variants=tuple(found), names=names, reused=runner.reused, warnings=warnings, _study=study
    )


def _tasks(
    designs: list[Design],
    grid: dict[str, list[float]],
    variants: Sequence[Mapping[str, Any]] | PathLike | None,
    remesh: bool,
) -> tuple[list[str], list[Task]]:
    labels: list[str] = []
    tasks: list[Task] = []
    size = math.prod(map(len, grid.values()))
    for index, design in enumerate(designs):
        rows: Any = [{}] if variants is None else variants
        rows = read_variants(Path(rows), design) if isinstance(rows, str | os.PathLike) else rows
        rows = rows.to_dict("records") if hasattr(rows, "to_dict") else rows
        limits.check(
            len(designs) * len(rows) * size,
            limits.VARIANTS,
            "variants",
            "Use fewer steps, or `optimize`.",
        )
        for row_number, row in enumerate(rows):
            fixed = {
                name: float(signal(value, name)[0])
                for name, value in row.items()
                if name != "variant"
            }
            names = variables(design, [*fixed, *grid])
            for step, combination in enumerate(itertools.product(*grid.values())):
                number = (
                    str(row_number * size + step + 1)
                    if size > 1 or (fixed and not row.get("variant"))
                    else ""
                )
                parts = [
                    design.label if len(designs) > 1 or not names else "",
                    str(row.get("variant", "")),
                    number,
                ]
                labels.append(" ".join(filter(None, parts)) or "1")
                values = dict(zip(names, [*fixed.values(), *combination], strict=True))
                tasks.append(Task(index, values, None if remesh or not values else {}))
    if not tasks:
        raise InputError("there is no variant. Give a geometry, and at least one row or value.")
    uses = Counter(labels)
    return [
        label if uses[label] == 1 else f"{label} ({i})" for i, label in enumerate(labels, 1)
    ], tasks


def study_warnings(study: Study, variants: Sequence[Variant]) -> tuple[str, ...]:
    """The warnings of the inputs, and of the best variant."""
    found = [text for design in study.designs for text in design.provenance.warnings]
    found += study.loads.provenance.warnings
    found += [
        f"{d.label} is in '{d.unit}', and so are the varied values."
        for d in study.designs
        if d.factor != 1 and variants[0].values
    ]
    best = min(variants, key=lambda variant: variant.rank)
    found += [f"Variant {best.name}: {text}" for text in best.warnings]
    if others := sum(bool(variant.warnings) for variant in variants if variant is not best):
        found.append(
            f"Other variants have warnings ({others:,} of them): see the last column of "
            "variants.csv."
        )
    return tuple(found)
