"""Adding and removing a corner of the outline. What refers to a side stays on that side."""

from collections.abc import Iterator
from typing import Any

from planefatigue.base.errors import InputError

_ROLES = {
    "sides": "stiffened",
    "reacted_on": "a force's reaction",
    "clamped": "clamped",
    "free": "free",
}


def _side_lists(content: Any) -> Iterator[tuple[Any, str, list[int]]]:
    """Yield each table and key that names sides, with the indices of those sides from 0."""
    places = [(bar, "sides") for bar in content.get("stiffener", ())]
    places += [(force, "reacted_on") for force in content.get("force", ())]
    places += [(content.get("support", {}), key) for key in ("clamped", "free")]
    for table, key in places:
        if names := table.get(key):
            names = [names] if isinstance(names, str) else names
            yield table, key, [int(name.strip()[1:]) - 1 for name in names]


def _by_corner(content: Any) -> list[Any]:
    """Return the lists that have a value for each corner, apart from the outline itself."""
    lists = (content.get(key) for key in ("outline_radius", "outline_bulges"))
    return [x for x in lists if isinstance(x, list) and len(x) == len(content["outline"])]


def _check_straight(content: Any, sides: list[int]) -> None:
    for side in sides:
        if "outline_bulges" in content and content["outline_bulges"][side] != 0:
            raise InputError(f"side E{side + 1} is an arc. Set its bulge to 0 first.")


def add_corner(content: Any, side: int, point: list[float]) -> None:
    """Split a side at a point. Both halves keep its stiffener, its support and its reactions."""
    _check_straight(content, [side])
    for table, key, sides in _side_lists(content):
        renumbered = []
        for old in sides:
            if old <= side:
                renumbered.append(old)
            if old >= side:  # the split side is listed twice, once for each half
                renumbered.append(old + 1)
        table[key] = [f"E{n + 1}" for n in renumbered]
    for values in _by_corner(content):
        values.insert(side + 1, 0)
    content["outline"].insert(side + 1, point)


def delete_corner(content: Any, corner: int) -> None:
    """Join the two sides that meet at a corner."""
    if corner == 0 and content["outline"][0] == content["outline"][-1]:
        raise InputError("the outline lists this corner twice. Remove it in a text editor.")
    before = (corner - 1) % len(content["outline"])
    _check_straight(content, [before, corner])
    for table, key, sides in _side_lists(content):
        if (before in sides) != (corner in sides):
            raise InputError(
                f"sides E{before + 1} and E{corner + 1} would become one, but only one of them is "
                f"{_ROLES[key]}. Give both the same, or keep the corner."
            )
        renumbered = [old - 1 if old > corner else old for old in sides if old != corner]
        table[key] = [f"E{n + 1}" for n in renumbered]
    for values in (*_by_corner(content), content["outline"]):
        del values[corner]
