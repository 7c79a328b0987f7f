"""One job of `release.py`, through the public functions alone, so that any release can run it.

It prints the job's seconds, and the peak memory of this process in MB.
"""

import sys
import time
from pathlib import Path

import numpy as np

import planefatigue as pf

_BAY = "geometries/frame_bay.toml"
_WEB = "geometries/frame_web.toml"
_RING = "geometries/ring_frame.toml"
_FEW = 4
_MANY = 44


def bay_loads(states: int | None = None) -> pf.Loads:
    """Spread the example manoeuvres over five loads. A longer history varies them by 5%."""
    history = pf.read_loads("loadcases/manoeuvres.csv").history
    if states:
        history = np.resize(history, (states, 3))
        history = history * np.random.default_rng(1).normal(1, 0.05, history.shape)
    x, y, shear = history.T
    more = {"dNxx_dy": -np.roll(x, 1) / 250, "P": 25 * np.roll(shear, 2) + 5 * x}
    return pf.Loads(history={"Nxx": x, "Nyy": 0.6 * y, "Nxy": 0.8 * shear} | more)


def _variant(geometry: str, loads: pf.Loads, name: str, centre: float, many: int = _MANY) -> float:
    """Time two batches of different length, so that the start of the worker cancels."""
    seconds = []
    for count in (1, _FEW, many):
        start = time.perf_counter()
        pf.batch(geometry, loads, vary={name: centre + np.linspace(-1, 1, count)}, jobs=1)
        seconds.append(time.perf_counter() - start)
    return (seconds[2] - seconds[1]) / (many - _FEW)


def _long_history(method: str) -> float:
    how = {"methods": method, "check_mesh": False, "field": False, "buckling": False}
    pf.analyze(_BAY, bay_loads(), **how)
    loads = bay_loads(100_000)
    start = time.perf_counter()
    pf.analyze(_BAY, loads, **how)
    return time.perf_counter() - start


def _ring_loads() -> pf.Loads:
    return pf.read_loads("loadcases/ring.toml", frame=pf.read_panel(_RING))


def _ring_buckling() -> float:
    """Time the ring with and without buckling, after one run that loads the compiled code."""
    loads = _ring_loads()
    seconds = []
    for buckling in (True, True, False):
        start = time.perf_counter()
        pf.analyze(_RING, loads, buckling=buckling, collapse=False, field=False, check_mesh=False)
        seconds.append(time.perf_counter() - start)
    return seconds[1] - seconds[2]


def _analysis(geometry: str, loads: str) -> float:
    analyze = pf.analyze  # which imports the libraries
    start = time.perf_counter()
    analyze(geometry, loads)
    return time.perf_counter() - start


def _seconds(job: str, *files: str) -> float:
    if job == "analyze":
        return _analysis(*files)
    if job == "bay":
        x = pf.read_panel(_BAY).holes["access"].center[0]
        return _variant(_BAY, bay_loads().replace(required_passes=600), "access.x", x)
    if job == "web":
        x = pf.read_panel(_WEB).holes["H8"].center[0]
        return _variant(_WEB, pf.read_loads("loadcases/manoeuvres.csv"), "H8.x", x)
    if job == "ring":
        return _variant(_RING, _ring_loads(), "duct.diameter", 75, many=14)
    if job == "ring-buckling":
        return _ring_buckling()
    return _long_history(job)


if __name__ == "__main__":
    seconds = _seconds(*sys.argv[1:])
    status = Path("/proc/self/status")
    peak = status.read_text().partition("VmHWM:")[2].split()[0] if status.exists() else "nan"
    print(seconds, float(peak) / 1e3)
