"""Batches and optimisation."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

from planefatigue.api.arguments import as_loads, as_settings, warning_of
from planefatigue.base.arrays import signal
from planefatigue.base.errors import InputError, located
from planefatigue.base.paths import PathLike
from planefatigue.model.geometry.design import Design
from planefatigue.model.geometry.panel import Panel
from planefatigue.model.loads.sequence import Loads
from planefatigue.model.material import Material
from planefatigue.model.options import Options
from planefatigue.readers.geometry import as_design
from planefatigue.readers.variants import read_variants
from planefatigue.studies.batch import Batch, Rows, run_batch
from planefatigue.studies.goal import Goal
from planefatigue.studies.optimize import Limits, Optimum, run_search
from planefatigue.studies.reshaping import Reshaped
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
    buckling: bool = True,
    min_buckling: float | None = None,
    minimize: str | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    timeout: float = 300.0,
    folder: PathLike | None = None,
) -> Batch:
    """Every geometry, with every row of `variants`, at every combination of the `vary` values.

    Variants near the given geometry move its mesh, unless `remesh`. They run in `jobs` processes,
    or on the Dask `scheduler`, and one that shows no progress for `timeout` seconds is given up.
    A variant is `feasible` if it has the life that `loads` require and a buckling factor of
    `min_buckling`, by default 1. With a required life or `minimize="mass"`, the lightest such wins.
    `buckling=False` is faster, and checks the winner alone.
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
    if min_buckling is not None and not buckling:
        raise InputError("--min-buckling needs the buckling factors. Remove it, or --no-buckling.")
    loads, least = as_loads(loads), 1.0 if buckling and min_buckling is None else min_buckling
    goal = Goal.from_record(
        {"minimize": minimize, "required": loads.required, "min_buckling": least}
    )
    settings = as_settings(methods, options, mesh, max_size, buckling)
    study = Study(designs, loads, settings.replace(min_buckling=least or 1.0), goal)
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
    vary: Mapping[str, tuple[float, float]] | None = None,
    reshape: str | Iterable[str] = (),
    min_radius: float | None = None,
    keep_clear: bool = False,
    minimize: str | None = None,
    min_buckling: float | None = None,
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

    `minimize="mass"` finds the lightest design instead. Either must have the life that `loads`
    require, and a buckling factor of `min_buckling`: by default 1, if mass is minimised or a life
    is required. `reshape` frees the shape of holes and cut-outs, with no radius below `min_radius`
    mm. Each keeps its area and centroid or, with `keep_clear`, contains its old shape.
    `min_ligament` is the least material between holes, in mm, and `min_edge` between a hole and the
    outline; by default the same. `budget` is the most analyses. The rest is as for `batch`.
    """

    running = Running.from_record(
        {"jobs": jobs, "scheduler": scheduler, "timeout": timeout, "folder": folder}
    )
    vary, free = vary or {}, [reshape] if isinstance(reshape, str) else list(reshape)
    bounded = Limits(
        min_ligament=min_ligament,
        min_edge=min_ligament if min_edge is None else min_edge,
        budget=max(50, 20 * (len(vary) + 3 * len(free) + 1)) if budget is None else budget,
        seed=seed,
    )
    design, loads = as_design(geometry, material), as_loads(loads)
    if free:
        if min_radius is not None and not signal(min_radius, "min_radius")[0] > 0:
            raise InputError(f"the least radius is {min_radius}. Give a positive length in mm.")
        with located(design.label):
            design = Reshaped.of_design(design, free, min_radius, keep_clear)
    elif min_radius is not None or keep_clear:
        raise InputError(
            "--min-radius and --keep-clear belong to --reshape. Name a hole to reshape."
        )
    least = 1.0 if min_buckling is None and (minimize or loads.required) else min_buckling
    goal = Goal.from_record(
        {"minimize": minimize, "required": loads.required, "min_buckling": least}
    )
    settings = as_settings(methods, options, mesh, max_size, buckling=bool(least))
    study = Study([design], loads, settings.replace(min_buckling=least or 1.0), goal)
    return warning_of(run_search(study, vary, bounded, running))
