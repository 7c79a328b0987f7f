"""Every kind of report loads in Chromium, whole and offline."""

import shutil

import pytest

CHROMIUM = next(
    filter(None, map(shutil.which, ("chromium", "google-chrome", "chromium-browser"))), None
)
COMMANDS = [
    "run plate.toml loads.csv --mesh coarse",
    "point loads.csv --column Nxx --kt 3 --material 2024-T351",
    "batch plate.toml --loads loads.csv --vary H1.diameter=8:12:2 --mesh coarse --jobs 1",
    "optimize plate.toml loads.csv --vary H1.diameter=8:12 --budget 4 --mesh coarse --jobs 1",
    "crack plate.toml loads.csv --material 2024-T351 --mesh coarse",
    "calibrate plate.toml loads.csv --mesh coarse",
]


@pytest.mark.skipif(CHROMIUM is None, reason="there is no Chromium")
def test_reports_load_with_no_errors_and_no_requests(cli, folder):
    playwright = pytest.importorskip("playwright.sync_api")
    for line in COMMANDS:
        cli(f"{line} --out {line.split()[0]}")
    cli("init")
    cli("fit nominal loadcases/notched_tests.csv --out fit/report.toml")
    reports, events = sorted(folder.glob("*/report.html")), []
    assert len(reports) == 7
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=CHROMIUM)
        page = browser.new_page(viewport={"width": 1280, "height": 800})
        page.on("request", lambda request: events.append(request.url))
        page.on("console", lambda message: events.append(message.text))
        page.on("pageerror", lambda error: events.append(str(error)))
        for report in reports:
            page.goto(report.as_uri())
            widths = page.evaluate("[...document.images].map(image => image.naturalWidth)")
            assert widths and all(widths)
            assert page.evaluate("document.documentElement.scrollWidth") <= 1280
        browser.close()
    assert [e for e in events if not e.startswith("data:")] == [r.as_uri() for r in reports]
