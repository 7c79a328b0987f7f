"""Refine a bay's meshes until its life and its close margins settle.

A life is checked at its hot spots on a finer mesh, which scikit-fem solves from the weak forms.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from planefatigue.analysis.judge import CHECKS
from planefatigue.analysis.judged import BayResult
from planefatigue.analysis.life.edge_search import search_edges
from planefatigue.analysis.life.rating import Rating
from planefatigue.analysis.life.results import Life, MeshCheck
from planefatigue.analysis.margins import collapse
from planefatigue.analysis.margins.finding import Finding
from planefatigue.analysis.margins.frame_buckling import Piece, in_the_frame
from planefatigue.analysis.margins.margin import Margin
from planefatigue.analysis.problem import Problem
from planefatigue.analysis.states import States
from planefatigue.analysis.work import Analysis, Meshes
from planefatigue.base import limits
from planefatigue.base.errors import in_bay
from planefatigue.base.remarks import Remark
from planefatigue.fem.membrane.solvers import by_forms
from planefatigue.fem.meshing.density import Density

_SETTLED_STRESS = 0.01  # the largest changes on the finer mesh that leave a mesh as it is
_SETTLED_DAMAGE = 0.05
_MOST_REFINEMENTS = 3
# The most by which the normal mesh may overstate a check's factor. It falls with the square of the
# fineness. The largest errors found are 0.025, 0.01 and 0.045.
_MESH_ERRORS = {"fatigue": 0.08, "buckling": 0.03, "collapse": 1.5 * collapse.MESH_ERROR}
_LEFT_OVER = 2  # times the change of one step: the error that may remain after it


def mesh_may_decide(bay: BayResult, density: Density) -> list[str]:
    """List the checks that a bay passes by so little that a finer mesh could make it fail."""
    return [
        margin.check
        for margin in bay.margins
        if not margin.bound
        and 0 <= margin.rank < _MESH_ERRORS.get(margin.check, 0) / density.fineness**2
    ]


def settled(
    analysis: Analysis, bay: BayResult, judged: Callable[[Analysis], BayResult], life: bool = False
) -> BayResult:
    """Refine each mesh that could decide a bay's verdict until it settles, and judge on that.

    With `life`, the mesh of the fatigue life is settled in any case.
    """
    close = mesh_may_decide(bay, analysis.problem.density)
    if life or "fatigue" in close:
        analysis, bay = _with_settled_life(analysis, bay, judged)
    findings = dict(bay.findings)
    for check in mesh_may_decide(bay, analysis.problem.density):
        in_frame = check == "buckling" and analysis.problem.panel.framing.neighbours
        if check != "fatigue" and not in_frame:
            with in_bay(bay.panel.bay_name):
                (finding,) = _settled([findings[check]], _finer_findings(analysis, check))
            findings[check] = finding.in_bay(bay.panel.bay_name)
    return replace(bay, findings=findings, settled=True)


def _finer_findings(analysis: Analysis, check: str) -> Iterator[list[Finding]]:
    """Make a static check of one bay on ever finer meshes."""
    while True:
        analysis = analysis.refined()
        yield [CHECKS[check](analysis)._replace(follow=None)]


def _finer_frames(pieces: Sequence[Piece], states: States) -> Iterator[list[Finding]]:
    """Check the buckling of a frame on ever finer meshes."""
    while True:
        own = []
        finer = []
        for piece in pieces:
            analysis = Analysis(piece.problem).refined()
            own.append(CHECKS["buckling"](analysis)._replace(follow=None))
            finer.append(Piece.of(analysis))
        pieces = finer
        yield in_the_frame(own, pieces, states)


def _least(findings: Sequence[Finding]) -> Margin:
    return min((x.margin for x in findings if x.margin), key=lambda margin: margin.rank)


def _settled(findings: list[Finding], finer: Iterator[list[Finding]]) -> list[Finding]:
    """Take a check from `finer` meshes, until the error that may remain is less than its margin."""
    with suppress(limits.TooLarge):
        for refined in islice(finer, _MOST_REFINEMENTS):
            if not all(finding.margin for finding in refined):
                break
            before, after = _least(findings), _least(refined)
            findings = [
                new._replace(margin=new.margin._replace(subcase=old.margin.subcase))
                for new, old in zip(refined, findings, strict=True)
                if new.margin and old.margin
            ]
            if after.fails or after.rank >= _LEFT_OVER * (before.rank - after.rank):
                return findings
    least = _least(findings)
    text = (
        f"The {least.check} margin is smaller than the error that its mesh may still have. Make "
        "the part a little stronger."
    )
    remark = Remark("margin-unsettled", text, bay=least.bay)
    return [x._replace(remarks=[*x.remarks, remark]) if x.margin is least else x for x in findings]


def buckled_together(
    bays: Sequence[BayResult], pieces: Sequence[Piece], states: States, settle: bool
) -> list[BayResult]:
    """Give several bays their buckling in the frame. With `settle`, a close margin is refined."""
    if len(bays) == 1:
        return list(bays)
    findings = in_the_frame([bay.findings["buckling"] for bay in bays], pieces, states)
    error = _MESH_ERRORS["buckling"] / pieces[0].problem.density.fineness ** 2
    if settle and all(x.margin for x in findings) and 0 <= _least(findings).rank < error:
        findings = _settled(findings, _finer_frames(pieces, states))
    joined = []
    for bay, finding, piece in zip(bays, findings, pieces, strict=True):
        if finding.margin and finding.detail is not bay.buckling:
            margin = piece.problem.states.traced_margin(finding.margin, bay.governing.hot_spot)
            finding = finding._replace(margin=margin).in_bay(bay.panel.bay_name)
        joined.append(replace(bay, findings=bay.findings | {"buckling": finding}))
    return joined


def _with_settled_life(
    analysis: Analysis, bay: BayResult, judged: Callable[[Analysis], BayResult]
) -> tuple[Analysis, BayResult]:
    """Check a bay's life on a finer mesh, and judge it there until a finer one changes little."""
    required = analysis.problem.required_passes
    bay = _with_mesh_check(analysis.problem, bay, 0)
    for refinements in range(1, _MOST_REFINEMENTS + 1):
        if not _unsettled(bay, required):
            break
        finer = analysis.refined()
        try:
            bay = _with_mesh_check(finer.problem, judged(finer), refinements)
        except limits.TooLarge:
            break
        analysis = finer
    if check := _unsettled(bay, required):
        change = "from none" if check.damage_change is None else f"by {check.damage_change:+.1%}"
        text = (
            "the mesh does not settle: on a still finer one, the hot spot's stress changes by "
            f"{check.stress_change:+.1%}, and its damage {change}. The stress may have no finite "
            "value there, as at a sharp corner or a point force."
        )
        bay = _remarked(bay, Remark("mesh-unsettled", text))
    return analysis, bay


