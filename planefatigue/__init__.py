"""Fatigue life of aircraft webs with holes. The names below are the whole public API.

They are imported on first use, so that the command line starts without numpy.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.5.0"

_HOMES = {
    "base.errors": ("ComputationError", "FatigueWarning", "InputError"),
    "model.geometry.shapes": ("Circle", "Ellipse", "Polygon", "Profile", "Slot", "Spline"),
    "model.geometry.parts": (
        "Accepted",
        "Cutout",
        "Force",
        "Pad",
        "Stiffener",
        "Support",
        "Title",
        "Upright",
    ),
    "model.geometry.section": ("Section",),
    "model.geometry.panel": ("Panel",),
    "model.material": ("Material",),
    "model.loads.cases": ("Case",),
    "model.loads.sequence": ("Loads",),
    "model.options": ("CrackOptions", "Options"),
    "readers.geometry": ("read_panel",),
    "readers.loads.load_file": ("read_loads",),
    "readers.material": ("read_material",),
    "report.write": ("write_report",),
    "model.loads.histories": ("Blocks",),
    "model.loads.spectra": ("spectrum",),
    "model.fatigue_tests": ("FatigueTest",),
    "api.panel": ("analyze",),
    "api.frames": ("find_webs", "write_frame_file"),
    "api.point": ("analyze_point", "count_cycles", "tensor_damage"),
    "api.cracks": ("analyze_crack", "grow_crack"),
    "api.fitting": ("fit_material", "fit_rho"),
    "api.concession": ("compare",),
    "api.studies": ("batch", "optimize"),
}
__all__ = [name for names in _HOMES.values() for name in names]

if TYPE_CHECKING:
    from planefatigue.api.concession import compare as compare
    from planefatigue.api.cracks import analyze_crack as analyze_crack
    from planefatigue.api.cracks import grow_crack as grow_crack
    from planefatigue.api.fitting import fit_material as fit_material
    from planefatigue.api.fitting import fit_rho as fit_rho
    from planefatigue.api.frames import find_webs as find_webs
    from planefatigue.api.frames import write_frame_file as write_frame_file
    from planefatigue.api.panel import analyze as analyze
    from planefatigue.api.point import analyze_point as analyze_point
    from planefatigue.api.point import count_cycles as count_cycles
    from planefatigue.api.point import tensor_damage as tensor_damage
    from planefatigue.api.studies import batch as batch
    from planefatigue.api.studies import optimize as optimize
    from planefatigue.base.errors import ComputationError as ComputationError
    from planefatigue.base.errors import FatigueWarning as FatigueWarning
    from planefatigue.base.errors import InputError as InputError
    from planefatigue.model.fatigue_tests import FatigueTest as FatigueTest
    from planefatigue.model.geometry.panel import Panel as Panel
    from planefatigue.model.geometry.parts import Accepted as Accepted
    from planefatigue.model.geometry.parts import Cutout as Cutout
    from planefatigue.model.geometry.parts import Force as Force
    from planefatigue.model.geometry.parts import Pad as Pad
    from planefatigue.model.geometry.parts import Stiffener as Stiffener
    from planefatigue.model.geometry.parts import Support as Support
    from planefatigue.model.geometry.parts import Title as Title
    from planefatigue.model.geometry.parts import Upright as Upright
    from planefatigue.model.geometry.section import Section as Section
    from planefatigue.model.geometry.shapes import Circle as Circle
    from planefatigue.model.geometry.shapes import Ellipse as Ellipse
    from planefatigue.model.geometry.shapes import Polygon as Polygon
    from planefatigue.model.geometry.shapes import Profile as Profile
    from planefatigue.model.geometry.shapes import Slot as Slot
    from planefatigue.model.geometry.shapes import Spline as Spline
    from planefatigue.model.loads.cases import Case as Case
    from planefatigue.model.loads.histories import Blocks as Blocks
    from planefatigue.model.loads.sequence import Loads as Loads
    from planefatigue.model.loads.spectra import spectrum as spectrum
    from planefatigue.model.material import Material as Material
    from planefatigue.model.options import CrackOptions as CrackOptions
    from planefatigue.model.options import Options as Options
    from planefatigue.readers.geometry import read_panel as read_panel
    from planefatigue.readers.loads.load_file import read_loads as read_loads
    from planefatigue.readers.material import read_material as read_material
    from planefatigue.report.write import write_report as write_report


def __getattr__(name: str) -> object:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"planefatigue.{home}"), name)
    raise AttributeError(f"module 'planefatigue' has no attribute '{name}'")


def __dir__() -> list[str]:
    return sorted([*__all__, "__version__"])
