"""The workbench in Chromium, as a satellite hole of the frame web is dragged to and fro."""

import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from playwright.sync_api import sync_playwright

import planefatigue as pf
from benchmarks.measure import MANOEUVRES, ROOT, Figure
from planefatigue.studies.evaluate import Evaluator
from planefatigue.studies.study import Task
from tests.app.driving import CHROMIUM, grab, shows

_WEB = ROOT / "tests" / "data" / "frame_web.toml"
_ROUNDS, _MOVES = 22, 50  # the first two rounds warm up
# Each move is one pixel, about 0.7 mm. Its time runs until the page has its life and its colours.
_DRAG = """async ([x, y, moves]) => {
  const [results, times] = [document.getElementById("results"), []];
  for (let i = 0; i < moves; i++) {
    const [start, before] = [performance.now(), results.dataset.passes];
    await new Promise((resolve) => {
      new MutationObserver((_, observer) => {
        if (results.dataset.passes === before) return;
        observer.disconnect();
        resolve();
      }).observe(results, { attributes: true });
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
    """The seconds of variants on a moved mesh: the life alone, with no buckling."""
    x = pf.read_panel(_WEB).holes[3].record()["center"][0]
    for shift in np.linspace(-1, 1, 10):
        start = time.perf_counter()
        outcome = worker.evaluate(Task(0, {"H4.x": x + float(shift)}, {}))
        assert not outcome["remeshed"]
        yield time.perf_counter() - start


def figures() -> Iterator[Figure]:
    worker = Evaluator(pf.batch(_WEB, MANOEUVRES, jobs=1, buckling=False).study)
    line = [sys.executable, "-m", "planefatigue", "app", _WEB, MANOEUVRES, "--no-browser"]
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
                    moves.append(page.evaluate(_DRAG, [*grab(page, "H4"), _MOVES]))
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
    yield Figure(
        "From a move to its life, over a moved-mesh variant", move / variant, detail, most=1.5
    )
    for what, memory in (("server", server_memory), ("page", page_memory)):
        title = f"Memory of the {what} after 1,000 moves, over that before"
        yield Figure(
            title, memory[-1] / memory[1], f"{memory[-1]:.1f} and {memory[1]:.1f} MB", most=1.1
        )
