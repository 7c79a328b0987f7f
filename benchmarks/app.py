"""The workbench in Chromium, as the bolt hole of the machined frame bay is dragged to and fro."""

import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from playwright.sync_api import sync_playwright

import planefatigue as pf
from benchmarks.measure import ROOT, Figure
from planefatigue.studies.study import Task
from planefatigue.studies.trials.evaluate import Evaluator
from tests.app.driving import CHROMIUM, grab, shows

_BAY = ROOT / "geometries" / "frame_bay.toml"
_LOADS = ROOT / "loadcases" / "bay.toml"
_ROUNDS, _MOVES = 12, 10  # the first two rounds warm up
# Each move is one pixel. Its time runs until the page has its life, its colours and its margins.
_DRAG = """async ([x, y, moves]) => {
  const [results, times] = [document.getElementById("results"), []];
  for (let i = 0; i < moves; i++) {
    const [start, before] = [performance.now(), results.dataset.passes];
    await new Promise((resolve) => {
      new MutationObserver((_, observer) => {
        if (results.dataset.passes === before || results.querySelector(".behind")) return;
        observer.disconnect();
        resolve();
      }).observe(results, { attributes: true, childList: true, subtree: true });
      const at = { clientX: x - 4 - Math.min(i, moves - i), clientY: y };
      document.getElementById("canvas").dispatchEvent(new PointerEvent("pointermove", at));
    });
    times.push((performance.now() - start) / 1000);
  }
  return times;
}"""


def _megabytes(process: int) -> float:
    return int(Path(f"/proc/{process}/status").read_text().partition("VmRSS:")[2].split()[0]) / 1e3


def _variants(worker: Evaluator) -> Iterator[float]:
    """The seconds of variants on a moved mesh, with all their checks."""
    x = next(hole.center[0] for hole in pf.read_panel(_BAY).holes if hole.name == "bolt")
    for shift in np.linspace(-1, 1, 6):
        start = time.perf_counter()
        outcome = worker.evaluate(Task(0, {"bolt.x": x + float(shift)}, {}))
        assert not outcome["remeshed"]
        yield time.perf_counter() - start


def figures() -> Iterator[Figure]:
    worker = Evaluator(pf.batch(_BAY, _LOADS, jobs=1).study)
    line = [sys.executable, "-m", "planefatigue", "app", _BAY, _LOADS, "--no-browser"]
    moves, variants, server_memory, page_memory = [], [], [], []
    with subprocess.Popen(line, stdout=subprocess.PIPE, text=True) as server:
        try:
            with sync_playwright() as driver:
                browser = driver.chromium.launch(executable_path=CHROMIUM)
                page = browser.new_page(viewport={"width": 1360, "height": 800})
                page.goto(server.stdout.readline().strip())
                tools = page.context.new_cdp_session(page)
                for _ in range(_ROUNDS):  # they take turns, so that a busy machine slows both
                    shows(page, "Checked")
                    moves.append(page.evaluate(_DRAG, [*grab(page, "bolt"), _MOVES]))
                    page.keyboard.press("Escape")
                    page.mouse.up()
                    variants.append(list(_variants(worker)))
                    tools.send("HeapProfiler.collectGarbage")
                    page_memory.append(tools.send("Runtime.getHeapUsage")["usedSize"] / 1e6)
                    server_memory.append(_megabytes(server.pid))
        finally:
            server.terminate()
    (move, slow), variant = np.quantile(moves[2:], [0.5, 0.95]), np.median(variants[2:])
    detail = f"medians {1e3 * move:.0f} and {1e3 * variant:.0f} ms"
    detail += f"; 95% of moves within {1e3 * slow:.0f} ms"
    title = "From a move to its life and margins, over a variant of a batch"
    yield Figure(title, move / variant, detail, most=1.5)
    for what, memory in (("server", server_memory), ("page", page_memory)):
        title = f"Memory of the {what} after 100 moves, over that before"
        yield Figure(
            title, memory[-1] / memory[1], f"{memory[-1]:.1f} and {memory[1]:.1f} MB", most=1.1
        )
