"""A block spectrum: two stresses of each level's cycle, and its number of cycles."""

from collections.abc import Mapping

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError, listed
from planefatigue.base.units import STRESS
from planefatigue.model.loads.histories import Blocks
from planefatigue.readers.tables.asides import is_running
from planefatigue.readers.tables.headings import STRESS_ROLES
from planefatigue.readers.tables.table import Table

BLOCK_COLUMNS = (*STRESS_ROLES, "R", "cycles", "counter")
# Each stress as a sum of the cycle's max and min.
_WEIGHTS = {
    "max": (1, 0),
    "min": (0, 1),
    "range": (1, -1),
    "amplitude": (0.5, -0.5),
    "mean": (0.5, 0.5),
}
_AGREEMENT = 0.02  # of |max| + |min|: rounding in a printed table


def extremes(given: Mapping[str, float]) -> tuple[float, float] | None:
    """Solve a cycle's max and min from any two of its stresses and R. More than two must agree."""
    rows = [(*_WEIGHTS[name], given[name]) for name in _WEIGHTS if name in given]
    if "R" in given:
        rows.append((given["R"], -1, 0))
    # Each row (a, b, p) says a * max + b * min = p. Cramer's rule solves each pair of rows.
    solutions = [
        ((p * d - b * q) / (a * d - b * c), (a * q - p * c) / (a * d - b * c))
        for n, (a, b, p) in enumerate(rows)
        for c, d, q in rows[n + 1 :]
        if a * d != b * c
    ]
    if not solutions:
        return None
    high, low = solutions[0]
    if any(abs(a * high + b * low - p) > _AGREEMENT * (abs(high) + abs(low)) for a, b, p in rows):
        raise InputError(f"its {listed(given)} disagree. Correct one of them.")
    if high < low:
        raise InputError("its min is above its max. Check the columns.")
    return high + 0.0, low + 0.0


def read_blocks(table: Table, roles: dict[str, int], unit: str | None, told: bool) -> Blocks:
    """Read a block spectrum from the columns in `roles`. `told` says that cycles were mapped."""
    names = [name for name in (*STRESS_ROLES, "R") if name in roles]
    if len(names) < 2 or not {"cycles", "counter"} & roles.keys():
        raise InputError(
            f"it looks like a block spectrum, but only {listed(roles)} was found in its columns "
            f"{listed(map(table.label, range(len(table.names))))}. It needs cycles, and two of "
            "max, min, range, amplitude, mean and R. Add the missing column, or name it, as in "
            "--map cycles=COLUMN."
        )
    columns = [
        table.numbers(roles[name])
        if name == "R"
        else table.measured(roles[name], STRESS, unit, name, varying=False)
        for name in names
    ]
    levels = []
    for i, row in enumerate(np.column_stack(columns).tolist()):
        try:
            if (level := extremes(dict(zip(names, row, strict=True)))) is None:
                raise InputError(f"{listed(names)} do not fix the cycle. Give its max and min.")
        except InputError as error:
            raise InputError(f"{table.place(i)}: {error}") from None
        levels.append(level)
    high, low = np.transpose(levels)
    cycles = _cycles(table, roles, high - low, told)
    return Blocks(min=low, max=high, cycles=cycles, provenance=table.provenance(roles.values()))


def _cycles(table: Table, roles: dict[str, int], ranges: Array, told: bool) -> Array:
    """Read the cycles of each level, from a column of cycles or from a running counter."""
    if "counter" in roles and "cycles" in roles:
        raise InputError("it has both cycles and a counter. Keep one of the two.")
    column = roles.get("counter", roles.get("cycles", 0))
    cycles = table.numbers(column)
    unit = table.unit(column)
    table.check_multiple(column)
    if unit.lower() not in ("", "n", "1", "cycles", "cycle", "count", "counts"):
        warning = (
            f"column {table.label(column)} is in '{unit}', but is read as the cycles of one pass."
        )
        if "cumul" in unit.lower():
            warning += f" If it is a running total, give --map counter={column + 1}."
        table.warn("unit-of-cycles", warning)
    steps = np.diff(cycles)
    if "counter" in roles:
        if len(steps) == 0 or steps.min() <= 0:
            raise InputError(f"the counter in column {table.label(column)} must rise in each row.")
        cycles = np.append(min(max(cycles[0], 1), steps[0]), steps)
    elif not told and len(steps) > 1 and steps.min() > 0:
        level = np.ptp(ranges) < 0.1 * ranges.max()
        if level or (is_running(cycles) and (len(steps) > 2 or steps[0] == 1)):
            table.warn(
                "running-counter",
                f"column {table.label(column)} rises like a running cycle counter, but is read as "
                f"the cycles of each row: {cycles.sum():,.10g} in all. Give --map counter="
                f"{column + 1} if it is a counter, or --map cycles={column + 1} if it is not.",
            )
    table.notes.append(f"{cycles.sum():,.10g} cycles")
    return cycles
