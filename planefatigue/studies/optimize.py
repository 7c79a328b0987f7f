"""The design with the longest life, confirmed on the fine mesh."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Annotated

from pydantic import Field

from planefatigue.analysis.life.results import Result
from planefatigue.base import limits
from planefatigue.base.errors import ComputationError, InputError, located
from planefatigue.base.summary import summary
from planefatigue.model.checked import Checked, NotNegative
from planefatigue.studies.runner import Runner, Running
from planefatigue.studies.study import Study, Variant

_NOISE = 0.005  # a smaller gain may be the mesh's doing
_THINNEST = 0.01  # mm, where no least width is asked for


class Limits(Checked):
    """What bounds a search, apart from the ranges."""

    min_ligament: NotNegative
    min_edge: NotNegative
    budget: Annotated[int, Field(ge=1, le=limits.VARIANTS)]
    seed: Annotated[int, Field(ge=0)]


@dataclass(frozen=True, kw_only=True)
class Optimum:
    """The design as given and the best that is allowed, both on the fine mesh.

    `improved` is false where nothing better was found. `values` are then those as given, unless
    they break a constraint. `variants` are the designs that were analysed, in order.
    """

    before: Result = field(repr=False)
    after: Result = field(repr=False)
    improved: bool
    start: dict[str, float]
    values: dict[str, float]
    bounds: dict[str, tuple[float, float]] = field(repr=False)
    active: tuple[str, ...]
    variants: tuple[Variant, ...] = field(repr=False)
    warnings: tuple[str, ...]
    limits: Limits = field(repr=False)
    study: Study = field(repr=False, compare=False)

    def __repr__(self) -> str:
        rows = [f"as given: {self.before.critical}", f"best: {self.after.critical}"]
        rows += [f"{name} = {value:.6g}" for name, value in self.values.items()]
        return summary(f"Optimum of {self.before.panel.name!r}", rows, self.warnings)


def run_search(
    study: Study, vary: Mapping[str, tuple[float, float]], bounded: Limits, running: Running
) -> Optimum:
    """Search the study's one design, and confirm the best on the fine mesh."""
    from planefatigue.studies.search import Search  # scipy.stats is slow to import
    from planefatigue.studies.space import Space

    (design,) = study.designs
    space = Space(
        design, vary, max(bounded.min_ligament, _THINNEST), max(bounded.min_edge, _THINNEST)
    )
    with located(design.label):
        design.panel()
    start = {name: design.value(name) for name in space.names}
    with Runner(study, running) as runner:
        search = Search(space, runner, bounded.budget, bounded.seed)
        search.run(start)
    if not search.tried:
        raise InputError(
            f"{design.label}: no design was found within the bounds that keeps {space.ligament:g} "
            f"mm between holes and {space.edge:g} mm to the outline. Change the bounds, "
            "--min-ligament or --min-edge."
        )
    best = min(search.tried, key=lambda variant: variant.rank)
    if not best.ok:
        raise ComputationError(f"every design failed. The first: {best.status}")
    before, after = study.analyze(0, {}, "fine"), study.analyze(0, best.values, "fine")
    improved, allowed = _better(after, before), space.allows(start)
    values, after = (start, before) if allowed and not improved else (best.values, after)
    warnings = [*after.warnings, *_warnings(search.tried, allowed, bounded.budget, len(start))]
    warnings += [f"{design.label} is in '{design.unit}', and so are the varied values."] * (
        design.factor != 1
    )
    return Optimum(
        before=before,
        after=after,
        improved=improved,
        start=start,
        values=values,
        bounds=dict(
            zip(space.names, zip(space.low.tolist(), space.high.tolist(), strict=True), strict=True)
        ),
        active=tuple(space.active(values)),
        variants=tuple(search.tried),
        warnings=tuple(warnings),
        limits=bounded,
        study=study,
    )


def _better(new: Result, old: Result) -> bool:
    if new.critical.damage or old.critical.damage:
        return new.critical.life_passes > (1 + _NOISE) * old.critical.life_passes
    return new.stress_range < (1 - _NOISE / 5) * old.stress_range


def _warnings(tried: list[Variant], allowed: bool, budget: int, size: int) -> Iterable[str]:
    if not allowed:
        yield "The design as given is outside the bounds, or breaks a least width."
    if failed := sum(not variant.ok for variant in tried):
        yield f"{failed} designs failed and were passed over: see variants.csv."
    if budget < 4 * (size + 1):
        yield (
            f"A budget of {budget} is small for this search. Give --budget {20 * (size + 1)} or so."
        )
