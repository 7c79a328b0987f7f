"""RPC III time histories, as MTS rigs and nCode write them.

The header is 128-byte records, a 32-byte key and its value, in blocks of 512 bytes. Groups follow,
each with PTS_PER_GROUP points of every channel in turn. The last group is padded to full length.
"""

from typing import NamedTuple

import numpy as np

from planefatigue.base import limits
from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError, choose_from
from planefatigue.readers.tables.table import Table

_ORDERS = {"BINARY": "<", "BINARY_IEEE_LITTLE_END": "<", "BINARY_IEEE_BIG_END": ">"}
_TYPES = {"SHORT_INTEGER": "i2", "FLOATING_POINT": "f4"}
_WIDTHS = {2: "SHORT_INTEGER", 4: "FLOATING_POINT", 8: "double precision"}  # by bytes a value
_FILLER = b"\0 \r\n\x1a"  # what programs leave at the end of a file
_AGAIN = "The file is damaged: export it again."


def is_rpc(data: bytes) -> bool:
    """Tell whether the bytes start as an RPC III file must."""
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


class _Groups(NamedTuple):
    """The number of channels, the points of each in one group, and the points of each in all."""

    channels: int
    group: int
    points: int

    @property
    def rest(self) -> int:
        """The points of each channel in a last group that is not full."""
        return self.points % self.group

    @property
    def unpadded(self) -> int:
        """The number of values, if the last group is not padded."""
        return self.channels * self.points

    @property
    def padding(self) -> int:
        """The values that fill the last group of one channel."""
        return -self.points % self.group

    @property
    def padded(self) -> int:
        """The number of values, if the last group is padded."""
        return self.unpadded + self.channels * self.padding


def _check_type(header: _Header, groups: _Groups, body: memoryview, width: int) -> None:
    """Refuse values whose size is that of another data type. They would be read as noise."""
    if len(body) == width * groups.unpadded:
        return
    if len(body) == width * groups.padded:
        # Wider values with no padding can have this size too. Padding is one value, repeated.
        padding = np.frombuffer(body[len(body) - width * groups.padding :], f"u{width}")
        if len(np.unique(padding)) == 1:
            return
    for other, name in _WIDTHS.items():
        if other != width and len(body) in (other * groups.unpadded, other * groups.padded):
            raise InputError(
                f"{_stated_type(header, width)}, but the size of its data, {len(body):,} bytes, "
                f"fits {name} values. Export it again, with the right DATA_TYPE in its header."
            )


def _stated_type(header: _Header, width: int) -> str:
    if "DATA_TYPE" in header:
        return f"its header has DATA_TYPE = {_WIDTHS[width]}"
    return f"its header has no DATA_TYPE, which means {_WIDTHS[width]}"


def _last_group(header: _Header, groups: _Groups, body: memoryview, width: int) -> int:
    """Return the stored length of one channel's last group. Every byte must be accounted for."""
    _check_type(header, groups, body, width)
    if len(body) == width * groups.padded:
        return groups.group
    beyond = len(body) - width * groups.unpadded
    fills_block = 0 < beyond < 512 and len(body) % 512 == 0 and not any(body[-beyond:])
    if beyond == 0 or (fills_block and len(body) < width * groups.padded):
        return groups.rest  # some writers do not pad
    needed = groups.padded - groups.padding
    if len(body) < width * needed:
        raise InputError(
            f"it ends after {len(body) // width:,} of {needed:,} values, so it is cut short or "
            f"its DATA_TYPE is wrong. {_AGAIN}"
        )
    end = groups.padded if len(body) > width * groups.padded else needed
    if bytes(body[width * end :]).strip(_FILLER):
        raise InputError(
            f"{_stated_type(header, width)}, so its {groups.unpadded:,} values need "
            f"{width * groups.padded:,} bytes, but the size of its data is {len(body):,} bytes. "
            f"DATA_TYPE, CHANNELS or FRAMES is wrong. {_AGAIN}"
        )
    return groups.group


class RpcTable(Table):
    """Channels as columns. Integers are multiplied by their channel's SCALE."""

    def __init__(self, file: tuple[str, str], data: bytes) -> None:
        self._header = header = _Header()
        header.take(data, 3)
        start = 512 * header.count("NUM_HEADER_BLOCKS")
        header.take(data[:start], header.count("NUM_PARAMS"))
        header.choice("FILE_TYPE", {"TIME_HISTORY": ""})
        kind = np.dtype(header.choice("FORMAT", _ORDERS) + header.choice("DATA_TYPE", _TYPES))
        channels = header.count("CHANNELS")
        self._group = header.count("PTS_PER_GROUP")
        points = header.count("FRAMES") * header.count("PTS_PER_FRAME")
        limits.check(points, limits.STATES, "states", "Export a shorter part.")
        body = memoryview(data)[start:]
        groups = _Groups(channels, self._group, points)
        self._last = _last_group(header, groups, body, kind.itemsize)
        self._values = np.frombuffer(body, kind, len(body) // kind.itemsize)
        self._points = points
        self._length = min(header.count("SAMPLES"), points) if "SAMPLES" in header else points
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
                "padding",
                f"the last {zeros:,} points are zero in every channel. They are taken as padding "
                "of the last frame, and left out. If the load does return to zero there, export "
                "the signal as text.",
            )
        elif zeros:
            self.warn(
                "padding",
                f"it ends with {zeros:,} zeros in every channel, which are read as load. If they "
                "are padding, export the signal without them.",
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
