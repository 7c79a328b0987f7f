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
from planefatigue.model.geometry.design import Design, Geometry
from planefatigue.model.geometry.reshaping import Reshaped
from planefatigue.model.loads.sequence import Loads
from planefatigue.model.material import Material
from planefatigue.model.options import Options
from planefatigue.readers.geometry import as_design
from planefatigue.readers.variants import read_variants
from planefatigue.studies.batch import Batch, Rows, run_batch
from planefatigue.studies.goal import Goal
from planefatigue.studies.optimisation.optimize import Limits, Optimum, run_search
from planefatigue.studies.running.runner import Running
from planefatigue.studies.study import Study


def batch(
    geometries: Geometry | Design | PathLike | Iterable[Geometry | Design | PathLike],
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
    collapse: bool = True,
    min_buckling: float | None = None,
    minimize: str | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    timeout: float = 300.0,
    folder: PathLike | None = None,
) -> Batch:
    """Assess every geometry, with every row of `variants`, at every combination of `vary`.

    Args:
        geometries: One `Panel`, frame or file of either; or several.
        loads: `Loads`, or a load file or table. With a required life, the lightest to pass wins.
        vary: The values of each variable, such as {"thickness": [2, 2.5]}, in the geometry's unit.
        variants: A row of values for each variant: dicts, a data frame or a table's path.
        methods: One damage method's name, or several. By default the verdict rests on the lower
            of the material's default method and `notched`.
        material: A `Material`, a library name or a material file, in place of the panel's.
        options: The choices within the methods.
        mesh: "coarse", "normal" or "fine".
        max_size: The largest element size, in mm.
        remesh: Whether to mesh every variant afresh. By default a near one moves the given mesh.
        buckling: Whether to check every variant for buckling. If not, the winner alone is checked.
        collapse: Whether to check collapse.
        min_buckling: The buckling factor that a variant needs, in place of that of the loads.
        minimize: "mass" makes the lightest variant with no negative margin win.
        jobs: The number of worker processes. By default there is one for each core.
        scheduler: The address of a Dask scheduler to run on.
        timeout: The seconds after which a variant that shows no progress is given up.
        folder: Where each outcome is kept as it arrives, so that a later call finds it.

    Returns:
        The variants in the order given, each with its life, margins, verdict and warnings.

    Raises:
        InputError: An input is wrong or too large. The message says where, and how to mend it.
        ComputationError: Meshing or a solver failed on valid input.
    """
    running = Running.from_record(
        {"jobs": jobs, "scheduler": scheduler, "timeout": timeout, "folder": folder}
    )
    given = (
        [geometries]
        if isinstance(geometries, Geometry | Design | str | os.PathLike)
        else list(geometries)
    )
    designs = [as_design(geometry, material) for geometry in given]
    grid = {
        name: signal(values, f"the values of {name}").tolist()
        for name, values in (vary or {}).items()
    }
    rows = [_rows(variants, design) for design in designs]
    loads = as_loads(loads, next(iter(designs), None))
    loads, goal = _aimed(loads, minimize, buckling, min_buckling)
    settings = as_settings(methods, options, mesh, max_size, buckling, None if collapse else False)
    study = Study(designs, loads, settings, goal)
    return warning_of(run_batch(study, grid, rows, remesh, running))


def _aimed(
    loads: Loads, minimize: str | None, buckling: bool, min_buckling: float | None
) -> tuple[Loads, Goal]:
    """Give a study's loads with their required buckling factor, and its goal."""
    if min_buckling is not None:
        if not buckling:
            raise InputError("min_buckling needs the buckling check. Remove it, or switch that on.")
        loads = loads.replace(min_buckling=min_buckling)
    least = (loads.min_buckling or loads.ultimate_factor) if buckling else None
    keys = {"minimize": minimize, "required": loads.required, "min_buckling": least}
    return loads, Goal.from_record(keys)


