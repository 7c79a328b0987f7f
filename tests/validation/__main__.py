"""Write docs/validation.md: `python -m tests.validation`."""

import math
import warnings
from importlib import import_module

from planefatigue import FatigueWarning
from tests.panels import ROOT
from tests.validation import test_scoreboard
from tests.validation.rows import EDGE_STRESS, STATIC_FACTOR

# What bears most on a user's result comes first: lives against tests, then stresses and margins.
SOURCES = [
    "open_hole",
    "7075",
    "closed_forms",
    "reference_panels",
    "bays",
    "one_face",
    "frames",
    "buckling",
    "stiffeners",
    "plasticity",
    "cracks",
    "counted",
    "kapidzic",
    "ottosen",
    "duprat",
    "reis",
    "maksimovic",
]
HEAD = f"""# Validation

## How far you can trust a result

**Stresses, and the factors for buckling and collapse, are accurate.** With the default mesh, edge
stresses are within {EDGE_STRESS:.1%} of [closed forms](#stress-concentrations) and of
[independent solutions](#the-reference-panels), measured against the peak stress on the edge.
[Elastic buckling and collapse](#buckling-and-collapse) are within {STATIC_FACTOR:.0%}.

**Lives are much less certain,** because they depend on the method and on the material's constants.
On the open-hole tests of 2024-T3, `notched` gives 0.52 to 0.87 times the measured life, and
`endurance` 0.54 to 1.3 times. [Which method should I use?](which-method.md) helps you choose.

**A life can be too long, which is unsafe, in these cases:**

- `endurance` with AA7050-T7, at R = 0.1 and beyond about 100,000 cycles: see
  [an open hole in 7050](#against-the-handbook-an-open-hole-in-7050).
- A notch that is sharper than those that the constants were fitted to: see
  [fitted alloys](#fitted-alloys-7075-t6-and-2024-t3).
- Smooth 7075, above all at lives under 1,000 cycles, and by `handbook` or `endurance` with a
  compressive mean stress: see [the table of every method](#every-method).
- A [multiaxial criterion](#multiaxial-criteria) with loads that are out of phase.
- Crack growth in AA7050-T7 if `forman` or `nasgro` is named. They are slower than the default,
  which is the library's table of rates: see [crack growth](#crack-growth).

**Not compared with tests:** initiation under a spectrum, since those tests are all at constant
amplitude; and the retardation of cracks.

The rest of this page is the evidence: first lives against tests, then stresses and margins, then
each method against its source. `make validation` writes it from `tests/validation/`. Every row with
a tolerance is also a test; a row without one is a comparison. Panels use the default mesh.
"""
NOT_REPRODUCED = """## Where the papers could not be reproduced

- **Kapidžić, Lindström and Lundgren** print no dimensions and no load sequence, so their damage
  plots cannot be reproduced.
- **Reis, Arbelo and Chaves:** the levels of table 4 come from exceedance curves that the paper does
  not print, so only the table's trends can be reproduced. The paper prints 108 cycles for flight D
  at level IX; only 208 gives its own totals.
- **Maksimović** prints block lives of 480 and 505. The paper's lives at levels I to III do not
  satisfy its own equations, which give 596.2 and 604.3 when they are solved exactly. It enters the
  minima of levels V and VI as positive, though their forces are negative; the check here does the
  same.
"""


def number(value):
    return "unlimited" if math.isinf(value) else f"{value:.6g}"


def line(row):
    if not math.isfinite(row.error):
        error = ""
    elif abs(row.error) < 0.1:
        error = f"{row.error:+.3%}"
    else:
        error = f"{row.error:+.0%}"
    tolerance = "" if row.tolerance is None else f"{100 * row.tolerance:g}%"
    return (
        f"| {row.what} | {number(row.reference)} | {number(row.computed)} | {error} | {tolerance} |"
    )


def section(name):
    module = import_module(f"tests.validation.test_{name}")
    title, _, text = module.__doc__.partition("\n")
    table = ["| Quantity | Reference | Computed | Error | Tolerance |", "|---|--:|--:|--:|--:|"]
    rows = "\n".join(table + [line(row) for row in module.rows()])
    more = f"\n{module.more()}\n" if hasattr(module, "more") else ""
    return f"## {title.rstrip('.')}\n\n{text.strip()}\n\n{rows}\n{more}"


if __name__ == "__main__":
    warnings.simplefilter("ignore", FatigueWarning)
    scoreboard, plot = test_scoreboard.section()
    (ROOT / "docs" / "pictures" / "scoreboard.svg").write_bytes(plot)
    page = "\n".join([HEAD, scoreboard, *map(section, SOURCES), NOT_REPRODUCED])
    (ROOT / "docs" / "validation.md").write_text(page, encoding="utf-8")
