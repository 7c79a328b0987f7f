"""The page in Chromium. Every test also fails on a console message or an outside request."""

import json
import re
import shlex
from pathlib import Path

import pytest
from playwright.sync_api import expect

import planefatigue as pf
from tests.app.conftest import PAIR
from tests.app.driving import CHROMIUM, grab, middle, shows

pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="there is no Chromium")
expect.set_options(timeout=120_000)


@pytest.fixture
def page(browser, client):
    page = browser.new_page(viewport={"width": 1360, "height": 800})
    said = []
    asked = []
    page.on("console", lambda message: said.append(message.text))
    page.on("pageerror", lambda error: said.append(str(error)))
    page.on("request", lambda request: asked.append(request.url))
    page.goto(client.address)
    shows(page, "Checked")
    yield page
    page.close()
    own = f"http://127.0.0.1:{client.port}/"
    assert said == [] and [url for url in asked if not url.startswith((own, "data:"))] == []


def edited(page):
    """Wait until the first edit is kept and checked, and give the life."""
    expect(page.locator("#undo")).to_be_enabled()
    return shows(page, "Checked")


def download(page, label):
    with page.expect_download(timeout=120_000) as started:
        page.get_by_role("button", name=label).click()
    started.value.save_as(path := Path(started.value.suggested_filename))
    return path


def test_a_dragged_hole_has_the_life_that_run_gives_on_the_exported_file(page, cli, pair):
    start = shows(page, "Checked")
    (x, y) = grab(page, "H2")
    page.mouse.move(x - 50, y - 60)
    expect(page.locator("#results .gain")).to_be_visible()
    expect(page.locator("#results .behind")).to_have_count(0)  # the margins have followed
    previewed = shows(page, "Preview")
    page.mouse.up()
    life = edited(page)
    assert life == pytest.approx(previewed, rel=0.02) and life != pytest.approx(start, rel=0.05)
    page.reload()
    assert shows(page, "Checked") == life and "token" not in page.url
    shown = page.inner_text("#results")
    page.get_by_role("link", name="Export").click()
    assert '"45 + pitch - ' in download(page, "Geometry file").read_text()
    command = page.inner_text("#command")
    run = json.loads(cli("", *shlex.split(command)[1:], "--json", "--no-report").stdout)
    assert run["governing"]["life_passes"] == life
    margins = re.findall(r"(\w+) margin\t(?:at least )?(\S+)", shown)
    assert [check.lower() for check, _ in margins] == [m["check"] for m in run["margins"]] != []
    for (_, text), margin in zip(margins, run["margins"], strict=True):
        assert 0 <= margin["margin"] - float(text) < 0.01
    assert all(warning in shown for warning in run["warnings"])
    assert command in download(page, "Report").read_text(encoding="utf-8")
    assert download(page, "DXF drawing").read_text().count("\nCIRCLE\n") == 2
    assert pair.read_text() == PAIR


def test_an_overlap_says_why_and_is_recovered_from_and_a_move_is_undone(page):
    start = shows(page, "Checked")
    (x, y) = grab(page, "H2")
    page.mouse.move(*middle(page, "H1"))
    shows(page, "Impossible")
    expect(page.locator("#bubble")).to_contain_text("'H1' and 'H2' overlap")
    page.mouse.up()
    expect(page.locator("#bubble")).to_contain_text("Not changed")
    assert shows(page, "Checked") == start and grab(page, "H2") == [x, y]
    page.mouse.move(*middle(page, "H1"))
    shows(page, "Impossible")
    page.mouse.move(x, y + 70)
    page.mouse.up()
    moved = edited(page)
    expect(page.locator("#bubble")).to_be_hidden()
    page.keyboard.press("Control+z")
    expect(page.locator("#undo")).to_be_disabled()
    assert shows(page, "Checked") == start != moved
    page.keyboard.press("Control+y")
    assert edited(page) == moved


@pytest.mark.parametrize("late", ["preview", "check"])
def test_a_late_answer_never_replaces_a_newer_one(page, late):
    start = shows(page, "Checked")
    held = []
    page.route(f"**/api/{late}", lambda route: held.append((route, route.fetch())), times=1)
    x, y = grab(page, "H2")
    page.mouse.move(x - 50, y - 60)
    if late == "check":
        page.mouse.up()
    while not held:
        page.wait_for_timeout(20)
    page.keyboard.press("Control+z" if late == "check" else "Escape")
    expect(page.locator("#undo")).to_be_disabled()
    assert shows(page, "Checked") == start
    with page.expect_request_finished(lambda request: request == held[0][0].request):
        held[0][0].fulfill(response=held[0][1])
    page.wait_for_timeout(200)
    assert page.get_attribute("#results", "data-status") == "Checked"
    assert shows(page, "Checked") == start and middle(page, "H2") == [x, y]


