"""A load sequence, the cases made from it, and how damage becomes life."""

import hashlib
import math
import re
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from typing import Annotated, Any, NamedTuple, Self

import numpy as np
from pydantic import BeforeValidator, Field, InstanceOf, field_validator, model_validator

from planefatigue.base import limits
from planefatigue.base.arrays import Array, finite, signal
from planefatigue.base.errors import InputError, choose_from, listed, located
from planefatigue.model.checked import Checked, Name, NotNegative, Number
from planefatigue.model.loads.names import COMPONENTS as COMPONENTS
from planefatigue.model.loads.names import GRADIENTS as GRADIENTS
from planefatigue.model.loads.names import RUNNING as RUNNING
from planefatigue.model.loads.names import by_component, is_counter, load_key
from planefatigue.model.loads.names import component as component
from planefatigue.model.loads.names import load_name as load_name
from planefatigue.model.loads.names import unit_of as unit_of
from planefatigue.model.loads.service import Requirements
from planefatigue.model.loads.spare import Candidate, Need, Spare, reworded
from planefatigue.model.provenance import Provenance

ByComponent = BeforeValidator(by_component)


class Case(Checked):
    """One use of the history: `peak`, then `scale`, then `offset`, each by load name.

    `peak` scales a column so that its largest magnitude is the given one, in the load's unit.
    """

    name: Name = "as given"
    peak: Annotated[dict[str, NotNegative], ByComponent] = {}
    scale: Annotated[dict[str, Number], ByComponent] = {}
    offset: Annotated[dict[str, Number], ByComponent] = {}

    @property
    def named(self) -> tuple[str, ...]:
        """The loads that it changes."""
        return (*self.peak, *self.scale, *self.offset)

    def factor(self, name: str, column: Array) -> float:
        """What one load's column is multiplied by."""
        factor = _of(self.scale, name, 1.0)
        peak = _of(self.peak, name, -1.0)
        if peak < 0:
            return factor
        largest = float(max(column.max(), -column.min()))
        if largest == 0 and peak > 0:
            raise InputError(
                f"peak sets {name} to {peak:g}, but the history has no {name}. "
                "Add that column, or remove it from peak."
            )
        return factor * (peak / largest if largest else 0.0)

    def factors(self, history: Array, names: Sequence[str] = COMPONENTS) -> Array:
        """What each column is multiplied by."""
        return np.array([self.factor(name, history[:, i]) for i, name in enumerate(names)])

    def applied(self, name: str, column: Array) -> Array:
        """One load's column in this case."""
        return column * self.factor(name, column) + _of(self.offset, name, 0.0)


def _of(values: Mapping[str, float], name: str, default: float) -> float:
    return next((v for known, v in values.items() if load_key(known) == load_key(name)), default)


class About(NamedTuple):
    """The point, x + iy in mm, at which Nxx and Nyy hold; and how far from it they were fitted."""

    point: complex
    reach: float = math.inf


class Flights(NamedTuple):
    """The flight types of a pass, and the index of each state's type."""

    names: tuple[str, ...]
    of_state: Array


