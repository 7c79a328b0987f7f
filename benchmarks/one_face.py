"""The frame bay with its land on one face, against the same bay with a symmetric land."""

from collections.abc import Iterator
from functools import partial

import numpy as np

import planefatigue as pf
from benchmarks.measure import ROOT, Figure, fastest


def figures() -> Iterator[Figure]:
    offset = pf.read_panel(ROOT / "geometries" / "frame_bay_flat_back.toml")
    symmetric = offset.replace(pads=[pad.replace(face="both") for pad in offset.pads])
    loads = pf.read_loads(ROOT / "loadcases" / "bay.toml")
    jobs = {
        "a run": partial(pf.analyze, loads=loads),
        "a batch of 10": partial(
            pf.batch, loads=loads, vary={"harness.x": np.linspace(73, 77, 10)}, jobs=1
        ),
    }
    for what, job in jobs.items():
        bent, flat = fastest(partial(job, offset), partial(job, symmetric), repeats=2)
        detail = f"{bent:.2f} and {flat:.2f} s"
        yield Figure(
            f"A land on one face, over a symmetric one: {what}", bent / flat, detail, most=4
        )
