"""The design with the longest life or the least mass, confirmed on the fine mesh."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Annotated, Any, NamedTuple

from pydantic import Field

from planefatigue.analysis.judge import CHECKS
from planefatigue.analysis.margins.margin import Margin
from planefatigue.analysis.result import Result
from planefatigue.analysis.run import run
from planefatigue.analysis.verdict.inputs import input_remarks
from planefatigue.base import limits, progress
from planefatigue.base.errors import ComputationError, InputError, located
from planefatigue.base.notebook import Framed
from planefatigue.base.remarks import Remark, Warned
from planefatigue.base.summary import summary
from planefatigue.model.checked import Checked, NotNegative
from planefatigue.studies.goal import LIFE_POWER, Goal
from planefatigue.studies.optimisation.search import Search
from planefatigue.studies.optimisation.space import Space
from planefatigue.studies.running.runner import Runner, Running
from planefatigue.studies.study import Study
from planefatigue.studies.tolerances.worst_case import required_freedoms, run_worst_case
from planefatigue.studies.variant import Variant

_NOISE = 0.005  # a smaller gain may be the mesh's doing
_RESERVE = 0.004  # of each margin, which a search keeps so that the fine mesh agrees
_ATTEMPTS = 4  # searches, each with more reserve
_HOPELESS = 0.15  # a design that falls this far short in the search cannot pass on the fine mesh
_USED_UP = 0.03  # a smaller margin is called an active constraint
_THINNEST = 0.01  # mm, where no least width is asked for


class Limits(Checked):
    """What bounds a search, apart from the ranges."""

    min_ligament: NotNegative
    min_edge: NotNegative
    budget: Annotated[int, Field(ge=1, le=limits.VARIANTS)]
    seed: Annotated[int, Field(ge=0)]


@dataclass(frozen=True, kw_only=True)
class Optimum(Warned, Framed):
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
    remarks: tuple[Remark, ...]
    limits: Limits = field(repr=False)
    rays: dict[str, float] = field(default_factory=dict, repr=False)  # of the reshaped edges
    study: Study = field(repr=False, compare=False)

    def __repr__(self) -> str:
        rows = [f"as given: {self.before.governing}", f"best: {self.after.governing}"]
        rows += [f"{name} = {value:.6g}" for name, value in self.values.items()]
        return summary(f"Optimum of {self.before.panel.name!r}", rows, self.warnings)

    def rows(self) -> list[dict[str, Any]]:
        """Return a row of a table for each design that was analysed."""
        return [variant.row(list(self.values)) for variant in self.variants]


def run_search(
    study: Study, vary: Mapping[str, tuple[float, float]], bounded: Limits, running: Running
) -> Optimum:
    """Search the study's one design, and confirm the best on the fine mesh."""
    (design,) = study.designs
    with located(design.label):
        design.panel()
    reach = _reach(study) if study.goal.worst_case else 0.0
    ligament = max(bounded.min_ligament, _THINNEST) + 2 * reach
    space = Space(design, vary, ligament, max(bounded.min_edge, _THINNEST) + reach)
    with Runner(study, running) as runner:
        runner.start()
        return _optimum(space, runner, bounded)


def _reach(study: Study) -> float:
    """Find how far the tolerances can move the edge of any hole, in mm."""
    reach: dict[str, float] = defaultdict(float)
    for freedom in required_freedoms(study.designs[0].panel()):
        reach[freedom.part] += freedom.reach
    return max(reach.values())


