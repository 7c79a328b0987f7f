"""Print every figure as a Markdown table. Arguments name the benchmarks to run."""

import os
import sys
from importlib import import_module

NAMES = [
    "stresses",
    "bay",
    "margins",
    "release",
    "studies",
    "endurance",
    "counting",
    "notched",
    "scaling",
    "frames",
    "large_frames",
    "ring_peer",
    "one_face",
    "tolerances",
    "commands",
    "reading",
    "plastic",
    "cracks",
    "app",
]

if __name__ == "__main__":
    os.environ |= dict.fromkeys(("PLANEFATIGUE_THREADS", "OPENBLAS_NUM_THREADS"), "1")
    os.environ["PYTHONWARNINGS"] = "ignore::UserWarning"
    import warnings

    warnings.simplefilter("ignore", UserWarning)
    print("| Figure | Measured | Target | Detail |\n|---|--:|---|---|")
    for name in sys.argv[1:] or NAMES:
        for figure in import_module(f"benchmarks.{name}").figures():
            target = (
                f"≥ {figure.least:g}"
                if figure.least
                else f"≤ {figure.most:g}"
                if figure.most is not None
                else ""
            )
            target += "" if figure.met else ", **missed**"
            print(
                f"| {figure.what} | {figure.value:.3g} | {target} | {figure.detail} |", flush=True
            )
