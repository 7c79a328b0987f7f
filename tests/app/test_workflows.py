"""Whole jobs in Chromium, and the ways in which a page could show a stale answer or lose work."""

import json
import shlex
import shutil
import signal
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest
from playwright.sync_api import expect

import planefatigue as pf
from tests.app.conftest import PAIR
from tests.app.driving import CHROMIUM, Client, grab, middle, serving, shows
from tests.frames import frame_file
from tests.panels import ROOT

pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="there is no Chromium")
expect.set_options(timeout=120_000)
LOADS = Path("loads.csv")
CASES = """history = "loads.csv"  # one flight
hours = 2
required_hours = 100
ultimate_factor = 2
[[case]]
name = "light"
scale = { Nxx = 0.5 }
[[case]]
name = "full"
"""


class Tab:
    """A page of the workbench, with the steps that the tests repeat."""

    def __init__(self, context, client, errors):
        self.client = client
        self.page = page = context.new_page()
        page.on("pageerror", lambda error: errors.append(str(error)))
        page.goto(client.address)
        page.wait_for_selector("#results[data-status]")

    def settle(self):
        self.page.wait_for_selector('#results[aria-busy="false"]')

    def press(self, name, within="body"):
        self.page.locator(within).get_by_role("button", name=name, exact=True).click()
        self.settle()

    def go(self, view):
        self.page.get_by_role("link", name=view).click()

    def box(self, label):
        return self.page.get_by_label(label, exact=True)

    def type(self, label, text):
        self.box(label).fill(str(text))
        self.box(label).press("Enter")
        self.settle()

    def click_at(self, x, y, times=1):
        """Click a point of the plane."""
        pixel = self.page.evaluate(
            """async (point) => {
              const [x, y] = (await import("/drawing/camera.js")).toScreen(point);
              const box = document.getElementById("canvas").getBoundingClientRect();
              return [x + box.x, y + box.y];
            }""",
            [x, y],
        )
        self.page.mouse.click(*pixel, click_count=times)
        self.settle()

    def upload(self, text, box="#table"):
        self.go("Loads")
        file = {"name": "new.csv", "mimeType": "text/csv", "buffer": text.encode()}
        with self.page.expect_response("**/api/table*"):
            self.page.set_input_files(box, file)
        self.settle()

    def search(self, low, high, budget=""):
        self.go("Optimise")
        self.box("thickness from").fill(str(low))
        self.box("thickness to").fill(str(high))
        self.page.get_by_label("Most analyses").fill(str(budget))
        self.press("Start")

    def numbers(self, name):
        parts = self.client.get()["values"]["parts"]
        return next(part["numbers"] for part in parts if part["id"] == name)


@pytest.fixture
def start(browser, pair):
    """Open a tab: on a new server for these files, or on that of a `client`."""
    errors = []
    with ExitStack() as stack:
        context = browser.new_context(viewport={"width": 1360, "height": 900})

        def tab(geometry=pair, loads=LOADS, client=None):
            return Tab(context, client or stack.enter_context(serving(geometry, loads)), errors)

        yield tab
        context.close()
    assert errors == []


@pytest.fixture
def cased(start):
    Path("cases.toml").write_text(CASES)
    return start(loads=Path("cases.toml"))


def test_from_nothing_to_a_note(start, cli):
    tab = start(Path("rib.toml"), None)
    for tool, point in [
        ("Pad", (150, 100)),
        ("Hole", (260, 50)),
        ("Force", (260, 50)),
        ("Cut-out", (60, 0)),
        ("Clamped", (0, 100)),
        ("Stiffener", (200, 0)),
    ]:
        tab.press(tool, "#toolbar")
        tab.click_at(*point, times=2 if tool == "Hole" else 1)
    tab.click_at(150, 200)
    tab.press("pad1")
    tab.box("Face").select_option("front")
    tab.press("H2")
    tab.type("Name", "bolt")
    for section in ("Tolerances", "Title block"):
        tab.page.get_by_text(section, exact=True).click()
    tab.type("Thickness ±, mm", "-0.1 to 0.2")
    tab.type("Author", "A. N.")
    tab.go("Loads")
    tab.page.get_by_text("Type or paste the loads").click()
    tab.box("Typed loads").fill("Nxx,Nxy,P\n80,10,900\n0,-10,0")
    tab.press("Use these loads")
    tab.type("Flight hours in a pass", 1.5)
    tab.type("Required hours", "8,000")
    tab.page.select_option("#method", "notched")
    tab.press("Save")
    life = shows(tab.page, "Checked")
    panel = pf.read_panel("rib.toml")
    assert (panel.hole_names, panel.forces[0].hole) == (["H1", "bolt"], "bolt")
    assert (panel.pads[0].shape.center, panel.pads[0].face) == ((150, 100), "front")
    assert (panel.stiffeners[0].sides, panel.support.clamped) == (("E1", "E3"), ("E4",))
    assert (panel.cutouts[0].shape.shape, panel.title.author) == ("slot", "A. N.")
    assert panel.tolerance == {"thickness": [-0.1, 0.2]}
    run = json.loads(cli("run rib.toml rib_loads.toml --json --no-report").stdout)
    assert (run["governing"]["life_passes"], run["governing"]["method"]) == (life, "notched")
    assert run["inputs"]["loads"]["required_hours"] == 8000


