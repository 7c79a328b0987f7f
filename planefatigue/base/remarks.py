"""The remarks that go with a result, and the grouping of similar remarks into warnings."""

from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple, Protocol

from planefatigue.base.errors import listed

_MAX_SIMILAR_TEXTS = 3  # with one code that are shown in full; of more, only the first is
_MAX_NAMES = 8  # bays or places that one warning lists


class Remark(NamedTuple):
    """One reason for a second look at a result.

    `code` names the kind of remark, and stays the same when its `text` is reworded. `place` names
    the part or the file that it is about, if it is about one. In a frame, `bay` names the bay.
    `status` says how the remark bears on a verdict, and `reason` why it was accepted.
    """

    code: str
    text: str
    place: str | None = None
    bay: str | None = None
    status: Literal["warning", "open", "accepted", "assumed"] = "warning"
    reason: str | None = None

    def prefixed(self, words: str) -> "Remark":
        """Put some words in front of the text, such as the name of a load case."""
        return self._replace(text=words + self.text)

    def at(self, place: str | None, bay: str | None = None) -> "Remark":
        """Give the remark a place and a bay, unless it has them already."""
        return self._replace(place=self.place or place, bay=self.bay or bay)


def in_file(path: object, remarks: Iterable[Remark]) -> tuple[Remark, ...]:
    """Give some remarks a file as their place, and start their texts with its name."""
    return tuple(remark.prefixed(f"{path}: ").at(str(path)) for remark in dict.fromkeys(remarks))


def grouped(remarks: Iterable[Remark]) -> tuple[str, ...]:
    """Write remarks as warnings, in the order given. Similar remarks become one warning."""
    by_code: dict[str, list[Remark]] = {}
    for remark in dict.fromkeys(remarks):
        by_code.setdefault(remark.code, []).append(remark)
    return tuple(text for alike in by_code.values() for text in _warnings(alike))


def warnings_of(remarks: Iterable[Remark]) -> tuple[str, ...]:
    """Write the remarks that need a second look: all but the accepted items and assumed values."""
    return grouped(remark for remark in remarks if remark.status in ("warning", "open"))


def items_of(remarks: Iterable[Remark], status: str) -> list[Remark]:
    """Give one remark for each warning that `grouped` writes of the remarks of one status."""
    groups: dict[tuple[str, str | None], list[Remark]] = {}
    for remark in dict.fromkeys(remarks):
        if remark.status == status:
            groups.setdefault((remark.code, remark.reason), []).append(remark)
    return [
        alike[0]._replace(text=text)
        for alike in groups.values()
        for text in _warnings(alike, _MAX_SIMILAR_TEXTS if status != "assumed" else _MAX_NAMES)
    ]


def _warnings(alike: Sequence[Remark], most: int = _MAX_SIMILAR_TEXTS) -> list[str]:
    """Write each text of one code once, with its bays. Of many texts, write only the first."""
    by_text: dict[str, list[Remark]] = {}
    for remark in alike:
        by_text.setdefault(remark.text, []).append(remark)
    texts = []
    for text, same in by_text.items():
        bays = dict.fromkeys(remark.bay for remark in same if remark.bay)
        texts.append(f"Bay {listed(bays, _MAX_NAMES)}: {text}" if bays else text)
    if len(texts) <= most:
        return texts
    others = [remark for remark in alike if remark.text != alike[0].text]
    places = dict.fromkeys(filter(None, (remark.place or remark.bay for remark in others)))
    where = f", at {listed(places, _MAX_NAMES)}" if places else ""
    return [f"{texts[0]} There are {len(texts) - 1} more like this{where}: result.json lists them."]


class HasRemarks(Protocol):
    """A result, or an input that was read from a file."""

    @property
    def remarks(self) -> tuple[Remark, ...]: ...


class Warned:
    """Gives `warnings` to a class that has `remarks`."""

    __slots__ = ()

    @property
    def warnings(self: HasRemarks) -> tuple[str, ...]:
        """The warnings and the open items as texts, with similar ones grouped."""
        return warnings_of(self.remarks)
