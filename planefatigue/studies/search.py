"""The search for the longest life: a Latin hypercube, then scipy's SLSQP from the best designs.

The worst damage has kinks wherever another hole becomes the worst. So SLSQP minimises a bound t
that every sector of every edge must stay under, and sees each of them. Its differences are taken
on a moved mesh, where there is no remeshing noise, and run in parallel. Where no edge takes any
damage, the stress range stands in for it.
"""

import warnings
from contextlib import suppress
from dataclasses import replace

import numpy as np
from scipy.optimize import minimize
from scipy.stats import qmc

from planefatigue.base.arrays import Array
from planefatigue.studies.runner import Runner
from planefatigue.studies.space import Space
from planefatigue.studies.study import Task, Variant

_DIFFERENCE = 0.004  # of each range
_CONVERGED = 5e-4  # a step this small ends a descent
_FIRST_STEP = 0.3
_SPARE = 0.005  # of a least width: SLSQP aims this far inside, so that its steps are allowed
_DRAWS = 40  # rounds of sampling before a space is taken to be empty


class _Ended(Exception):
    """A descent has converged, or used up the budget."""


class Search:
    """`tried` has every design that was analysed, in order. It does not depend on the workers."""

    def __init__(self, space: Space, runner: Runner, budget: int, seed: int) -> None:
        self.space, self._runner, self._budget = space, runner, budget
        self._sampler = qmc.LatinHypercube(len(space.names), rng=np.random.default_rng(seed))
        self._seen: dict[tuple[float, ...], Variant] = {}

    @property
    def tried(self) -> list[Variant]:
        """The analysed designs."""
        return list(self._seen.values())

    @property
    def left(self) -> int:
        """What is left of the budget."""
        return self._budget - len(self._seen)

    def analyse(
        self, designs: list[dict[str, float]], base: dict[str, float] | None = None
    ) -> list[Variant | None]:
        """The variants of these allowed designs; None for those past the budget."""
        keys = [tuple(values.values()) for values in designs]
        new = list(
            {
                key: values
                for key, values in zip(keys, designs, strict=True)
                if key not in self._seen
            }.items()
        )[: self.left]
        tasks = [Task(0, values, base, sectors=True) for _, values in new]
        for (key, _), variant in zip(
            new, self._runner.run(tasks, "Search", len(self._seen), self._budget), strict=True
        ):
            self._seen[key] = replace(variant, name=str(len(self._seen) + 1))
        return [self._seen.get(key) for key in keys]

    def sample(self, count: int) -> list[Variant]:
        """Analyse allowed designs that are spread over the space."""
        found: list[dict[str, float]] = []
        for _ in range(_DRAWS):
            if len(found) < count:
                found += filter(
                    self.space.allows, map(self.space.values, self._sampler.random(max(count, 8)))
                )
        return [variant for variant in self.analyse(found[:count]) if variant]

    def run(self, start: dict[str, float]) -> None:
        """Spend the budget."""
        size = len(self.space.names)
        nearest = start if self.space.allows(start) else self.space.values(self.space.point(start))
        self.analyse([nearest] if self.space.allows(nearest) else [])
        self.sample(max(self._budget // 8, min(self._budget // 3, 6)))
        starts = sorted((v for v in self.tried if v.ok), key=lambda variant: variant.rank)
        begun: set[str] = set()
        while self.left > size and starts:
            best = min(self.tried, key=lambda variant: variant.rank)
            origin = starts.pop(0) if best.name in begun else best
            if origin.name not in begun:
                begun.add(origin.name)
                with suppress(_Ended), warnings.catch_warnings():
                    warnings.filterwarnings("ignore", "Values in x were outside bounds")
                    _Descent(self, origin).run()
                after = min(self.tried, key=lambda variant: variant.rank)
                if not gain(after, best) > 0.01:  # it has converged, so look elsewhere
                    begun.add(after.name)
        self.sample(self.left)


def gain(new: Variant, old: Variant) -> float:
    """The relative gain in life or, between unlimited lives, in stress range."""
    if new.damage or old.damage:
        return (new.life_passes or 0.0) / (old.life_passes or 1e-300) - 1
    return (old.stress_range or 0.0) / (new.stress_range or 1e-300) - 1


class _Descent:
    def __init__(self, search: Search, origin: Variant) -> None:
        self._search, self._space, self._origin = search, search.space, origin
        self._by_range = not origin.damage
        self._start = self._last = self._space.point(origin.values)
        self._pairs = self._space.neighbours(self._start)
        self._first = self._measure(origin)

    def _measure(self, variant: Variant | None) -> Array:
        """Logarithms that are zero at the origin's worst sector. A failed design is far worse."""
        assert self._origin.sectors
        reference = np.array(self._origin.sectors[self._by_range])
        if variant is None or variant.sectors is None:
            return np.full(len(reference), 3.0)
        share = np.array(variant.sectors[self._by_range]) / (reference.max() or 1.0)
        return (5 if self._by_range else 1) * np.log((share + 0.02) / 1.02)

    def _values(self, point: Array) -> dict[str, float]:
        return (
            self._origin.values if np.array_equal(point, self._start) else self._space.values(point)
        )

    def _at(self, point: Array) -> Array:
        if self._search.left <= 0 or 0 < np.abs(point - self._last).max() < _CONVERGED:
            raise _Ended
        values = self._values(point)
        (variant,) = self._search.analyse([values]) if self._space.allows(values) else (None,)
        if variant and variant.ok and not variant.damage and not self._by_range:
            raise _Ended  # the next descent goes by stress range
        return self._measure(variant)

    def _slopes(self, point: Array) -> Array:
        here, self._last = self._at(point), point.copy()
        if self._search.left <= len(point):
            raise _Ended
        probes = {}
        for k, step in enumerate(_DIFFERENCE * np.eye(len(point))):
            sides = [
                (sign, self._space.values(point + sign * step))
                for sign in (1, -1)
                if 0 <= point[k] + sign * _DIFFERENCE <= 1
            ]
            if side := next((side for side in sides if self._space.allows(side[1])), None):
                probes[k] = side
        found = self._search.analyse([values for _, values in probes.values()], self._values(point))
        slopes = np.zeros((len(here), len(point)))
        for (k, (sign, _)), variant in zip(probes.items(), found, strict=True):
            if variant and variant.ok:
                slopes[:, k] = (self._measure(variant) - here) / (sign * _DIFFERENCE)
        return slopes

    def run(self) -> None:
        space, size = self._space, len(self._start)
        spare = _SPARE * min(space.ligament, space.edge)
        steepest = np.abs(self._slopes(self._start)[self._first.argmax()]).max()
        weight = _FIRST_STEP / max(steepest, 0.05)
        # The bound is scaled down, or SLSQP's first guess at the curvature would hold it back.
        rise = np.append(np.zeros(size), 30.0)
        minimize(
            lambda z: weight * rise @ z,
            np.append(self._start, 0.0),
            jac=lambda _: weight * rise,
            method="SLSQP",
            bounds=[(0, 1)] * size + [(None, None)],
            constraints=[
                {
                    "type": "ineq",
                    "fun": lambda z: rise @ z - self._at(z[:-1]),
                    "jac": lambda z: rise - np.pad(self._slopes(z[:-1]), ((0, 0), (0, 1))),
                },
                {
                    "type": "ineq",
                    "fun": lambda z: space.margins(z[:-1], self._pairs) - spare,
                    "jac": self._margin_slopes,
                },
            ],
            options={"maxiter": 25, "ftol": 1e-3 * weight},
        )

    def _margin_slopes(self, z: Array) -> Array:
        point = z[:-1]
        here, steps = self._space.margins(point, self._pairs), np.where(point > 0.5, -1e-4, 1e-4)
        there = np.array(
            [self._space.margins(point + step, self._pairs) for step in np.diag(steps)]
        )
        return np.pad((there - here).T / steps, ((0, 0), (0, 1)))
