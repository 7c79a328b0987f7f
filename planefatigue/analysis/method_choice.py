"""From the methods that the user names to methods that are ready to run."""

from collections.abc import Iterable

from planefatigue.base.errors import InputError, choose_from, listed
from planefatigue.fatigue.catalogue import METHODS
from planefatigue.fatigue.method import Method
from planefatigue.materials import library_materials
from planefatigue.model.material import Material
from planefatigue.model.options import Options


def available(material: Material, options: Options | None = None) -> list[str]:
    """List the methods that a material has the constants for, with its default first."""
    default = material.default_method
    options = Options.or_default(options)
    if default and default not in METHODS:
        raise InputError(
            f"'{material.name}': default_method '{default}' is not a method. "
            f"{choose_from(default, METHODS)}"
        )
    names = [name for name, kind in METHODS.items() if not kind.lacks(material, options)]
    return sorted(names, key=lambda name: name != default)


def set_up(
    names: str | Iterable[str] | None, material: Material, options: Options | None
) -> dict[str, Method]:
    """Set up the named methods, or else the default. Refuse a method that lacks constants."""
    options = Options.or_default(options)
    names = [names] if isinstance(names, str) else list(names or ())
    methods = {}
    if not names:
        first = available(material)[:1] or ["endurance"]
        names = [material.default_method] if material.default_method else first
    for name in names:
        name = name.strip().lower()
        if name not in METHODS:
            raise InputError(f"unknown method '{name}'. {choose_from(name, METHODS)}")
        if lacking := METHODS[name].lacks(material, options):
            raise InputError(_refusal(name, lacking, material, options))
        methods[name] = METHODS[name](material, options)
        if options.survival not in (None, 0.5) and not methods[name].scatter:
            raise InputError(_no_statistics(name, material, options))
    return methods


def _no_statistics(name: str, material: Material, options: Options) -> str:
    others = [key for key in available(material) if METHODS[key](material, Options()).scatter]
    return (
        f"--survival {options.survival:g} needs the scatter of the tests behind the method "
        f"'{name}', which '{material.name}' does not give. Use --scatter-factor in its place"
        + (f", or a method that has the statistics: {listed(others)}." if others else ".")
    )


def _refusal(name: str, lacking: list[str], material: Material, options: Options) -> str:
    others = [
        key for key, other in library_materials().items() if name in available(other, options)
    ]
    supported = available(material, options)
    if name in available(material):
        section = Material.describe(lacking[0])
        return f"--curve {options.curve} needs {section}, which '{material.name}' lacks. Remove it."
    return (
        f"the method '{name}' needs {' and '.join(map(Material.describe, lacking))}, which "
        f"'{material.name}' lacks. Add the constants to a material file"
        + (f", or use a material that has them: {listed(others)}." if others else ".")
        + (f" '{material.name}' supports: {listed(supported)}." if supported else "")
    )
