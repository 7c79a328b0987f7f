"""Take the picture of the workbench, in the middle of a drag: `make pictures`."""

import warnings
from pathlib import Path

from playwright.sync_api import sync_playwright

import planefatigue as pf
from tests.app.driving import CHROMIUM, grab, serving, shows

if __name__ == "__main__":
    warnings.simplefilter("ignore", pf.FatigueWarning)
    with serving() as client, sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=CHROMIUM)
        page = browser.new_page(viewport={"width": 1400, "height": 780}, device_scale_factor=1.5)
        page.goto(client.address)
        shows(page, "Checked")
        x, y = grab(page, "H8")
        page.mouse.move(x + 48, y + 2)
        page.wait_for_selector("#results .gain")
        page.wait_for_selector("#results .behind", state="detached")
        page.screenshot(path=Path(__file__).parent / "pictures" / "workbench.png")
