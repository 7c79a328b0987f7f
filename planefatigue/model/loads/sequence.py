"""One pass of loads, with the cases that are made from it."""

import hashlib
import os
from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple, Self

import numpy as np
from pydantic import Field, InstanceOf, field_validator, model_validator

from planefatigue.base import limits
from planefatigue.base.arrays import Array, finite, signal
from planefatigue.base.errors import InputError, choose_from, listed, located
from planefatigue.model.checked import Name
from planefatigue.model.loads import forces as force_columns
from planefatigue.model.loads.cases import Case
from planefatigue.model.loads.forces import About
from planefatigue.model.loads.labels import FlightType, StateNames
from planefatigue.model.loads.names import (
    COMPONENTS,
    GRADIENTS,
    RUNNING,
    by_component,
    is_counter,
    load_key,
    unit_of,
)
from planefatigue.model.loads.service import Requirements
from planefatigue.model.loads.spare import NeededForce, SpareColumn, SpareColumns
from planefatigue.model.provenance import Provenance

ULTIMATE = "ultimate_factor"  # the column of limit loads that has each state's own factor
_MAX_ULTIMATE_FACTOR = 20


class Flights(NamedTuple):
    """The flight types of a pass, and the index of each state's type."""

    names: tuple[str, ...]
    of_state: Array


