"""A part as built against its drawing, under the same loads."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from planefatigue.analysis.geometries import AnyResult, problem_of, run_problem
from planefatigue.base.errors import InputError
from planefatigue.base.summary import life_text, summary
from planefatigue.model.frames.whole import WholeFrame
from planefatigue.model.geometry.design import Geometry
from planefatigue.model.geometry.shapes import Circle
from planefatigue.model.loads.sequence import Loads
from planefatigue.model.material import Material
from planefatigue.model.options import Settings
from planefatigue.model.tolerances.differences import Difference, differences
from planefatigue.model.tolerances.freedoms import under_loads_of


@dataclass(frozen=True, kw_only=True)
class Concession:
    """The results of a part as `drawn` and as `built`, and the `differences` between the two."""

    drawn: AnyResult = field(repr=False)
    built: AnyResult = field(repr=False)
    differences: tuple[Difference, ...]
    warnings: tuple[str, ...]

    def __repr__(self) -> str:
        lives = {"drawn": self.drawn.governing, "built": self.built.governing}
        rows = [f"as {k}: {life_text(x.life_passes, x.life_hours)}" for k, x in lives.items()]
        return summary(f"Concession of {self.drawn.panel.name!r}", rows, self.warnings)

    @property
    def verdict(self) -> str | None:
        """The verdict of the part as built."""
        return self.built.verdict


def _reamed(drawn: Geometry, built: Geometry) -> Iterator[str]:
    """Warn of each treated hole that is larger than drawn."""
    now = {hole.name: hole for hole in built.holes}
    for hole in drawn.holes:
        other = now.get(hole.name)
        worked = isinstance(hole, Circle) and hole.cold_work
        if worked and other and other.area > hole.area * (1 + 1e-6):
            yield (
                f"Hole {hole.name} is cold-worked, and is larger than drawn. Reaming removes the "
                "benefit. Unless it is cold-worked again at its new size, remove its cold_work and "
                "its tested_gain from the part as built."
            )
        if hole.pinned and other and other.pinned and other.area > hole.area * (1 + 1e-6):
            yield (
                f"Hole {hole.name} holds a pin, and is larger than drawn. The pin as drawn has "
                "less interference in it, or none. Unless a larger pin is fitted, lower its "
                "interference and its tested_gain in the part as built."
            )


def run_concession(
    drawn: Geometry,
    built: Geometry,
    materials: Sequence[Material],
    loads: Loads,
    settings: Settings,
) -> Concession:
    """Analyse both parts, each with its own of the two `materials`."""
    models = [x.nastran.digest if isinstance(x, WholeFrame) else None for x in (drawn, built)]
    if models[0] != models[1]:
        raise InputError(
            "the two parts do not take the same loads. Give two panels, or two frames with the "
            "same [nastran] table."
        )
    parts = drawn, under_loads_of(drawn, built)
    problems = [
        problem_of(x, loads, own, settings) for x, own in zip(parts, materials, strict=True)
    ]
    found = tuple(differences(drawn, built))
    if materials[0] != materials[1]:
        found += (Difference("all", "material", materials[0].name, materials[1].name),)
    before, after = (run_problem(one, check_mesh=one is problems[1]) for one in problems)
    warnings = [*_reamed(drawn, built), *after.warnings]
    if not found:
        warnings.insert(0, "The two parts do not differ. Check that the right files were given.")
    return Concession(drawn=before, built=after, differences=found, warnings=tuple(warnings))
