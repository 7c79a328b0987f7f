"""Constants from tests, and a notch rule from a plastic solution."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from planefatigue.analysis.fitting.material import MaterialFit, check_model, fit_constants
from planefatigue.analysis.fitting.notch_rule import NotchFit, fit_notch_rule
from planefatigue.api.arguments import as_loads, as_panel, as_settings, warning_of
from planefatigue.base.errors import InputError
from planefatigue.base.paths import PathLike
from planefatigue.model.fatigue_tests import FatigueTest, StressUnit
from planefatigue.model.geometry.panel import Panel
from planefatigue.model.loads.sequence import Loads
from planefatigue.model.material import Material
from planefatigue.model.options import Options
from planefatigue.model.provenance import Provenance
from planefatigue.readers.loads.fatigue_tests import read_tests
from planefatigue.readers.material import as_material


def fit_material(
    model: str,
    tests: Iterable[FatigueTest] | PathLike,
    *,
    material: Material | PathLike | None = None,
    fixed: Mapping[str, float] | None = None,
    fatigue_limit: bool = False,
    rho: float | None = None,
    **table_format: Any,
) -> MaterialFit:
    """Fit "endurance", "nominal", "local" or "composite" to tests: a list, a frame or a file.

    The result is `material` with the fitted section; "local" takes its stress-strain curve, and the
    specimens' `rho`. `fixed` holds constants by name. Constants that the tests are blind to are
    refused.
    """
    check_model(model, material, fatigue_limit, rho)
    base = None if material is None else as_material(material)
    provenance = Provenance()
    unit = StressUnit()
    if hasattr(tests, "to_csv"):  # a data frame has the columns of a file
        text = tests.to_csv(index=False).encode()
        tests, provenance, unit = read_tests(Path("the data frame"), text, **table_format)
    elif isinstance(tests, str | os.PathLike):
        tests, provenance, unit = read_tests(Path(tests), **table_format)
    found = list(tests) if isinstance(tests, Iterable) else [tests]
    if not all(isinstance(test, FatigueTest) for test in found):
        raise InputError("give the tests as a list of FatigueTest, a data frame, or a file's path.")
    fit = fit_constants(model, found, provenance, base, fixed, fatigue_limit, rho)
    return warning_of(replace(fit, unit=unit))


def fit_rho(
    panel: Panel | PathLike,
    loads: Loads | PathLike,
    *,
    hole: str | None = None,
    material: Material | PathLike | None = None,
    curve: str | None = None,
    mesh: str = "normal",
) -> NotchFit:
    """Fit rho at the most stressed point of a `hole`, or of all, in its most severe state.

    The load rises to that state, and at least until the elastic stress is twice the proof strength.
    """
    panel = as_panel(panel)
    loads = as_loads(loads)
    material = as_material(material or panel.material)
    options = Options.from_record({"curve": curve})
    return warning_of(
        fit_notch_rule(panel, loads, material, as_settings(None, options, mesh), hole)
    )
