"""A part as built against its drawing."""

from __future__ import annotations

from collections.abc import Iterable

from planefatigue.api.arguments import as_loads, as_panel, as_settings, warning_of
from planefatigue.base.paths import PathLike
from planefatigue.model.geometry.design import Geometry
from planefatigue.model.loads.sequence import Loads
from planefatigue.model.material import Material
from planefatigue.model.options import Options
from planefatigue.readers.material import as_material
from planefatigue.studies.tolerances.concession import Concession, run_concession


def compare(
    drawn: Geometry | PathLike,
    built: Geometry | PathLike,
    loads: Loads | PathLike,
    *,
    methods: str | Iterable[str] | None = None,
    material: Material | PathLike | None = None,
    options: Options | None = None,
    mesh: str = "normal",
    max_size: float | None = None,
) -> Concession:
    """Judge a part as built, under the loads of its drawing and against its tolerances.

    Args:
        drawn: A `Panel`, a frame from `read_panel`, or the file of either.
        built: The same part as it was made. Holes and other parts are matched by name.
        loads: `Loads`, or a load file or table. A required life in them asks for a verdict.
        methods: One damage method's name, or several. By default the verdict rests on the lower
            of the material's default method and `notched`.
        material: A `Material`, a library name or a material file, in place of both parts' own.
        options: The choices within the methods.
        mesh: "coarse", "normal" or "fine".
        max_size: The largest element size, in mm.

    Returns:
        The `verdict` as built, the `differences`, and the results as `drawn` and as `built`.

    Raises:
        InputError: An input is wrong or too large, or the two are frames of different models.
        ComputationError: Meshing or a solver failed on valid input.
    """
    drawn, built = as_panel(drawn), as_panel(built)
    materials = [as_material(material or part.material) for part in (drawn, built)]
    settings = as_settings(methods, options, mesh, max_size)
    return warning_of(run_concession(drawn, built, materials, as_loads(loads, drawn), settings))