def test_new_open_and_save_as(start):
    tab = start()
    tab.press("New")
    tab.press("Save")
    tab.page.get_by_label("File name").fill("pair")
    tab.press("Save", "dialog")
    expect(tab.page.locator("#toast")).to_contain_text("exists already")
    tab.press("Save as")
    tab.page.get_by_label("File name").fill("parts/blank")
    tab.press("Save", "dialog")
    assert pf.read_panel("parts/blank.toml").hole_names == ["H1"]
    for name in ("loads.csv", "plate.toml"):
        tab.press("Open")
        tab.press(name, "dialog")
    assert (tab.client.get()["file"], Path("pair.toml").read_text()) == ("plate.toml", PAIR)


def test_a_hole_moves_with_its_pad_and_with_the_other_chosen_parts(start):
    tab = start(loads=None)
    tab.press("Pad", "#toolbar")
    tab.click_at(45, 40)
    tab.press("H2")
    tab.page.locator("#parts").get_by_role("button", name="H1").click(modifiers=["Control"])
    x, y = grab(tab.page, "H2")
    tab.page.mouse.move(x, y - 40, steps=3)
    with tab.page.expect_response("**/api/change/edit"):
        tab.page.mouse.up()
    assert len({tab.numbers(name)["center"][1] for name in ("H1", "H2", "pad1")} - {40}) == 1
    assert tab.numbers("pad1")["center"] == tab.numbers("H1")["center"] != [45, 40]


def test_a_frame_is_coloured_and_a_hole_is_dragged_in_its_bay(start, folder, cli):
    Path("flight.toml").write_text('history = "flight.csv"\nrequired_passes = 1000')
    Path("flight.csv").write_text("state\n10\n0\n20\n")
    tab = start(frame_file(folder), Path("flight.toml"))
    shows(tab.page, "Checked")
    assert tab.page.locator('[data-bay][fill="#eef1f4"]').count() == 0
    tab.click_at(200, 20)
    before = shows(tab.page, "Checked")
    tab.type("Thickness, mm", 2.5)
    x, y = grab(tab.page, "small")
    tab.page.mouse.move(x, y + 120, steps=3)
    assert shows(tab.page, "Preview") < before
    with tab.page.expect_response("**/api/change/edit"):
        tab.page.mouse.up()
    tab.press("Save")
    life = shows(tab.page, "Checked")
    expect(tab.page.locator("#results .status")).to_contain_text("Frame: ")
    for view in ("Loads", "Stress", "Damage", "Buckling", "Mesh"):
        assert tab.client.post(f"view/{view.lower()}")["blocks"]
    bay = json.loads(cli("run beam.toml flight.toml --json --no-report").stdout)["bays"][1]
    assert (bay["thickness"], bay["governing"]["life_passes"]) == (2.5, pytest.approx(life))
    assert bay["holes"][0]["y"] < 70
    assert "Model check" in tab.client.post("export/report")["text"]


def test_an_upright_is_drawn_with_two_clicks_and_then_edited(start):
    tab = start(Path("rib.toml"), None)
    tab.press("Upright", "#toolbar")
    tab.click_at(80, 1)
    tab.click_at(82, 198)
    tab.type("Height, mm", 16)
    tab.box("Shape").select_option("tee")
    tab.settle()
    tab.page.locator("#canvas").press("ArrowRight")
    tab.settle()
    tab.press("Save")
    (upright,) = pf.read_panel("rib.toml").uprights
    assert upright.from_[0] == upright.to[0] == pytest.approx(80.5, abs=0.5)
    assert upright.section == pf.Section(shape="tee", height=16, width=10, thickness=2)
    assert "section = {" in Path("rib.toml").read_text()