class Loads(Requirements):
    """One pass of running loads in N/mm, which repeats, and the cases made from it.

    `history` is an array with the columns Nxx, Nyy and Nxy, or a dict or data frame of some of
    them by name. Its other names, the gradients and the fastener forces, go to `extra`.
    A column such as `time` or `step` is passed over. `hours` are the flight hours of one pass.

    A reader also sets `spare`, the columns that a panel's forces may name, and `about`, if Nxx and
    Nyy were fitted about a point of their own. `with_forces` settles both.
    """

    history: InstanceOf[np.ndarray]
    extra: dict[str, InstanceOf[np.ndarray]] = {}
    cases: tuple[Case, ...] = ()
    flights: InstanceOf[Flights] | None = None
    provenance: InstanceOf[Provenance] = Provenance()
    spare: InstanceOf[Spare] = Field(Spare(), exclude=True, repr=False)
    about: InstanceOf[About] | None = Field(None, exclude=True)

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
        history = values.get("history")
        extra = values.get("extra")
        with located("extra"):
            extra = {
                k: signal(v, k) for k, v in by_component({} if extra is None else extra).items()
            }
            if misplaced := [name for name in COMPONENTS if name in extra]:
                raise InputError(f"{misplaced[0]} belongs in history. Move it there.")
        if hasattr(history, "keys") and getattr(history, "ndim", 2) == 2:
            with located("history"):
                columns, values["spare"] = _named_columns(values["history"])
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
                factors = [case.factor(n, c) * np.abs(c).max() for n, c in self.columns.items()]
                finite(factors, "its peak")
        if self.flights and len(self.flights.of_state) != len(self.history):
            raise InputError("flights and history differ in length. Replace both, or neither.")
        return self

    @property
    def names(self) -> tuple[str, ...]:
        """The loads: Nxx, Nyy and Nxy, then the gradients that are in use, then the forces."""
        asked = {*self.extra, *(name for c in self.cases for name in (*c.peak, *c.offset))}
        forces = (name for name in self.extra if name not in GRADIENTS)
        return (*COMPONENTS, *(name for name in GRADIENTS if name in asked), *forces)

    @property
    def columns(self) -> dict[str, Array]:
        """Each load of `names` and its values, before any case."""
        zero = np.broadcast_to(0.0, len(self.history))
        more = {name: self.extra.get(name, zero) for name in self.names[len(COMPONENTS) :]}
        return dict(zip(COMPONENTS, self.history.T, strict=True)) | more

    def check_names(self, case: Case) -> None:
        """Refuse a case that names something that cannot be one of these loads."""
        known = {*map(load_key, (*self.names, *GRADIENTS)), *self.spare.candidates}
        for name in case.named:
            if load_key(name) not in known:
                usable = (c.name for c in self.spare.candidates.values() if not c.fault)
                raise InputError(
                    f"unknown load '{name}'. {choose_from(name, (*self.names, *usable))}"
                )

    @property
    def digest(self) -> str:
        """The SHA-256 of the history's numbers."""
        found = hashlib.sha256(self.history.data)
        for name in self.names[len(COMPONENTS) :]:
            found.update(name.encode())
            found.update(np.ascontiguousarray(self.columns[name]).data)
        return found.hexdigest()

    def states(self, case: Case) -> Array:
        """The loads (state, load) of one case, in the order of `names`."""
        self.spare.check_needs(set(map(load_key, self.extra)))
        states = np.empty((len(self.history), len(self.names)))
        for i, (name, column) in enumerate(self.columns.items()):
            states[:, i] = case.applied(name, column)
        return states

    def summary(self, case: Case) -> str:
        """The range of each load in one case."""
        by_unit: dict[str, list[str]] = {}
        for name, given in self.columns.items():
            if (column := case.applied(name, given)).any():
                text = f"{name} {column.min():z.6g} to {column.max():z.6g}"
                by_unit.setdefault(unit_of(name), []).append(text)
        ranges = "; ".join(f"{', '.join(texts)} {unit}" for unit, texts in by_unit.items())
        return f"case '{case.name}' applies {ranges or '0 N/mm'}"

    def taking(self, keys: Collection[str]) -> Self:
        """These loads, with the spare columns that have these keys as forces."""
        taken = {key: c for key, c in self.spare.candidates.items() if key in keys}
        if not taken:
            return self
        changes = {listing.text(): listing.text(taken) for listing in self.spare.listings}
        provenance = reworded(self.provenance, changes)
        for candidate in taken.values():
            if candidate.fault:
                raise InputError(candidate.fault)
            provenance = provenance.joined(candidate.said)
        extra = self.extra | {c.name: c.values for c in taken.values()}
        return self.replace(extra=extra, spare=self.spare.without(taken), provenance=provenance)

    def moved_to(self, point: complex) -> Self:
        """The same fitted field, with Nxx and Nyy as they are at another point."""
        if self.about is None or point == self.about.point:
            return self
        step = point - self.about.point
        history = self.history.copy()
        history[:, 0] += step.imag * self.extra.get("dNxx_dy", np.zeros(1))
        history[:, 1] += step.real * self.extra.get("dNyy_dx", np.zeros(1))
        return self.replace(history=history, about=self.about._replace(point=point))

    def with_forces(self, forces: Sequence[str], centroid: complex | None = None) -> "Loads":
        """The loads on a panel with these forces. Any other force is left out, and warned of.

        `centroid` is that of the panel's outline, in mm. Fitted loads are moved to it.
        """
        if isinstance(forces, str) or not all(isinstance(name, str) for name in forces):
            raise InputError("give the names of the forces as a list, such as ['P'].")
        wanted = {load_key(name): name for name in forces}
        if len(wanted) < len(set(forces)):
            raise InputError(
                f"two of the forces {listed(dict.fromkeys(forces))} would read the same column. "
                "Give them names that differ in more than letter case, spaces and underscores."
            )
        loads = _only(self.taking(wanted), wanted)
        if centroid is not None:
            loads = _centred(loads, complex(centroid))
        if not self.extra and not loads.extra:
            return loads
        stale = {
            self.summary(old): loads.summary(new)
            for old, new in zip(self.cases, loads.cases, strict=True)
            if any(note.startswith(f"case '{old.name}' ") for note in self.provenance.notes)
        }
        return loads.replace(provenance=reworded(loads.provenance, stale)) if stale else loads


