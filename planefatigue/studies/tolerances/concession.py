"""A part as built against its drawing, under the same loads."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from planefatigue.analysis.result import Result
from planefatigue.analysis.run import judge_all, result_of, run
from planefatigue.analysis.structure import Bays, Structure
from planefatigue.base.remarks import Remark, Warned
from planefatigue.base.summary import life_text, summary
from planefatigue.model.geometry.design import Geometry
from planefatigue.model.geometry.shapes import Circle
from planefatigue.model.loads.sequence import Loads
from planefatigue.model.material import Material
from planefatigue.model.options import Settings
from planefatigue.model.tolerances.differences import Difference, differences, under_loads_of


@dataclass(frozen=True, kw_only=True)
class Concession(Warned):
    """The results of a part as `drawn` and as `built`, and the `differences` between the two."""

    drawn: Result = field(repr=False)
    built: Result = field(repr=False)
    differences: tuple[Difference, ...]
    remarks: tuple[Remark, ...]

    def __repr__(self) -> str:
        lives = {"drawn": self.drawn.governing, "built": self.built.governing}
        rows = [f"as {k}: {life_text(x.life_passes, x.life_hours)}" for k, x in lives.items()]
        return summary(f"Concession of {self.drawn.panel.name!r}", rows, self.warnings)

    @property
    def verdict(self) -> str | None:
        """The verdict of the part as built."""
        return self.built.verdict


def _reamed(drawn: Geometry, built: Geometry) -> Iterator[Remark]:
    """Warn of each treated hole that is larger than drawn."""
    now = {hole.name: hole for hole in built.holes}
    for hole in drawn.holes:
        other = now.get(hole.name)
        worked = isinstance(hole, Circle) and hole.cold_work
        if worked and other and other.area > hole.area * (1 + 1e-6):
            yield Remark(
                "reamed-hole",
                f"Hole {hole.name} is cold-worked, and is larger than drawn. Reaming removes the "
                "benefit. Unless it is cold-worked again at its new size, remove its cold_work and "
                "its tested_gain from the part as built.",
                hole.name,
            )
        if hole.pinned and other and other.pinned and other.area > hole.area * (1 + 1e-6):
            yield Remark(
                "loose-pin",
                f"Hole {hole.name} holds a pin, and is larger than drawn. The pin as drawn has "
                "less interference in it, or none. Unless a larger pin is fitted, lower its "
                "interference and its tested_gain in the part as built.",
                hole.name,
            )


def run_concession(
    drawn: Geometry,
    built: Geometry,
    materials: Sequence[Material],
    loads: Loads,
    settings: Settings,
) -> Concession:
    """Analyse both parts, each with its own of the two `materials`."""
    as_built = Structure.of(under_loads_of(drawn, built), loads, materials[1], settings)
    as_drawn = Structure.of(drawn, loads, materials[0], settings)
    changes = tuple(differences(drawn, built))
    if materials[0] != materials[1]:
        changes += (Difference("all", "material", materials[0].name, materials[1].name),)
    before = run(as_drawn, check_mesh=None)
    remarks = list(_reamed(drawn, built))
    if not changes:
        text = "The two parts do not differ. Check that the right files were given."
        remarks.insert(0, Remark("no-difference", text))
    after = result_of(as_built, judge_all(Bays(as_built)), as_built.model_check(), remarks)
    return Concession(drawn=before, built=after, differences=changes, remarks=after.remarks)
