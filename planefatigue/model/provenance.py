"""Where an input came from."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from planefatigue.base.remarks import Remark, grouped


class Provenance(NamedTuple):
    """The files that an input was read from, with the reader's notes and warnings about them."""

    files: tuple[tuple[str, str], ...] = ()  # path and SHA-256
    notes: tuple[str, ...] = ()
    remarks: tuple[Remark, ...] = ()
    states: tuple[tuple[str, tuple[tuple[str, float], ...]], ...] = ()  # named, with their loads
    units: tuple[str, ...] = ()  # of length, as the user gave them, if not mm
    load_units: tuple[str, ...] = ()  # of the loads as given; "" for a running load with none

    @property
    def warnings(self) -> tuple[str, ...]:
        """The remarks as texts, with like ones grouped."""
        return grouped(self.remarks)

    @property
    def paths(self) -> list[Path]:
        """The paths of the files that were read."""
        return [Path(path) for path, _ in self.files]

    def renamed(self, named: Callable[[str], str]) -> "Provenance":
        """Return a copy in which `named` has rewritten each path, note and remark."""
        return self._replace(
            files=tuple((named(path), digest) for path, digest in self.files),
            notes=tuple(map(named, self.notes)),
            remarks=tuple(
                remark._replace(text=named(remark.text), place=remark.place and named(remark.place))
                for remark in self.remarks
            ),
        )

    def joined(self, other: "Provenance") -> "Provenance":
        """Combine this provenance with another, without repeats."""
        parts: Any = (tuple(dict.fromkeys(a + b)) for a, b in zip(self, other, strict=True))
        return Provenance(*parts)
