"""The element forces and the grid point forces of some elements, from a static OP2 file."""

from collections.abc import Collection, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from planefatigue.base import limits
from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError
from planefatigue.readers.nastran.force_records import SORT2, ForceRecord, Kind
from planefatigue.readers.nastran.op2 import (
    ELEMENT_FORCES,
    GRID_POINT_FORCES,
    Heading,
    letters,
    reals,
    result_rows,
)

_NAMED = 1000  # elements of the file that are remembered, for a message


class LackingOutput(InputError):
    """A subcase lacks some of the forces that a frame needs. The others may still be used."""


class _Layout(NamedTuple):
    """The words of a row that hold an element's forces. A shell's are those at its centre."""

    kind: Kind | None  # None for a bar, which has its axial force alone
    words: slice


_SHELL = _Layout("shell", slice(1, 9))
_WITH_CORNERS = _Layout("shell", slice(3, 11))
# By the type of element and the number of words in its row.
LAYOUTS = {
    **{(kind, 9): _SHELL for kind in (33, 74, 227, 228, 235, 236)},
    **{(kind, 47): _WITH_CORNERS for kind in (64, 82, 144)},
    **{(kind, 38): _WITH_CORNERS for kind in (70, 75)},
    (4, 17): _Layout("shear flows", slice(1, 17)),
    **{(kind, 3): _Layout(None, slice(1, 2)) for kind in (1, 3, 10)},
    (34, 9): _Layout(None, slice(7, 8)),
    (2, 100): _Layout(None, slice(7, 8)),
}


ElementForces = tuple[Kind | None, Array]  # one element's kind, and its forces in its own axes


class Output:
    """What an OP2 file has for some elements, by static subcase.

    `forces` is by element. `on_grids` has the numbers (row, 2) of an element and of one of its
    grid points, and that row's three forces and three moments, in the grid point's own system.
    """

    def __init__(self, path: Path, elements: Collection[int], with_grids: bool) -> None:
        self.forces: dict[int, dict[int, ElementForces]] = {}
        self.labels: dict[int, str] = {}
        self.not_static: set[int] = set()
        self.shells: set[int] = set()  # some of those that the file has forces for
        self._wanted = np.array(sorted(elements), int)
        self._with_grids = with_grids
        self._grid_rows: dict[int, list[tuple[Array, Array]]] = {}
        self._sort2 = False
        for heading, rows in result_rows(path, ("OEF", "OGPFB"), self._takes):
            self.labels.setdefault(heading.subcase, heading.label)
            if heading.code == GRID_POINT_FORCES:
                self._keep_grid_rows(heading, rows)
            else:
                self._keep_forces(heading, rows)
        if self._sort2 and not self.labels:
            raise InputError(SORT2)
        if self.not_static and not self.labels:
            raise InputError("its forces are not from a linear static subcase. Run SOL 101.")

    def _takes(self, heading: Heading) -> bool:
        if heading.code not in (ELEMENT_FORCES, GRID_POINT_FORCES):
            return False
        if heading.sort2:
            self._sort2 = True
            return False
        if not heading.static:
            self.not_static.add(heading.subcase)
            return False
        if heading.code == GRID_POINT_FORCES:
            return self._with_grids and heading.width == 10
        return (heading.element_type, heading.width) in LAYOUTS

    def _keep_forces(self, heading: Heading, rows: Array) -> None:
        layout = LAYOUTS[heading.element_type, heading.width]
        numbers = rows[:, 0] // 10  # the last digit is the output device
        if layout.kind and len(self.shells) < _NAMED:
            self.shells.update(numbers[:_NAMED].tolist())
        chosen = np.isin(numbers, self._wanted)
        values = reals(rows[chosen, layout.words])
        by_element = self.forces.setdefault(heading.subcase, {})
        for number, forces in zip(numbers[chosen].tolist(), values, strict=True):
            _, first = by_element.setdefault(number, (layout.kind, forces))
            if first is not forces and not np.array_equal(first, forces, True):
                raise InputError(
                    f"element {number} has a second set of forces in subcase {heading.subcase}. "
                    "Write one load step per subcase."
                )

    def _keep_grid_rows(self, heading: Heading, rows: Array) -> None:
        rows = rows[np.isin(rows[:, 1], self._wanted)]
        # A row of applied or constraint forces may carry a stale element number.
        names = letters(rows[:, 2:4])
        rows = rows[~((names == ord("-")) | (names == ord("*"))).any(axis=1)]
        numbers = np.column_stack([rows[:, 1], rows[:, 0] // 10])
        self._grid_rows.setdefault(heading.subcase, []).append((numbers, rows[:, 4:].copy()))

    def on_grids(self, subcase: int) -> tuple[Array, Array]:
        """Give the grid point forces of a subcase: the rows' numbers, and their values."""
        pieces = self._grid_rows.get(subcase, ())
        numbers = np.concatenate([np.empty((0, 2), int), *(numbers for numbers, _ in pieces)])
        values = np.concatenate([np.empty((0, 6)), *(reals(words) for _, words in pieces)])
        return numbers, finite(values, subcase)

    @property
    def has_grid_forces(self) -> bool:
        """Whether the file has any table of grid point forces."""
        return bool(self._grid_rows)

    def shell_records(self) -> Iterator[ForceRecord]:
        """Yield the shells' forces as a printed table would. The other shells have no values."""
        for subcase, by_element in self.forces.items():
            for number, (kind, values) in by_element.items():
                if kind:
                    text = " ".join(f"{value:.8E}" for value in finite(values, subcase))
                    yield ForceRecord(0, subcase, number, text, kind, False, True)
        for number in self.shells.difference(self._wanted.tolist()):
            yield ForceRecord(0, 0, number, "", "shell", False, True)
        for subcase in sorted(self.not_static - self.labels.keys()):
            yield ForceRecord(0, subcase, 0, "", "shell", False, False)


def finite(values: Array, subcase: int) -> Array:
    """Refuse the forces of a subcase if one is not a finite number."""
    if not np.all(np.abs(values) < limits.MAGNITUDE**1.5):
        raise LackingOutput(
            f"subcase {subcase} has a force that is not a number. Check the solver's messages."
        )
    return values
