import json
import signal
import subprocess
import sys
import time
from pathlib import Path

import pandas as pd
import pytest

BATCH = "batch plate.toml --loads loads.csv --mesh coarse --jobs 1 --out study"


def counts(outcome):
    found = json.loads(outcome.stdout)
    return found["variants"], found["failed"], found["reused"]


def test_grid_with_an_impossible_variant(cli):
    cli(f"{BATCH} --vary H1.y=40:80:3 --vary thickness=1:1.2:2", code=1)
    table = pd.read_csv("study/variants.csv")
    assert list(table.columns[:7]) == [
        "variant",
        "status",
        "damage",
        "life_passes",
        "critical_hole",
        "H1.y",
        "thickness",
    ]
    assert list(table.status == "ok") == [True] * 4 + [False] * 2 and "outline" in table.status[5]
    alone = json.loads(cli("run plate.toml loads.csv --mesh coarse --no-report --json").stdout)
    assert table.damage[0] == pytest.approx(1 / alone["governing"]["life_passes"], rel=1e-6)
    assert table.mass[0] == pytest.approx(2830e-9 * (120 * 80 - 78.54), rel=1e-4)
    assert Path("study/report.html").read_text(encoding="utf-8").count("<img") == 5


def test_only_what_is_missing_or_changed_is_run(cli):
    line = f"{BATCH} --no-report --json --vary H1.x=58:"
    assert counts(cli(f"{line}60:2")) == (2, 0, 0)
    with Path("study/finished.jsonl").open("a") as journal:
        journal.write('["cut short by a ki')
    assert counts(cli(f"{line}62:3")) == (3, 0, 2)
    assert counts(cli(f"{line}62:3")) == (3, 0, 3)
    Path("loads.csv").write_text(Path("loads.csv").read_text().replace("130", "131"))
    assert counts(cli(f"{line}62:3")) == (3, 0, 0)
    assert counts(cli(f"{line}62:3 --surface-factor 0.9")) == (3, 0, 0)


def test_ctrl_c_keeps_what_is_finished(cli):
    line = f"{BATCH} --no-report --json --vary H1.x=30:90:80"
    process = subprocess.Popen(
        [sys.executable, "-m", "planefatigue", *line.split()],
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    )
    while process.poll() is None and not Path("study/finished.jsonl").exists():
        time.sleep(0.01)
    time.sleep(0.1)
    process.send_signal(signal.SIGINT)
    message = process.communicate()[1]
    assert process.returncode == 130 and "same command" in message and "Traceback" not in message
    assert 0 < counts(cli(line))[2] < 80


def test_table_of_variants_and_names_as_text(cli):
    Path("v.csv").write_text("Variant;h1.DIAMETER [in]\n=1+1;0,5\n<b>../x;0,25\n")
    cli(f"{BATCH} --variants v.csv")
    table = pd.read_csv("study/variants.csv")
    assert list(table.variant) == ["'=1+1", "<b>../x"] and list(table["H1.diameter"]) == [
        12.7,
        6.35,
    ]
    assert "<b>../x" not in Path("study/report.html").read_text(encoding="utf-8")


def test_many_geometries(cli):
    Path("other.toml").write_text(Path("plate.toml").read_text().replace("= 10", "= 90"))
    cli(BATCH.replace("plate.toml", "plate.toml other.toml"), code=1)
    assert list(pd.read_csv("study/variants.csv").variant) == ["plate", "other"]


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--vary H1.diam=1:2:3", "H1.diameter"),
        ("--vary H1.x=1:2", "FROM:TO:COUNT"),
        ("--vary H1.x=1:2:1.5", "COUNT"),
        ("--vary H1.x=1:2:1000 --vary H1.y=1:2:1000", "limit"),
        ("--vary H1.x=1:2:2 --vary h1.x=1:2:2", "twice"),
        ("--variants loads.csv", "'Nxx' cannot be varied"),
        ("--method strain-life", "lacks"),
        ("--jobs 0", "jobs"),
    ],
)
def test_refusals(cli, flags, words):
    assert words in cli(f"{BATCH} {flags}", code=2).stderr
    assert not Path("study").exists()