def test_every_tab_follows_the_pins_by_name(start):
    first = start()
    for thickness in (1.1, 1.2, 1.3):
        first.type("Thickness, mm", thickness)
        first.page.click("#pin")
    second = start(client=first.client)
    for tab in (first, second):
        tab.go("Compare")
    first.page.get_by_role("button", name="Remove").first.click()
    expect(second.page.locator("#sheet thead")).not_to_contain_text("Design 1")
    expect(second.page.locator("#sheet tbody")).to_contain_text("web, thickness: 1 → 1.2")
    second.page.get_by_role("button", name="Remove").first.click()
    second.settle()
    assert first.client.get()["pins"] == ["Design 3"]
    first.press("Save")
    expect(second.page.locator("#save")).to_be_disabled()


def test_a_tab_from_before_a_restart_catches_up_or_refuses(start, pair):
    with serving(pair, LOADS) as client:
        old = start(client=client)
        old.type("Thickness, mm", 1.5)
        stale = client.get()["revision"]
    with serving(pair, LOADS, client.port) as client:
        start(client=client).type("Thickness, mm", 0.4)
        assert "another window" in client.post("change/save", revision=stale)["error"]
        expect(old.box("Thickness, mm")).to_have_value("0.4")
        assert pair.read_text() == PAIR


def test_the_chosen_part_stays_chosen_through_an_undo(start):
    tab = start(loads=None)
    tab.press("H1")
    tab.press("Delete")
    tab.press("H2")
    tab.press("Undo")
    expect(tab.page.locator("#values h2").first).to_contain_text("Hole H2")


def test_a_table_that_cannot_load_the_design_changes_nothing(cased):
    before = cased.client.get()
    cased.upload("time,altitude\n0,1\n1,2\n")
    expect(cased.page.locator("#outcome .failure")).to_be_visible()
    assert cased.client.get() == before


def test_a_new_table_keeps_and_shows_all_that_is_in_use(cased):
    cased.go("Loads")
    cased.page.get_by_text("If the table's format is unclear").click()
    cased.page.get_by_label("Unit").fill("lbf/in")
    cased.upload("Nxx\n500\n0\n")
    cased.upload("Nxx\n90\n0\n")
    cased.upload("Nxx\n150\n", "#limit")
    cased.page.reload()
    expect(cased.page.locator("#sheet")).to_contain_text("Nxx 0 to 90 N/mm")
    expect(cased.page.locator("#sheet")).to_contain_text("1 limit state")
    expect(cased.box("Ultimate over limit")).to_have_value("2")
    expect(cased.box("Required hours")).to_have_value("100")
    for _ in range(3):
        cased.press("Undo")
    assert cased.client.get()["cases"] == ["light", "full"]


def test_a_load_file_is_edited_in_place(cased):
    cased.go("Loads")
    cased.type("Required passes", 70)
    cased.type("Scatter factor", "many")
    expect(cased.page.locator("#toast")).to_contain_text("'many' is not a number")
    cased.press("Save")
    wanted = CASES.replace("required_hours = 100\n", "").replace(
        "2\n[", "2\nrequired_passes = 70\n["
    )
    assert Path("cases.toml").read_text() == wanted


def test_a_copy_never_saves_over_the_loads_of_its_original(cased):
    cased.press("Save as")
    cased.page.get_by_label("File name").fill("copy")
    cased.press("Save", "dialog")
    cased.go("Loads")
    cased.type("Flight hours in a pass", "1,500")
    expect(cased.page.locator("#toast")).to_contain_text("'1,500' is not a number")
    cased.type("Flight hours in a pass", 1.5)
    cased.type("Ultimate over limit", "")
    cased.press("Save")
    loads = pf.read_loads("copy_loads.toml")
    assert (loads.hours, loads.ultimate_factor) == (1.5, 1.5)
    assert Path("cases.toml").read_text() == CASES


def test_the_export_has_the_table_that_was_used(start, cli):
    tab = start()
    tab.upload("Nxx\n90\n0\n")
    Path("new.csv").write_text("Nxx\n300\n0\n")
    life = shows(tab.page, "Checked")
    tab.go("Export")
    with tab.page.expect_download() as download:
        tab.page.get_by_role("button", name="new-").click()
    shutil.copy(download.value.path(), download.value.suggested_filename)
    words = shlex.split(tab.page.inner_text("#command"))[1:]
    assert json.loads(cli("", *words, "--json").stdout)["governing"]["life_passes"] == life


def test_a_deleted_part_takes_only_its_own_comments(start, pair):
    pair.write_text(PAIR.replace("# The vent\n", "# The vent\n\n") + "\n# Checked in May\n")
    tab = start(loads=None)
    tab.press("H1")
    tab.press("Delete")
    tab.press("Hole", "#toolbar")
    tab.click_at(20, 20)
    tab.press("Delete")
    tab.press("Save")
    text = pair.read_text()
    assert ["The drain" in text, "The vent" in text, "in May" in text] == [False, True, True]


