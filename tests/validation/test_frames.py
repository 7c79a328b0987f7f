"""Whole frames from their Nastran models.

Two frames of 40 bays were solved whole, with their holes, by NGSolve. Here each is read from a
coarse global model with no holes, which MYSTRAN solved. Each row is the largest error in a hole's
least or greatest hoop stress in any subcase, relative to its peak in all of them. The ring has 4 by
4 elements a bay. The open ring is the same, but its mesh has openings under the three large holes.
The barrel has 2 by 2, and a skin that takes its loads away; most of its error is
that of so coarse a model.
"""

import numpy as np
import pandas as pd

import planefatigue as pf
from planefatigue.analysis.structure import Bays, Structure
from planefatigue.model.options import Settings
from tests.decks import FRAMES
from tests.validation.rows import Row, failures

CASES = [
    ("Ring", FRAMES / "ring" / "frame.toml", FRAMES / "ring" / "holes.expected.csv", 0.02),
    (
        "Open ring",
        FRAMES / "open_ring" / "frame.toml",
        FRAMES / "ring" / "holes.expected.csv",
        0.02,
    ),
    ("Barrel", FRAMES / "barrel" / "frame.toml", FRAMES / "barrel" / "holes.expected.csv", 0.07),
]


def rows():
    for name, path, values, tolerance in CASES:
        frame = pf.read_panel(path)
        numbers = [str(subcase.number) for subcase in frame.nastran.subcases]
        loads = pf.Loads(history=dict(zip(numbers, np.eye(len(numbers)), strict=True)))
        settings = Settings(options=pf.Options())
        bays = Bays(Structure.of(frame, loads, frame.material, settings))
        for hole, table in pd.read_csv(values).groupby("hole", sort=False):
            k, bay = next(pair for pair in enumerate(frame.panels) if hole in pair[1].edge_names)
            solved = bays.analysis(k).solved
            hoop = solved.along_edge(bay.edge_names.index(hole))[1][:, : len(numbers)]
            computed = np.column_stack([hoop.min(axis=0), hoop.max(axis=0)]).ravel()
            expected = table[["min_stress", "max_stress"]].to_numpy().ravel()
            k = np.abs(computed - expected).argmax()
            peak = np.abs(expected).max()
            yield Row(f"{name}, {hole}, MPa", expected[k], computed[k], tolerance, peak)


def test_frames():
    assert not failures(rows())