_LIKE_FORCE = re.compile(r"(?i)[PF]_?\d*$|.*(force|bolt|fastener|rivet|bearing)")


def _only(loads: Loads, wanted: Mapping[str, str]) -> Loads:
    """The loads with no spare columns, and just the wanted forces, in their order."""
    given = {load_key(name): name for name in loads.extra if name not in GRADIENTS}
    spare = loads.spare.candidates
    for key, name in wanted.items():
        if key not in given:
            others = [*given.values(), *(c.name for c in spare.values() if not c.fault)]
            raise InputError(
                f"{listed(loads.spare.files) or 'the loads'}: the panel has a force '{name}', "
                f"but there is no column of that name. Add a column {name}, in N"
                + (f", or rename or map one of {listed(others)}." if others else ".")
            )
    loads.spare.check_needs(wanted)
    if [*given.values()] == [*wanted.values()] and not any(loads.spare):
        return loads
    named = {load_key(name) for case in loads.cases for name in case.named}
    unused = [name for key, name in given.items() if key not in wanted] + [
        c.name
        for key, c in spare.items()
        if key in named or c.scaled or c.marked or (_LIKE_FORCE.match(c.name) and not c.fault)
    ]
    warnings = tuple(
        f"The load '{name}' is ignored, since the panel has no force of that name."
        for name in unused
    )
    kept = {load_key(name): name for name in RUNNING} | dict(wanted)

    def renamed(values: Mapping[str, Any]) -> dict[str, Any]:
        by_key = {load_key(name): value for name, value in values.items()}
        found = {name: by_key[key] for key, name in kept.items() if key in by_key}
        return dict(values) if values is not loads.extra and {*found} == {*values} else found

    return loads.replace(
        extra=renamed(loads.extra),
        cases=[
            c.replace(peak=renamed(c.peak), scale=renamed(c.scale), offset=renamed(c.offset))
            for c in loads.cases
        ],
        provenance=loads.provenance.joined(Provenance(warnings=warnings)),
        spare=Spare(),
    )


def _centred(loads: Loads, centroid: complex) -> Loads:
    """Fitted loads about the centroid, with a note of what they are there."""
    about = loads.about
    if about is None or (distance := abs(centroid - about.point)) == 0:
        return loads
    loads = loads.moved_to(centroid)
    place = f"({centroid.real:z.6g}, {centroid.imag:z.6g}) mm"
    ranges = (
        f"{n} {loads.columns[n].min():z.6g} to {loads.columns[n].max():z.6g}"
        for n in COMPONENTS[:2]
    )
    note = f"at the outline's centroid, {place}, the fit gives {', '.join(ranges)} N/mm"
    warning = (
        f"The outline's centroid, {place}, lies {distance:.4g} mm from the middle of the "
        "Nastran elements, so their loads are extrapolated. Check that their positions are in "
        "the panel's coordinates, and choose elements all round the bay."
    )
    said = Provenance((), (note,), (warning,) * (distance > about.reach))
    return loads.replace(provenance=loads.provenance.joined(said))


def _named_columns(table: Any) -> tuple[dict[str, Array], Spare]:
    """The loads of a dict or a data frame, and its counters, in case a force has such a name."""
    columns = {}
    candidates = {}
    for name, values in by_component(dict(table)).items():
        if not is_counter(name.partition("[")[0].partition("(")[0]):
            columns[name] = signal(values, name)
        elif np.asarray(values).dtype.kind in "iuf" and np.ndim(values) == 1:
            column = np.array(values, float)
            if (np.diff(column) < 0).any():
                candidates[load_key(name)] = Candidate(name, column)
    if len({len(column) for column in columns.values()}) != 1:
        raise InputError("give Nxx, Nyy or Nxy, all of the same length.")
    fault = (
        f"history: none of {listed(columns)} is Nxx, Nyy, Nxy or a force of the panel. Name the "
        "loads so."
    )
    need = Need(frozenset(map(load_key, columns)), fault)
    return columns, Spare(candidates, needs=(need,) * set(RUNNING).isdisjoint(columns))
