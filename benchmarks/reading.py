"""A clean table of a million rows."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import planefatigue as pf
from benchmarks.measure import Figure, fastest, long_history


def figures() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "loads.csv")
        np.savetxt(path, long_history(1_000_000), "%.3f", ",", header="Nxx,Nyy,Nxy", comments="")
        ours, theirs = fastest(
            lambda: pf.read_loads(path), lambda: np.loadtxt(path, delimiter=",", skiprows=1)
        )
    yield Figure(
        "Reading a million rows, over numpy.loadtxt",
        ours / theirs,
        f"{ours:.2f} and {theirs:.2f} s",
        most=2,
    )
