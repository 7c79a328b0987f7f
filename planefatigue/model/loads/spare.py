"""The columns of a load table that may be fastener forces. Only the panel can tell which are."""

from collections.abc import Callable, Collection, Iterable, Mapping
from typing import NamedTuple

from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError, listed
from planefatigue.model.provenance import Provenance


class Candidate(NamedTuple):
    """A column in N; or no values, and the `fault` that keeps it from being a force."""

    name: str
    values: Array | None
    fault: str = ""
    said: Provenance = Provenance()  # the notes and warnings that apply once it is a force
    marked: bool = False  # its heading has a unit of force
    scaled: bool = False  # a flight's peak, scale or offset names it

    def refused(self, fault: str) -> "Candidate":
        """This column without its values."""
        return self._replace(values=None, fault=fault)

    def saying(self, note: str = "", warning: str = "") -> "Candidate":
        """This column with one more note or warning."""
        more = Provenance((), (note,) * bool(note), (warning,) * bool(warning))
        return self._replace(said=self.said.joined(more))


class Listing(NamedTuple):
    """A note or a warning that lists ignored columns, each as its key and its label."""

    before: str
    columns: tuple[tuple[str, str], ...]
    after: str = ""
    otherwise: str = ""
    most: int = 16

    def text(self, taken: Collection[str] = ()) -> str:
        """What it says when the columns with these keys are forces."""
        labels = [label for key, label in self.columns if key not in taken]
        return self.before + listed(labels, self.most) + self.after if labels else self.otherwise


class Need(NamedTuple):
    """A table with no running load is an error unless one of these keys is a force."""

    keys: frozenset[str]
    fault: str


class Spare(NamedTuple):
    """The candidates by key, what has been said of them, and the files that were searched."""

    candidates: Mapping[str, Candidate] = {}
    listings: tuple[Listing, ...] = ()
    needs: tuple[Need, ...] = ()
    files: tuple[str, ...] = ()

    def joined(self, other: "Spare") -> "Spare":
        """This and another, whose candidates replace those of the same key."""
        return Spare(
            {**self.candidates, **other.candidates},
            tuple(dict.fromkeys(self.listings + other.listings)),
            self.needs + other.needs,
            tuple(dict.fromkeys(self.files + other.files)),
        )

    def check_needs(self, forces: Collection[str]) -> None:
        """Refuse a table that has neither a running load nor a force with one of these keys."""
        for need in self.needs:
            if need.keys.isdisjoint(forces):
                raise InputError(need.fault)

    def renamed(self, named: Callable[[str], str]) -> "Spare":
        """The same, with another name for its file in all that it says."""
        return Spare(
            {
                key: c._replace(fault=named(c.fault), said=c.said.renamed(named))
                for key, c in self.candidates.items()
            },
            tuple(
                x._replace(before=named(x.before), otherwise=named(x.otherwise))
                for x in self.listings
            ),
            tuple(need._replace(fault=named(need.fault)) for need in self.needs),
            tuple(map(named, self.files)),
        )

    def without(self, taken: Collection[str]) -> "Spare":
        """What is left when the columns with these keys are forces."""
        return self._replace(
            candidates={key: c for key, c in self.candidates.items() if key not in taken},
            listings=tuple(
                listing._replace(columns=tuple(c for c in listing.columns if c[0] not in taken))
                for listing in self.listings
            ),
        )


def reworded(provenance: Provenance, changes: Mapping[str, str]) -> Provenance:
    """The provenance with some notes and warnings replaced. An empty text removes one."""

    def changed(texts: Iterable[str]) -> tuple[str, ...]:
        return tuple(filter(None, (changes.get(text, text) for text in texts)))

    return provenance._replace(
        notes=changed(provenance.notes), warnings=changed(provenance.warnings)
    )
