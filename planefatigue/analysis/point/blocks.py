"""Block spectra for any method, without writing out millions of cycles."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from planefatigue.base import limits
from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError
from planefatigue.fatigue.method import Method
from planefatigue.fatigue.stresses.histories import Stresses
from planefatigue.fatigue.stresses.load_path import LoadPath
from planefatigue.model.loads.histories import Blocks

_MAX_WRITTEN_CYCLES = 400  # per level; each further cycle does the damage of a late written one


class Levels(NamedTuple):
    """A block spectrum's local stresses, and the damage of each level."""

    stresses: Stresses
    damage: Array
    first_pass: float | None


def block_damage(
    blocks: Blocks, factor: float, gradient: float, method: Method, memory: bool
) -> Levels:
    """Find the damage of each level of a block spectrum.

    With `memory`, the levels act in sequence. Without it, each is rated as if it were the only one.
    `factor` turns the nominal stress into local stress.
    """
    ends = factor * np.column_stack([blocks.min, blocks.max])
    alone = method.damage(
        Stresses(ends, LoadPath(np.eye(2)), gradient=np.full(len(ends), gradient))
    ).settled
    if not memory:
        used = blocks.cycles > 0
        stresses = Stresses.single(ends[used].ravel(), gradient)
        stresses = replace(stresses, repeats=np.repeat(blocks.cycles[used], 2))
        return Levels(stresses, blocks.cycles * alone, None)
    if (rare := (blocks.cycles > 0) & (blocks.cycles < 1)).any():
        raise InputError(
            f"level {rare.argmax() + 1} has less than one cycle, which has no place in a "
            "sequence. Lengthen the block, or take each level alone with --no-memory."
        )
    written = np.minimum(blocks.cycles, _MAX_WRITTEN_CYCLES).astype(int)
    limits.check(2 * written.sum(), limits.STATES, "states", "Use fewer levels, or --no-memory.")
    level = np.repeat(np.arange(len(ends)), written)
    stresses = Stresses.single(ends[level].ravel(), gradient)
    by_cycle = method.by_state(stresses).reshape(-1, 2).sum(axis=1)
    late_cycle_damage = by_cycle[np.maximum(np.cumsum(written) - 3, 0)]
    per_cycle = np.where(written == _MAX_WRITTEN_CYCLES, late_cycle_damage, alone)
    unwritten_damage = (blocks.cycles - written) * per_cycle
    first = method.damage(stresses).first_pass
    return Levels(
        replace(stresses, repeats=np.repeat(blocks.cycles[level] / written[level], 2)),
        np.bincount(level, by_cycle, len(ends)) + unwritten_damage,
        None if first is None else float(first[0] + unwritten_damage.sum()),
    )
