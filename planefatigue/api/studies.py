"""Batches and optimisation."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

from planefatigue.api.arguments import as_loads, as_settings, warning_of
from planefatigue.base.arrays import signal
from planefatigue.base.paths import PathLike
from planefatigue.model.geometry.design import Design
from planefatigue.model.geometry.panel import Panel
from planefatigue.model.loads.sequence import Loads
from planefatigue.model.material import Material
from planefatigue.model.options import Options
from planefatigue.readers.geometry import as_design
from planefatigue.readers.variants import read_variants
from planefatigue.studies.batch import Batch, Rows, run_batch
from planefatigue.studies.optimize import Limits, Optimum, run_search
from planefatigue.studies.runner import Running
from planefatigue.studies.study import Study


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
    rows = [_rows(variants, design) for design in designs]
    study = Study(designs, as_loads(loads), as_settings(methods, options, mesh, max_size))
    return warning_of(run_batch(study, grid, rows, remesh, running))


def _rows(variants: Any, design: Design) -> Rows:
    if isinstance(variants, str | os.PathLike):
        return read_variants(Path(variants), design)
    if hasattr(variants, "to_dict"):
        return list(variants.to_dict("records"))
    return [{}] if variants is None else list(variants)


def optimize(
    geometry: Panel | PathLike,
    loads: Loads | PathLike,
    *,
    vary: Mapping[str, tuple[float, float]],
    min_ligament: float = 1.0,
    min_edge: float | None = None,
    budget: int | None = None,
    seed: int = 0,
    methods: str | Iterable[str] | None = None,
    material: Material | PathLike | None = None,
    options: Options | None = None,
    mesh: str = "normal",
    max_size: float | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    timeout: float = 300.0,
    folder: PathLike | None = None,
) -> Optimum:
    """Maximise the shortest life over all holes, cases and methods, within the `vary` bounds.

    `min_ligament` is the least material between holes, in mm, and `min_edge` between a hole and the
    outline; by default the same. `budget` is the number of analyses. The rest is as for `batch`.
    """

    running = Running.from_record(
        {"jobs": jobs, "scheduler": scheduler, "timeout": timeout, "folder": folder}
    )
    bounded = Limits(
        min_ligament=min_ligament,
        min_edge=min_ligament if min_edge is None else min_edge,
        budget=max(50, 20 * (len(vary) + 1)) if budget is None else budget,
        seed=seed,
    )
    design = as_design(geometry, material)
    study = Study([design], as_loads(loads), as_settings(methods, options, mesh, max_size))
    return warning_of(run_search(study, vary, bounded, running))
