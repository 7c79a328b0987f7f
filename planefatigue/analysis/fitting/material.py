"""Material constants from the user's own tests."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np

from planefatigue.analysis.fitting.likelihood import Estimate, estimate
from planefatigue.analysis.fitting.models import (
    Constant,
    CurveFitter,
    EnduranceFitter,
    Fitter,
    Values,
)
from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError, choose_from, listed, located
from planefatigue.base.remarks import Remark, Warned
from planefatigue.base.summary import summary
from planefatigue.model.fatigue_tests import FatigueTest, StressUnit
from planefatigue.model.material import Material
from planefatigue.model.options import Options
from planefatigue.model.provenance import Provenance

_MODELS = ("endurance", "nominal", "local", "composite")
_MAX_HALF_WIDTH = 1.5  # a scaled constant with a wider interval is "not determined"
_ALUMINIUM = Material(
    assumed="E and nu are assumed. They change neither the fitted lives nor the stresses at open "
    "holes.",
    E=71_000,
    nu=0.33,
)
_LARGE_SCATTER = 0.35  # in log10 life: a larger scatter gives a warning


class FittedConstant(NamedTuple):
    """One constant of a fit, with its 95% interval from `low` to `high`.

    `status` is "fitted", "fixed" or "not determined". A constant that is not determined has no
    `value`. The material then holds a value that suits the tests, but that they do not prove.
    """

    value: float | None
    low: float | None
    high: float | None
    status: str


@dataclass(frozen=True, kw_only=True)
class MaterialFit(Warned):
    """A material with the fitted section. `scatter` is the standard deviation of log10 life."""

    model: str
    material: Material = field(repr=False)
    constants: dict[str, FittedConstant]
    scatter: float | None
    tests: tuple[FatigueTest, ...] = field(repr=False)
    predicted: Array = field(repr=False)
    remarks: tuple[Remark, ...]
    provenance: Provenance = field(repr=False)
    options: Options = field(repr=False)
    unit: StressUnit = StressUnit()  # for the report; the tests themselves are in MPa

    def __repr__(self) -> str:
        rows = [f"{name} = {c.value:.5g}" for name, c in self.constants.items() if c.value]
        return summary(f"Fit of {self.model} to {len(self.tests)} tests", rows, self.warnings)


def check_model(model: str, material: object, fatigue_limit: bool, rho: float | None) -> None:
    """Refuse a model that does not exist, or arguments that it cannot use."""
    if model not in _MODELS:
        raise InputError(f"unknown model '{model}'. {choose_from(model, _MODELS)}")
    stray_rho = rho is not None and model != "local"
    if stray_rho or (fatigue_limit and model == "endurance"):
        raise InputError(
            f"{'--rho' if stray_rho else '--fatigue-limit'} has no place in '{model}'. Remove it."
        )
    if model == "local" and material is None:
        raise InputError("'local' needs a stress-strain curve. Name a material with --material.")


def fit_constants(
    model: str,
    tests: list[FatigueTest],
    provenance: Provenance,
    material: Material | None,
    fixed: Mapping[str, float] | None,
    fatigue_limit: bool,
    rho: float | None,
) -> MaterialFit:
    """Fit one model to the tests, and return the material with the fitted section."""
    base = material or _ALUMINIUM
    place = provenance.files[0][0] if provenance.files else "the tests"
    with located(place):
        if all(test.runout for test in tests):
            raise InputError("no test failed, so nothing bounds the life. Add failures.")
        fitter: Fitter
        if model == "endurance":
            fitter = EnduranceFitter(tests, base)
        else:
            fitter = CurveFitter(model, tests, base, Options(rho=rho), fatigue_limit)
        values, constants, scatter = _solve(fitter, fixed or {})
    vague = [name for name, constant in constants.items() if constant.status == "not determined"]
    held = [name for name in fixed or {} if name in constants]
    source = f"Fitted to {len(tests)} tests"
    if provenance.files:
        source += f" in {Path(place).name}"
    if scatter:
        source += f"; standard deviation of log10 life {scatter:.2g}"
    source += "."
    if held:
        source += f" Held fixed: {listed(held)}."
    assumed = base.assumed
    if vague:
        assumed += f" The tests do not determine {listed(vague)} of [{model}]."
    with np.errstate(divide="ignore"):
        predicted = 1 / fitter.damage(values)
    remarks = [*provenance.remarks, *_remarks(model, fitter, constants, scatter, predicted)]
    section: dict[str, object] = {"source": source}
    if scatter and scatter <= 2:
        section |= {"scatter": float(f"{scatter:.3g}"), "tests": int(fitter.failed.sum())}
    return MaterialFit(
        model=model,
        material=base.replace(
            name="Fitted material" if material is None else f"{base.name}, fitted"[:200],
            **{model: section | fitter.section(values)},
            default_method=base.default_method and model,
            assumed=assumed.strip(),
        ),
        constants=constants,
        scatter=scatter,
        tests=tuple(tests),
        predicted=predicted,
        remarks=tuple(remarks),
        provenance=provenance,
        options=Options(rho=rho),
    )


def _search(
    fitter: Fitter, held: Values, every: int = 1
) -> tuple[dict[str, Constant], Values, Estimate]:
    """Search for the constants that are not held, from one start in `every`.

    Return the free constants, the values of all constants, and the estimate.
    """
    free = {name: constant for name, constant in fitter.constants.items() if name not in held}
    if not free:
        raise InputError("every constant is fixed. Leave one free.")

    def decode(x: Array) -> Values:
        return {name: c.decode(v) for (name, c), v in zip(free.items(), x, strict=True)} | held

    starts = [
        np.array([c.encode(start[n]) for n, c in free.items()]) for start in fitter.starts(held)
    ]
    bounds = np.array([[c.encode(c.low), c.encode(c.high)] for c in free.values()]).T
    best = estimate(lambda x: fitter.residuals(decode(x)), starts[::every], bounds, ~fitter.failed)
    return free, decode(best.x), best


def _other_kappa_fits(fitter: Fitter, held: Values, kappa: float, best: Estimate) -> bool:
    """Tell whether a very different kappa fits as well.

    That can happen in the composite model, where kappa decides which branch rates each test.
    """
    failures = int(fitter.failed.sum())
    degrees_of_freedom = max(failures - len(best.x), 1)
    # Another kappa whose cost is below this cannot be ruled out, at about the 99% level.
    equal_cost = best.cost + failures / 2 * math.log1p(8 / degrees_of_freedom)
    others = [value for value in (0.5, 0.2, 0.8) if abs(value - kappa) > 0.25]
    return any(_search(fitter, held | {"kappa": value}, 3)[2].cost < equal_cost for value in others)


def _solve(
    fitter: Fitter, fixed: Mapping[str, float]
) -> tuple[Values, dict[str, FittedConstant], float | None]:
    """Fit the constants that are not fixed, and refuse a fit that the tests cannot determine.

    Return all values, their intervals, and the standard deviation of log10 life.
    """
    known = [*fitter.constants, *fitter.held]
    for name, value in fixed.items():
        if name not in known:
            raise InputError(f"there is no constant '{name}' to fix. {choose_from(name, known)}")
        low, high, *_ = fitter.constants.get(name, Constant(-1e11, 1e11, ""))
        if not low <= value <= high and (name, value) != ("lambda", 0):
            raise InputError(f"{name} is fixed at {value:g}. Give {low:.3g} to {high:.3g}.")
    held = fitter.held | dict(fixed)
    free, values, best = _search(fitter, held)
    lacking = [
        name
        for i, (name, constant) in enumerate(free.items())
        if i in best.unseen or best.half_widths[i] > constant.widest
    ]
    branched = "kappa" in free and "C_compression" in free
    if branched and not lacking and _other_kappa_fits(fitter, held, values["kappa"], best):
        lacking = ["kappa"]
    if lacking:
        missed = np.flatnonzero(fitter.failed & (fitter.damage(values) == 0)) + 1
        if missed.size:
            raise InputError(
                f"test {listed(missed)} failed, and no constants were found that give it damage. "
                "Check its row, and any fixed value."
            )
        needs = "; ".join(f"{name} needs {free[name].needs}" for name in lacking)
        raise InputError(
            f"these tests cannot determine {listed(lacking)}: {needs}, and enough of them for "
            "their scatter. Add such tests, or hold a value that you can justify, as in "
            f"--fix {lacking[0]}=VALUE."
        )
    constants = {}
    for (name, sought), x, half_width in zip(free.items(), best.x, best.half_widths, strict=True):
        if math.isnan(half_width):
            constants[name] = FittedConstant(sought.decode(x), None, None, "fitted")
        elif half_width > _MAX_HALF_WIDTH:
            constants[name] = FittedConstant(None, None, None, "not determined")
        else:
            low = min(max(sought.decode(x - half_width), sought.low), sought.high)
            high = min(max(sought.decode(x + half_width), sought.low), sought.high)
            constants[name] = FittedConstant(sought.decode(x), low, high, "fitted")
    constants |= {name: FittedConstant(value, None, None, "fixed") for name, value in held.items()}
    scatter = None if math.isnan(best.scatter) else best.scatter / math.log(10)
    return values, constants, scatter


def _remarks(
    model: str,
    fitter: Fitter,
    constants: dict[str, FittedConstant],
    scatter: float | None,
    predicted: Array,
) -> Iterator[Remark]:
    if scatter is None:
        yield Remark(
            "unchecked-fit",
            "There are no more failures than constants, so nothing checks the fit. Add tests.",
        )
    elif scatter > _LARGE_SCATTER:
        yield Remark(
            "large-scatter",
            f"The lives scatter by a factor of {10**scatter:.1f} about the fit. The model may not "
            "suit these tests, or a row may be wrong.",
        )
    for name, (value, _, _, status) in constants.items():
        if status == "not determined":
            yield Remark(
                "undetermined-constant",
                f"The tests do not determine {name}, which needs {fitter.constants[name].needs}. "
                "The material holds a value that suits them: use it only near the tested "
                "conditions.",
                name,
            )
        elif status == "fitted" and value is not None and not name.startswith("limit"):
            c = fitter.constants[name]
            if min(abs(c.encode(value) - c.encode(end)) for end in (c.low, c.high)) < 1e-3:
                yield Remark(
                    "constant-at-bound",
                    f"{name} is at the end of its range, so the model may not suit these tests.",
                    name,
                )
    if missed := (np.flatnonzero(fitter.failed & np.isinf(predicted)) + 1).tolist():
        yield Remark(
            "missed-failures",
            f"The fit gives an unlimited life to tests that failed: {listed(missed)}.",
        )
    if model in ("nominal", "composite") and fitter.tests[0].kt == 1:
        yield Remark(
            "smooth-specimens",
            "The specimens have Kt = 1, so run applies this curve to the local stress. If they "
            "were notched, add a column kt.",
        )
