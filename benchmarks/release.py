"""Whole commands against release 0.1.0, on that release's examples and on all cores.

The release is taken from this repository's history, and runs with the same libraries.
"""

import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.measure import ROOT, Figure, fastest, frame_web

RELEASE = "a069adc"
WEB = ["geometries/frame_web.toml", "loadcases/fighter.toml"]
POINT = "point loadcases/notched_flight.csv --material 2024-T351 --kt 3 --scale 150"


def _command(source: Path, folder: Path, words: list[str], cold: bool = False) -> str:
    kept = {k: v for k, v in os.environ.items() if not k.endswith("_THREADS")}
    with tempfile.TemporaryDirectory() as scratch:
        cache = {"NUMBA_CACHE_DIR": scratch} if cold else {}
        out = [] if words[0] == "point" else ["--out", f"{scratch}/out"]
        return subprocess.run(
            [sys.executable, "-P", "-m", "planefatigue", *words, *out],
            env=kept | cache | {"PYTHONPATH": str(source)},
            cwd=folder,
            check=True,
            capture_output=True,
            text=True,
        ).stdout


def _placement(source: Path, folder: Path, budget: int) -> tuple[float, float]:
    """The seconds that the eight-hole placement takes, and its gain in life."""
    words = [
        "optimize",
        *WEB,
        *[
            "--min-ligament",
            "8",
            "--min-edge",
            "12",
            "--budget",
            str(budget),
            "--json",
            "--no-report",
        ],
    ]
    for hole in frame_web().holes[1:]:
        for axis, value in zip("xy", hole.record()["center"], strict=True):
            words += ["--vary", f"{hole.name}.{axis}={value - 20}:{value + 20}"]
    start = time.perf_counter()
    found = json.loads(_command(source, folder, words))
    after, before = (min(x["life_passes"] for x in found[key]) for key in ("results", "before"))
    return time.perf_counter() - start, after / before


def figures() -> Iterator[Figure]:
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, check=True, capture_output=True)
    with tempfile.TemporaryDirectory() as name:
        old = Path(name)
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(old, filter="data")
        for what, words, cold, repeats in (
            ("`run` with its report, and now with buckling", ["run", *WEB], False, 5),
            ("`point` on a short history", POINT.split(), False, 5),
            ("The first `run` after installing", ["run", *WEB], True, 1),
        ):
            now, then = fastest(
                *(partial(_command, s, old, words, cold) for s in (ROOT, old)), repeats=repeats
            )
            yield Figure(f"{what}, over 0.1.0", now / then, f"{now:.1f} and {then:.1f} s", most=0.5)
        (now, gain), (then, old_gain) = _placement(ROOT, old, 60), _placement(old, old, 300)
        detail = f"{now:.0f} s for {gain:.2f} times the life; {then:.0f} s for {old_gain:.2f}"
        yield Figure(
            "The eight-hole placement in 60 analyses, over 0.1.0 in 300",
            now / then,
            detail,
            most=0.25,
        )
