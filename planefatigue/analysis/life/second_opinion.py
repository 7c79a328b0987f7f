"""The life once more, by the method that agrees best with tests."""

import math
from collections.abc import Iterator, Mapping

from planefatigue.base.remarks import Remark
from planefatigue.base.summary import rounded
from planefatigue.fatigue.catalogue import METHODS
from planefatigue.fatigue.method import Method
from planefatigue.model.loads.service import Service

SECOND = "notched"
_SHORTER = 0.5  # of the life: a second opinion below this is warned of
_GUIDE = 'See "Which method should I use?" (docs/which-method.md).'


def with_second(methods: Mapping[str, Method]) -> dict[str, Method]:
    """Give every method that is rated: those asked for, and then the second opinion's."""
    second = next(filter(None, map(_second_method, methods.values())), None)
    return {**methods, SECOND: second} if second and SECOND not in methods else dict(methods)


def _second_method(first: Method) -> Method | None:
    """Set up the method for a second opinion on `first`.

    There is none if `first` is that method, or if the material lacks its constants, or lacks the
    scatter that the chosen survival needs.
    """
    kind = METHODS[SECOND]
    if isinstance(first, kind) or kind.lacks(first.material, first.options):
        return None
    second = kind(first.material, first.options)
    return second if second.scatter or first.survival_factor == 1 else None


def opinion_remarks(
    passes: float, other: float, service: Service, required: float | None
) -> Iterator[Remark]:
    """Compare a life with the `other` by the second method, which does not count. Both are passes.

    There is a remark if the other is under half of the life, or if it alone is below `required`.
    """
    fails = required is not None and other < required <= passes
    if not (fails or other < _SHORTER * passes):
        return
    text = f"a second opinion, by {SECOND}, gives {rounded(other, 3)} passes"
    if (hours := service.in_hours(other)) is not None:
        text += f" ({rounded(hours, 3)} flight hours)"
    if other < _SHORTER * passes:
        text += (
            ", which is under half of this life" if passes < math.inf else ", not an unlimited life"
        )
    if fails and required:
        text += f". That would turn a pass into a fail: {required:,.6g} passes are required"
    yield Remark("second-opinion-fails" if fails else "second-opinion", f"{text}. {_GUIDE}")
