"""The lines of a long text, kept in one buffer to save memory."""

import io
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np


class Lines(Sequence[str]):
    """The lines of a text. Each line is cut out of the text only when it is asked for."""

    def __init__(self, text: str) -> None:
        self._data = text.encode(errors="replace")
        breaks = np.flatnonzero(np.frombuffer(self._data, np.uint8) == ord("\n"))
        self._starts = np.concatenate([[0], breaks + 1, [len(self._data) + 1]]).data

    def __len__(self) -> int:
        return len(self._starts) - 1

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return [self[i] for i in range(len(self))[index]]
        i = range(len(self))[index]
        return self._data[self._starts[i] : self._starts[i + 1] - 1].decode()

    def after(self, start: int) -> Iterable[str]:
        """Return the lines from `start` on, with their line ends."""
        stream = io.BytesIO(self._data)
        stream.seek(self._starts[start])
        return io.TextIOWrapper(stream, encoding="utf-8")
