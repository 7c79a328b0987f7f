"""A load sequence, the cases made from it, and how damage becomes life."""

import hashlib
import math
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Annotated, Any, NamedTuple, Self

import numpy as np
from pydantic import BeforeValidator, InstanceOf, field_validator, model_validator

from planefatigue.base import limits
from planefatigue.base.arrays import Array, finite, signal
from planefatigue.base.errors import InputError, choose_from, located
from planefatigue.model.checked import Checked, Name, NotNegative, Number, Positive
from planefatigue.model.provenance import Provenance

COMPONENTS = ("Nxx", "Nyy", "Nxy")
GRADIENTS = ("dNxx_dy", "dNyy_dx")
RUNNING = COMPONENTS + GRADIENTS


def component(name: object) -> str:
    """One of Nxx, Nyy and Nxy, from any letter case."""
    for known in COMPONENTS:
        if known.lower() == str(name).strip().lower():
            return known
    raise InputError(f"unknown load '{name}'. {choose_from(str(name), COMPONENTS)}")


def load_name(name: object) -> str:
    """A running load's name from any letter case, or else the name of a fastener force."""
    text = str(name).strip()
    for known in RUNNING:
        if known.lower() == text.lower():
            return known
    if not text or re.fullmatch(r"d?N_?[xyz12]{1,3}([_/ ]?d_?[xyz])?", text, re.I):
        raise InputError(f"unknown load '{name}'. {choose_from(text, RUNNING)}")
    return text


def unit_of(load: str) -> str:
    """The unit of a load."""
    return "N/mm" if load in COMPONENTS else "N/mm per mm" if load in GRADIENTS else "N"


def by_component(values: Any) -> Any:
    """A mapping with its keys spelt as the loads are."""
    if not isinstance(values, Mapping):
        raise InputError("give a value per load, such as { Nxx = 100, Nxy = 20 }.")
    named = {load_name(name): value for name, value in values.items()}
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

    def factors(self, history: Array, names: Sequence[str] = COMPONENTS) -> Array:
        """What each column is multiplied by."""
        factors = np.array([self.scale.get(name, 1.0) for name in names])
        for name, peak in self.peak.items():
            i = names.index(name)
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
    them by name. Its other names, the gradients and the fastener forces, go to `extra`.
    `hours` are the flight hours of one pass.
    """

    history: InstanceOf[np.ndarray]
    extra: dict[str, InstanceOf[np.ndarray]] = {}
    cases: tuple[Case, ...] = ()
    flights: InstanceOf[Flights] | None = None
    provenance: InstanceOf[Provenance] = Provenance()

    @field_validator("history", mode="before")
    @classmethod
    def _table(cls, value: Any) -> Array:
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
    def _by_name(cls, values: dict[str, Any]) -> dict[str, Any]:
        values = values | {"cases": values.get("cases") or (Case(),)}
        history, extra = values.get("history"), values.get("extra") or {}
        if hasattr(history, "keys") and getattr(history, "ndim", 2) == 2:
            with located("history"):
                extra = {k: signal(v, k) for k, v in by_component(dict(values["history"])).items()}
                if len({len(column) for column in extra.values()}) != 1:
                    raise InputError("give Nxx, Nyy or Nxy, all of the same length.")
            zero = np.zeros(len(next(iter(extra.values()))))
            values["history"] = np.column_stack([extra.pop(name, zero) for name in COMPONENTS])
        return values | {"extra": {k: signal(v, k) for k, v in by_component(extra).items()}}

    @model_validator(mode="after")
    def _cases_apply(self) -> Self:
        name, count = Counter(case.name for case in self.cases).most_common(1)[0]
        if count > 1:
            raise InputError(f"{count} cases are named '{name}'. Give each its own name.")
        if any(len(column) != len(self.history) for column in self.extra.values()):
            raise InputError("extra and history differ in length. Replace both, or neither.")
        table = self._columns()
        peaks = np.array([max(column.max(), -column.min()) for column in table.T])
        for case in self.cases:
            with located(f"case '{case.name}'"):
                for name in (*case.peak, *case.scale, *case.offset):
                    if name not in (*self.names, *GRADIENTS):
                        raise InputError(f"unknown load '{name}'. {choose_from(name, self.names)}")
                finite(case.factors(table, self.names) * peaks, "its peak")
        if self.flights and len(self.flights.of_state) != len(self.history):
            raise InputError("flights and history differ in length. Replace both, or neither.")
        return self

    @property
    def names(self) -> tuple[str, ...]:
        """The loads: Nxx, Nyy and Nxy, then the gradients that are in use, then the forces."""
        asked = {*self.extra, *(name for c in self.cases for name in (*c.peak, *c.offset))}
        forces = (name for name in self.extra if name not in GRADIENTS)
        return (*COMPONENTS, *(name for name in GRADIENTS if name in asked), *forces)

    def _columns(self) -> Array:
        zero = np.broadcast_to(0.0, len(self.history))
        more = [self.extra.get(name, zero) for name in self.names[len(COMPONENTS) :]]
        return np.column_stack([self.history, *more]) if more else self.history

    @property
    def digest(self) -> str:
        """The SHA-256 of the history's numbers."""
        names = "".join(self.names[len(COMPONENTS) :]).encode()
        found = hashlib.sha256(self._columns().data)
        found.update(names)
        return found.hexdigest()

    def states(self, case: Case) -> Array:
        """The loads (state, load) of one case, in the order of `names`."""
        table = self._columns()
        states = table * case.factors(table, self.names)
        states += [case.offset.get(name, 0.0) for name in self.names]
        return states

    def with_forces(self, forces: Sequence[str]) -> Self:
        """The loads on a panel with these forces. Any other force is left out, and warned of."""
        given = {name.lower(): name for name in self.extra if name not in GRADIENTS}
        for name in forces:
            if name.lower() not in given:
                raise InputError(
                    f"the panel has a force '{name}', but the loads have no column of that name. "
                    f"Add a column {name}, in N."
                )
        kept = {given[name.lower()]: name for name in forces}
        if [*kept.items()] == [(name, name) for name in given.values()]:
            return self
        unused = tuple(
            f"The load '{name}' is ignored, since the panel has no force of that name."
            for name in given.values()
            if name not in kept
        )
        kept = {name: name for name in RUNNING} | kept

        def renamed(values: Mapping[str, Any]) -> dict[str, Any]:
            return {new: values[old] for old, new in kept.items() if old in values}

        return self.replace(
            extra=renamed(self.extra),
            cases=[
                c.replace(peak=renamed(c.peak), scale=renamed(c.scale), offset=renamed(c.offset))
                for c in self.cases
            ],
            provenance=self.provenance.joined(Provenance(warnings=unused)),
        )
