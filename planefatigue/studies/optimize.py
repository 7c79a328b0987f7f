"""The design with the longest life or the least mass, confirmed on the fine mesh."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Annotated, Any

from pydantic import Field

from planefatigue.analysis.life.results import Result
from planefatigue.base import limits
from planefatigue.base.errors import ComputationError, InputError, located
from planefatigue.base.notebook import Framed
from planefatigue.base.summary import summary
from planefatigue.model.checked import Checked, NotNegative
from planefatigue.studies.goal import LIFE_POWER, Goal
from planefatigue.studies.runner import Runner, Running
from planefatigue.studies.search import Search
from planefatigue.studies.space import Space
from planefatigue.studies.study import Study, Variant

_NOISE = 0.005  # a smaller gain may be the mesh's doing
_INSIDE = 1.02, 1.004  # on the life and on the buckling factor, so that the fine mesh agrees
_THINNEST = 0.01  # mm, where no least width is asked for


class Limits(Checked):
    """What bounds a search, apart from the ranges."""

    min_ligament: NotNegative
    min_edge: NotNegative
    budget: Annotated[int, Field(ge=1, le=limits.VARIANTS)]
    seed: Annotated[int, Field(ge=0)]


@dataclass(frozen=True, kw_only=True)
class Optimum(Framed):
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
    rays: dict[str, float] = field(default_factory=dict, repr=False)  # of the reshaped edges
    study: Study = field(repr=False, compare=False)

    def __repr__(self) -> str:
        rows = [f"as given: {self.before.critical}", f"best: {self.after.critical}"]
        rows += [f"{name} = {value:.6g}" for name, value in self.values.items()]
        return summary(f"Optimum of {self.before.panel.name!r}", rows, self.warnings)

    def rows(self) -> list[dict[str, Any]]:
        """Return a row of a table for each design that was analysed."""
        return [variant.row(list(self.values)) for variant in self.variants]


def run_search(
    study: Study, vary: Mapping[str, tuple[float, float]], bounded: Limits, running: Running
) -> Optimum:
    """Search the study's one design, and confirm the best on the fine mesh."""
    (design,), goal = study.designs, study.goal
    with located(design.label):
        design.panel()
    space = Space(
        design, vary, max(bounded.min_ligament, _THINNEST), max(bounded.min_edge, _THINNEST)
    )
    start = {name: design.value(name) for name in space.names}
    given = {name: start[name] for name in space.chosen}
    before = study.analyze(0, {}, "fine")
    free = space.shapes.free if space.shapes else ()
    gradients = {spot.hole: spot.gradient for spot in before.critical.holes if spot.hole in free}
    inside, tried, found = _INSIDE, list[Variant](), start
    for attempt in range(3):
        tighter = goal.replace(
            required=goal.required and goal.required * inside[0],
            min_buckling=goal.min_buckling and goal.min_buckling * inside[1],
        )
        with Runner(replace(study, goal=tighter, gradients=gradients), running) as runner:
            search = Search(space, runner, bounded.budget - len(tried), bounded.seed)
            search.descend([found]) if attempt else search.run(start)
        tried += [replace(v, name=str(len(tried) + n)) for n, v in enumerate(search.tried, 1)]
        best = _best(search, space)
        found, after = best.values, study.analyze(0, best.values, "fine")
        fine = _as_variant(after)
        if not goal.shortfall(fine) or tighter.shortfall(best) or len(tried) == bounded.budget:
            break
        inside = _further_inside(inside, best, fine)
    allowed = _allows_as_given(space, start, before)
    improved = _better(goal, fine, _as_variant(before))
    values, after = (given, before) if allowed and not improved else (found, after)
    warnings = [*_unmet(goal, _as_variant(after)), *after.warnings]
    warnings += _warnings(tried, allowed, bounded.budget, len(given) + 3 * len(free))
    warnings += design.unit_warnings * bool(given)
    bounds = zip(space.low.tolist(), space.high.tolist(), strict=True)
    return Optimum(
        before=before,
        after=after,
        improved=improved,
        start=given,
        values={name: values[name] for name in given},
        rays={name: value for name, value in values.items() if name not in given},
        bounds=dict(zip(given, bounds, strict=False)),
        active=(*_at_limits(goal, _as_variant(after)), *space.active(start | values, after.panel)),
        variants=tuple(replace(v, feasible=v.ok and not goal.shortfall(v)) for v in tried),
        warnings=tuple(warnings),
        limits=bounded,
        study=study,
    )


