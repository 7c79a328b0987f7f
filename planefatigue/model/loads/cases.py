"""A load case: the scales and offsets with which a load history is used."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import BeforeValidator

from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError
from planefatigue.base.units import FORCE, GRADIENT, RUNNING_LOAD
from planefatigue.model.checked import Checked, Name, NotNegative, Number
from planefatigue.model.loads.names import by_component, load_key, unit_of

QUANTITIES = {quantity.unit: quantity for quantity in (RUNNING_LOAD, GRADIENT, FORCE)}


def _measures(values: Any) -> Any:
    """Spell the names of the loads, and convert each value that has a unit."""
    return {
        name: QUANTITIES[unit].measure(value) if (unit := unit_of(name)) else value
        for name, value in by_component(values).items()
    }


ByComponent = BeforeValidator(by_component)
Measures = BeforeValidator(_measures)


class Case(Checked):
    """One use of a load history. Each load gets its `peak`, then its `scale`, then its `offset`.

    Running loads are in N/mm, their gradients in N/mm per mm, and fastener forces in N. A peak
    or an offset may also be a text with its own unit, such as "1.5 kip/in".

    Args:
        name: The name of the case in results.
        peak: By load name, the largest magnitude that the load is scaled to, in the load's unit.
        scale: By load name, a factor with no unit. The default is 1.
        offset: By load name, a value that is added to every state, in the load's unit.

    Raises:
        InputError: A peak is negative, a value is not a finite number, or a load is misspelt or
            named twice.
    """

    name: Name = "as given"
    peak: Annotated[dict[str, NotNegative], Measures] = {}
    scale: Annotated[dict[str, Number], ByComponent] = {}
    offset: Annotated[dict[str, Number], Measures] = {}

    @property
    def named(self) -> tuple[str, ...]:
        """The names of the loads that this case changes."""
        return (*self.peak, *self.scale, *self.offset)

    def factor(self, name: str, column: Array) -> float:
        """Compute the factor that `peak` and `scale` together put on one load."""
        factor = _value_for(self.scale, name, 1.0)
        peak = _value_for(self.peak, name, -1.0)
        if peak < 0:
            return factor
        largest = float(max(column.max(), -column.min()))
        if largest == 0 and peak > 0:
            raise InputError(
                f"peak sets {name} to {peak:g}, but the history has no {name}. "
                "Add that column, or remove it from peak."
            )
        return factor * (peak / largest if largest else 0.0)

    def applied(self, name: str, column: Array) -> Array:
        """Apply the peak, the scale and the offset to one load."""
        return column * self.factor(name, column) + _value_for(self.offset, name, 0.0)


def _value_for(values: Mapping[str, float], name: str, default: float) -> float:
    return next((v for known, v in values.items() if load_key(known) == load_key(name)), default)
