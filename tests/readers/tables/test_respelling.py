"""However a table is spelt, it gives the same loads or a message."""

import random
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import planefatigue as pf

LBF = 4.4482216152605
NAMES = ("Nxx", "Nyy", "Nxy", "dNxx_dy", "P")
SYSTEMS = (  # the units of a running load, a gradient and a force, with their factors
    (("N/mm", 1), ("N/mm per mm", 1), ("N", 1)),
    (("kN/m", 1), ("kN/m/m", 1e-3), ("kN", 1e3)),
    (("daN/mm", 10), ("daN/mm2", 10), ("daN", 10)),
    (("lbf/in", LBF / 25.4), ("lbf/in per in", LBF / 25.4**2), ("lbf", LBF)),
)
HEADINGS = ("{} [{}]", "{} ({})", "{} in {}", "{} {}")
PREAMBLES = ("Units: {}", "# All values in {}", "Unit = {}", "Frame 12 loads, {}")


def respelt(seed):
    """The path of a random spelling of a random table, and its loads by name."""
    pick = random.Random(seed)
    system = pick.choice(SYSTEMS)
    names = pick.sample(NAMES, pick.randint(1, 5))
    names += ["Nxx"] * set(names).isdisjoint(NAMES[:3])
    units, factors = zip(*(system[max(NAMES.index(name) - 2, 0)] for name in names), strict=True)
    values = np.random.default_rng(seed).uniform(-2000, 2000, (8, len(names)))
    values = values.round(pick.choice([0, 1, 2, 4]))
    rows = values.tolist()
    top = [[title] for title in pick.sample(["Rig 4", "Date: 2024-03-01", "# web", ""], 2)]
    where = pick.choice(["heading", "row", "preamble"])
    head = [[pick.choice([str, str.upper])(name) for name in names]]
    if where == "heading":
        form = pick.choice(HEADINGS)
        head = [[form.format(*pair) for pair in zip(head[0], units, strict=True)]]
    elif where == "row":
        form = pick.choice(["{}", "[{}]"])
        head.append([form.format(unit) for unit in units])
    else:
        top.append([pick.choice(PREAMBLES).format(system[0][0])])
    if pick.random() < 0.5:
        head = [[first, *line] for first, line in zip(("time", "s"), head, strict=False)]
        rows = [[i / 2, *row] for i, row in enumerate(rows)]
    lines = top * pick.randint(where == "preamble", 1) + head + rows[:4]
    lines += head * pick.randint(0, 1) + rows[4:]
    return saved(lines, pick), dict(zip(names, (values * factors).T, strict=True))


def saved(lines, pick):
    separator = pick.choice([",", ";", "\t", "|", "   ", "workbook"])
    if separator == "workbook":
        book = openpyxl.Workbook()
        for line in lines:
            book.active.append(line)
        book.save("t.xlsx")
        return "t.xlsx"
    mark = pick.choice(".,") if separator in ";\t" else "."
    text = pick.choice(["\n", "\r\n"]).join(
        separator.join(c if isinstance(c, str) else str(c).replace(".", mark) for c in line)
        for line in lines
    )
    Path("t.csv").write_bytes(text.encode(pick.choice(["utf-8", "utf-8-sig", "utf-16"])))
    return "t.csv"


def outcome(seed):
    path, expected = respelt(seed)
    try:
        loads = pf.read_loads(path).with_forces(["P"] if "P" in expected else [])
    except pf.InputError:
        return "refused"
    found = loads.columns
    if all(
        np.shape(found.get(n)) == (8,) and np.allclose(found[n], v) for n, v in expected.items()
    ):
        return "same"
    return "misread"


@pytest.mark.parametrize("start", range(0, 400, 100))
def test_the_same_loads_or_a_message(folder, start):
    outcomes = {seed: outcome(seed) for seed in range(start, start + 100)}
    assert [seed for seed, found in outcomes.items() if found == "misread"] == []
    assert list(outcomes.values()).count("same") >= 85
