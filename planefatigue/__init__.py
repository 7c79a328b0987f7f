"""Fatigue life of aircraft webs with holes. The names below are the whole public API.

They are imported on first use, so that the command line starts without numpy.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.1.0"

_HOMES = {
    "base.errors": ("ComputationError", "FatigueWarning", "InputError"),
    "model.holes": ("Circle", "Ellipse", "Polygon", "Profile"),
    "model.panel": ("Panel",),
    "model.material": ("Material",),
    "model.loads": ("Case", "Loads"),
    "model.options": ("CrackOptions", "Options"),
    "readers.geometry": ("read_panel",),
    "readers.loads.load_file": ("read_loads",),
    "readers.material": ("read_material",),
    "analysis.panel": ("analyze",),
    "analysis.tensors": ("tensor_damage",),
    "report.write": ("write_report",),
    "model.histories": ("Blocks",),
    "model.twist": ("spectrum",),
    "analysis.cycles": ("count_cycles",),
    "analysis.point": ("analyze_point",),
    "analysis.notch_fit": ("fit_rho",),
    "analysis.crack": ("analyze_crack", "grow_crack"),
    "analysis.fit": ("fit_material",),
    "model.fatigue_tests": ("FatigueTest",),
    "studies.batch": ("batch",),
    "studies.optimize": ("optimize",),
}
__all__ = [name for names in _HOMES.values() for name in names]

if TYPE_CHECKING:
    from planefatigue.analysis.crack import analyze_crack as analyze_crack
    from planefatigue.analysis.crack import grow_crack as grow_crack
    from planefatigue.analysis.cycles import count_cycles as count_cycles
    from planefatigue.analysis.fit import fit_material as fit_material
    from planefatigue.analysis.notch_fit import fit_rho as fit_rho
    from planefatigue.analysis.panel import analyze as analyze
    from planefatigue.analysis.point import analyze_point as analyze_point
    from planefatigue.analysis.tensors import tensor_damage as tensor_damage
    from planefatigue.base.errors import ComputationError as ComputationError
    from planefatigue.base.errors import FatigueWarning as FatigueWarning
    from planefatigue.base.errors import InputError as InputError
    from planefatigue.model.fatigue_tests import FatigueTest as FatigueTest
    from planefatigue.model.histories import Blocks as Blocks
    from planefatigue.model.holes import Circle as Circle
    from planefatigue.model.holes import Ellipse as Ellipse
    from planefatigue.model.holes import Polygon as Polygon
    from planefatigue.model.holes import Profile as Profile
    from planefatigue.model.loads import Case as Case
    from planefatigue.model.loads import Loads as Loads
    from planefatigue.model.material import Material as Material
    from planefatigue.model.options import CrackOptions as CrackOptions
    from planefatigue.model.options import Options as Options
    from planefatigue.model.panel import Panel as Panel
    from planefatigue.model.twist import spectrum as spectrum
    from planefatigue.readers.geometry import read_panel as read_panel
    from planefatigue.readers.loads.load_file import read_loads as read_loads
    from planefatigue.readers.material import read_material as read_material
    from planefatigue.report.write import write_report as write_report
    from planefatigue.studies.batch import batch as batch
    from planefatigue.studies.optimize import optimize as optimize


def __getattr__(name: str) -> object:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"planefatigue.{home}"), name)
    raise AttributeError(f"module 'planefatigue' has no attribute '{name}'")


def __dir__() -> list[str]:
    return sorted([*__all__, "__version__"])
