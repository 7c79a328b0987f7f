"""The remarks that go with a result, and the grouping of similar remarks into warnings."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, Protocol

from planefatigue.base.errors import listed

_MAX_SIMILAR_TEXTS = 3  # with one code that are shown in full; of more, only the first is
_MAX_NAMES = 8  # bays or places that one warning lists


class Remark(NamedTuple):
    """One reason for a second look at a result.

    `code` names the kind of remark, and stays the same when its `text` is reworded. `place` names
    the part or the file that it is about, if it is about one. In a frame, `bay` names the bay.
    """

    code: str
    text: str
    place: str | None = None
    bay: str | None = None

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


def _warnings(alike: Sequence[Remark]) -> list[str]:
    """Write each text of one code once, with its bays. Of many texts, write only the first."""
    by_text: dict[str, list[Remark]] = {}
    for remark in alike:
        by_text.setdefault(remark.text, []).append(remark)
    texts = []
    for text, same in by_text.items():
        bays = dict.fromkeys(remark.bay for remark in same if remark.bay)
        texts.append(f"Bay {listed(bays, _MAX_NAMES)}: {text}" if bays else text)
    if len(texts) <= _MAX_SIMILAR_TEXTS:
        return texts
    others = [remark for remark in alike if remark.text != alike[0].text]
    places = dict.fromkeys(filter(None, (remark.place or remark.bay for remark in others)))
    where = f", at {listed(places, _MAX_NAMES)}" if places else ""
    return [f"{texts[0]} There are {len(others)} more like this{where}: result.json lists them."]


class HasRemarks(Protocol):
    """A result, or an input that was read from a file."""

    @property
    def remarks(self) -> tuple[Remark, ...]: ...


class Warned:
    """Gives `warnings` to a class that has `remarks`."""

    __slots__ = ()

    @property
    def warnings(self: HasRemarks) -> tuple[str, ...]:
        """The remarks as texts, with similar ones grouped."""
        return grouped(self.remarks)
