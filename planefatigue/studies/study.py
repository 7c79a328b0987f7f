"""What all variants of a study share, and the task of assessing one."""

import hashlib
import json
import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from planefatigue.analysis.method_choice import set_up
from planefatigue.analysis.structure import Structure
from planefatigue.base.errors import located
from planefatigue.base.sources import package_digest
from planefatigue.fem.meshing.density import Density
from planefatigue.model.geometry.design import Design
from planefatigue.model.loads.binding import bound_to
from planefatigue.model.loads.sequence import Loads
from planefatigue.model.material import given
from planefatigue.model.options import Settings
from planefatigue.studies.goal import Goal


class Task(NamedTuple):
    """A design with values. It takes the mesh of the values `base`, if given and if it fits.

    With `steps`, a variant whose merit is below `beat` also gets its slopes in those variables.
    """

    design: int
    values: dict[str, float]
    base: dict[str, float] | None = None
    steps: dict[str, float] | None = None
    beat: float = math.inf


@dataclass(frozen=True, eq=False)
class Study:
    """Everything that a worker needs, with no reference to any file.

    In a study that `searches`, a design is assessed quickly, since the winner is confirmed in full:
    its mesh is not checked, and the bays that seem far from governing are skipped.
    """

    designs: list[Design]
    loads: Loads
    settings: Settings
    goal: Goal = field(default_factory=Goal)
    searches: bool = False

    def __post_init__(self) -> None:
        """Refuse what no values could mend."""
        Density.named(self.settings.mesh, self.settings.max_size)
        for design in self.designs:
            with located(design.label):
                set_up(
                    self.settings.methods or self.loads.method,
                    given(design.material),
                    self.settings.options,
                )
        _ = self._bound

    @cached_property
    def _bound(self) -> list[Loads]:
        """The loads as each design takes them."""
        return [bound_to(self.loads, design) for design in self.designs]

    @property
    def applied(self) -> Loads:
        """The loads as the first design takes them: for what is said about them."""
        return self._bound[0] if self.designs else self.loads

    @cached_property
    def _digests(self) -> list[str]:
        shared = [
            package_digest(),
            self.settings.model_dump(),
            self.goal.model_dump(),
            self.searches,
        ]
        shared.append(self.settings.options.is_given("surface_factor"))
        digests = []
        for design, loads in zip(self.designs, self._bound, strict=True):
            geometry = [design.web, design.parts, design.parameters, design.unit, design.options]
            applied = [
                [source.model_dump(exclude={"provenance", "limit"}), source.about]
                for source in (loads, loads.limit)
                if source
            ]
            digests.append(
                _digest([shared, geometry, applied, given(design.material).model_dump()])
            )
        return digests

    def key(self, task: Task) -> str:
        """Give a digest of all that a task's result depends on."""
        return _digest([self._digests[task.design], *task[1:]])

    def structure(self, design: int, values: dict[str, float], **settings: object) -> Structure:
        """Bind one variant, with any of the study's settings changed."""
        source = self.designs[design]
        changed = self.settings.replace(**settings)
        return Structure.of(source.panel(values), self.loads, given(source.material), changed)


def _digest(content: object) -> str:
    def as_text(value: object) -> str:
        if isinstance(value, np.ndarray):
            return hashlib.sha256(np.ascontiguousarray(value).data).hexdigest()
        return str(value)

    text = json.dumps(content, sort_keys=True, default=as_text)
    return hashlib.sha256(text.encode()).hexdigest()
