"""The remarks about a structure's inputs, which hold for any design of it."""

from collections.abc import Iterator

from planefatigue.analysis.frames.model_check import ModelCheck
from planefatigue.analysis.margins.plasticity import ASSUMED_EXPONENT
from planefatigue.analysis.structure import Structure
from planefatigue.analysis.verdict.codes import classified
from planefatigue.base.remarks import Remark


def input_remarks(structure: Structure, model_check: ModelCheck | None) -> list[Remark]:
    """List what looked odd in the files and in the model check, and what they do not state."""
    geometry = structure.geometry
    loads = structure.loads
    unused = {subcase.column for subcase in geometry.subcases} - set(loads.all_names)
    read = geometry.provenance.joined(loads.provenance)
    remarks = [remark for remark in read.remarks if remark.place not in unused]
    remarks += model_check.remarks() if model_check else ()
    remarks += _unstated(structure) if structure.required_passes else ()
    remarks += (Remark("assumed-input", text) for text in _assumed(structure))
    remarks += structure.loading.input_remarks(geometry)
    remarks += _doubtful(structure)
    return list(classified(remarks, geometry.accepted))


def _unstated(structure: Structure) -> Iterator[Remark]:
    """Name the values that a PASS needs, and that have no safe default."""
    loads = structure.loads
    options = structure.settings.options
    if not (loads.limit or loads.limit_factor):
        yield Remark(
            "no-limit-loads",
            "No limit loads are given, so the static checks cover only the history. Give limit or "
            "limit_factor. A limit_factor of 1 says that the history has the limit loads.",
        )
    allowed_for = (options.survival or 0) > 0.5 or loads.is_given("scatter_factor")
    if not allowed_for:
        yield Remark(
            "median-life",
            "There is no allowance for scatter, so half of the parts would crack before this "
            "life. Give scatter_factor, or --survival. A scatter_factor of 1 says that the "
            "required life has the allowance.",
        )
    if options.is_given("surface_factor"):
        return
    if structure.material.polished:
        yield Remark(
            "polished-curves",
            f"The fatigue curves of '{structure.material.name}' are those of polished specimens, "
            "which outlast drilled holes by up to 6 times. Give surface_factor: 0.74 covers "
            "Swift's curves for drilled holes in 2024-T3.",
        )
    elif structure.geometry.forces:
        yield Remark(
            "fretting",
            "A fastener frets and tilts in its hole, and the fatigue curves have neither. Give "
            "surface_factor: 0.74 covers Swift's curves for drilled holes in 2024-T3.",
        )


def _doubtful(structure: Structure) -> Iterator[Remark]:
    """Name the values that are allowed, but are on the unsafe side and are easily a slip."""
    loads = structure.loads
    lengthening = {
        "scatter_factor": loads.scatter_factor < 1,
        "allowed_damage": loads.allowed_damage > 1,
        "surface_factor": structure.settings.options.surface_factor > 1,
    }
    for key in (key for key, lengthens in lengthening.items() if lengthens):
        text = f"This {key} makes the life longer than that of the tests. It may be upside down."
        yield Remark("longer-than-tests", text, key)
    tables = [loads, loads.limit] if loads.limit else [loads]
    if structure.geometry.provenance.units and any("" in x.provenance.load_units for x in tables):
        yield Remark(
            "bare-number",
            "The loads have no unit and are taken in N/mm, though the geometry is in inches. Give "
            'unit, such as "lbf/in" or "N/mm".',
            "loads",
        )


def _assumed(structure: Structure) -> Iterator[str]:
    """Say which values of the loads and of the material were not given."""
    loads = structure.loads
    material = structure.material
    defaults = ["allowed_damage", "ultimate_factor"]
    defaults += ["fitting_factor"] if structure.geometry.forces else []
    taken = [f"{key} = {getattr(loads, key):g}" for key in defaults if not loads.is_given(key)]
    if not (material.polished or structure.settings.options.is_given("surface_factor")):
        taken.append("surface_factor = 1 (the finish of the specimens)")
    if taken:
        yield f"By default, {', '.join(taken)}."
    if material.assumed:
        yield f"{material.name}: {material.assumed}"
    if structure.settings.buckling and not (material.static and material.static.n_compression):
        yield f"{material.name}: n_compression = {ASSUMED_EXPONENT:g}, for plasticity in buckling."
