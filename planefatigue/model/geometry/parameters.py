"""The parameters of a geometry file, and the arithmetic that uses them."""

import graphlib
import keyword
from collections.abc import Iterator, Mapping
from typing import Any

from planefatigue.base import units
from planefatigue.base.errors import InputError, located
from planefatigue.base.units import WITH_UNIT
from planefatigue.model.geometry.arithmetic import evaluate, names_in, unknown_parameter
from planefatigue.model.geometry.quantities import STRESS, Quantities, choices_of
from planefatigue.model.geometry.scaling import Record, mapped
from planefatigue.model.geometry.section import Section


def _without_words(table: Record) -> Record:
    """Leave out the keys of a section that hold a word, which is no arithmetic."""
    words = choices_of(Section)
    return {key: x for key, x in table.items() if not (key in words and isinstance(x, str))}


def _expressions(value: Any) -> Iterator[str]:
    """Yield the arithmetic in a value, which may be a nested list."""
    if isinstance(value, str) and not WITH_UNIT.fullmatch(value):
        yield value
    elif isinstance(value, list | tuple | dict):
        for item in _without_words(value).values() if isinstance(value, dict) else value:
            yield from _expressions(item)


def evaluated(record: Record, quantities: Quantities, parameters: dict[str, float]) -> Record:
    """Work out the arithmetic in a record's numeric keys. A stress may have its unit."""

    def number(value: Any) -> Any:
        return evaluate(value, parameters) if isinstance(value, str) else value

    numbers = dict(record)
    for key in record:
        if key in quantities:
            with located(key):
                value = record[key]
                if isinstance(value, dict):
                    numbers[key] = value | mapped(_without_words(value), number)
                else:
                    is_stress = quantities[key].unit is STRESS
                    value = units.STRESS.measure(value) if is_stress else value
                    numbers[key] = mapped(value, number)
    return numbers


class Parameters:
    """The `written` parameters, each a number or arithmetic on the others."""

    def __init__(self, written: Record) -> None:
        self._written = written
        for name, value in written.items():
            _check(name, value)
        self._needs = {
            name: self.used_by(f"parameter '{name}'", value) for name, value in written.items()
        }
        try:
            self._order = list(graphlib.TopologicalSorter(self._needs).static_order())
        except graphlib.CycleError as error:
            raise InputError(
                f"the parameters depend on each other: {', '.join(error.args[1])}. Give one a "
                "number."
            ) from None

    def used_by(self, place: str, value: Any) -> set[str]:
        """Return the parameters that a value's arithmetic uses. Refuse an unknown name."""
        with located(place):
            names = set().union(*map(names_in, _expressions(value)))
            for name in sorted(names - self._written.keys() - {"pi"}):
                raise unknown_parameter(name, self._written)
        return names & self._written.keys()

    def behind(self, names: set[str]) -> set[str]:
        """Return these parameters, and all those on which they depend."""
        needed = set(names)
        for name in reversed(self._order):
            if name in needed:
                needed |= self._needs[name]
        return needed

    def values(self, changed: Mapping[str, Any]) -> dict[str, float]:
        """Work out every parameter, with the `changed` values in place of the written ones."""
        known: dict[str, float] = {}
        for name in self._order:
            with located(f"parameter '{name}'"):
                value = changed.get(name, self._written[name])
                expression = value if isinstance(value, str) else repr(float(value))
                known[name] = evaluate(expression, known)
        return known


def _check(name: str, value: object) -> None:
    if not name.isidentifier() or keyword.iskeyword(name):
        raise InputError(
            f"the parameter '{name}' cannot be used in arithmetic. Rename it, with letters, "
            "digits and _."
        )
    if type(value) not in (int, float, str):
        raise InputError(
            f"the parameter '{name}' is not a number. Give a number, or arithmetic in quotes."
        )
