"""A panel with its loads, material and settings: bound together and checked once."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from planefatigue.analysis.method_choice import set_up
from planefatigue.base import limits
from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError, located
from planefatigue.fatigue.method import Method
from planefatigue.fatigue.stresses.load_path import LoadPath
from planefatigue.fem.membrane.unit_loads import UnitLoad, unit_loads_of
from planefatigue.fem.meshing.density import Density
from planefatigue.model.geometry.panel import Panel
from planefatigue.model.loads.sequence import Loads
from planefatigue.model.material import Material
from planefatigue.model.options import Settings
from planefatigue.model.provenance import Provenance


def weights(unit_loads: Sequence[UnitLoad], names: Sequence[str], states: Array) -> Array:
    """Turn states, with a column for each of `names`, into weights (state, unit load)."""
    found = np.zeros((len(states), len(unit_loads)))
    for k, load in enumerate(unit_loads):
        if load.column in names:
            found[:, k] = load.weights(states[:, names.index(load.column)])
    return found


def load_path(unit_loads: Sequence[UnitLoad], names: Sequence[str], states: Array) -> LoadPath:
    """Give the weights of a pass. A row is inserted wherever a one-sided load passes zero.

    The stresses are then linear from each row to the next.
    """
    kinked = np.unique([names.index(load.column) for load in unit_loads if load.one_sided])
    before = states[:, kinked.astype(int)]
    after = np.roll(before, -1, axis=0)
    row, column = np.nonzero(np.sign(before) * np.sign(after) < 0)
    mend = "Shorten the pass, or give fasteners that are loaded together one name."
    size = (len(states) + len(row)) * len(unit_loads)
    limits.check(size, limits.STATE_LOADS, "states times unit loads", mend)
    if not len(row):
        return LoadPath(weights(unit_loads, names, states))
    share = before[row, column] / (before[row, column] - after[row, column])
    order = np.lexsort([share, row])
    row = row[order]
    following = (row + 1) % len(states)
    between = states[row] + share[order, None] * (states[following] - states[row])
    between[np.arange(len(row)), kinked[column[order]]] = 0.0
    rows = np.insert(states, row + 1, between, axis=0)
    state = np.insert(np.arange(len(states)), row + 1, following)
    return LoadPath(weights(unit_loads, names, rows), state)


def _low_limit_warnings(loads: Loads, limit: Loads) -> Iterator[str]:
    """Warn of limit loads that are all below those of the history, as a wrong unit makes them."""

    def peaks(source: Loads) -> dict[str, float]:
        sizes = [np.abs(source.states(case)).max(axis=0) for case in source.cases]
        return dict(zip(source.names, np.max(sizes, axis=0), strict=True))

    flown = peaks(loads)
    if all(size < flown.get(name, 0) for name, size in peaks(limit).items() if size):
        yield (
            "Every limit load is smaller than the same load in the history. Check the unit of the "
            "limit loads, and note that the cases do not scale them."
        )


class States:
    """The `loads` on one panel as weights of its `unit_loads`, with a path for each case.

    The panel must bear the rows of `static` once: the history times any limit factor, and then any
    limit states.
    """

    def __init__(self, panel: Panel, given: Loads) -> None:
        self.given = given
        loads = given.with_forces(panel.force_names, panel.contour.centroid)
        if given.limit:
            with located("the limit loads"):
                limit = given.limit.with_forces(panel.force_names, panel.contour.centroid)
            said = Provenance(
                notes=tuple(f"limit loads: {text}" for text in limit.provenance.notes),
                warnings=(
                    *(f"Limit loads: {text}" for text in limit.provenance.warnings),
                    *_low_limit_warnings(loads, limit),
                ),
            )
            loads = loads.replace(limit=limit, provenance=loads.provenance.joined(said))
        self.loads = loads
        self.unit_loads = unit_loads_of(panel, loads.all_names)
        self.paths = {
            case.name: load_path(self.unit_loads, loads.names, loads.states(case))
            for case in loads.cases
        }
        self.limit_states = {
            name: weights(self.unit_loads, loads.limit.names, loads.limit.states(case))
            for name, case in loads.limit_cases.items()
            if loads.limit
        }

    @cached_property
    def static_path(self) -> LoadPath:
        """The rows of `static`, with their hull."""
        paths = list(self.paths.values())
        factor = self.loads.limit_factor
        if len(paths) == 1 and not (factor or self.limit_states):
            return paths[0]
        history = [(factor or 1) * path.loads for path in paths]
        return LoadPath(np.concatenate([*history, *self.limit_states.values()]))

    @property
    def static(self) -> Array:
        """The weights (row, unit load) of every state that the panel must bear once."""
        return self.static_path.loads

    def place(self, row: int) -> tuple[str, int]:
        """Give the case of a row of `static`, and its state counted from 1."""
        limit_paths = {name: LoadPath(rows) for name, rows in self.limit_states.items()}
        for case, path in (self.paths | limit_paths).items():
            if row < len(path.loads):
                return case, path.state_number(row)
            row -= len(path.loads)
        raise IndexError(row)


def named_by(settings: Settings, loads: Loads) -> str | None:
    """Say who chose the damage method, if anyone did."""
    if settings.methods:
        return "the command"
    return "the load file" if loads.method else None


def checked_methods(
    pinned: bool, loads: Loads, material: Material, settings: Settings
) -> dict[str, Method]:
    """Set up the damage methods. Refuse inputs that do not go together."""
    methods = set_up(settings.methods or loads.method, material, settings.options)
    if pinned and len(loads.history) > limits.PIN_STATES:
        raise InputError(
            "a pin's contact breaks superposition, so each load state is solved in turn, and "
            f"{len(loads.history):,} states are more than the limit of {limits.PIN_STATES}. "
            "Give one representative cycle or flight, or analyse the hole as open."
        )
    if settings.collapse and not material.yield_strength:
        raise InputError(
            f"collapse needs yield_strength, which '{material.name}' lacks. Add it to a "
            "material file, or remove --collapse."
        )
    return methods


@dataclass(frozen=True, eq=False)
class Problem:
    """All that an assessment depends on. Build it with `of`."""

    panel: Panel
    material: Material
    settings: Settings
    states: States
    methods: dict[str, Method]
    density: Density
    required_passes: float | None

    @classmethod
    def of(cls, panel: Panel, loads: Loads, material: Material, settings: Settings) -> Self:
        """Bind the inputs, and refuse what no analysis could answer before any work is done."""
        density = Density.named(settings.mesh, settings.max_size)
        methods = checked_methods(panel.pinned, loads, material, settings)
        states = States(panel, loads)
        return cls(panel, material, settings, states, methods, density, loads.required)

    @property
    def loads(self) -> Loads:
        """The loads with just the panel's forces, about the panel's centroid."""
        return self.states.loads

    @property
    def unit_loads(self) -> tuple[UnitLoad, ...]:
        """The unit loads that the panel is solved for."""
        return self.states.unit_loads

    @property
    def method_named_by(self) -> str | None:
        """Who chose the method: "the command" or "the load file"; None if it is the default."""
        return named_by(self.settings, self.loads)

    def with_panel(self, panel: Panel) -> Self:
        """Give the problem of another panel. The states are kept if they hold for it too."""
        given = self.states.given
        fitted = given.about or (given.limit and given.limit.about)
        moved = fitted and panel.contour.centroid != self.panel.contour.centroid
        if (
            moved
            or panel.force_names != self.panel.force_names
            or panel.pinned != self.panel.pinned
        ):
            return self.of(panel, given, self.material, self.settings)
        return replace(self, panel=panel)
