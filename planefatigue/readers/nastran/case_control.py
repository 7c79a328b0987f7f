"""The subcases of a deck, with what each one selects."""

import re
from collections.abc import Iterable
from typing import NamedTuple

# A command may be cut to its first four letters.
_START = re.compile(r"\s*(SUBC[A-Z]*|SYMC[A-Z]*|SYM|REPC[A-Z]*)\s*=?\s*(\d{1,9})\b")
_REQUEST = re.compile(r"\s*([A-Z][A-Z0-9]*)\s*(?:\((.*?)\))?\s*=(.*)")
_ONLY_MATERIAL = ("MAT", "INIT")  # the kinds of temperature that load nothing


class Requests(NamedTuple):
    """One subcase: the command that starts it, its label, and the value of each other command."""

    command: str
    label: str
    values: dict[str, str]

    def selected(self, command: str) -> int | None:
        """Give the number of the set that a command selects, if it selects one."""
        value = self.values.get(command, "")
        return int(value) if re.fullmatch(r"\d{1,9}", value) else None

    @property
    def combines(self) -> bool:
        """Whether the subcase adds up earlier ones, and has no loads of its own."""
        return self.command.startswith(("SUBCO", "SYMC"))

    @property
    def heated(self) -> bool:
        """Whether the subcase has a temperature load."""
        return "TEMP" in self.values


class CaseControl:
    """The `subcases` of a deck, by number and in order. A deck may have none."""

    def __init__(self, lines: Iterable[str]) -> None:
        self._above: dict[str, str] = {}
        self.subcases: dict[int, Requests] = {}
        values = self._above
        command = ""
        number = None
        for line in lines:
            if start := _START.match(line):
                number = int(start[2])
                values = dict(values if start[1].startswith("REPC") else self._above)
                self.subcases[number] = Requests(start[1], "", values)
            elif request := _REQUEST.match(line):
                command = _command(request[1], request[2] or "")
                values[command] = " ".join(request[3].split())
                if command == "LABE" and number is not None:
                    self.subcases[number] = self.subcases[number]._replace(label=values[command])
            elif values.get(command, "").endswith(","):
                values[command] += line.strip()

    def of(self, subcase: int) -> Requests:
        """Give the requests of a subcase. In a deck with none, they are those of the one run."""
        return self.subcases.get(subcase) or Requests("SUBCASE", "", self._above)

    @property
    def every(self) -> list[Requests]:
        """The requests of each solution that the deck asks for."""
        return [x for x in self.subcases.values() if not x.combines] or [self.of(1)]

    def terms(self, subcase: int) -> list[tuple[float, Requests]] | None:
        """Write a subcase as a sum of solutions, each with its factor. It is None if not known."""
        requests = self.of(subcase)
        if not requests.combines:
            return [(1.0, requests)]
        earlier = list(self.subcases.values())[: list(self.subcases).index(subcase)]
        try:
            factors = [float(x) for x in re.split(r"[,\s]+", requests.values.get("SUBS", ""))]
        except ValueError:
            return None
        if len(factors) > len(earlier) or any(x.command[:4] != "SUBC" for x in earlier):
            return None
        solved = [x for x in earlier if not x.combines]
        return list(zip(factors, solved, strict=True)) if len(factors) == len(solved) else None

    def is_heated(self, subcase: int) -> bool:
        """Tell whether a subcase has a temperature load, or may add up one that has."""
        terms = self.terms(subcase) or [(1.0, requests) for requests in self.every]
        return any(factor and requests.heated for factor, requests in terms)


def _command(word: str, option: str) -> str:
    """Reduce a command to one spelling."""
    if word.startswith("TEMP") and option.strip().startswith(_ONLY_MATERIAL):
        return "TEMP(MATERIAL)"
    return "LOADSET" if word.startswith("LOADS") else word[:4]