class Loads(Requirements):
    """One pass of loads, which repeats through the life, and the cases that are made from it.

    Args:
        history: The running loads in N/mm, as an array with one row for each state and the columns
            Nxx, Nyy and Nxy. It may also be a dict or a data frame of loads by name. Gradients and
            fastener forces in it then go to `extra`, and a column such as `time` or `step` is
            passed over.
        extra: The other loads by name, with one value for each state: the gradients dNxx_dy and
            dNyy_dx in N/mm per mm, and fastener forces in N.
        cases: The load cases. The default is one case that uses the history as given.
        flights: The flight type of each state, so that damage can be split by flight type.
        hours: The flight hours of one pass.
        allowed_damage: The Miner sum at which the life ends, with no unit.
        scatter_factor: The factor that the life is divided by.
        required_hours: The life that the panel must reach, in flight hours. It needs `hours`.
        required_passes: The life that the panel must reach, in passes.
        ultimate_factor: The ultimate load divided by the limit load, at least 1.
        min_buckling: The buckling factor that is required on the limit loads. The default is the
            ultimate factor.
        fitting_factor: The factor on the loads of the bearing check, at least 1.
        ultimate_factors: In limit loads, each state's own ultimate factor, or NaN for the usual
            one. A column `ultimate_factor` of `history` gives it too.
        limit: The limit load states, as `Loads` or in any form that `history` takes. The static
            checks cover them and the history. The cases do not change them.
        limit_factor: In place of `limit`: the limit loads as a multiple of the history, at least 1.
        method: The damage method that the verdict rests on, unless the analysis names another.
        provenance: The files, notes and warnings of the loads. A reader sets this.
        spare: The table's other columns, which a panel's forces may name. A reader sets this, and
            `with_forces` uses it.
        about: The point in mm at which fitted Nxx and Nyy hold. A reader sets this, and
            `with_forces` uses it.
        state_names: The user's name of each state, for reports. A reader sets this.
        flight_mix: The repeats and hours of a duty cycle's flights, for reports. A reader sets
            this.

    Raises:
        InputError: A value is not finite or is out of range, the columns differ in length, two
            cases share a name, a case names an unknown load, or both required lives are given.
    """

    history: InstanceOf[np.ndarray]
    extra: dict[str, InstanceOf[np.ndarray]] = {}
    cases: tuple[Case, ...] = ()
    flights: InstanceOf[Flights] | None = None
    limit: "Loads | None" = None
    ultimate_factors: tuple[float, ...] = ()
    method: Name | None = None
    provenance: InstanceOf[Provenance] = Provenance()
    spare: InstanceOf[SpareColumns] = Field(SpareColumns(), exclude=True, repr=False)
    about: InstanceOf[About] | None = Field(None, exclude=True)
    state_names: InstanceOf[StateNames] | None = Field(None, exclude=True, repr=False)
    flight_mix: tuple[InstanceOf[FlightType], ...] = Field((), exclude=True, repr=False)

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

    @field_validator("limit", mode="before")
    @classmethod
    def _limit_states(cls, value: Any) -> Any:
        if isinstance(value, str | os.PathLike):
            raise InputError("give Loads, such as read_loads(path), and not a file's name.")
        return value if value is None or isinstance(value, Loads) else Loads(history=value)

    @model_validator(mode="after")
    def _one_limit(self) -> Self:
        if self.limit and self.limit_factor:
            raise InputError("both limit and limit_factor are given. Keep one.")
        return self

    @model_validator(mode="after")
    def _ultimate_of_each_state(self) -> Self:
        if self.ultimate_factors and len(self.ultimate_factors) != len(self.history):
            raise InputError("ultimate_factors and history differ in length. Give one a state.")
        for number, factor in enumerate(self.ultimate_factors, 1):
            if factor < 1 or factor > _MAX_ULTIMATE_FACTOR:
                raise InputError(
                    f"the ultimate_factor of state {number} is {factor:g}. Give one from 1 to "
                    f"{_MAX_ULTIMATE_FACTOR}."
                )
        return self

    def overridden(self, **changes: Any) -> Self:
        """Change some fields as flags do. `limit` and `limit_factor` take each other's place."""
        if changes.keys() & {"limit", "limit_factor"}:
            changes = {"limit": None, "limit_factor": None} | changes
        return super().overridden(**changes)

    @model_validator(mode="before")
    @classmethod
    def _by_name(cls, values: dict[str, Any]) -> dict[str, Any]:
        values = values | {"cases": values.get("cases") or (Case(),)}
        history = values.get("history")
        extra = values.get("extra")
        with located("extra"):
            given = by_component({} if extra is None else extra)
            extra = {name: signal(column, name) for name, column in given.items()}
            if misplaced := [name for name in COMPONENTS if name in extra]:
                raise InputError(f"{misplaced[0]} belongs in history. Move it there.")
        if hasattr(history, "keys") and getattr(history, "ndim", 2) == 2:
            with located("history"):
                table = dict(values["history"])
                if ULTIMATE in table:
                    values["ultimate_factors"] = np.array(table.pop(ULTIMATE), float).tolist()
                columns, values["spare"] = _named_columns(table)
            zero = np.zeros(len(next(iter(columns.values()))))
            values["history"] = np.column_stack([columns.pop(name, zero) for name in COMPONENTS])
            extra = by_component(extra | columns)
        return values | {"extra": extra}

    @model_validator(mode="after")
    def _cases_apply(self) -> Self:
        name, count = Counter(case.name for case in self.cases).most_common(1)[0]
        if count > 1:
            raise InputError(f"{count} cases are named '{name}'. Give each its own name.")
        if any(len(column) != len(self.history) for column in self.extra.values()):
            raise InputError("extra and history differ in length. Replace both, or neither.")
        for case in self.cases:
            with located(f"case '{case.name}'"):
                self.check_names(case)
                peaks = [
                    case.factor(load, column) * np.abs(column).max()
                    for load, column in self.columns.items()
                ]
                finite(peaks, "its peak")
        if self.flights and len(self.flights.of_state) != len(self.history):
            raise InputError("flights and history differ in length. Replace both, or neither.")
        return self

    @property
    def names(self) -> tuple[str, ...]:
        """The names of the loads: Nxx, Nyy and Nxy, then the gradients in use, then the forces."""
        asked = {*self.extra, *(name for c in self.cases for name in (*c.peak, *c.offset))}
        forces = (name for name in self.extra if name not in GRADIENTS)
        return (*COMPONENTS, *(name for name in GRADIENTS if name in asked), *forces)

    @property
    def all_names(self) -> tuple[str, ...]:
        """The `names`, and any others that only the limit loads have."""
        return tuple(dict.fromkeys(self.names + (self.limit.names if self.limit else ())))

    @property
    def limit_cases(self) -> dict[str, Case]:
        """The cases of the limit loads, by the names that margins give them."""
        cases = self.limit.cases if self.limit else ()
        taken = {case.name for case in self.cases}
        by_name = {}
        for case in cases:
            name = "limit" if len(cases) == 1 else f"limit: {case.name}"
            by_name[f"{name} (table)" if name in taken else name] = case
        return by_name

    def static_states(self, case: str) -> Array:
        """Give the states of a case or a limit case by `all_names`, times any `limit_factor`."""
        limit = self.limit if case in self.limit_cases else None
        source = limit or self
        chosen = ({given.name: given for given in self.cases} | self.limit_cases)[case]
        states = np.zeros((len(source.history), len(self.all_names)))
        states[:, [self.all_names.index(name) for name in source.names]] = source.states(chosen)
        return states * (self.limit_factor or 1)

    def state_name(self, number: int) -> str:
        """Give the user's name of the state with this number from 1. It may be empty."""
        named = self.state_names
        if named is None or len(named.of_state) != len(self.history):
            return ""
        return named.names[named.of_state[number - 1]]

    def state_label(self, number: int, case: str | None = None) -> str:
        """Write a state as "37 (pull-up, flight combat)". A limit `case` has its own states."""
        if self.limit and case in self.limit_cases:
            return self.limit.state_label(number)
        words = [self.state_name(number)]
        if self.flights:
            flight = self.flights.names[self.flights.of_state[number - 1]]
            words.append(flight if flight.lower().startswith("flight") else f"flight {flight}")
        known = ", ".join(filter(None, words))
        return f"{number:,} ({known})" if known else f"{number:,}"

    @property
    def columns(self) -> dict[str, Array]:
        """The values of each load in `names`, in its unit, before any case is applied."""
        zero = np.broadcast_to(0.0, len(self.history))
        more = {name: self.extra.get(name, zero) for name in self.names[len(COMPONENTS) :]}
        return dict(zip(COMPONENTS, self.history.T, strict=True)) | more

    def check_names(self, case: Case) -> None:
        """Refuse a case that names anything but these loads and their spare columns."""
        known = {*map(load_key, (*self.names, *GRADIENTS)), *self.spare.columns}
        for name in case.named:
            if load_key(name) not in known:
                advice = choose_from(name, (*self.names, *self.spare.usable))
                raise InputError(f"unknown load '{name}'. {advice}")

    @property
    def digest(self) -> str:
        """The SHA-256 of the loads before any case is applied, in hexadecimal digits."""
        sha = hashlib.sha256(self.history.data)
        for name in self.names[len(COMPONENTS) :]:
            sha.update(name.encode())
            sha.update(np.ascontiguousarray(self.columns[name]).data)
        return sha.hexdigest()

    def states(self, case: Case) -> Array:
        """Compute the loads in every state of one case.

        Args:
            case: The case to apply, usually one of `cases`.

        Returns:
            An array (state, load), with the loads in the order of `names`. Running loads are in
            N/mm, gradients in N/mm per mm, and forces in N.

        Raises:
            InputError: The table has neither a running load nor a force, or the case gives a peak
                to a load that is always zero.
        """
        self.spare.check_needed_forces(set(map(load_key, self.extra)))
        states = np.empty((len(self.history), len(self.names)))
        for i, (name, column) in enumerate(self.columns.items()):
            states[:, i] = case.applied(name, column)
        return states

    def summary(self, case: Case) -> str:
        """Describe one case, as in "case 'gust' applies Nxx -20 to 100 N/mm"."""
        by_unit: dict[str, list[str]] = {}
        for name, given in self.columns.items():
            if (column := case.applied(name, given)).any():
                text = f"{name} {column.min():z.6g} to {column.max():z.6g}"
                by_unit.setdefault(unit_of(name), []).append(text)
        ranges = "; ".join(f"{', '.join(texts)} {unit}" for unit, texts in by_unit.items())
        return f"case '{case.name}' applies {ranges or '0 N/mm'}"

    def with_forces(self, forces: Sequence[str], centroid: complex | None = None) -> "Loads":
        """Bind the loads to a panel that has these fastener forces.

        Args:
            forces: The names of the panel's forces, such as ["P"].
            centroid: The centroid of the panel's outline, as x + iy in mm. Loads that were fitted
                across Nastran elements are moved to it.

        Returns:
            The loads with just these forces, in this order. Any other force is left out with a
            warning.

        Raises:
            InputError: `forces` is not a list of distinct names, a force has no usable column, or
                no load is left.
        """
        return force_columns.with_forces(self, forces, centroid)


def _named_columns(table: Any) -> tuple[dict[str, Array], SpareColumns]:
    """Split a dict or a data frame into its loads and its spare columns.

    A column with a counter's name, such as `t`, is spare if it ever falls: it may be a force.
    """
    columns = {}
    candidates = {}
    for name, values in by_component(dict(table)).items():
        if not is_counter(name.partition("[")[0].partition("(")[0]):
            columns[name] = signal(values, name)
        elif np.asarray(values).dtype.kind in "iuf" and np.ndim(values) == 1:
            column = np.array(values, float)
            if (np.diff(column) < 0).any():
                candidates[load_key(name)] = SpareColumn(name, column)
    if len({len(column) for column in columns.values()}) != 1:
        raise InputError("give Nxx, Nyy or Nxy, all of the same length.")
    fault = (
        f"history: none of {listed(columns)} is Nxx, Nyy, Nxy or a force of the panel. Name the "
        "loads so."
    )
    if not set(RUNNING).isdisjoint(columns):
        return columns, SpareColumns(candidates)
    needed = NeededForce(frozenset(map(load_key, columns)), fault)
    return columns, SpareColumns(candidates, needed_forces=(needed,))
