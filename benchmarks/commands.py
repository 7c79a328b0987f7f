"""Whole commands, each in a new process."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial

import planefatigue as pf
from benchmarks.measure import ROOT, Figure, fastest, frame_web

FIGHTER = ROOT / "loadcases/fighter.toml"


def _python(*words: object, **environment: str) -> str:
    command = [sys.executable, *map(str, words)]
    return subprocess.run(
        command, check=True, capture_output=True, text=True, env=os.environ | environment
    ).stdout


def figures() -> Iterator[Figure]:
    own, numpy = fastest(
        lambda: _python("-m", "planefatigue", "--help"), lambda: _python("-c", "import numpy")
    )
    yield Figure(
        "--help over importing numpy",
        own / numpy,
        f"{own * 1e3:.0f} and {numpy * 1e3:.0f} ms",
        most=3,
    )
    with tempfile.TemporaryDirectory() as out:
        run = (
            "-m",
            "planefatigue",
            "run",
            ROOT / "tests/data/frame_web.toml",
            FIGHTER,
            "--out",
            out,
        )
        whole, bare = fastest(
            lambda: _python(*run), lambda: _python(*run, "--no-report"), repeats=3
        )
        detail = f"{whole:.1f} s with it, {bare:.1f} s without"
        yield Figure("What the report adds to run", whole / bare - 1, detail, most=3)
        loads = pf.read_loads(FIGHTER).replace(required_hours=None)
        for what, field in (("the analysis", None), ("an analysis with no life map", False)):
            analyze = partial(pf.analyze, frame_web(), loads, field=field)
            report, analysis = fastest(partial(pf.write_report, analyze(), out), analyze, repeats=3)
            detail = f"{report:.2f} and {analysis:.2f} s"
            yield Figure(f"In Python, the report over {what}", report / analysis, detail, most=3)
        log = _python(*run, NUMBA_DEBUG_CACHE="1")
        detail = f"{log.count('data loaded')} come from the cache"
        yield Figure("Kernels compiled on a second run", log.count("data saved"), detail, most=0)
