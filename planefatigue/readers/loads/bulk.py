"""The grid points, shell elements and coordinate systems of Nastran bulk data."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from planefatigue.base import limits
from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError
from planefatigue.readers.text import beside, decode, fingerprint, read_bytes

# Each shell's number of corners, and the index of its field THETA or MCID.
_SHELLS = {
    "CQUAD4": (4, 6),
    "CQUADR": (4, 6),
    "CQUAD8": (4, 14),
    "CTRIA3": (3, 5),
    "CTRIAR": (3, 5),
    "CTRIA6": (3, 8),
}
_SYSTEMS = ("CORD2R", "CORD2C", "CORD2S")
_KINDS = {"GRID": "grid point", "GRDSET": "GRDSET"} | dict.fromkeys(_SHELLS, "element")
_KINDS |= dict.fromkeys(_SYSTEMS, "coordinate system")
_REAL = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+))(?:[ED]([-+]?\d+)|([-+]\d+))?")
_DEEPEST = 20  # of INCLUDE files, and of coordinate systems that refer to others


class _Card(NamedTuple):
    name: str
    fields: list[str]
    place: str

    def text(self, index: int) -> str:
        return self.fields[index] if index < len(self.fields) else ""

    def whole(self, index: int, default: int | None = None) -> int:
        if not self.text(index) and default is not None:
            return default
        if not re.fullmatch(r"\+?[0-9]{1,16}", self.text(index)):
            raise self._fault(index, "a whole number")
        return int(self.text(index))

    def real(self, index: int) -> float:
        found = _REAL.fullmatch(self.text(index) or "0")
        value = float(f"{found[1]}e{found[2] or found[3] or 0}") if found else np.nan
        if not abs(value) < limits.MAGNITUDE:
            raise self._fault(index, "a number")
        return value

    def point(self, index: int) -> Array:
        return np.array([self.real(index + k) for k in range(3)])

    def _fault(self, index: int, wanted: str) -> InputError:
        return InputError(
            f"{self.place}: value {index + 1} of this {self.name} is '{self.text(index)}', not "
            f"{wanted}. Write each value out in its own field."
        )


class Shell(NamedTuple):
    """An element's corners in the basic system, and its material angle or x direction."""

    kind: str
    corners: Array
    material: float | Array | None


