"""A table of limit loads is never read in a unit or in axes that were only guessed."""

import pytest

import planefatigue as pf
from planefatigue.analysis.loading import RunningLoads
from tests.panels import plate


def read(folder, keys, history, limit):
    (folder / "h.csv").write_text(history)
    (folder / "l.csv").write_text(limit)
    (folder / "loads.toml").write_text(keys)
    return pf.read_loads(folder / "loads.toml")


PLAIN = 'limit = "l.csv"\nhistory = "h.csv"'
FLOWN = 'limit = "l.csv"\n[[flight]]\nname = "a"\nhistory = "h.csv"\n'


@pytest.mark.parametrize(
    ("keys", "heading"), [(PLAIN, "Nxx [kip/in]"), (FLOWN + 'unit = "kip/in"', "Nxx")]
)
def test_a_bare_table_beside_a_history_in_another_unit_is_refused(tmp_path, keys, heading):
    history = f"{heading}\n0\n0.35\n"
    with pytest.raises(pf.InputError, match=r"l\.csv.*no unit.*kip/in"):
        read(tmp_path, keys, history, "Nxx\n-1.2\n")
    loads = read(tmp_path, keys, history, "Nxx [kip/in]\n-1.2\n")
    assert loads.limit.history[0, 0] == pytest.approx(-1.2 * 4448.222 / 25.4)


def test_a_bare_table_beside_a_turned_flight_is_refused(tmp_path):
    with pytest.raises(pf.InputError, match="angle of its own"):
        read(tmp_path, FLOWN + "angle = 90", "Nxx\n0\n50\n", "Nxx\n-120\n")
    (tmp_path / "l.toml").write_text('history = "l.csv"\nangle = 90')
    keys = FLOWN.replace("l.csv", "l.toml") + "angle = 90"
    loads = read(tmp_path, keys, "Nxx\n0\n50\n", "Nxx\n-120\n")
    assert loads.limit.history[0] == pytest.approx([0, -120, 0])


@pytest.mark.parametrize(
    ("size", "warned"), [(-1.2, True), (50, True), (-50, False), (-120, False)]
)
def test_limit_loads_below_the_history_are_warned_of(size, warned):
    loads = pf.Loads(history={"Nxx": [0, 60]}, limit={"Nxx": [size]})
    warnings = RunningLoads(plate(), loads).states(0).loads.provenance.warnings
    assert any("Every limit load is smaller" in text for text in warnings) == warned
