"""Constants from tests, and a notch rule from a plastic solution."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from planefatigue.analysis.fitting.material import MaterialFit, check_model, fit_constants
from planefatigue.analysis.fitting.notch_rule import NotchFit, fit_notch_rule
from planefatigue.analysis.structure import lone_panel
from planefatigue.api.arguments import as_loads, as_panel, as_settings, warning_of
from planefatigue.base.errors import InputError
from planefatigue.base.paths import PathLike
from planefatigue.model.fatigue_tests import FatigueTest, StressUnit
from planefatigue.model.geometry.design import Geometry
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
    """Fit the constants of a fatigue model to tests, by maximum likelihood.

    Args:
        model: "endurance", "nominal", "local" or "composite".
        tests: A list of `FatigueTest`, a data frame, or the path of a table of tests. Stresses are
            in MPa unless the table or `unit` gives another unit. Lives are in cycles, or in passes
            of a spectrum.
        material: The material that receives the fitted section: a `Material`, a built-in name or
            a path. "local" needs one, for its stress-strain curve. For the other models, the
            default has an assumed E and nu of aluminium.
        fixed: The constants to hold, by name, in the units of a material file.
        fatigue_limit: Whether to fit a fatigue limit too. It is not for "endurance".
        rho: The factor on plastic strain in the specimens' notch rule, with no unit. The default
            is 1, which is Neuber's rule. It is only for "local".
        **table_format: How to read the table: `delimiter`, `decimal` (the decimal mark),
            `encoding`, `header_line` (counted from 1), `sheet`, `unit` (of stress), and `columns`
            (the name or number of the column for each quantity).

    Returns:
        The `material` with its fitted section, the `constants` with their 95% intervals, the
        `scatter` as a standard deviation of log10 life, the `predicted` life of each test, and
        the `warnings`.

    Raises:
        InputError: The tests cannot be read, none of them failed, they cannot determine a
            constant, or an argument does not suit the model.
        ComputationError: The notch rule of "local" does not converge.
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
    specimens = list(tests) if isinstance(tests, Iterable) else [tests]
    if not all(isinstance(test, FatigueTest) for test in specimens):
        raise InputError("give the tests as a list of FatigueTest, a data frame, or a file's path.")
    fit = fit_constants(model, specimens, provenance, base, fixed, fatigue_limit, rho)
    return warning_of(replace(fit, unit=unit))


def fit_rho(
    panel: Geometry | PathLike,
    loads: Loads | PathLike,
    *,
    hole: str | None = None,
    material: Material | PathLike | None = None,
    curve: str | None = None,
    mesh: str = "normal",
) -> NotchFit:
    """Fit rho of Bautin's notch rule to an elastic-plastic solution of a panel.

    The fit is made at the most stressed point of a free edge, in its most severe load state. The
    load rises to that state, and at least until the elastic stress is twice the proof strength.

    Args:
        panel: A `Panel`, or the path of a geometry file. Lengths are in mm.
        loads: `Loads`, or the path of a load file. Running loads are in N/mm, and forces in N.
        hole: The name of the hole or cut-out to fit at. By default, all free ones are searched.
        material: A `Material`, a built-in name or a path. The default is the panel's material.
        curve: The stress-strain curve, "ramberg-osgood" or "bautin". The default is the one that
            the material has, and "ramberg-osgood" if it has both.
        mesh: "coarse", "normal" or "fine".

    Returns:
        `rho`, which has no unit, and the place of the fit. The result also has the `elastic` and
        `local` stresses in MPa, the mean relative `errors` of the notch rules, and the `warnings`.

    Raises:
        InputError: The material has no stress-strain curve, a hole is cold-worked or has an
            interference fit, the chosen hole is unknown or has a fastener force, the loads are
            all zero, or the section yields through too soon for a notch rule.
        ComputationError: The panel cannot be meshed, or the plastic solution does not converge.
    """
    panel = lone_panel(as_panel(panel), "fitting a notch rule")
    loads = as_loads(loads)
    material = as_material(material or panel.material)
    options = Options.from_record({"curve": curve})
    return warning_of(
        fit_notch_rule(panel, loads, material, as_settings(None, options, mesh), hole)
    )
