"""The life once more, by the method that agrees best with tests."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from planefatigue.base.summary import rounded
from planefatigue.fatigue.catalogue import METHODS
from planefatigue.fatigue.method import Method
from planefatigue.model.loads.service import Service

SECOND = "notched"
_SHORTER = 0.5  # of the life: a second opinion below this is warned of
GUIDE = 'See "Which method should I use?" (docs/which-method.md).'


class SecondOpinion(NamedTuple):
    """The life by another method, under the same factors."""

    method: str
    life_passes: float
    life_hours: float | None

    @classmethod
    def of(cls, damage: float, service: Service) -> "SecondOpinion":
        """Work out the second opinion from the damage of one pass."""
        passes = service.life(damage)
        return cls(SECOND, passes, service.in_hours(passes))


def second_method(first: Method) -> Method | None:
    """Set up the method for a second opinion on `first`.

    There is none if `first` is that method, or if the material lacks its constants, or lacks the
    scatter that the chosen survival needs.
    """
    kind = METHODS[SECOND]
    if isinstance(first, kind) or kind.lacks(first.material, first.options):
        return None
    second = kind(first.material, first.options)
    return second if second.scatter or first.survival_factor == 1 else None


def opinion_warnings(
    passes: float, opinion: SecondOpinion | None, required: float | None
) -> Iterator[str]:
    """Warn of a second opinion that is under half of the life, or alone short of `required`."""
    if opinion is None:
        return
    other = opinion.life_passes
    fails = required is not None and other < required <= passes
    if not (fails or other < _SHORTER * passes):
        return
    said = f"a second opinion, by {opinion.method}, gives {rounded(other, 3)} passes"
    if opinion.life_hours is not None:
        said += f" ({rounded(opinion.life_hours, 3)} flight hours)"
    if other < _SHORTER * passes:
        said += (
            ", which is under half of this life" if passes < math.inf else ", not an unlimited life"
        )
    if fails and required:
        said += f". That would turn a pass into a fail: {required:,.6g} passes are required"
    yield f"{said}. {GUIDE}"