def test_saving_over_an_editors_lines_asks_first(start, pair):
    tab = start(loads=None)
    tab.type("Thickness, mm", 1.5)
    pair.write_text(f"{PAIR}# mine\n")
    for name in ("Read again", "Undo", "Save"):
        tab.press(name)
    assert "# mine" in pair.read_text()
    tab.press("Save anyway")
    assert "thickness = 1.5" in pair.read_text()


@pytest.mark.skipif(sys.platform == "win32", reason="it has no SIGTERM")
def test_unsaved_work_is_offered_at_the_next_start(start, pair):
    command = [sys.executable, "-m", "planefatigue", "app", str(pair), "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        client = Client(process.stdout.readline().strip())
        client.post("change/edit", edits=[{"op": "set", "path": ["thickness"], "value": 1.7}])
        client.post("change/pin", name="thick")
        process.send_signal(signal.SIGTERM)
    tab = start(loads=None)
    tab.press("Bring them back")
    expect(tab.box("Thickness, mm")).to_have_value("1.7")
    assert tab.client.get()["pins"] == ["thick"]


def test_a_pair_applies_together(start):
    tab = start(loads=None)
    tab.press("H1")
    tab.box("Centre, mm: x").fill("75")
    tab.page.keyboard.press("Tab")
    tab.type("Centre, mm: y", 65)
    assert tab.numbers("H1")["center"] == [75, 65]


def test_typing_loses_neither_the_focus_nor_a_click(start):
    tab = start(loads=None)
    tab.press("H1")
    tab.box("Diameter, mm").fill("pitch / 3")
    tab.page.keyboard.press("Tab")
    tab.settle()
    expect(tab.box("Cold work, Δd/d")).to_be_focused()
    tab.page.keyboard.press("Control+z")
    tab.settle()
    assert tab.numbers("H1")["diameter"] == 10
    tab.box("Diameter, mm").fill("9")
    tab.page.locator("#parts").get_by_role("button", name="H2").click(delay=300)
    expect(tab.page.locator("#values h2").first).to_contain_text("Hole H2")
    assert tab.numbers("H1")["diameter"] == 9


def test_a_search_keeps_its_bounds_its_best_so_far_and_its_last_winner(start):
    tab = start()
    tab.go("Optimise")
    for name, bounds in {"H1.x": (15, 60), "H1.y": (15, 65), "H2.y": (15, 65)}.items():
        for end, value in zip(("from", "to"), bounds, strict=True):
            tab.box(f"{name} {end}").fill(str(value))
    tab.search(1, 2, budget=2000)
    tab.page.reload()
    expect(tab.box("thickness to")).to_have_value("2")
    expect(tab.page.locator("#search tbody")).to_contain_text("passes")
    tab.press("Cancel", "#search")
    expect(tab.page.locator("#search")).to_contain_text("best design so far.")
    tab.search(2, 2)
    expect(tab.page.locator("#search .failure")).to_be_visible()
    tab.page.get_by_role("button", name="Adopt").click()
    expect(tab.page.locator("#search")).to_contain_text("Adopted")


def test_a_search_says_first_that_nothing_passes(cased):
    cased.search(0.3, 0.4, budget=2)
    expect(cased.page.locator("#search h2")).to_have_text("No design that passes was found")


@pytest.mark.parametrize(("chosen", "shown"), [("light", "light"), ("", "full")])
def test_every_view_has_one_case(cased, chosen, shown):
    cased.page.select_option("#case", chosen)
    cased.settle()
    for view in ("Loads", "Stress", "Damage"):
        cased.go(view)
        expect(cased.page.locator("#sheet")).to_contain_text(f"ase '{shown}'")


def test_messages_have_the_files_unit_and_the_pages_words(start, pair):
    pair.write_text(f'unit = "in"\n{PAIR}')
    tab = start(loads=None)
    tab.press("H1")
    tab.type("Centre, in: x", 130)
    expect(tab.page.locator("#bubble")).to_contain_text("(130, 40) in")
    assert "[[" not in tab.page.inner_text("#bubble")


def test_a_drag_that_starts_before_the_last_answer_moves_the_part(start):
    tab = start(ROOT / "geometries/frame_web.toml", None)
    held = []
    tab.page.route("**/api/change/edit", lambda route: held.append(route), times=1)
    was = middle(tab.page, "H1")
    tab.box("Thickness, mm").fill("3")
    x, y = grab(tab.page, "H8")
    before = tab.numbers("H8")["center"]
    tab.page.mouse.move(x + 12, y, steps=2)
    held[0].continue_()
    tab.page.mouse.up()
    expect(tab.box("Centre, mm: x")).not_to_have_value(str(before[0]))
    assert middle(tab.page, "H1") == pytest.approx(was)
