"""`report.html` for a batch, and for an optimisation."""

from planefatigue.report import wording
from planefatigue.report.figures import plans, study_charts
from planefatigue.report.pages.render import render
from planefatigue.studies.batch import Batch
from planefatigue.studies.optimize import Optimum

_ROWS, _NAMES = 40, 17


def batch_page(result: Batch) -> str:
    """The ranking, life against each name and against mass, and the best and the worst panel."""
    variants, ranking, study = result.variants, result.ranking, result.study
    pictures, against, life_map, best = [], None, None, None
    massive = all(variant.mass for variant in ranking)
    for title, variant in list(
        zip(("Best", "Worst"), ranking[:1] + ranking[1:][-1:], strict=False)
    ):
        full = study.analyze(variant.design, variant.values)
        best = best or full
        pictures.append((title, variant, plans.damage_plan(full, full.critical)))
    if len(ranking) > 1:
        columns = {name: [v.values.get(name) for v in variants] for name in result.names[:_NAMES]}
        sizes = [v.mass if massive else v.volume and v.volume / 1000 for v in variants]
        if len({f"{size:.6g}" for size in sizes if size}) > 1:
            columns["Mass, kg" if massive else "Volume, cm³"] = sizes
        against = study_charts.life_against(variants, columns) if columns else None
        if len(result.names) == 2 and len(study.designs) == 1:
            life_map = study_charts.life_map(variants, result.names)
    return render(
        "batch.html",
        result=result,
        study=study,
        ranking=ranking,
        best_result=best,
        rows=_ROWS,
        massive=massive,
        pictures=pictures,
        against=against,
        life_map=life_map,
    )


def optimum_page(result: Optimum) -> str:
    """Before and after, the search, and the active constraints."""
    before, after = result.before, result.after
    return render(
        "optimum.html",
        result=result,
        limits=result.limits,
        verdict=wording.gain(result),
        moves=study_charts.moves(before.panel, after.panel) if after is not before else None,
        plans=[
            plans.damage_plan(one, one.critical)
            for one in ([before] if after is before else [before, after])
        ],
        progress=study_charts.search_progress(result.variants),
    )