def _rows(variants: Any, design: Design) -> Rows:
    if isinstance(variants, str | os.PathLike):
        return read_variants(Path(variants), design)
    if hasattr(variants, "to_dict"):
        return list(variants.to_dict("records"))
    return [{}] if variants is None else list(variants)


def optimize(
    geometry: Geometry | Design | PathLike,
    loads: Loads | PathLike,
    *,
    vary: Mapping[str, tuple[float, float]] | None = None,
    reshape: str | Iterable[str] = (),
    min_radius: float | None = None,
    keep_clear: bool = False,
    minimize: str | None = None,
    min_buckling: float | None = None,
    buckling: bool = True,
    collapse: bool = True,
    min_ligament: float = 1.0,
    min_edge: float | None = None,
    budget: int | None = None,
    seed: int = 0,
    worst_case: bool = False,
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
    """Find the design with the longest life, or the least mass, that has no negative margin.

    Args:
        geometry: A `Panel`, a frame from `read_panel`, or the file of either.
        loads: `Loads`, or a load file or table.
        vary: The two bounds of each variable, such as {"H1.x": (40, 80)}, in the geometry's unit.
        reshape: The names of the holes and cut-outs whose shape is free.
        min_radius: The least radius of a free shape, in mm. The default is a tenth of its diameter.
        keep_clear: Whether a free shape contains its old one. If not, it keeps its area and centre.
        minimize: "mass" seeks the lightest design, in place of the longest life.
        min_buckling: The buckling factor that a design needs, in place of that of the loads.
        buckling: Whether to check buckling.
        collapse: Whether to check collapse.
        min_ligament: The least material between holes, in mm.
        min_edge: The least material between a hole and the outline, in mm. By default it is the
            same as `min_ligament`.
        budget: The most analyses. By default 20, plus 20 a variable and 60 a shape; at least 50.
        seed: Sets the first, random designs.
        worst_case: Whether the design must pass throughout its tolerances. The results are then
            the worst within them.
        methods: One damage method's name, or several. By default the verdict rests on the lower
            of the material's default method and `notched`.
        material: A `Material`, a library name or a material file, in place of the panel's.
        options: The choices within the methods.
        mesh: "coarse", "normal" or "fine".
        max_size: The largest element size, in mm.
        jobs: The number of worker processes. By default there is one for each core.
        scheduler: The address of a Dask scheduler to run on.
        timeout: The seconds after which a variant that shows no progress is given up.
        folder: Where each outcome is kept as it arrives, so that a later call finds it.

    Returns:
        The design as given and the best one, both on the fine mesh, and each design that was tried.

    Raises:
        InputError: An input is wrong or too large. The message says where, and how to mend it.
        ComputationError: Meshing or a solver failed on valid input.
    """
    running = Running.from_record(
        {"jobs": jobs, "scheduler": scheduler, "timeout": timeout, "folder": folder}
    )
    vary = vary or {}
    free = [reshape] if isinstance(reshape, str) else list(reshape)
    bounded = Limits(
        min_ligament=min_ligament,
        min_edge=min_ligament if min_edge is None else min_edge,
        budget=max(50, 20 * (len(vary) + 3 * len(free) + 1)) if budget is None else budget,
        seed=seed,
    )
    design = as_design(geometry, material)
    loads = as_loads(loads, design)
    if free:
        if min_radius is not None and not signal(min_radius, "min_radius")[0] > 0:
            raise InputError(f"the least radius is {min_radius}. Give a positive length in mm.")
        with located(design.label):
            design = Reshaped.of_design(design, free, min_radius, keep_clear)
    elif min_radius is not None or keep_clear:
        raise InputError(
            "--min-radius and --keep-clear belong to --reshape. Name a hole to reshape."
        )
    loads, goal = _aimed(loads, minimize, buckling, min_buckling)
    goal = goal.replace(worst_case=worst_case)
    settings = as_settings(methods, options, mesh, max_size, buckling, None if collapse else False)
    study = Study([design], loads, settings, goal)
    return warning_of(run_search(study, vary, bounded, running))
