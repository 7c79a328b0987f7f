"""The caller's process works as before, whatever its system refuses."""

import numba
import pytest

import planefatigue as pf
from planefatigue.base import compiled
from planefatigue.base.process import stack_limit_kept

resource = pytest.importorskip("resource")


@pytest.mark.parametrize("error", [ValueError, PermissionError])
def test_a_panel_is_rated_where_the_stack_limit_cannot_be_set(folder, monkeypatch, error):
    def refuse(*_):
        raise error("current limit exceeds maximum limit")

    def life(diameter):
        panel = pf.read_panel("plate.toml")
        panel = panel.replace(holes=[panel.holes[0].replace(diameter=diameter)])
        return pf.analyze(panel, "loads.csv", field=False, check_mesh=False).governing.holes[0]

    limits = iter(range(10**6))  # a limit that has changed at every look
    with monkeypatch.context() as mac:
        mac.setattr(resource, "setrlimit", refuse)
        mac.setattr(resource, "getrlimit", lambda _: (next(limits), -1))
        refused = life(11.3)
    assert next(limits) > 0
    assert refused.damage == life(11.3).damage


@pytest.mark.parametrize(("after", "calls"), [((8, 64), []), ((64, 64), [(8, 64)])])
def test_the_stack_limit_is_set_only_if_it_has_changed(monkeypatch, after, calls):
    limits = iter([(8, 64), after])
    made = []
    monkeypatch.setattr(resource, "getrlimit", lambda _: next(limits))
    monkeypatch.setattr(resource, "setrlimit", lambda _, limit: made.append(limit))
    with stack_limit_kept():
        pass
    assert made == calls


def test_a_callers_function_with_no_module_compiles_unannounced(monkeypatch):
    told = []
    monkeypatch.setattr(compiled.progress, "tell", lambda *stage: told.append(stage))
    names = {}
    exec("def double(x): return 2 * x", names)
    assert names["double"].__module__ is None
    assert numba.njit(names["double"])(21) == 42
    assert told == []
