"""A crack as plain tables, for checking its growth in another program."""

from collections.abc import Sequence

import numpy as np

from planefatigue.analysis.cracks.results import Handover
from planefatigue.analysis.cracks.stages import Stage
from planefatigue.fatigue.growth.passes import Pass, in_order

_ROWS = 50


def handover(stages: Sequence[Stage], loading: Pass) -> Handover:
    """Tabulate the stages of one crack as a factor beta and a spectrum of the stress S.

    S has the shape of K at the initial length, and peaks at the gross stress of that state.
    Beta gives the largest K of the pass at each length. Under proportional loads it gives every K.
    """
    lengths = []
    units = []
    for stage in stages:
        curve = stage.curve
        along = np.geomspace(curve.cracks.shortest, curve.stop, _ROWS)
        lengths.append(along + stage.lead)
        units.append(curve(along)[:, 0, 0])
    length, rows = np.unique(np.concatenate(lengths), return_index=True)
    unit = np.concatenate(units)[rows]
    applied = unit.copy()
    applied[:, -1] = 0  # the residual stress has a column of its own
    first = loading.history(applied[0])
    way = 1 if first.max() > 0 else -1  # a crack that never opens is scaled by its least K
    peaks = np.array([(way * loading.history(row)).max() for row in applied])
    stress = stages[0].section.gross_stress(loading.loads[(way * first).argmax(), :-1])
    handbook = peaks[0] / np.sqrt(np.pi * length[0])  # the stress at which beta would start at 1
    stress = stress if stress > 0.01 * handbook else handbook or 1.0
    spectrum = first[np.column_stack(in_order(first))] * stress / (peaks[0] or 1.0)
    beta = peaks / (stress * np.sqrt(np.pi * length))
    return Handover(length, beta, unit[:, -1], unit[:, :-1], spectrum)
