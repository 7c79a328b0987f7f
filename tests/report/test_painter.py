import os
from functools import partial

from planefatigue.report import units
from planefatigue.report.figures import painter


def test_the_painter_works_in_its_own_process_and_in_the_callers_units(monkeypatch):
    """The caller draws whatever the painter fails to, so a broken painter would go unnoticed."""
    monkeypatch.setenv("PLANEFATIGUE_THREADS", "2")
    with painter.painter_ready(True):
        process = painter._painter.get()  # noqa: SLF001
        process.send((False, os.getpid))
        assert process.receive(120) != os.getpid()
        process.send((True, partial(units.text, 25.4, "mm")))
        assert process.receive(120) == "1 in"
