"""An RPC III file is read only if its size fits what its header says."""

from pathlib import Path

import numpy as np
import pytest

import planefatigue as pf
from planefatigue.readers.loads.history import read_signal

SCALE = 0.007


def signals(channels, points):
    return np.random.default_rng(1).integers(-30_000, 30_000, (channels, points))


def written(values, stored="<i2", group=2048, padded=True, tail=b"", **keys):
    """Write a file with the keys that nCode writes, which do not include DATA_TYPE."""
    channels, points = values.shape
    keys = {
        "FILE_TYPE": "TIME_HISTORY",
        "TIME_TYPE": "RESPONSE",
        "DELTA_T": "4.000000E-03",
        "CHANNELS": channels,
        "PTS_PER_FRAME": 8,
        "PTS_PER_GROUP": group,
        "FRAMES": points // 8,
    } | keys
    for n in range(1, channels + 1):
        keys |= {f"DESC.CHAN_{n}": f"gauge {n}", f"SCALE.CHAN_{n}": f"{n * SCALE:E}"}
    keys = {"FORMAT": "BINARY", "NUM_HEADER_BLOCKS": 8, "NUM_PARAMS": len(keys) + 3} | keys
    header = "".join(f"{key:\0<32}{value:\0<96}" for key, value in keys.items())
    if padded:
        values = np.pad(values, [(0, 0), (0, -points % group)])
    groups = [values[:, i : i + group].astype(stored).tobytes() for i in range(0, points, group)]
    Path("rig.rsp").write_bytes(header.encode().ljust(4096, b"\0") + b"".join(groups) + tail)
    return Path("rig.rsp")


@pytest.mark.parametrize(
    ("points", "how"),
    [
        (2048, {}),
        (1024, {}),
        (2648, {}),
        (2648, {"padded": False}),
        (2648, {"padded": False, "tail": bytes(144)}),
        (2048, {"tail": bytes(512)}),
        (2648, {"tail": b"\r\n"}),
    ],
)
def test_five_channels_with_no_data_type_are_scaled_integers(folder, points, how):
    values = signals(5, points)
    path = written(values, **how)
    for n in (1, 3, 5):
        assert read_signal(path, str(n)).values == pytest.approx(n * SCALE * values[n - 1])


@pytest.mark.parametrize("channels", [1, 3])
@pytest.mark.parametrize("points", [600, 1024, 2048, 2648])
@pytest.mark.parametrize("padded", [True, False])
@pytest.mark.parametrize("keys", [{}, {"DATA_TYPE": "SHORT_INTEGER"}])
def test_floats_are_not_read_as_integers(folder, channels, points, padded, keys):
    path = written(signals(channels, points), "<f4", padded=padded, **keys)
    with pytest.raises(pf.InputError, match="rig.rsp.*DATA_TYPE.*fits FLOATING_POINT"):
        read_signal(path, "1")


@pytest.mark.parametrize(
    ("how", "cause"),
    [
        ({"DATA_TYPE": "FLOATING_POINT"}, "fits SHORT_INTEGER"),
        ({"DATA_TYPE": "FLOATING_POINT", "stored": "<f8"}, "fits double precision"),
        ({"stored": "<f4", "tail": bytes(512)}, "DATA_TYPE, CHANNELS or FRAMES is wrong"),
        ({"CHANNELS": 2}, "DATA_TYPE, CHANNELS or FRAMES is wrong"),
        ({"FRAMES": 512}, "DATA_TYPE, CHANNELS or FRAMES is wrong"),
    ],
)
def test_a_size_that_does_not_fit_the_header_is_refused(folder, how, cause):
    with pytest.raises(pf.InputError, match=cause):
        read_signal(written(signals(3, 6144), **how), "1")
