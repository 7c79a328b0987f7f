import pytest

from planefatigue.base.subprocesses import ProcessEnded, Subprocess

DOUBLER = """
import sys
from planefatigue.base.subprocesses import Caller

caller = Caller()
while (number := caller.receive()) != "exit":
    print("a library's chatter", flush=True)
    caller.send(2 * number)
sys.exit(7)
"""


@pytest.fixture
def doubler(tmp_path, monkeypatch):
    (tmp_path / "doubler.py").write_text(DOUBLER)
    monkeypatch.syspath_prepend(tmp_path)
    with Subprocess("doubler") as process:
        yield process


def test_replies_come_in_order_also_after_a_time_out(doubler):
    with pytest.raises(TimeoutError):
        doubler.receive(0.01)
    doubler.send(1)
    doubler.send(2)
    assert [doubler.receive(60), doubler.receive(60)] == [2, 4]


def test_an_ended_process_gives_its_exit_code_every_time(doubler):
    for _ in range(2):
        doubler.send("exit")
        with pytest.raises(ProcessEnded) as ended:
            doubler.receive(60)
        assert ended.value.exit_code == 7
