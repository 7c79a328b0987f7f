"""Many variants against all the load cases."""

import itertools
import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from planefatigue.analysis.margins.buckling import check_buckling
from planefatigue.analysis.structure import Bays, Structure
from planefatigue.analysis.verdict.inputs import input_remarks
from planefatigue.base import limits
from planefatigue.base.arrays import signal
from planefatigue.base.errors import InputError, choose_from, located
from planefatigue.base.notebook import Framed
from planefatigue.base.remarks import Remark, Warned
from planefatigue.base.summary import rounded, summary
from planefatigue.model.geometry.design import Design
from planefatigue.studies.running.runner import Runner, Running
from planefatigue.studies.study import Study, Task
from planefatigue.studies.variant import Variant

_COLUMNS = set(Variant().row(()))

Rows = Sequence[Mapping[str, Any]]


@dataclass(frozen=True, kw_only=True)
class Batch(Warned, Framed):
    """The variants of a batch, in the order given. `reused` of them came from an earlier run."""

    variants: tuple[Variant, ...] = field(repr=False)
    names: tuple[str, ...]
    reused: int
    remarks: tuple[Remark, ...]
    study: Study = field(repr=False, compare=False)

    def __repr__(self) -> str:
        rows = [f"{v.name}: {rounded(v.life_passes or 0)} passes" for v in self.ranking]
        title = f"Batch of {len(self.variants):,} variants, {len(self.failed):,} failed"
        return summary(title, rows, self.warnings)

    @property
    def ranking(self) -> list[Variant]:
        """The variants that have a life, the longest first."""
        return sorted((v for v in self.variants if v.ok), key=lambda variant: variant.rank)

    @property
    def lightest(self) -> Variant | None:
        """The lightest variant that has no negative margin."""
        passing = [variant for variant in self.ranking if variant.feasible]
        return min(passing, key=lambda variant: variant.mass or variant.volume or 0, default=None)

    @property
    def winner(self) -> Variant | None:
        """The lightest that passes, if mass or a required life is asked; else the longest lived."""
        return next(iter(self.standing), None)

    @property
    def worst(self) -> Variant | None:
        """The variant that fails by the most or, if none fails, the one with the shortest life."""
        goal = self.study.goal
        return max(self.ranking, key=lambda v: (goal.shortfall(v), v.rank), default=None)

    @property
    def standing(self) -> list[Variant]:
        """The variants that have a life, the winner first."""
        return _standing(self.study, self.variants)

    @property
    def failed(self) -> list[Variant]:
        """The variants whose analysis failed, and which therefore have no life."""
        return [variant for variant in self.variants if not variant.ok]

    def rows(self) -> list[dict[str, Any]]:
        """Return a row of a table for each variant."""
        return [variant.row(self.names) for variant in self.variants]


def _standing(study: Study, variants: Sequence[Variant]) -> list[Variant]:
    """Rank the variants that have a life, the longest life first.

    If mass or a required life is asked, the variants that pass come first, the lightest leading.
    The others follow by how near they are to passing.
    """
    ranked = sorted((v for v in variants if v.ok), key=lambda v: v.rank)
    if study.goal.minimize or study.goal.required:
        ranked.sort(key=study.goal.replace(minimize="mass").rank)
    return ranked


def variables(design: Design, names: Iterable[str]) -> list[str]:
    """Give the exact name of each variable. Refuse a repeated name, or that of a column."""
    with located(design.label):
        exact = [design.variable(str(name)) for name in names]
    for name in exact:
        if exact.count(name) > 1:
            raise InputError(f"'{name}' is varied twice. Remove one.")
        if name in _COLUMNS:
            raise InputError(f"the parameter '{name}' has the name of a result column. Rename it.")
    return exact


