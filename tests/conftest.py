import hashlib
import os
import pickle
import threading
from functools import partial
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from typer.testing import CliRunner

from planefatigue.cli import app
from planefatigue.fem.meshing import generate
from planefatigue.fem.meshing.triangulate import triangulate
from tests.processes import shared_subprocess

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

PLATE = """
thickness = 1.0
material = "AA7050-T7"
outline = [[0, 0], [120, 0], [120, 80], [0, 80]]

[[hole]]
shape = "circle"
center = [60, 40]
diameter = 10
"""


@pytest.fixture(autouse=True)
def own_drafts(tmp_path_factory, monkeypatch):
    """Keep the workbench's unsaved work out of the user's folder."""
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path_factory.getbasetemp() / "state"))


@pytest.fixture(autouse=True)
def quiet_however_slow(monkeypatch):
    """Keep a slow machine from adding lines of progress to what a command prints."""
    monkeypatch.setattr("planefatigue.cli.terminal.SECONDS_BEFORE_LOG_LINES", float("inf"))


@pytest.fixture(autouse=True)
def shared_processes(monkeypatch):
    """Let the tests share their workers and painters. A process that is killed is still killed."""
    for module in ("studies.running.sandbox", "report.figures.painter"):
        monkeypatch.setattr(f"planefatigue.{module}.Subprocess", shared_subprocess)


@pytest.fixture(autouse=True)
def shared_meshes(request, tmp_path_factory, monkeypatch):
    """Fill each outline with triangles once in a run. The tests of gmsh itself get no help."""
    if not {"meshing", "membrane", "base"} & set(request.path.parts):
        own = tmp_path_factory.getbasetemp()
        store = own.parent if hasattr(request.config, "workerinput") else own
        monkeypatch.setattr(generate, "triangulate", partial(_filled_once, store))


def _filled_once(store, *arguments, **keywords):
    path = store / f"{hashlib.sha256(pickle.dumps((arguments, keywords))).hexdigest()}.mesh"
    if not path.exists():
        draft = path.with_suffix(f".{os.getpid()}.{threading.get_ident()}")
        draft.write_bytes(pickle.dumps(triangulate(*arguments, **keywords)))
        draft.replace(path)
    return pickle.loads(path.read_bytes())


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """A current folder with `plate.toml` and `loads.csv` in it."""
    monkeypatch.chdir(tmp_path)
    Path("plate.toml").write_text(PLATE)
    Path("loads.csv").write_text("Nxx,Nyy,Nxy\n130,10,5\n-30,0,-20\n90,30,0\n0,-5,12\n")
    return tmp_path


@pytest.fixture
def cli(folder):
    """Run a command line in that folder, and check its exit code."""

    def invoke(line, *more, code=0):
        outcome = CliRunner().invoke(app, [*line.split(), *map(str, more)], catch_exceptions=False)
        assert outcome.exit_code == code, outcome.output
        return outcome

    return invoke


def pytest_collection_modifyitems(items):
    """The docs' examples are the longest tests. Run last, they would leave the other cores idle."""
    items.sort(key=lambda item: item.originalname != "test_examples_run")
