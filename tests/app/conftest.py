from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

from tests.app.driving import CHROMIUM, serving

PAIR = """# Two holes
thickness = 1.0  # as rolled
material = "AA7050-T7"
outline = [[0, 0], [120, 0], [120, 80], [0, 80]]

[parameters]
pitch = 30

# The drain
[[hole]]
shape = "circle"
center = [45, 40]  # from the datum
diameter = 12

# The vent
[[hole]]
shape = "circle"
center = ["45 + pitch", 40]
diameter = 8
"""


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=CHROMIUM)
        yield browser
        browser.close()


@pytest.fixture
def pair(folder):
    Path("pair.toml").write_text(PAIR)
    return Path("pair.toml")


@pytest.fixture
def client(pair):
    with serving(pair, Path("loads.csv")) as client:
        yield client
