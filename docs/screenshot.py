"""Take the picture of the workbench, in the middle of a drag: `make pictures`."""

import warnings
from pathlib import Path

from playwright.sync_api import sync_playwright

import planefatigue as pf
from tests.app.driving import CHROMIUM, grab, serving, shows
from tests.panels import ROOT

if __name__ == "__main__":
    warnings.simplefilter("ignore", pf.FatigueWarning)
    files = ROOT / "geometries/frame_bay.toml", ROOT / "loadcases/bay.toml"
    with serving(*files) as client, sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=CHROMIUM)
        page = browser.new_page(viewport={"width": 1400, "height": 690}, device_scale_factor=1.5)
        page.goto(client.address)
        shows(page, "Checked")
        x, y = grab(page, "bolt")
        page.mouse.move(x - 14, y - 165)
        page.wait_for_selector("#results .gain")
        page.wait_for_selector("#results .behind", state="detached", timeout=180_000)
        page.screenshot(path=Path(__file__).parent / "pictures" / "workbench.png")