def _unsettled(bay: BayResult, required: float | None) -> MeshCheck | None:
    """Give the check of a life that governs on either mesh, if the finer mesh changes it much.

    A change that would turn a pass into a fail is always too much.
    """
    shortest = bay.governing.life_passes
    for life in bay.results:
        check = life.mesh_check
        if not (check and life.counts and life.life_passes):
            continue
        if check.damage_change is None:
            if life is bay.governing:
                return check
            continue
        finer = life.life_passes / max(1 + check.damage_change, 1e-9)
        large = (
            abs(check.damage_change) > _SETTLED_DAMAGE or abs(check.stress_change) > _SETTLED_STRESS
        )
        governs = life is bay.governing or finer < shortest
        if (large and governs) or finer < (required or 0) <= shortest:
            return check
    return None


def _remarked(bay: BayResult, remark: Remark) -> BayResult:
    """Add a remark to the life that governs."""
    governing = bay.governing
    remarked = replace(governing, remarks=(*governing.remarks, remark))
    return replace(bay, results=tuple(remarked if x is governing else x for x in bay.results))


def _with_mesh_check(problem: Problem, bay: BayResult, refinements: int) -> BayResult:
    """Check the life that governs, and those asked for, on a mesh that is finer where they are.

    That is round the critical edges; or everywhere, if a hot spot is off them.
    """
    lives = list(bay.results)
    governing = next(k for k, life in enumerate(lives) if life is bay.governing)
    checked = [k for k, life in enumerate(lives) if life.asked or k == governing]
    focus = None
    if all(lives[k].hot_spot.s is not None for k in checked):
        focus = frozenset(problem.panel.edge_names.index(lives[k].critical_hole) for k in checked)
    finer = Analysis(replace(problem, density=problem.density.finer(focus)), Meshes(by_forms))
    with in_bay(problem.panel.bay_name):
        try:
            for k in checked:
                lives[k] = _checked(lives[k], finer.ratings[k], refinements)
        except limits.TooLarge as error:
            text = f"the mesh check was skipped, since its mesh is too large: {error}"
            return _remarked(bay, Remark("mesh-unchecked", text))
    return replace(bay, results=tuple(lives))


def _checked(life: Life, finer: Rating, refinements: int) -> Life:
    """Search the critical edge again, or else the whole web."""
    before = life.hot_spot
    influence = finer.on(before.face)
    if before.s is None:
        after = finer.life(field=True).hot_spot
        stress = after.peak_stress
    else:
        edge = influence.solved.panel.edge_names.index(before.hole)
        (after,), _ = search_edges(influence, finer.method, [edge], curves=False)
        # Two peaks may be near equal in damage and not in stress, so one point is compared.
        stress = float(abs(influence.at_spot(before).extremes).max())
    from_none = None if after.damage else 0.0
    check = MeshCheck(
        elements=len(influence.solved.solution.mesh.elements),
        stress=stress,
        damage=after.damage,
        stress_change=stress / before.peak_stress - 1 if before.peak_stress else 0.0,
        damage_change=after.damage / before.damage - 1 if before.damage else from_none,
        refinements=refinements,
    )
    return replace(life, mesh_check=check)
