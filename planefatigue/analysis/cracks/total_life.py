"""Total life: initiation, and then crack growth from every site that could decide it."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from planefatigue.analysis.cracks.handover import handover
from planefatigue.analysis.cracks.results import (
    Comparison,
    CrackLife,
    CrackResult,
    CrackSite,
    Intensities,
    Link,
)
from planefatigue.analysis.cracks.sites import Sites, Start
from planefatigue.analysis.cracks.stages import LONGEST_FLAW, CrackCase, CrackedPanel, Grown
from planefatigue.analysis.cracks.warnings import path_warnings, start_warnings
from planefatigue.analysis.problem import Problem
from planefatigue.analysis.run import run
from planefatigue.analysis.work import Analysis
from planefatigue.base.errors import InputError, choose_from, listed
from planefatigue.fatigue.growth.growth import Growth
from planefatigue.fatigue.growth.laws import GrowthLaw
from planefatigue.fem.cracks.path import CrackPath
from planefatigue.model.geometry.edges import NOUNS
from planefatigue.model.geometry.panel import Panel
from planefatigue.model.loads.sequence import Loads
from planefatigue.model.material import Material
from planefatigue.model.options import CrackOptions, Settings

_SAME_SITE = 0.06  # of an edge's length


def total_life(
    panel: Panel,
    loads: Loads,
    material: Material,
    settings: Settings,
    crack: CrackOptions,
    hole: str | None,
) -> CrackResult:
    """Initiation, then growth from every site that could give the shortest total life."""
    law = GrowthLaw(material, crack)
    _check(panel, hole)
    warnings = law.warnings()
    if loads.required_hours or loads.required_passes:
        warnings.append(
            "The required life of the loads is not used here: compare it with the total life "
            "yourself. `run` gives the margin of initiation against it."
        )
        loads = loads.replace(required_hours=None, required_passes=None)
    problem = Problem.of(panel, loads, material, settings)
    loads = problem.loads
    (method,) = problem.methods.values()
    analysis = Analysis(problem)
    initiation = run(analysis)
    if method.survival_factor > 1:
        warnings.append("The survival applies to initiation only. The growth is a typical one.")
    cracked = CrackedPanel(analysis.solved, problem.density)
    lives = []
    for k, life in zip(analysis.lives.asked, initiation.results, strict=True):
        influence = analysis.ratings[k].influence
        case = CrackCase(cracked, law, influence, Sites(life, method, influence, loads))
        grown = grown_sites(case, loads, hole, crack.cracks)
        lives.append(found := _life(life.case, case, grown, loads, hole))
        texts = [
            *path_warnings(grown[0], law, found.mode_ii),
            *start_warnings(found, grown[0], life, method, loads, hole),
        ]
        if (other := _soonest(grown)) is not grown[0]:
            where = f"at {other.start.spot.hole}, which sets the inspection interval"
            more = path_warnings(other, law, _mode_ii(case, other))
            texts += [f"{where}, {text}" for text in more if text not in texts]
        warnings += [f"Case '{life.case}': {text}" for text in texts]
    return CrackResult(
        results=tuple(lives),
        initiation=initiation,
        inputs=law.inputs,
        assumed=tuple(law.assumed),
        warnings=(*initiation.warnings, *warnings),
    )


def _check(panel: Panel, hole: str | None) -> None:
    if pinned := [part.name for part in panel.holes if part.pinned]:
        raise InputError(
            f"crack growth does not cover the interference pin in {listed(pinned, 6)}. Remove "
            "interference to grow the crack from an open hole."
        )
    names = [edge.name for edge in panel.edges if edge.site in ("edge", "cut-out")]
    if not names:
        raise InputError(
            "cracks are grown from holes and cut-outs, and the panel has none. Add one."
        )
    if hole is not None and hole not in names:
        raise InputError(f"there is no hole or cut-out '{hole}'. {choose_from(hole, names)}")


def _total(grown: Grown, loads: Loads) -> float:
    return grown.start.passes + grown.growth.life / loads.scatter_factor


def _soonest(grown: Sequence[Grown]) -> Grown:
    return min(grown, key=lambda site: site.growth.inspection_passes or 0.0)


def _beside(path: CrackPath, start: Start) -> bool:
    """Whether a crack from this start would be nearly the same one."""
    return abs((path.s - start.s + 0.5) % 1 - 0.5) < _SAME_SITE


def grown_sites(case: CrackCase, loads: Loads, hole: str | None, cracks: int) -> list[Grown]:
    """The cracks from the sites that matter, the shortest total life first.

    An inspection must find a flaw wherever it is, so it needs every place where one could grow.
    """
    options = case.law.options
    grown = list[Grown]()
    for start in case.sites.flaws() if options.detectable else case.sites.peaks:
        if hole not in (None, start.spot.hole):
            continue
        paths = [p for x in grown if x.start.edge == start.edge for p in x.stages[0].cracks.paths]
        late = grown and start.passes >= min(_total(site, loads) for site in grown)
        if late and (not options.detectable or any(_beside(path, start) for path in paths)):
            continue
        if any(path.s == start.s for path in paths):
            continue  # it was grown as the second of two cracks
        ligament = case.cracked.path(start.edge, start.s, ()).ligament
        if not grown and LONGEST_FLAW * ligament < options.initial_length:
            raise InputError(
                f"the ligament at {NOUNS[start.spot.site]} {start.spot.hole} is {ligament:.3g} mm, "
                f"too little for a crack of {options.initial_length:g} mm. Give a smaller "
                "--initial-length."
            )
        grown.append(case.grown(start, cracks))
    return sorted(grown, key=lambda site: _total(site, loads))


def _mode_ii(case: CrackCase, grown: Grown) -> float:
    found = 0.0
    for stage in grown.stages:
        passed = stage.curve.K[stage.curve.lengths <= stage.cracks.shortest * (1 + 1e-9), ..., :-1]
        for unit in np.pad(passed.reshape(-1, *passed.shape[2:]), ((0, 0), (0, 0), (0, 1))):
            opening, sliding = (np.abs(case.loading.history(row)).max() for row in unit)
            found = max(found, float(sliding / max(opening, 1e-9)))
    return found


def _compared(grown: Sequence[Grown], growths: Sequence[Growth], loads: Loads) -> Comparison:
    """The least over the sites, if each grew in this other way."""
    lives = [growth.life / loads.scatter_factor for growth in growths]
    total, life = min((x.start.passes + n, n) for x, n in zip(grown, lives, strict=True))
    interval, first = (
        min((x for growth in growths if (x := getattr(growth, key)) is not None), default=None)
        for key in ("inspection_passes", "first_inspection_passes")
    )
    hours = [x if x is None else loads.in_hours(x) for x in (life, total, interval, first)]
    return Comparison(life, total, hours[0], hours[1], interval, hours[2], first, hours[3])


def _two_cracks(
    case: CrackCase, grown: Sequence[Grown], loads: Loads, hole: str | None
) -> Comparison | None:
    """What `--cracks 2` gives, if one was grown and the other could start before it ends."""
    worst = grown[0]
    other = case.sites.opposite(worst.start) if case.law.options.cracks == 1 else None
    if not other or not (other.passes < _total(worst, loads) or len(worst.stages) > 1):
        return None
    pairs = grown_sites(case, loads, hole, 2)
    return _compared(pairs, [site.growth for site in pairs], loads)


def _site(grown: Grown, loads: Loads) -> CrackSite:
    start = grown.start
    growth = grown.growth
    lives = start.passes, growth.life / loads.scatter_factor, _total(grown, loads)
    place = start.spot.hole, start.s, start.spot.x, start.spot.y
    inspections = growth.first_inspection_passes, growth.inspection_passes
    return CrackSite(*place, *lives, growth.end, *inspections)


def _intensities(case: CrackCase, grown: Grown) -> Intensities:
    curve = grown.stages[0].curve
    path = curve.cracks.paths[0]
    K = curve.K[:, 0]
    place = path.mouth, path.direction, path.ligament, path.target_name
    loads = tuple(load.name for load in case.cracked.model.loads)
    return Intensities(*place, loads, curve.lengths, K[..., :-1], curve.settled, K[..., -1])


def _life(
    name: str, case: CrackCase, grown: Sequence[Grown], loads: Loads, hole: str | None
) -> CrackLife:
    worst = grown[0]
    soonest = _soonest(grown)
    sites = [_site(site, loads) for site in grown]
    growth = worst.growth
    last = worst.stages[-1]
    site = sites[0]
    firsts = [x.first_inspection_passes for x in sites if x.first_inspection_passes is not None]
    lives: dict[str, Any] = {}
    for key, passes in {
        "initiation": site.initiation_passes,
        "growth": site.growth_passes,
        "total": site.total_passes,
        "first_inspection": min(firsts, default=None),
        "inspection": soonest.growth.inspection_passes,
    }.items():
        hours = None if passes is None else loads.in_hours(passes)
        lives |= {f"{key}_passes": passes, f"{key}_hours": hours}
    times = np.cumsum([stage.growth.life for stage in worst.stages]) / loads.scatter_factor
    links = [
        Link(stage.path.panel.hole_names[stage.path.target], float(stage.growth.length[-1]), time)
        for stage, time in zip(worst.stages[:-1], times.tolist(), strict=False)
    ]
    lines = [(slit.start.point, slit.end.point) for slit in last.cracks.slits]
    lines += [(path.mouth, complex(path.at(length))) for path, length in last.cracks.tips]
    retarded = case.law.options.retardation
    return CrackLife(
        case=name,
        hole=site.hole,
        s=site.s,
        **lives,
        end=growth.end,
        final_length=float(growth.length[-1]),
        critical_length=growth.critical_length,
        mode_ii=_mode_ii(case, worst),
        cracks=len(last.cracks.paths),
        inspection_hole=soonest.start.spot.hole if firsts else None,
        unretarded=_compared(grown, [x.unretarded for x in grown], loads) if retarded else None,
        two_cracks=_two_cracks(case, grown, loads, hole),
        links=tuple(links),
        target=last.path.target_name,
        growth=growth,
        sites=tuple(sites),
        curve=_intensities(case, worst),
        lines=np.array(lines),
        handover=handover(worst.stages[0], case.loading),
    )
