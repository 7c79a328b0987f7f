"""The scatter of the tests behind a life, and the life that a given share of them would reach."""

from collections.abc import Sequence
from statistics import NormalDist
from typing import NamedTuple

from planefatigue.base.remarks import Remark
from planefatigue.model.material import Tested

_FEW_TESTS = 30  # with fewer tests, the scatter is itself uncertain by over a quarter


class Scatter(NamedTuple):
    """The standard deviation of log10 life, and the number of tests if it is known."""

    log10_deviation: float
    tests: int | None

    def factor(self, survival: float) -> float:
        """Return the median life divided by the life that the share `survival` of specimens reach.

        factor = 10^(z s),    z = the normal quantile of `survival`,    s = `log10_deviation`
        """
        return float(10 ** (NormalDist().inv_cdf(survival) * self.log10_deviation))


def pooled(sections: Sequence[Tested], misfit: float = 0.0) -> Scatter | None:
    """Combine the scatter of several sections of a material, weighted by their numbers of tests.

    `misfit` is the model's error in log10 life, which adds to the scatter. The result is None
    unless every section states its scatter.
    """
    variances = [section.scatter**2 for section in sections if section.scatter]
    if not sections or len(variances) < len(sections):
        return None
    counts = [section.tests or 0 for section in sections]
    weights = counts if all(counts) else [1] * len(counts)
    variance = sum(w * v for w, v in zip(weights, variances, strict=True)) / sum(weights)
    return Scatter((variance + misfit**2) ** 0.5, sum(counts) if all(counts) else None)


def survival_remarks(scatter: Scatter | None, survival: float | None) -> list[Remark]:
    """Warn if the life at this probability of survival is based on too few tests."""
    if not (scatter and scatter.tests and scatter.tests < _FEW_TESTS) or survival in (None, 0.5):
        return []
    return [
        Remark(
            "few-tests",
            f"the life at a survival of {survival} rests on the scatter of only {scatter.tests} "
            "tests. It has no allowance for the error in that scatter, or in the curve.",
        )
    ]
