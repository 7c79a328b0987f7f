"""What `fit` can fit: each model's constants, its damage in every test, and where to start."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from planefatigue.analysis.method_choice import set_up
from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError, listed
from planefatigue.fatigue.counting.rainflow import count_repeating
from planefatigue.fatigue.curves.bautin import ModelCurveMethod, curve_damage, mean_ratio, severest
from planefatigue.fatigue.endurance.surface import EnduranceMethod
from planefatigue.fatigue.stresses.histories import Stresses
from planefatigue.fatigue.stresses.load_path import LoadPath
from planefatigue.model.fatigue_tests import FatigueTest
from planefatigue.model.material import Endurance, Material
from planefatigue.model.options import Options

Values = dict[str, float]


class Constant(NamedTuple):
    """The range of one constant, and how the search treats it.

    The search works on the constant divided by `scale`, or on its logarithm if it has no scale.
    `needs` says in words which tests determine it. The fit is refused if half of its 95% interval,
    in the scaled form, is more than `widest`.
    """

    low: float
    high: float
    needs: str
    scale: float | None = None
    widest: float = np.inf

    def encode(self, value: float) -> float:
        """Convert a value of the constant to the scaled form that the search works on."""
        return value / self.scale if self.scale else float(np.log(value))

    def decode(self, x: float) -> float:
        """Convert the scaled form back to a value of the constant."""
        return float(x * self.scale if self.scale else np.exp(min(x, 700)))


class Fitter(ABC):
    """A fatigue model together with the tests that it is fitted to.

    `constants` can be fitted, and those that need the fewest tests come first. `held` has the
    values of the constants that are not fitted.
    """

    constants: dict[str, Constant]
    held: Values

    def __init__(self, tests: list[FatigueTest]) -> None:
        self.tests = tests
        self.lives = np.array([test.life for test in tests])
        self.failed = np.array([not test.runout for test in tests])

    @abstractmethod
    def damage(self, trial: Values) -> Array:
        """Compute the damage of one pass of each test, with the constants `trial`."""

    @abstractmethod
    def starts(self, fixed: Values) -> Iterator[Values]:
        """Yield sets of constants to search from, spread over their plausible ranges."""

    @abstractmethod
    def section(self, trial: Values) -> dict[str, object]:
        """Build the material's section, with the constants and the range of the tests."""

    def residuals(self, trial: Values) -> Array:
        """Compute ln(life * damage of one pass) of each test. No damage counts as a sum of 1e-6."""
        return np.log(np.clip(self.lives * self.damage(trial), 1e-6, 1e200))

    def excess(self, trial: Values) -> float:
        """Return ln of the median Miner sum of the failures. It is 0 for a perfect fit."""
        damage = (self.lives * self.damage(trial))[self.failed]
        return float(np.median(np.log(damage[damage > 0]))) if damage.any() else 0.0


def _spread(count: int, dimensions: int) -> Array:
    """Return points (count, dimensions) that are spread evenly over the unit cube."""
    from scipy.stats import qmc  # it is slow to import

    return qmc.Sobol(dimensions, scramble=False).random(count) + 0.5 / count


class CurveFitter(Fitter):
    """Fits one of Bautin's curves. The cycles of each test are counted only once."""

    def __init__(
        self, name: str, tests: list[FatigueTest], base: Material, options: Options, limit: bool
    ) -> None:
        super().__init__(tests)
        kts = sorted({test.kt for test in tests})
        if name != "local" and len(kts) > 1:
            raise InputError(
                "a curve of nominal stress is for one kind of specimen, and the tests have Kt "
                f"from {kts[0]:g} to {kts[-1]:g}. Fit each Kt alone, or fit local or endurance."
            )
        self._given = {} if name == "local" else {"Kt": kts[0]}
        self._branches = [("C0", "m", "limit")]
        if name == "composite":
            self._branches.append(("C_compression", "m_compression", "limit_compression"))
        blank = {key: 1.0 for branch in self._branches for key in branch} | {"kappa": 0.5}
        method = set_up(name, base.replace(**{name: blank | self._given}), options)[name]
        assert isinstance(method, ModelCurveMethod)
        counted = [
            count_repeating(test.kt * test.scale * test.history[None]).merged() for test in tests
        ]
        self._each = [method.measure(each) for each in counted]
        self._cycles = np.hstack(self._each)
        self._counts = np.hstack([each.counts for each in counted])
        self._test = np.repeat(np.arange(len(tests)), [len(each.counts) for each in counted])
        self.constants = {}
        self.held = {}
        no_tension = (np.flatnonzero(self.failed & (self._severest(blank) == 0)) + 1).tolist()
        if no_tension:
            raise InputError(
                f"test {listed(no_tension)} failed with no tension, and this curve gives such a "
                "test no damage. Fit composite, or leave it out."
            )
        size = severest(self._cycles, blank)
        for (C, m, floor), tested in zip(
            self._branches, ("failures", "failures in compression"), strict=False
        ):
            self.constants[C] = Constant(1e-9, 1e11, f"{tested} over a wider range of loads")
            levels = f"{tested} at more load levels"
            if limit:
                levels += ", or no fatigue limit"
            else:
                self.held[floor] = 0.0
            self.constants[m] = Constant(0.5, 60, levels, widest=1.0)
        ratios = "two clearly different stress ratios"
        if name == "composite":
            ratios += " on one branch"
        self.constants["kappa"] = Constant(0, 1, ratios, scale=0.5, widest=0.7)
        for _, _, floor in self._branches:
            self.constants[floor] = Constant(
                0, 10 * size, "failures at three load levels", scale=size / 4
            )

    def damage(self, trial: Values) -> Array:
        by_cycle = curve_damage(self._cycles, trial) * self._counts
        return np.bincount(self._test, by_cycle, len(self.tests))

    def _severest(self, trial: Values) -> Array:
        return np.array([severest(cycles, trial) for cycles in self._each])

    def starts(self, fixed: Values) -> Iterator[Values]:
        count = 4 if len(self._branches) == 1 and "limit" in fixed else 32
        for u in _spread(count, 7).tolist():
            trial = {"kappa": fixed.get("kappa", 0.1 + 0.8 * u[0])}
            trial |= {key: 1.0 for branch in self._branches for key in branch}
            worst = self._severest(trial)[self.failed]
            for k, (C, m, floor) in enumerate(self._branches):
                trial |= {
                    C: worst.max() * 2 ** (2 * u[3 * k + 3] - 1),
                    m: 2 * 6 ** u[3 * k + 1],
                    floor: 0.95 * u[3 * k + 2] * worst.min(),
                }
            trial |= fixed
            excess = self.excess(trial)
            for C, m, _ in self._branches:
                trial[C] = max(trial[C] * np.exp(excess / trial[m]), 1e-9)
            yield trial | fixed

    def section(self, trial: Values) -> dict[str, object]:
        means = np.array([mean_ratio(cycles, trial) for cycles in self._each])
        ranges = {"tested": self._severest(trial)[self.failed], "tested_means": means[self.failed]}
        section: dict[str, object] = {**trial, **self._given}
        for key, column in ranges.items():
            section[key] = [float(f"{x:.4g}") for x in (column.min(), column.max())]
        return section


