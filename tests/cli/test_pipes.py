"""A reader that goes away never costs a result."""

import json
import os
import subprocess
import sys
from pathlib import Path


def test_a_closed_pipe_still_replaces_the_last_result(cli):
    line = "run plate.toml loads.csv --mesh coarse --no-report --check --min-buckling 0.1"
    line += " --required-passes"
    assert "OPEN" in cli(line, 10, code=3).stdout
    reader, writer = os.pipe()
    os.close(reader)
    words = [sys.executable, "-m", "planefatigue", *line.split(), "1e9"]
    done = subprocess.run(words, stdout=writer, stderr=writer)
    os.close(writer)
    assert done.returncode == 3
    assert json.loads(Path("results/result.json").read_text())["verdict"] == "fail"
