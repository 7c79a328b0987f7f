"""The scoreboard: predicted over measured life, for every method and every set of tests.

To add a set of tests, write a function that returns `Trial`s, and name it in `measured.TRIALS`.
"""

import base64
import math
from typing import NamedTuple

import numpy as np

from planefatigue.base.plan import COLOURS, INK, MUTED, WEB
from planefatigue.report.figures.style import grid, image, legend, tick

UNSAFE = 3
_FRAME = (0.01, 100)


class Score(NamedTuple):
    """One method's predicted over measured lives. `fitted` says what it took from these tests."""

    method: str
    ratios: np.ndarray
    fitted: str = ""

    @property
    def median(self):
        return float(np.median(self.ratios))

    @property
    def unsafe(self):
        return int(np.sum(self.ratios > UNSAFE))


class Trial(NamedTuple):
    """One set of tests."""

    name: str
    scores: list[Score]

    def by(self, method):
        return next(score for score in self.scores if score.method == method)


class Target(NamedTuple):
    """What was asked of a method, and what came out."""

    what: str
    aim: str
    result: str
    met: bool


def ratio(value):
    return "unlimited" if math.isinf(value) else f"{float(f'{value:.2g}'):,g}"


def span(ratios):
    return f"{ratio(min(ratios))} to {ratio(max(ratios))}"


def table(trials):
    lines = [
        f"| Tests | Method | Median | Range | Over {UNSAFE} | Fitted to these tests |",
        "|---|---|--:|--:|--:|---|",
    ]
    for trial in trials:
        for i, s in enumerate(trial.scores):
            cells = ["" if i else trial.name, s.method, ratio(s.median), span(s.ratios)]
            cells += [f"{s.unsafe} of {len(s.ratios)}", f"**{s.fitted}**" if s.fitted else "no"]
            lines.append(f"| {' | '.join(cells)} |")
    return "\n".join(lines)


def target_table(targets):
    rows = [
        f"| {t.what} | {t.aim} | {t.result}{'' if t.met else ', **missed**'} |" for t in targets
    ]
    return "\n".join(["| Tests | Target | Result |", "|---|---|---|", *rows])


@image
def _drawn(trials):
    count = sum(len(trial.scores) + 1.4 for trial in trials)
    figure, (ax,) = grid(1, 1, 0.155 * count, left=2.5, top=0.7, right=0.3)
    y = 0.0
    labels = {}
    keys = {}
    for trial in trials:
        ax.text(
            -0.39, y, trial.name, weight="bold", va="center", transform=ax.get_yaxis_transform()
        )
        for score in trial.scores:
            y += 1
            labels[y] = score.method
            shown = np.clip(score.ratios, *_FRAME)
            (keys["Fitted to these tests" if score.fitted else "Not fitted to these tests"],) = (
                ax.plot(
                    shown,
                    np.full(len(shown), y),
                    "os"[bool(score.fitted)],
                    markersize=3.5,
                    color=COLOURS[bool(score.fitted)],
                    alpha=0.6,
                    clip_on=False,
                )
            )
            (median,) = ax.plot(np.clip(score.median, *_FRAME), y, "|", color=INK, markersize=10)
        y += 1.4
    band = ax.axvspan(1 / UNSAFE, UNSAFE, color=WEB, zorder=0)
    ax.axvline(1, color=MUTED, linewidth=0.7)
    ax.set(xscale="log", xlim=_FRAME, ylim=(y - 0.6, -0.8))
    ax.set_xlabel(
        "Predicted over measured life. Above 1 is unsafe; values off the scale are at its ends"
    )
    ax.set_xticks(ticks := [0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100], map(tick, ticks))
    ax.set_yticks(list(labels), labels.values())
    ax.minorticks_off()
    ax.tick_params(top=True, labeltop=True, left=False)
    ax.spines["left"].set_visible(False)
    legend(figure, [*keys.values(), median, band], [*keys, "Median", f"A factor of {UNSAFE}"], 4)
    return figure


def picture(trials):
    """The plot, as the bytes of an SVG file."""
    return base64.b64decode(_drawn(trials).partition(",")[2])