def _optimum(space: Space, runner: Runner, bounded: Limits) -> Optimum:
    study = runner.study
    design = space.design
    goal = study.goal
    start = {name: design.value(name) for name in space.names}
    given = {name: start[name] for name in space.chosen}
    free = space.shapes.free if space.shapes else ()
    before = _confirmed(study, {})
    # So that no ripple earns credit, a free shape keeps the stress gradient of its hot spot.
    held = {x.hole: x.gradient for x in before.result.governing.holes if x.hole in free}
    searched = replace(study, settings=study.settings.replace(held_gradients=held), searches=True)
    reserve = dict.fromkeys(CHECKS, _RESERVE)
    tried: list[Variant] = []
    confirmed: list[_Confirmed] = []
    for _ in range(_ATTEMPTS):
        runner.use(replace(searched, goal=goal.replace(reserve=reserve)))
        search = Search(space, runner, bounded.budget - len(tried), bounded.seed)
        stopped = _searched(search, start, confirmed)
        if stopped and confirmed and not search.tried:
            break
        tried += [replace(v, name=str(len(tried) + n)) for n, v in enumerate(search.tried, 1)]
        best = _best(search, space)
        confirmed.append(_confirmed(study, best.values))
        fine = confirmed[-1].variant
        if goal.shortfall(fine) == 0 or goal.shortfall(best) or len(tried) == bounded.budget:
            break
        if stopped:
            break
        seen = goal.excesses(best)
        if goal.worst_case:  # a check that had room in the search may have none in the tolerances
            seen = goal.excesses(_as_drawn(confirmed[-1])) | seen
        for check, excess in goal.excesses(fine).items():
            lost = excess - seen.get(check, excess)
            reserve = reserve | {check: max(reserve.get(check, 0), _RESERVE + min(lost, 1.0))}
    after = _passing(study, tried, confirmed)
    allowed = _allows_as_given(space, start, before.result)
    improved = _better(goal, after.variant, before.variant)
    if allowed and not improved:
        after = before
    values = given | after.variant.values
    remarks = [*_unmet(after.variant.margins), *after.result.remarks]
    remarks += _remarks(tried, allowed, bounded.budget, len(given) + 3 * len(free))
    remarks += design.unit_remarks if given else []
    of_inputs = input_remarks(study.structure(0, {}), before.result.model_check)
    bounds = zip(space.low.tolist(), space.high.tolist(), strict=True)
    active = [
        f"the {margin.check} margin is used up"
        for margin in after.result.margins
        if margin.margin is not None and 0 <= margin.margin < _USED_UP
    ]
    return Optimum(
        before=before.result,
        after=after.result,
        improved=improved,
        start=given,
        values={name: values[name] for name in given},
        rays={name: value for name, value in values.items() if name not in given},
        bounds=dict(zip(given, bounds, strict=False)),
        active=(*active, *space.active(start | values, after.result.panel)),
        variants=tuple(variant.under(of_inputs) for variant in tried),
        remarks=tuple(remarks),
        limits=bounded,
        study=study,
    )


class _Confirmed(NamedTuple):
    """A design on the fine mesh."""

    result: Result
    variant: Variant


def _searched(search: Search, start: dict[str, float], confirmed: list[_Confirmed]) -> bool:
    """Search afresh, or on from the last design. Tell whether a listener stopped the search."""
    try:
        if confirmed:
            search.descend([confirmed[-1].variant.values])
        else:
            search.run(start)
    except progress.Enough:
        if not (confirmed or search.tried):
            raise
        return True
    return False


def _confirmed(study: Study, values: dict[str, float]) -> _Confirmed:
    judged = run_worst_case if study.goal.worst_case else run
    result = judged(study.structure(0, values, mesh="fine"))
    variant = Variant.of(result.panel, result.material, result)
    return _Confirmed(result, replace(variant, values=values))


def _as_drawn(confirmed: _Confirmed) -> Variant:
    return replace(confirmed.variant, margins=confirmed.result.nominal.margins)


def _passing(study: Study, tried: list[Variant], confirmed: list[_Confirmed]) -> _Confirmed:
    """Choose the best design that passes on the fine mesh, or else the one that comes nearest.

    If none of those confirmed so far passes, the others that were tried are confirmed until one
    does. First come those whose margins cover what the fine mesh took from the last, the best of
    them first. Then come the rest, the largest margins first.
    """
    goal = study.goal
    last = confirmed[-1].variant
    searched = next(variant for variant in tried if variant.values == last.values)
    seen = goal.excesses(searched)
    lost = {check: x - seen.get(check, x) for check, x in goal.excesses(last).items()}
    expected = goal.replace(reserve=lost)
    hopeful = [variant for variant in tried if goal.shortfall(variant) < _HOPELESS]
    for variant in sorted(hopeful, key=expected.rank):
        if any(design.variant.feasible for design in confirmed):
            break
        known = any(design.variant.values == variant.values for design in confirmed)
        if not known and (variant.feasible or expected.shortfall(variant) < _USED_UP):
            confirmed.append(_confirmed(study, variant.values))
    return min(confirmed, key=lambda design: goal.rank(design.variant))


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


def _better(goal: Goal, new: Variant, old: Variant) -> bool:
    if goal.shortfall(old) or goal.shortfall(new):
        return goal.shortfall(new) < goal.shortfall(old)
    return goal.merit(new) < goal.merit(old) - LIFE_POWER * _NOISE


def _unmet(margins: Iterable[Margin]) -> Iterable[Remark]:
    if failed := [margin.check for margin in margins if margin.fails]:
        yield Remark(
            "none-passes",
            f"No design was found within the bounds that passes in {' and '.join(failed)}. Widen "
            "them, or vary the thickness.",
        )


def _remarks(tried: list[Variant], allowed: bool, budget: int, size: int) -> Iterable[Remark]:
    if not allowed:
        yield Remark(
            "start-not-allowed",
            "The design as given is outside the bounds, or breaks a least width or radius.",
        )
    if failed := sum(not variant.ok for variant in tried):
        yield Remark(
            "failed-designs", f"{failed} designs failed and were passed over: see variants.csv."
        )
    if len(tried) == budget < 4 * (size + 1):
        yield Remark(
            "small-budget",
            f"A budget of {budget} is small for this search. Give --budget {20 * (size + 1)} or "
            "so.",
        )
