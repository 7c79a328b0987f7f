"""`report.html` for a batch, and for an optimisation."""

from collections.abc import Sequence
from dataclasses import replace

from planefatigue.analysis.run import run
from planefatigue.model.geometry.design import Design
from planefatigue.report import wording
from planefatigue.report.figures import frames, plans, study_charts
from planefatigue.report.pages.render import render
from planefatigue.studies.batch import Batch
from planefatigue.studies.optimisation.optimize import Optimum
from planefatigue.studies.study import Study
from planefatigue.studies.variant import Variant

_ROWS = 40
_NAMES = 17


def _label(design: Design, name: str) -> str:
    return ", ".join(filter(None, (name, design.unit_of(name))))


def _trade(variants: Sequence[Variant], study: Study) -> str | None:
    """Draw mass against life, if the variants differ in mass."""
    rated = [variant for variant in variants if variant.ok]
    if len({f"{variant.volume:.6g}" for variant in rated}) < 2:
        return None
    required = study.goal.required and study.goal.required * (study.loads.hours or 1)
    lightest = min(
        (v for v in rated if v.feasible), key=lambda v: v.mass or v.volume or 0, default=None
    )
    return study_charts.mass_against_life(rated, required, lightest)


def batch_page(result: Batch) -> str:
    """Write the ranking, the charts of the lives, and the best and the worst panel."""
    variants = result.variants
    ranking = result.standing
    study = result.study
    pictures = []
    against = None
    life_map = None
    best = None
    worst = [result.worst] if result.worst and result.worst is not result.winner else []
    for title, variant in zip(("Best", "Worst"), ranking[:1] + worst, strict=False):
        structure = study.structure(variant.design, variant.values, buckling=False, collapse=False)
        full = run(replace(structure, required_passes=None), check_mesh=False)
        best = best or full
        pictures.append((title, variant, plans.damage_plan(full.governing_bay)))
    labels = [_label(study.designs[0], name) for name in result.names[:_NAMES]]
    if len(ranking) > 1:
        words = study.designs[0].choices.keys() & set(result.names)
        pairs = zip(labels, result.names, strict=False)
        columns = {
            label: [v.values.get(name) for v in variants]
            for label, name in pairs
            if name not in words
        }
        against = study_charts.life_against(variants, columns) if columns else None
        if len(result.names) == 2 and len(study.designs) == 1 and not words:
            life_map = study_charts.life_map(variants, result.names, labels)
    return render(
        "batch.html",
        result=result,
        study=study,
        ranking=ranking,
        best_result=best,
        rows=_ROWS,
        labels=labels,
        pictures=pictures,
        trade=_trade(variants, study),
        against=against,
        life_map=life_map,
    )


def optimum_page(result: Optimum) -> str:
    """Write the design before and after, the search, and the active constraints."""
    before = result.before
    after = result.after
    designs = [before] if after is before else [before, after]
    free = result.study.designs[0].options.get("reshape", ())
    return render(
        "optimum.html",
        result=result,
        limits=result.limits,
        margin_plan=frames.margin_plan(after) if len(after.bays) > 1 else None,
        verdict=wording.gain(result),
        moves=study_charts.moves(before.panel, after.panel) if after is not before else None,
        plans=[plans.damage_plan(design.governing_bay) for design in designs],
        shapes=[study_charts.reshaped(before, after, name) for name in free if after is not before],
        progress=(result.study.goal.minimize and _trade(result.variants, result.study))
        or study_charts.search_progress(result.variants),
    )