def run_batch(
    study: Study, grid: dict[str, list[float]], rows: list[Rows], remesh: bool, running: Running
) -> Batch:
    """Assess each design, with each of its `rows`, at every combination of the `grid`."""
    labels, tasks = _tasks(study.designs, grid, rows, remesh)
    with Runner(study, running) as runner:
        variants = [
            replace(variant, name=label)
            for variant, label in zip(runner.run(tasks, "Variants"), labels, strict=True)
        ]
    examples = {variant.design: variant for variant in variants if variant.ok}
    of_inputs = {design: _input_remarks(study, x) for design, x in examples.items()}
    remarks = tuple(dict.fromkeys(_remarks(study, variants, of_inputs)))
    names = tuple(dict.fromkeys(name for task in tasks for name in task.values))
    return Batch(
        variants=tuple(v.under(of_inputs.get(v.design, ())) for v in variants),
        names=names,
        reused=runner.reused,
        remarks=remarks,
        study=study,
    )


def _value(design: Design, name: str, given: Any) -> Any:
    """Check one value of a variable: a number, or one of its words."""
    if name not in design.choices:
        return float(signal(given, name)[0])
    word = str(given).strip().lower()
    if word not in design.choices[name]:
        raise InputError(f"'{name}' cannot be '{given}'. {choose_from(word, design.choices[name])}")
    return word


def _tasks(
    designs: list[Design],
    grid: dict[str, list[float]],
    tables: list[Rows],
    remesh: bool,
) -> tuple[list[str], list[Task]]:
    labels: list[str] = []
    tasks: list[Task] = []
    size = math.prod(map(len, grid.values()))
    for index, (design, rows) in enumerate(zip(designs, tables, strict=True)):
        limits.check(
            len(designs) * len(rows) * size,
            limits.VARIANTS,
            "variants",
            "Use fewer steps, or `optimize`.",
        )
        for row_number, row in enumerate(rows):
            given = {name: value for name, value in row.items() if name != "variant"}
            names = variables(design, [*given, *grid])
            fixed = list(map(partial(_value, design), names, given.values()))
            for step, combination in enumerate(itertools.product(*grid.values())):
                numbered = size > 1 or (fixed and not row.get("variant"))
                parts = [
                    design.label if len(designs) > 1 or not names else "",
                    str(row.get("variant", "")),
                    str(row_number * size + step + 1) if numbered else "",
                ]
                labels.append(" ".join(filter(None, parts)) or "1")
                values = dict(zip(names, [*fixed, *combination], strict=True))
                tasks.append(Task(index, values, None if remesh or not values else {}))
    if not tasks:
        raise InputError("there is no variant. Give a geometry, and at least one row or value.")
    uses = Counter(labels)
    unique = [label if uses[label] == 1 else f"{label} ({i})" for i, label in enumerate(labels, 1)]
    return unique, tasks


def _input_remarks(study: Study, variant: Variant) -> list[Remark]:
    structure = study.structure(variant.design, variant.values)
    return input_remarks(structure, structure.model_check())


def _remarks(
    study: Study, variants: Sequence[Variant], of_inputs: dict[int, list[Remark]]
) -> Iterator[Remark]:
    """Collect the remarks of the inputs and of the best variant."""
    for index, design in enumerate(study.designs):
        yield from of_inputs.get(index, design.provenance.joined(study.applied.provenance).remarks)
        yield from design.unit_remarks if variants[0].values else ()
    best = next(iter(_standing(study, variants)), None)
    if best:
        structure = study.structure(best.design, best.values, buckling=True)
        unchecked = () if study.settings.buckling else _buckling_remarks(structure)
        yield from (x.prefixed(f"Variant {best.name}: ") for x in (*unchecked, *best.remarks))
    if others := sum(bool(variant.warnings) for variant in variants if variant is not best):
        yield Remark(
            "other-variants",
            f"Other variants have warnings or open items of their own ({others:,} of them): see "
            "the last column of variants.csv.",
        )


def _buckling_remarks(structure: Structure) -> Iterator[Remark]:
    """Check the winner for buckling, in a study that left buckling out."""
    bays = Bays(structure)
    for analysis in map(bays.analysis, range(len(bays.panels))):
        with suppress(InputError):  # its supports leave it no buckling load
            yield from check_buckling(analysis).in_bay(analysis.problem.panel.bay_name).remarks
