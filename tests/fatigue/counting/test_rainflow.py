from collections import Counter

import numpy as np
import pandas as pd
import pytest
import rainflow
from hypothesis import given
from hypothesis import strategies as st

import planefatigue as pf


def tally(triples):
    totals = Counter()
    for size, mean, count in triples:
        if size:
            totals[round(float(size), 9), round(float(mean), 9)] += count
    return totals


def ours(signal, once=False):
    return tally(zip(*pf.count_cycles(signal, once=once), strict=True))


def theirs(signal):
    return tally(cycle[:3] for cycle in rainflow.extract_cycles(signal))


@pytest.mark.parametrize("seed", range(12))
def test_agrees_with_the_rainflow_package(seed):
    signal = np.random.default_rng(seed).normal(size=700).cumsum()
    signal = signal.round() if seed % 2 else signal  # ties and plateaus
    assert ours(signal, once=True) == theirs(signal)
    closed = np.roll(signal, -np.abs(signal).argmax())
    assert ours(signal) == theirs(np.append(closed, closed[0]))


@given(st.lists(st.integers(-4, 4), min_size=1, max_size=30), st.integers(0, 30))
def test_a_repeating_history_has_no_start_and_no_loose_ends(signal, shift):
    assert ours(signal) == ours(np.roll(signal, shift))
    cycles = pf.count_cycles(signal)
    assert 2 * cycles.range.sum() == np.abs(signal - np.roll(signal, 1)).sum()


@pytest.mark.parametrize(
    ("signal", "repeating", "once"),
    [
        ([3], {}, {}),
        ([3, 3, 3], {}, {}),
        ([0, 0], {}, {}),
        ([1, 5], {(4, 3): 1}, {(4, 3): 0.5}),
        ([1, 2, 4, 5], {(4, 3): 1}, {(4, 3): 0.5}),
        ([0, 0, 4, 4, 4, 2, 2, 0, 0], {(4, 2): 1}, {(4, 2): 1}),
        (np.array([-30000, 30000], np.int16), {(60000, 0): 1}, {(60000, 0): 0.5}),
        (pd.Series([1.0, 5.0], index=[7, 3]), {(4, 3): 1}, {(4, 3): 0.5}),
    ],
)
def test_small_signals(signal, repeating, once):
    assert ours(signal) == repeating and ours(signal, once=True) == once
    assert pf.count_cycles(signal).range.all()


@pytest.mark.parametrize("signal", [[], [1, np.nan], [[1, 2], [3, 4]], ["a"]])
def test_bad_signals(signal):
    with pytest.raises(pf.InputError):
        pf.count_cycles(signal)
