"""The spare columns of a load table, which `Loads.with_forces` may turn into fastener forces.

A column is spare if it has been read but is not a load yet. It becomes a force if the panel has a
force of its name. A key is a name as `load_key` compares it.
"""

from collections.abc import Callable, Collection, Mapping
from typing import NamedTuple

from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError, listed
from planefatigue.model.provenance import Provenance


class ForceCandidate(NamedTuple):
    """One spare column, in N. If it cannot be a force, it has no values and `fault` says why."""

    name: str
    values: Array | None
    fault: str = ""
    provenance: Provenance = Provenance()  # the notes and warnings that apply once it is a force
    has_force_unit: bool = False  # its heading has a unit of force
    named_by_flight: bool = False  # a flight's peak, scale or offset names it


class IgnoredColumnsText(NamedTuple):
    """A note or a warning that lists ignored columns, and must change if one becomes a force.

    `columns` holds the key and the label of each. Up to `most` labels stand between `before` and
    `after`.
    """

    before: str
    columns: tuple[tuple[str, str], ...]
    after: str = ""
    otherwise: str = ""
    most: int = 16

    def text(self) -> str:
        """Write the note or the warning. With no column left, it is the text `otherwise`."""
        labels = [label for _, label in self.columns]
        return self.before + listed(labels, self.most) + self.after if labels else self.otherwise

    def without(self, taken: Collection[str]) -> "IgnoredColumnsText":
        """Drop the columns with these keys from the list, because they are now forces."""
        columns = tuple((key, label) for key, label in self.columns if key not in taken)
        return self._replace(columns=columns)


class NeededForce(NamedTuple):
    """The rule for a table with no running load: one of `keys` must be a force of the panel."""

    keys: frozenset[str]
    fault: str


class SpareColumns(NamedTuple):
    """The spare columns by key, the messages that depend on them, and their files."""

    candidates: Mapping[str, ForceCandidate] = {}
    ignored_texts: tuple[IgnoredColumnsText, ...] = ()
    needed_forces: tuple[NeededForce, ...] = ()
    files: tuple[str, ...] = ()

    def check_needed_forces(self, forces: Collection[str]) -> None:
        """Refuse a table that has neither a running load nor a force with one of these keys."""
        for need in self.needed_forces:
            if need.keys.isdisjoint(forces):
                raise InputError(need.fault)

    def renamed(self, named: Callable[[str], str]) -> "SpareColumns":
        """Rewrite the file names in every message with the function `named`."""
        candidates = {
            key: column._replace(
                fault=named(column.fault), provenance=column.provenance.renamed(named)
            )
            for key, column in self.candidates.items()
        }
        texts = tuple(
            text._replace(before=named(text.before), otherwise=named(text.otherwise))
            for text in self.ignored_texts
        )
        needed = tuple(need._replace(fault=named(need.fault)) for need in self.needed_forces)
        return SpareColumns(candidates, texts, needed, tuple(map(named, self.files)))

    def without(self, taken: Collection[str]) -> "SpareColumns":
        """Remove the columns with these keys, because they are now forces."""
        candidates = {key: column for key, column in self.candidates.items() if key not in taken}
        texts = tuple(text.without(taken) for text in self.ignored_texts)
        return self._replace(candidates=candidates, ignored_texts=texts)
