"""A load sequence, the cases made from it, and how damage becomes life."""

import hashlib
import math
from collections import Counter
from collections.abc import Mapping
from typing import Annotated, Any, NamedTuple, Self

import numpy as np
from pydantic import BeforeValidator, InstanceOf, field_validator, model_validator

from planefatigue.base import limits
from planefatigue.base.arrays import Array, finite, signal
from planefatigue.base.errors import InputError, choose_from, located
from planefatigue.model.checked import Checked, Name, NotNegative, Number, Positive
from planefatigue.model.provenance import Provenance

COMPONENTS = ("Nxx", "Nyy", "Nxy")


def component(name: object) -> str:
    """A load component's name, from any letter case."""
    for known in COMPONENTS:
        if known.lower() == str(name).strip().lower():
            return known
    raise InputError(f"unknown load '{name}'. {choose_from(str(name), COMPONENTS)}")


def by_component(values: Any) -> Any:
    """A mapping with its keys spelt as in COMPONENTS."""
    if not isinstance(values, Mapping):
        raise InputError("give a value per load, such as { Nxx = 100, Nxy = 20 }.")
    named = {component(name): value for name, value in values.items()}
    if len(named) < len(values):
        raise InputError("a load is named twice. Remove one.")
    return named


ByComponent = BeforeValidator(by_component)


class Case(Checked):
    """One use of the history: `peak`, then `scale`, then `offset`, each by load name.

    `peak` scales a column so that its largest magnitude is the given one, in N/mm.
    """

    name: Name = "as given"
    peak: Annotated[dict[str, NotNegative], ByComponent] = {}
    scale: Annotated[dict[str, Number], ByComponent] = {}
    offset: Annotated[dict[str, Number], ByComponent] = {}

    def factors(self, history: Array) -> Array:
        """What each column is multiplied by."""
        factors = np.array([self.scale.get(name, 1.0) for name in COMPONENTS])
        for name, peak in self.peak.items():
            i = COMPONENTS.index(name)
            largest = np.abs(history[:, i]).max()
            if largest == 0 and peak > 0:
                raise InputError(
                    f"peak sets {name} to {peak:g}, but the history has no {name}. "
                    "Add that column, or remove it from peak."
                )
            factors[i] *= peak / largest if largest else 0.0
        return factors


class Flights(NamedTuple):
    """The flight types of a pass, and the index of each state's type."""

    names: tuple[str, ...]
    of_state: Array


class Service(Checked):
    """How the damage of one pass becomes a life."""

    hours: Positive | None = None
    allowed_damage: Positive = 1.0
    scatter_factor: Positive = 1.0

    def life(self, damage: float, first_pass: float | None = None) -> float:
        """The life in passes. A first pass that uses up the allowed damage by itself decides it."""
        if first_pass is not None and first_pass >= self.allowed_damage:
            damage = max(damage, first_pass)
        return self.allowed_damage / damage / self.scatter_factor if damage > 0 else math.inf

    def in_hours(self, passes: float) -> float | None:
        """Passes as flight hours, if the hours of a pass are known."""
        return None if self.hours is None else passes * self.hours


class Loads(Service):
    """One pass of running loads in N/mm, which repeats, and the cases made from it.

    `history` is an array with the columns Nxx, Nyy and Nxy, or a dict or data frame of some of
    them by name. `hours` are the flight hours of one pass.
    """

    history: InstanceOf[np.ndarray]
    cases: tuple[Case, ...] = ()
    flights: InstanceOf[Flights] | None = None
    provenance: InstanceOf[Provenance] = Provenance()

    @field_validator("history", mode="before")
    @classmethod
    def _table(cls, value: Any) -> Array:
        if hasattr(value, "keys") and getattr(value, "ndim", 2) == 2:
            columns = {k: signal(v, k) for k, v in by_component(dict(value)).items()}
            lengths = {len(column) for column in columns.values()}
            if len(lengths) != 1:
                raise InputError("give Nxx, Nyy or Nxy, all of the same length.")
            zero = np.zeros(lengths.pop())
            value = np.column_stack([columns.get(name, zero) for name in COMPONENTS])
        table = finite(value, "it")
        if table.ndim != 2 or table.shape[1] != len(COMPONENTS):
            raise InputError(
                f"its shape is {table.shape}. Give rows of Nxx, Nyy and Nxy, "
                "or a dict such as {'Nxx': values}."
            )
        limits.check(len(table), limits.STATES, "states", "Shorten the pass.")
        return table

    @model_validator(mode="before")
    @classmethod
    def _one_case_at_least(cls, values: dict[str, Any]) -> dict[str, Any]:
        return values | {"cases": values.get("cases") or (Case(),)}

    @model_validator(mode="after")
    def _cases_apply(self) -> Self:
        name, count = Counter(case.name for case in self.cases).most_common(1)[0]
        if count > 1:
            raise InputError(f"{count} cases are named '{name}'. Give each its own name.")
        peaks = np.array([max(column.max(), -column.min()) for column in self.history.T])
        for case in self.cases:
            with located(f"case '{case.name}'"):
                finite(case.factors(self.history) * peaks, "its peak")
        if self.flights and len(self.flights.of_state) != len(self.history):
            raise InputError("flights and history differ in length. Replace both, or neither.")
        return self

    @property
    def digest(self) -> str:
        """The SHA-256 of the history's numbers."""
        return hashlib.sha256(self.history.data).hexdigest()

    def states(self, case: Case) -> Array:
        """The loads (state, 3) of one case."""
        states = self.history * case.factors(self.history)
        states += [case.offset.get(name, 0.0) for name in COMPONENTS]
        return states