class Bulk:
    """The cards of a file, and of those that it includes. They are decoded when asked for."""

    def __init__(self, path: Path) -> None:
        self.files: list[tuple[str, str]] = []
        self._path = path
        self._cards: dict[tuple[str, int], list[_Card]] = {}
        for card in _cards(self._lines(path, 0)):
            number = 0 if card.name == "GRDSET" else card.whole(0)
            self._cards.setdefault((_KINDS[card.name], number), []).append(card)

    def _lines(self, path: Path, depth: int) -> Iterator[tuple[str, str]]:
        """Each line that is no comment, and its place."""
        try:
            data = read_bytes(path, limits.TABLE_BYTES)
            lines = enumerate(decode(data).split("\n"), 1)
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
        self.files.append(fingerprint(path, data))
        for number, line in lines:
            place = f"{path}: line {number}"
            if not re.match(r"\s*INCLUDE\b", line, re.IGNORECASE):
                if text := line.partition("$")[0].rstrip():
                    yield text.upper(), place
                continue
            name = line.strip()[7:].strip()
            while name.count("'") == 1 and (more := next(lines, None)):
                name += more[1].strip()
            name = name.split("'")[1] if "'" in name else name.partition("$")[0].strip('" ')
            # Nastran starts from the folder of the main file, and some writers from their own.
            found = [
                p for folder in (self._path, path) if _is_file(p := beside(folder.parent, name))
            ]
            if not found or depth >= _DEEPEST:
                cause = "includes itself" if found else "is not found"
                raise InputError(
                    f"{place}: INCLUDE '{name[:200]}' {cause}. Give its path from the folder of "
                    f"{self._path.name}, or remove the line if it has no part of the bay."
                )
            yield from self._lines(found[0], depth + 1)

    def _card(self, kind: str, number: int, user: _Card | None = None) -> _Card:
        found = self._cards.get((kind, number))
        if not found:
            names = ", ".join(name for name, of in _KINDS.items() if of == kind)
            raise InputError(
                f"{user.place if user else self._path}: {kind} {number} is not in the bulk data "
                f"as {names}. Add it, or give positions in place of bulk."
            )
        for other in found[1:]:
            if other[:2] != found[0][:2]:
                raise InputError(
                    f"{other.place}: {kind} {number} is also defined at {found[0].place}. Keep "
                    "one, or give positions in place of bulk."
                )
        return found[0]

    def shell(self, number: int) -> Shell:
        """The element with this number."""
        card = self._card("element", number)
        count, index = _SHELLS[card.name]
        corners = np.array([self._grid(card.whole(2 + k), card) for k in range(count)])
        material: float | Array | None = None
        if not card.text(index).isdecimal():
            material = card.real(index)
        elif (system := card.whole(index)) == 0:
            material = np.array([1.0, 0.0, 0.0])
        elif self._cards.get(("coordinate system", system), [card])[0].name == "CORD2R":
            material = self._frame(self._card("coordinate system", system), 0)[1][0]
        return Shell(card.name, corners, material)

    def _grid(self, number: int, user: _Card) -> Array:
        card = self._card("grid point", number, user)
        default = self._card("GRDSET", 0).whole(1, 0) if ("GRDSET", 0) in self._cards else 0
        return self._basic(card.point(2), card.whole(1, default), card, 0)

    def _basic(self, point: Array, system: int, user: _Card, depth: int) -> Array:
        """A point of any system in the basic one."""
        if system == 0:
            return point
        card = self._card("coordinate system", system, user)
        r, first, second = point[0], *np.radians(point[1:])
        if card.name == "CORD2C":
            point = np.array([r * np.cos(first), r * np.sin(first), point[2]])
        elif card.name == "CORD2S":
            across = r * np.sin(first)
            point = np.array([across * np.cos(second), across * np.sin(second), r * np.cos(first)])
        origin, axes = self._frame(card, depth)
        return origin + point @ axes

    def _frame(self, card: _Card, depth: int) -> tuple[Array, Array]:
        """A system's origin and unit axes. Its card has the origin, a point on z and one in xz."""
        if depth > _DEEPEST:
            raise InputError(f"{card.place}: this {card.name} refers to itself. Correct its RID.")
        a, b, c = (self._basic(card.point(k), card.whole(1, 0), card, depth + 1) for k in (2, 5, 8))
        y = np.cross(b - a, c - a)
        if not np.linalg.norm(y) > 1e-9 * np.linalg.norm(b - a) * np.linalg.norm(c - a):
            raise InputError(f"{card.place}: its three points lie on one line. Correct them.")
        axes = np.array([np.cross(y, b - a), y, b - a])
        return a, axes / np.linalg.norm(axes, axis=1, keepdims=True)


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:
        return False


def _cards(lines: Iterator[tuple[str, str]]) -> Iterator[_Card]:
    """The cards that matter here, with their continuation lines joined."""
    card, marker = None, ""
    for line, place in lines:
        free = "," in line[:72]
        line = line if free else line.expandtabs(8)
        head = (line.partition(",")[0] if free else line[:8]).strip()
        if head == "ENDDATA":
            break
        if head.startswith("=") and card:
            raise InputError(
                f"{place}: cards that repeat with = are not read. Write them out, or give "
                "positions in place of bulk."
            )
        if head and head[0] not in "+*":
            if card:
                yield card
            name = head.rstrip("* ")
            card = _Card(name, [], place) if name in _KINDS else None
        elif card and head[1:] and marker[1:] and head[1:] != marker[1:]:
            raise InputError(
                f"{place}: the continuation '{head}' does not follow its card. Move it there."
            )
        if card:
            count = 4 if "*" in head else 8
            if free:
                fields = [field.strip() for field in line.split(",")[1:]]
                marker = "".join(fields[count:]) if len(fields) == count + 1 else ""
                if len(fields) <= count + 1 and "." not in marker:
                    fields = (fields + [""] * count)[:count]
                else:  # all values on one line
                    marker = ""
            else:
                width = 64 // count
                fields = [line[k : k + width].strip() for k in range(8, 72, width)]
                marker = line[72:80].strip()
            card.fields.extend(fields)
    if card:
        yield card
