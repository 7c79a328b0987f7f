"""The life of a panel."""

from __future__ import annotations

from collections.abc import Iterable

from planefatigue.analysis.problem import Problem
from planefatigue.analysis.result import Result
from planefatigue.analysis.run import run
from planefatigue.analysis.work import Analysis
from planefatigue.api.arguments import as_loads, as_panel, as_settings, warning_of
from planefatigue.base.paths import PathLike
from planefatigue.model.geometry.panel import Panel
from planefatigue.model.loads.sequence import Loads
from planefatigue.model.material import Material
from planefatigue.model.options import Options
from planefatigue.readers.material import as_material


def analyze(
    panel: Panel | PathLike,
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
    collapse: bool = False,
) -> Result:
    """The life of a panel in every case of the loads, by each method.

    `material` replaces the panel's. `mesh` is "coarse", "normal" or "fine", and `max_size` caps
    the element size in mm. `check_mesh` solves again on a finer mesh, to show the change.
    `target_life`, in passes, asks for the load factor that gives that life.
    `field` asks for the life over the whole web, or declines it; by default it is mapped for the
    multiaxial methods if that is quick. The whole web is always searched if the
    worst point could lie away from the holes.
    `buckling` and `collapse` add those checks to `margins`, and so does a required life in `loads`.
    Warnings are in the result, and are also raised as `FatigueWarning`.
    """
    panel, loads = as_panel(panel), as_loads(loads)
    material = as_material(material or panel.material)
    settings = as_settings(methods, options, mesh, max_size, buckling, collapse)
    analysis = Analysis(Problem.of(panel, loads, material, settings), field=field)
    return warning_of(run(analysis, check_mesh=check_mesh, target_life=target_life))