def test_a_bad_table_gets_one_message_and_the_loads_stay(page):
    start = shows(page, "Checked")
    page.get_by_role("link", name="Loads").click()
    table = {"name": "<b>x.csv", "mimeType": "text/csv"}
    page.set_input_files("#table", table | {"buffer": b"Nxx,Nyy\n100,0\n<i>oops,0\n50,1\n"})
    expect(page.locator("#outcome .failure")).to_contain_text("<i>oops")
    assert page.inner_text("#outcome .failure").startswith("_b_x.csv")
    assert shows(page, "Checked") == start
    page.set_input_files("#table", table | {"buffer": b"Nxx,Nyy\n150,0\n-40,0\n"})
    expect(page.locator("#sheet")).to_contain_text("_b_x.csv: 2 rows")
    assert shows(page, "Checked") < start and page.locator("#sheet :is(b, i)").count() == 0
    page.set_input_files("#table", table | {"buffer": b"Nxx\n2000\n0\n"})
    expect(page.locator("#results .life")).to_have_text("not valid")
    expect(page.locator("#results .warnings").last).to_contain_text("void")


def test_a_file_that_changed_on_disk_is_named_and_read_again(page, pair):
    start = shows(page, "Checked")
    page.get_by_role("button", name="H1").click()
    page.keyboard.press("ArrowUp")
    expect(page.locator("#save")).to_be_enabled()
    pair.write_text(theirs := PAIR.replace("thickness = 1.0", "thickness = 1.1"))
    Path("loads.csv").write_text("Nxx\n120\n-30\n")
    expect(page.locator("#notice")).to_contain_text("pair.toml, loads.csv")
    page.click("#save")
    expect(page.locator("#toast")).to_contain_text("was not replaced")
    page.get_by_role("button", name="Read again").click()
    expect(page.locator("#notice")).to_be_hidden()
    assert shows(page, "Checked") == pf.analyze(pair, "loads.csv").governing.life_passes != start
    page.click("#undo")
    page.get_by_role("button", name="H1").click()
    expect(page.get_by_label("Centre, mm: y")).to_have_value("40.5")
    assert pair.read_text() == theirs


def test_parts_are_added_typed_resized_and_deleted(page, client, pair):
    page.get_by_role("button", name="Hole", exact=True).click()
    page.keyboard.press("Enter")
    diameter = page.get_by_label("Diameter, mm", exact=True)
    diameter.fill("pitch * 3")
    diameter.press("Enter")
    expect(diameter).to_have_attribute("aria-invalid", "true")
    diameter.fill("pitch / 10")
    diameter.press("Enter")
    expect(diameter).to_have_attribute("title", "pitch / 10 = 3")
    page.focus("#canvas")
    for key in ("Shift+ArrowUp", "ArrowLeft", "Control+s"):
        page.keyboard.press(key)
    expect(page.locator("#save")).to_be_disabled()
    assert pair.read_text().endswith('center = [59.5, 45]\ndiameter = "pitch / 10"\n')
    page.keyboard.press("Delete")
    expect(page.locator("#parts button")).to_have_count(2)
    page.get_by_role("button", name="H1").click()
    for grip, key in ((4, "parts"), (2, "web")):  # the hole's size, then a corner of the outline
        shows(page, "Checked")
        before = client.get()["values"][key]
        page.hover(f'[data-grip="{grip}"]')
        box = page.locator(f'[data-grip="{grip}"]').bounding_box()
        page.mouse.down()
        page.mouse.move(box["x"] + 25, box["y"] + 4)
        with page.expect_response("**/api/check"):
            page.mouse.up()
        assert client.get()["values"][key] != before
    values = client.get()["values"]
    assert values["parts"][0]["numbers"]["diameter"] > 12
    assert values["web"]["numbers"]["outline"][2][0] > 120


def test_the_views_and_an_optimisation_whose_winner_is_adopted(page):
    start = shows(page, "Checked")
    for view, title in [
        ("Mesh", "Mesh"),
        ("Stress", "Stress"),
        ("Damage", "The hot spot's history"),
        ("Buckling", "Buckling mode"),
    ]:
        page.get_by_role("link", name=view).click()
        image = page.get_by_alt_text(title, exact=True)
        expect(image).to_be_visible()
        assert image.evaluate("(image) => image.decode().then(() => image.naturalWidth)") > 0
    page.get_by_role("link", name="Optimise").click()
    for label, value in (("thickness from", 1), ("thickness to", 1.2), ("Most analyses", 3)):
        page.get_by_label(label).fill(str(value))
    page.get_by_role("button", name="Start").click()
    page.get_by_role("button", name="Adopt").click(timeout=180_000)
    assert edited(page) > start
    expect(page.locator("#search")).to_contain_text("Adopted")
    expect(page.locator("#search")).not_to_contain_text("have changed")
    page.click("#pin")
    page.get_by_role("link", name="Compare").click()
    lives = page.locator("#sheet td b")
    expect(lives).to_have_count(3)
    first, now, pinned = lives.all_inner_texts()
    assert first != now == pinned
