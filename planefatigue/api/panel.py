"""The life of a panel."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from planefatigue.analysis.result import Result
from planefatigue.analysis.run import run
from planefatigue.analysis.structure import Structure
from planefatigue.api.arguments import as_loads, as_panel, as_settings, warning_of
from planefatigue.base.errors import InputError
from planefatigue.base.paths import PathLike
from planefatigue.model.geometry.design import Geometry
from planefatigue.model.loads.sequence import Loads
from planefatigue.model.material import Material
from planefatigue.model.options import Options
from planefatigue.readers.material import as_material
from planefatigue.studies.running.cluster import bays_on
from planefatigue.studies.tolerances.worst_case import run_worst_case


def analyze(
    panel: Geometry | PathLike,
    loads: Loads | PathLike,
    *,
    methods: str | Iterable[str] | None = None,
    material: Material | PathLike | None = None,
    options: Options | None = None,
    mesh: str = "normal",
    max_size: float | None = None,
    check_mesh: bool = True,
    target_life: float | None = None,
    field: bool | None = None,
    buckling: bool = True,
    collapse: bool | None = None,
    worst_case: bool = False,
    scheduler: str | None = None,
) -> Result:
    """Find a panel's or a frame's life in every case of the loads, its margins and its verdict.

    Args:
        panel: A `Panel`, a frame from `read_panel`, or the file of either.
        loads: `Loads`, or a load file or table. A required life in them asks for a verdict.
        methods: One damage method's name, or several. By default the verdict rests on the lower
            of the material's default method and `notched`.
        material: A `Material`, a library name or a material file, in place of the panel's.
        options: The choices within the methods.
        mesh: "coarse", "normal" or "fine".
        max_size: The largest element size, in mm.
        check_mesh: Whether to refine the mesh until the life settles.
        target_life: A life in passes. Each result then has the load factor that gives it.
        field: Whether to rate the whole web. By default it is mapped for the multiaxial methods if
            that is quick. It is always searched if the worst point could lie away from the edges.
        buckling: Whether to check buckling.
        collapse: True finds the exact collapse factor, and False leaves collapse out. By default
            the check ends when the requirement is shown to be met.
        worst_case: Whether to give the worst life and margins within the panel's tolerances. The
            result's `nominal` then has those as drawn.
        scheduler: The address of a Dask scheduler, whose workers then judge the bays. By default
            the cores of this machine do.

    Returns:
        The verdict, the lives and the margins. Open items and warnings raise `FatigueWarning`.
        `bays` has the same for each bay, and a frame also has a `model_check`.

    Raises:
        InputError: An input is wrong or too large. The message says where, and how to mend it.
        ComputationError: Meshing or a solver failed on valid input.
    """
    panel = as_panel(panel)
    loads = as_loads(loads, panel)
    material = as_material(material or panel.material)
    settings = as_settings(methods, options, mesh, max_size, buckling, collapse)
    structure = Structure.of(panel, loads, material, settings)
    how: dict[str, Any] = {"field": field, "check_mesh": check_mesh, "target_life": target_life}
    if not scheduler:
        return warning_of((run_worst_case if worst_case else run)(structure, **how))
    if worst_case:
        raise InputError("--worst-case does not run on a cluster. Leave out --scheduler.")
    with bays_on(scheduler) as spread:
        return warning_of(run(structure, **how, spread=spread))
