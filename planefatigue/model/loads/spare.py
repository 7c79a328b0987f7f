"""The spare columns of a load table, which `Loads.with_forces` may turn into fastener forces.

A column is spare if it has been read but is not a load yet. It becomes a force if the panel has a
force of its name. A key is a name as `load_key` compares it.
"""

from collections.abc import Callable, Collection, Mapping
from typing import NamedTuple

from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError
from planefatigue.model.provenance import Provenance

IGNORED_COLUMN = "ignored-column"  # the code of a remark that holds only while its column is spare


class SpareColumn(NamedTuple):
    """One spare column, in N. If it cannot be a force, it has no values and `fault` says why."""

    name: str
    values: Array | None = None
    fault: str = ""
    provenance: Provenance = Provenance()  # the notes and warnings that apply once it is a force
    seems_a_force: bool = False  # by its unit or its name

    def filled(self, values: Array, said: Provenance) -> "SpareColumn":
        """Give the column new values, and further notes or remarks about them."""
        return self._replace(values=values, provenance=self.provenance.joined(said))


class NeededForce(NamedTuple):
    """The rule for a table with no running load: one of `keys` must be a force of the panel."""

    keys: frozenset[str]
    fault: str


class SpareColumns(NamedTuple):
    """The spare columns by key, the forces that must be among them, and their files."""

    columns: Mapping[str, SpareColumn] = {}
    needed_forces: tuple[NeededForce, ...] = ()
    files: tuple[str, ...] = ()

    @property
    def usable(self) -> list[str]:
        """The names of the columns that can be forces."""
        return [column.name for column in self.columns.values() if not column.fault]

    def check_needed_forces(self, forces: Collection[str]) -> None:
        """Refuse a table that has neither a running load nor a force with one of these keys."""
        for need in self.needed_forces:
            if need.keys.isdisjoint(forces):
                raise InputError(need.fault)

    def joined(self, other: "SpareColumns") -> "SpareColumns":
        """Add those of another table. A column that both have keeps its notes, but no values."""
        columns = {**self.columns, **other.columns}
        for key in self.columns.keys() & other.columns.keys():
            first = self.columns[key]
            second = other.columns[key]
            columns[key] = SpareColumn(
                name=second.name,
                fault=first.fault or second.fault,
                provenance=first.provenance.joined(second.provenance),
                seems_a_force=first.seems_a_force or second.seems_a_force,
            )
        files = tuple(dict.fromkeys(self.files + other.files))
        return SpareColumns(columns, self.needed_forces + other.needed_forces, files)

    def renamed(self, named: Callable[[str], str]) -> "SpareColumns":
        """Rewrite the file names in every message with the function `named`."""
        columns = {
            key: column._replace(
                fault=named(column.fault), provenance=column.provenance.renamed(named)
            )
            for key, column in self.columns.items()
        }
        needed = tuple(need._replace(fault=named(need.fault)) for need in self.needed_forces)
        return SpareColumns(columns, needed, tuple(map(named, self.files)))