def _best(search: Search, space: Space) -> Variant:
    if not search.tried:
        raise InputError(
            f"{space.design.label}: no design was found within the bounds that keeps "
            f"{space.ligament:g} mm between holes and {space.edge:g} mm to the outline. Change the "
            "bounds, --min-ligament"
            + (", --min-radius" if space.shapes else "")
            + " or --min-edge."
        )
    if not search.best.ok:
        raise ComputationError(f"every design failed. The first: {search.best.status}")
    return search.best


def _allows_as_given(space: Space, start: dict[str, float], before: Result) -> bool:
    """A free shape is judged as it was drawn, and not as the spline that the search starts from."""
    if not space.shapes:
        return space.allows(start)
    sharp = any(
        edge.contour.at(edge.contour.stations(0.02)).curvature.max()
        * space.shapes.least_radius(edge.name)
        > 1.001
        for edge in before.panel.edges
        if edge.name in space.shapes.free
    )
    return not sharp and space.within(start) and space.has_room(before.panel)


def _as_variant(result: Result) -> Variant:
    return Variant(
        life_passes=result.critical.life_passes,
        stress_range=result.stress_range,
        volume=result.panel.volume,
        buckling_factor=result.buckling.factor if result.buckling else math.inf,
        bearing_margin=next((m.margin for m in result.margins if m.check == "bearing"), None),
    )


def _further_inside(
    inside: tuple[float, float], best: Variant, fine: Variant
) -> tuple[float, float]:
    """Make room for what the fine mesh took away."""

    def lost(searched: float | None, confirmed: float | None) -> float:
        ratio = (searched or 1.0) / (confirmed or 1.0)
        return min(ratio, 3.0) if ratio > 1 else 1.0

    life = lost(best.life_passes, fine.life_passes)
    return inside[0] * life, inside[1] * lost(best.buckling_factor, fine.buckling_factor)


def _better(goal: Goal, new: Variant, old: Variant) -> bool:
    if goal.shortfall(old) or goal.shortfall(new):
        return goal.shortfall(new) < goal.shortfall(old)
    return goal.merit(new) < goal.merit(old) - LIFE_POWER * _NOISE


def _at_limits(goal: Goal, design: Variant) -> Iterable[str]:
    if goal.required and 1 <= (design.life_passes or 0) / goal.required < 1.1:
        yield "the life is the required one"
    if goal.min_buckling and 1 <= (design.buckling_factor or 0) / goal.min_buckling < 1.03:
        yield f"the buckling factor is at its limit of {goal.min_buckling:g}"
    if goal.limited and design.bearing_margin is not None and 0 <= design.bearing_margin < 0.03:
        yield "a fastener is at its bearing strength"


def _unmet(goal: Goal, design: Variant) -> Iterable[str]:
    if (design.bearing_margin or 0) < 0:
        yield "This design fails in bearing. Thicken it at the fastener, or widen the bounds."
    design = replace(design, bearing_margin=None)
    if goal.replace(min_buckling=None).shortfall(design):
        yield "No design was found within the bounds that has the required life. Widen them."
    if goal.replace(required=None).shortfall(design):
        yield (
            "No design was found within the bounds with a buckling factor of "
            f"{goal.min_buckling:g}. Widen them, or vary the thickness."
        )


def _warnings(tried: list[Variant], allowed: bool, budget: int, size: int) -> Iterable[str]:
    if not allowed:
        yield "The design as given is outside the bounds, or breaks a least width or radius."
    if failed := sum(not variant.ok for variant in tried):
        yield f"{failed} designs failed and were passed over: see variants.csv."
    if len(tried) == budget < 4 * (size + 1):
        yield (
            f"A budget of {budget} is small for this search. Give --budget {20 * (size + 1)} or so."
        )
