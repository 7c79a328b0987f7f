"""What every damage method provides. `catalogue.py` has the table of them."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import ClassVar, NamedTuple, Self

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.base.cores import cached_property
from planefatigue.base.remarks import Remark
from planefatigue.fatigue.scatter import Scatter
from planefatigue.fatigue.stresses.histories import Stresses
from planefatigue.model.material import Material
from planefatigue.model.options import Options


class Damage(NamedTuple):
    """Damage of one pass at each point, and of the first pass where that differs."""

    settled: Array
    first_pass: Array | None = None


class Method(ABC):
    """A damage method, set up for one material and one set of options."""

    needs: ClassVar[tuple[str, ...]]  # keys or sections of the material
    uses: ClassVar[tuple[str, ...]] = ("surface_factor",)  # options
    elastic: ClassVar[bool] = True  # whether stress past yield is outside its range
    multiaxial: ClassVar[bool] = True  # if False, plane stress is rated on its critical plane
    graded: ClassVar[bool] = False  # whether it credits the stress gradient
    limit: ClassVar[str] = "a rule by which such cycles do no damage"  # why a life is unlimited
    kt = 1.0  # of the specimen, where the constants are for nominal stress

    def __init__(self, material: Material, options: Options) -> None:
        self.material = material
        self.options = options

    @classmethod
    def lacks(cls, material: Material, options: Options) -> list[str]:
        """List the keys and sections that this method needs and the material does not have."""
        return [name for name in cls.needs if getattr(material, name) is None]

    @cached_property
    def scatter(self) -> Scatter | None:
        """The scatter of the tests behind the constants, if the material states it."""
        return None

    @cached_property
    def survival_factor(self) -> float:
        """The factor on the median damage that gives the damage at the option `survival`."""
        survival = self.options.survival
        return self.scatter.factor(survival) if survival and self.scatter else 1.0

    @abstractmethod
    def damage(self, stresses: Stresses) -> Damage:
        """Compute the damage of one pass of a repeating history, at each point."""

    def for_plotting(self, stresses: Stresses) -> Array:
        """Give the settled damage of points that are only drawn. A method may approximate it."""
        return self.damage(stresses).settled

    @abstractmethod
    def by_state(self, point: Stresses) -> Array:
        """Split one point's settled damage over the states that cause it."""

    def suited_to(self, stresses: Stresses) -> Self:
        """Adapt the method to these stresses. Stresses that include yield need no notch rule."""
        return self

    def harmless(self, stresses: Stresses) -> Array:
        """Mark the points that a quick check proves to have no settled damage."""
        return np.zeros(len(stresses), bool)

    def undefined(self, stresses: Stresses) -> str | None:
        """Return the reason why the method does not cover these stresses, or None."""
        return None

    def void(self, extremes: Array, gradient: Array) -> str | None:
        """Return the reason why no life is valid at these extreme stresses (point, 2), or None."""
        return None

    def remarks(self, point: Stresses, damage: float) -> Iterator[Remark]:
        """Yield the ways in which the method is outside its range at a hot spot."""
        yield from ()

    def doubts(self, point: Stresses, damage: float) -> list[Remark]:
        """Give the warnings that apply only if no other method has checked the life."""
        return []

    def choices(self) -> dict[str, object]:
        """Return the options that this method used, for the report."""
        return self.options.model_dump(include={*self.uses, "survival"}, exclude_none=True)
