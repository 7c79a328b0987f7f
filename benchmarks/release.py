"""The same work by this version and by the last release, which is taken from the history.

Both run with the same libraries, on the release's example files, and take turns.
"""

import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from benchmarks.measure import ROOT, Figure

RELEASE = "622fa46"
_NO_SLOWER = 1.1  # times the release's figure, which allows for noise
_WEB = ["geometries/frame_web.toml", "loadcases/fighter.toml"]
_LEAST_MASS = "--vary thickness=2:3 --minimize mass --budget 10 --no-report --json"

Measured = tuple[float, float]  # seconds, and a second number that depends on the job


def _measured(words: list[str], source: Path, files: Path, settings: Mapping[str, str]) -> Measured:
    """Run one of `release_jobs`. Give its seconds and its peak memory in MB."""
    script = str(Path(__file__).with_name("release_jobs.py"))
    done = subprocess.run(
        [sys.executable, "-P", script, *words],
        env={**settings, "PYTHONPATH": str(source)},
        cwd=files,
        check=True,
        capture_output=True,
        text=True,
    )
    seconds, memory = map(float, done.stdout.split())
    return seconds, memory


def _on_all_cores() -> dict[str, str]:
    return {key: value for key, value in os.environ.items() if not key.endswith("_THREADS")}


def _job(name: str, source: Path, files: Path) -> Measured:
    return _measured([name], source, files, os.environ)


def analysed(source: Path, files: Path, geometry: str, loads: str) -> Measured:
    """Take two files to their verdict on all cores, with the package that is in `source`."""
    return _measured(["analyze", geometry, loads], source, files, _on_all_cores())


@contextmanager
def checked_out() -> Iterator[Path]:
    """Give a folder that has the last release."""
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, check=True, capture_output=True)
    with tempfile.TemporaryDirectory() as name:
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(name, filter="data")
        yield Path(name)


def _command(words: list[str], source: Path, files: Path) -> tuple[float, float, str]:
    """Run a command on all cores. Give the seconds to its end and first line, and its text."""
    with tempfile.TemporaryDirectory() as scratch:
        start = time.perf_counter()
        with subprocess.Popen(
            [sys.executable, "-u", "-P", "-m", "planefatigue", *words, "--out", scratch],
            env=_on_all_cores() | {"PYTHONPATH": str(source)},
            cwd=files,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            text=True,
        ) as process:
            assert process.stdout
            text = process.stdout.readline()
            first = time.perf_counter() - start
            text += process.stdout.read()
        return time.perf_counter() - start, first, text


def _least_mass(source: Path, files: Path) -> Measured:
    words = ["optimize", *_WEB, *_LEAST_MASS.split()]
    seconds, _, text = _command(words, source, files)
    return seconds, json.loads(text)["mass"]


def _side_by_side(
    job: Callable[[Path, Path], tuple], old: Path, repeats: int
) -> tuple[tuple, tuple]:
    """Give the fastest outcome of this version, and of the release."""
    outcomes = [(job(ROOT, old), job(old, old)) for _ in range(repeats)]
    return min(now for now, _ in outcomes), min(then for _, then in outcomes)


def figures() -> Iterator[Figure]:
    with checked_out() as old:
        for job, what in (
            ("bay", "A variant of the frame bay in a batch, with a required life"),
            ("web", "A variant of the frame web, with buckling"),
            ("ring", "A variant of one hole in the ring frame"),
            ("endurance", "The frame bay under 100,000 states, by endurance"),
            ("notched", "The frame bay under 100,000 states, by notched"),
        ):
            (now, memory), (then, old_memory) = _side_by_side(partial(_job, job), old, 2)
            yield Figure(
                f"{what}, over the release",
                now / then,
                f"{now:.3g} and {then:.3g} s",
                most=0.5 if job in ("bay", "ring") else _NO_SLOWER,
            )
            if job in ("endurance", "notched"):
                detail = f"{memory:.0f} and {old_memory:.0f} MB"
                yield Figure(
                    "Its peak memory, over the release",
                    memory / old_memory,
                    detail,
                    most=_NO_SLOWER,
                )
        (now, _), (then, _) = _side_by_side(partial(_job, "ring-buckling"), old, 2)
        what = "The ring's buckling as a whole, over the release's bay by bay"
        yield Figure(what, now / then, f"{now:.3g} and {then:.3g} s", most=2)
        (now, mass), (then, old_mass) = _side_by_side(_least_mass, old, 2)
        detail = f"{now:.1f} s for {mass:.4g} kg, and {then:.1f} s for {old_mass:.4g} kg"
        yield Figure("The least-mass search, over the release", now / then, detail, most=_NO_SLOWER)
        ours, theirs = _side_by_side(partial(_command, ["run", *_WEB]), old, 5)
        for k, what in ((1, "to its verdict"), (0, "to the end")):
            detail = f"{ours[k]:.1f} and {theirs[k]:.1f} s"
            yield Figure(
                f"The README's run {what}, over the release",
                ours[k] / theirs[k],
                detail,
                most=_NO_SLOWER,
            )