class EnduranceFitter(Fitter):
    """Fits the endurance surface. Tests with the same history are integrated together."""

    def __init__(self, tests: list[FatigueTest], base: Material) -> None:
        super().__init__(tests)
        self._base = base
        groups = dict[bytes, list[int]]()
        for i, test in enumerate(tests):
            if test.kt != 1 and test.gradient is None:
                raise InputError(
                    f"test {i + 1} is notched, so the endurance model needs its relative stress "
                    "gradient. Add a column gradient, in 1/mm: 17/(6r) at a hole of radius r."
                )
            spectrum = test.history.tobytes() if len(test.history) > 2 else b""
            groups.setdefault(spectrum, []).append(i)
        self._groups = [
            (rows, self._stresses([tests[i] for i in rows], bool(key)))
            for key, rows in groups.items()
        ]
        # With this a1, the amplitude of the least loaded failure just reaches the surface.
        self._a1 = base.E / min(
            abs(t.kt * t.scale) * np.ptp(t.history) / 2 for t in tests if not t.runout
        )
        levels = "failures at more load levels"
        means = "tests at more mean stresses"
        self.constants = {
            "K": Constant(1e-30, 1e3, levels),
            "L": Constant(0.1, 200, levels),
            "a1": Constant(self._a1 / 30, self._a1 * 30, levels),
            "a2": Constant(-10 * self._a1, 10 * self._a1, means, self._a1 / 4),
            "A22": Constant(-10 * self._a1**2, 10 * self._a1**2, means, self._a1**2 / 20),
            "C": Constant(0.01, 1000, f"{levels}, or under a spectrum"),
            "mu_inf": Constant(0.01, 1, "smooth and notched tests", 0.5),
            "lambda": Constant(1e-3, 1e4, "smooth tests, and notches of two sizes"),
        }
        self.held = {"A11": 0.0, "A12": 0.0}

    @staticmethod
    def _stresses(tests: list[FatigueTest], spectrum: bool) -> Stresses:
        unit = np.zeros((len(tests), 3))
        for row, test in zip(unit, tests, strict=True):
            row[:2] = test.kt * test.scale * (np.array([1, 0]) if spectrum else test.history)
        loads = Stresses.single(tests[0].history).loads if spectrum else np.eye(2, 3)
        return Stresses(
            unit, LoadPath(loads), gradient=np.array([test.gradient or 0.0 for test in tests])
        )

    def damage(self, trial: Values) -> Array:
        material = self._base.model_copy(update={"endurance": Endurance.from_record(trial)})
        method = EnduranceMethod(material, Options())
        damage = np.empty(len(self.tests))
        for rows, stresses in self._groups:
            damage[rows] = method.damage(stresses).settled
        return damage

    def starts(self, fixed: Values) -> Iterator[Values]:
        for u in _spread(8, 5).tolist():
            a1 = fixed.get("a1", self._a1 * (0.8 + 1.2 * u[0]))
            trial = {
                "K": 1e-5,
                "L": 4 + 12 * u[1],
                "a1": a1,
                "a2": a1 * (0.15 + 0.3 * u[2]),
                "A22": 0.0,
            }
            trial |= {"C": 20 ** u[3], "mu_inf": 0.5 + 0.4 * u[4], "lambda": 5.0} | fixed
            trial["K"] *= np.exp(-np.clip(self.excess(trial), -15, 50))
            yield trial | fixed

    def section(self, trial: Values) -> dict[str, object]:
        return {**trial, "tested_gradient": max(test.gradient or 0.0 for test in self.tests)}
