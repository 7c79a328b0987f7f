"""A result folder is old or new as a whole, and a write that fails gives a message."""

import errno
import itertools
import os
import tempfile
from pathlib import Path

import pytest

import planefatigue as pf
from planefatigue.report import swap
from planefatigue.report.files import write_files

OWN = {"notes.txt": "mine", "finished.jsonl": "[]", "edges.csv": "my own edges"}
OLD = {"result.json": "old", "variants.csv": "old", "hot_spot.csv": "state,stress"}
NEW = {"result.json": "new", "variants.csv": "new", "best.toml": "new"}
STALE = {"hot_spot.csv": None, "edges.csv": None}


def seen(folder):
    return {path.name: path.read_text() for path in folder.iterdir() if path.is_file()}


def prepared(folder):
    folder.mkdir()
    for name, text in (OWN | OLD).items():
        (folder / name).write_text(text)
    return folder


def refuse(*_, **__):
    raise OSError(errno.EPERM, "Operation not permitted")


@pytest.fixture(params=[True, False], ids=["links", "no links"])
def links(request, monkeypatch):
    if not request.param:
        monkeypatch.setattr(os, "symlink", refuse)
        monkeypatch.setattr(swap, "_lock", lambda *_: False)
        monkeypatch.setattr(swap, "_PATIENCE", 0)
    return request.param


def write_until_killed(folder, step, monkeypatch):
    """From this step on, nothing reaches the disk. Returns whether the write got that far."""
    steps = itertools.count()

    def mortal(real):
        def call(*args, **kwargs):
            if next(steps) >= step:
                raise SystemExit
            return real(*args, **kwargs)

        return call

    with monkeypatch.context() as patch:
        for name in ("replace", "rename", "link", "symlink", "unlink", "mkdir", "rmdir", "utime"):
            patch.setattr(os, name, mortal(getattr(os, name)))
        try:
            write_files(folder, NEW | STALE)
        except SystemExit:
            return True
    return False


def test_a_kill_at_any_step_leaves_one_whole_result(tmp_path, monkeypatch, links):
    wholes = [OWN | OLD, OWN | NEW]
    for step in itertools.count():
        folder = prepared(tmp_path / str(step))
        killed = write_until_killed(folder, step, monkeypatch)
        left = seen(folder)
        assert left in wholes or not links
        assert any(OWN.items() <= left.items() <= whole.items() for whole in wholes)
        write_files(folder, {})
        assert seen(folder) in wholes and left.items() <= seen(folder).items()
        assert sorted(os.listdir(folder)) == sorted(seen(folder))
        assert not any(path.is_symlink() for path in folder.iterdir())
        if not killed:
            break
    assert step > 6 and left == OWN | NEW


@pytest.mark.parametrize("locked", OLD)
def test_a_locked_file_leaves_the_old_result(tmp_path, monkeypatch, links, locked):
    folder = prepared(tmp_path / "out")

    def guarded(real):
        return lambda *paths, **more: (
            refuse() if folder / locked in map(Path, paths) else real(*paths, **more)
        )

    for name in ("replace", "unlink"):
        monkeypatch.setattr(os, name, guarded(getattr(os, name)))
    with pytest.raises(pf.InputError, match="Close any that are open"):
        write_files(folder, NEW | STALE)
    assert seen(folder) == OWN | OLD and sorted(os.listdir(folder)) == sorted(OWN | OLD)


def test_files_are_not_made_in_a_private_folder(tmp_path, monkeypatch):
    """On Windows they would keep its permissions, and colleagues could not read them."""
    modes = []
    real = os.mkdir
    monkeypatch.setattr(os, "mkdir", lambda path, mode: modes.append(mode) or real(path, mode))
    write_files(tmp_path / "out", NEW)
    assert set(modes) == {0o777}


def test_a_missing_temporary_folder_gives_a_message(cli, folder, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(folder / "missing"))
    assert "TMPDIR" in cli("run plate.toml loads.csv --mesh coarse --out out", code=2).stderr
    assert not Path("out").exists()


@pytest.mark.parametrize("parent", ["", "new/"])
@pytest.mark.parametrize(
    "line",
    [
        "run plate.toml loads.csv --out",
        "crack plate.toml loads.csv --out",
        "point loads.csv --column Nxx --scale 1 --material AA7050-T7 --out",
        "batch plate.toml --loads loads.csv --vary thickness=1:2:2 --out",
        "optimize plate.toml loads.csv --vary H1.x=50:70 --out",
        "spectrum minitwist --mean 50 --out",
        "fit nominal loads.csv --out",
        "init",
    ],
)
def test_too_long_a_name_gives_a_message(cli, line, parent):
    assert "too long" in cli(line, f"{parent}{'x' * 300}.toml", code=2).stderr
