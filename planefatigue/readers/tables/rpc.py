"""RPC III time histories, as MTS rigs and nCode write them.

The header is 128-byte records, a 32-byte key and its value, in blocks of 512 bytes. Groups follow,
each with PTS_PER_GROUP points of every channel in turn. The last group is padded to full length.
"""

import numpy as np

from planefatigue.base import limits
from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError, choose_from
from planefatigue.readers.tables.table import Table

_ORDERS = {"BINARY": "<", "BINARY_IEEE_LITTLE_END": "<", "BINARY_IEEE_BIG_END": ">"}
_TYPES = {"SHORT_INTEGER": "i2", "FLOATING_POINT": "f4"}
_AGAIN = "The file is damaged: export it again."


def is_rpc(data: bytes) -> bool:
    """Whether the bytes start as an RPC III file must."""
    return data.startswith(b"FORMAT") and data[128:256].startswith(b"NUM_HEADER_BLOCKS")


class _Header(dict[str, str]):
    def take(self, data: bytes, records: int) -> None:
        for start in range(0, min(128 * records, len(data)), 128):
            key, value = (
                data[a:b].partition(b"\0")[0].decode("cp1252", "replace").strip()
                for a, b in ((start, start + 32), (start + 32, start + 128))
            )
            self.setdefault(key, value)

    def number(self, key: str) -> float:
        try:
            if abs(value := float(self[key].upper().replace("D", "E"))) < limits.MAGNITUDE:
                return value
        except (KeyError, ValueError):
            pass
        raise InputError(f"its header has no number for {key}. {_AGAIN}")

    def count(self, key: str) -> int:
        if (value := self.number(key)) < 1 or value % 1:
            raise InputError(f"its header has {key} = {value:g}. {_AGAIN}")
        return int(value)

    def choice(self, key: str, known: dict[str, str]) -> str:
        value = self.get(key, next(iter(known))).upper()
        if value not in known:
            raise InputError(
                f"{key} = {value} cannot be read. Export it again. {choose_from('', known)}"
            )
        return known[value]


class RpcTable(Table):
    """Channels as columns. Integers are multiplied by their channel's SCALE."""

    def __init__(self, file: tuple[str, str], data: bytes) -> None:
        self._header = header = _Header()
        header.take(data, 3)
        start = 512 * header.count("NUM_HEADER_BLOCKS")
        header.take(data[:start], header.count("NUM_PARAMS"))
        header.choice("FILE_TYPE", {"TIME_HISTORY": ""})
        kind = np.dtype(header.choice("FORMAT", _ORDERS) + header.choice("DATA_TYPE", _TYPES))
        channels, self._group = header.count("CHANNELS"), header.count("PTS_PER_GROUP")
        points = header.count("FRAMES") * header.count("PTS_PER_FRAME")
        limits.check(points, limits.STATES, "states", "Export a shorter part.")
        self._values = np.frombuffer(
            data, kind, max(len(data) - start, 0) // kind.itemsize, min(start, len(data))
        )
        whole, rest = divmod(points, self._group)
        self._last = (
            rest if len(self._values) == channels * points else self._group
        )  # some writers do not pad
        needed = whole * self._group * channels + (rest and (channels - 1) * self._last + rest)
        if len(self._values) < needed:
            raise InputError(f"it ends after {len(self._values):,} of {needed:,} values. {_AGAIN}")
        self._points, self._length = (
            points,
            min(header.count("SAMPLES"), points) if "SAMPLES" in header else points,
        )
        numbers = range(1, channels + 1)
        super().__init__(
            file,
            [header.get(f"DESC.CHAN_{n}", "") for n in numbers],
            [header.get(f"UNITS.CHAN_{n}", "") for n in numbers],
        )
        if "SAMPLES" not in header:
            self._drop_padding(max(self._group, header.count("PTS_PER_FRAME")))

    def _drop_padding(self, most: int) -> None:
        """Writers fill the last frame with zeros, which would be read as an unloading."""
        loaded = np.zeros(self._points, bool)
        for column in range(len(self.names)):
            loaded |= self._stored(column) != 0
        zeros = int(loaded[::-1].argmax())
        if 1 < zeros < most:
            self._length -= zeros
            self.warn(
                f"the last {zeros:,} points are zero in every channel. They are taken as padding "
                "of the last frame, and left out. If the load does return to zero there, export "
                "the signal as text."
            )
        elif zeros:
            self.warn(
                f"it ends with {zeros:,} zeros in every channel, which are read as load. If they "
                "are padding, export the signal without them."
            )

    def contents(self, column: int) -> list[str]:
        return []  # a channel is a measured signal, never a count or a flag

    def __len__(self) -> int:
        return self._length

    def _stored(self, column: int) -> Array:
        whole, rest = divmod(self._points, self._group)
        end = whole * self._group * len(self.names)
        groups = self._values[:end].reshape(whole, len(self.names), self._group)
        with np.errstate(invalid="ignore"):
            return np.append(
                groups[:, column], self._values[end + column * self._last :][:rest]
            ).astype(float)

    def numbers(self, column: int) -> Array:
        values = self._stored(column)
        key = f"SCALE.CHAN_{column + 1}"
        if self._values.dtype.kind == "i":
            values *= self._header.number(key)
        elif key in self._header and self._header.number(key) != 1:
            self.notes.append(f"{key} is not applied, since the values are floating-point")
        sound = np.abs(values[: len(self)]) < limits.MAGNITUDE
        if not sound.all():
            raise InputError(
                f"{self.place(int(sound.argmin()), column)}: the value is not finite. Repair the "
                "signal."
            )
        return values[: len(self)]
