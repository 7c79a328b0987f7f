"""The one place where loads are bound to a structure: to its forces, or to its subcases."""

from typing import Protocol

from planefatigue.base.errors import InputError, located
from planefatigue.model.loads.sequence import Loads
from planefatigue.model.provenance import Provenance


class Loadable(Protocol):
    """A panel, a frame, or a design of either."""

    def taking(self, loads: Loads) -> Loads:
        """Return the loads of one table with only the columns that this structure uses."""


def bound_to(given: Loads, structure: Loadable) -> Loads:
    """Keep only the columns that a structure uses, in the loads and in their limit loads."""
    if given.ultimate_factors:
        raise InputError("the history has a column ultimate_factor. Give it in the limit loads.")
    loads = structure.taking(given)
    if not given.limit:
        return loads
    with located("the limit loads"):
        limit = structure.taking(given.limit)
    of_limit = Provenance(
        notes=tuple(f"limit loads: {note}" for note in limit.provenance.notes),
        remarks=tuple(remark.prefixed("Limit loads: ") for remark in limit.provenance.remarks),
    )
    return loads.replace(limit=limit, provenance=loads.provenance.joined(of_limit))
