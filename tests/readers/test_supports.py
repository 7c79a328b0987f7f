"""What holds the free end of a web, normal to its plane."""

import pytest

import planefatigue as pf
from tests.delivered import COLUMNS, ROWS, Web, frame, grid, webs_of

END = [grid(COLUMNS, j) for j in range(ROWS + 1)]
EVERY = f"1,THRU,{END[-1]}"


def along_the_end(card):
    """Write a card for each point of the end: {g} is that point, and {o} another at its place."""
    return "\n".join(
        card.format(g=g, o=g + 7000, y=30.0 * j, n=g + 7001) for j, g in enumerate(END)
    )


LOOSE = along_the_end("GRID,{o},,480.,{y},0.")
BUSHES = along_the_end("CBUSH,{o},7,{g},{o},,,,0")
STIFF = "PBUSH,7,K,1.+5,1.+5,1.+5"
# A sheet that stands across the web, on the loose points.
SHEET = along_the_end("GRID,1{o},,480.,{y},200.") + "".join(
    f"\nCQUAD4,{o},1,{o},{o + 1},1{o + 1},1{o}" for o in (g + 7000 for g in END[:-1])
)
CLAMPED = along_the_end("SPC1,1,123,1{o}")


@pytest.mark.parametrize(
    ("cards", "holder"),
    [
        ([], None),
        ([along_the_end("SPC1,1,3,{g}")], "constraints"),
        ([along_the_end("SPC,1,{g},123")], "constraints"),
        ([along_the_end("SPC1,1,1245,{g}")], None),
        ([along_the_end("SPC1,2,3,{g}")], None),
        ([f"SPC1,1,345,{EVERY}"], None),
        ([f"SPC1,1,345,{grid(12, 0)},THRU,{END[-1]}"], None),
        ([along_the_end("CELAS2,{o},1.+6,{g},3")], "constraints"),
        ([along_the_end("CELAS2,{o},1.+6,{g},1")], None),
        ([along_the_end("CELAS2,{o},10.,{g},3")], None),
        ([along_the_end("CELAS1,{o},8,{g},3"), "PELAS,7,10.,,,8,1.+6"], "constraints"),
        ([LOOSE, BUSHES, STIFF], None),
        ([LOOSE, BUSHES, STIFF, along_the_end("SPC1,1,3,{o}")], "constraints"),
        ([LOOSE, BUSHES, STIFF, SHEET, CLAMPED], "fasteners"),
        ([LOOSE, BUSHES, "PBUSH,7,K,1.+5,1.+5,10.", SHEET, CLAMPED], None),
        ([LOOSE, BUSHES, STIFF, SHEET], None),
        ([LOOSE, *BUSHES.split()[::2], STIFF, SHEET, CLAMPED], "fasteners"),
        ([LOOSE, *BUSHES.split()[::6], STIFF, SHEET, CLAMPED], None),
        (["GRID,9000,,500.,90.,0.", along_the_end("RBE2,{o},9000,123,{g}")], None),
        (["GRID,9000,,500.,90.,0.,,3", along_the_end("RBE2,{o},9000,123,{g}")], "constraints"),
        (["GRID,9000,,500.,90.,0.,,3", along_the_end("RBE2,{o},9000,12,{g}")], None),
    ],
)
def test_a_line_is_held_only_by_what_is_stiff_across_the_web(cards, holder, tmp_path):
    assert holders_of_the_end(cards, tmp_path) == {holder}


def holders_of_the_end(cards, folder):
    deck = Web(more="\n".join(cards)).deck().replace(",,3456", ",,6")
    web = webs_of(folder, deck)[0]
    return {line.holder for line in web.lines if (line.corners.real == 480).all()}


@pytest.mark.parametrize("section", ["PROD,9,9,100.\nMAT1,9,1.,,0.3", "PROD,9,1,0.01"])
def test_a_dummy_rod_is_no_stiffener(section, tmp_path):
    rods = "\n".join(f"CROD,{g + 7000},9,{g},{g + 1}" for g in END[:-1])
    (web,) = webs_of(tmp_path, Web(more=f"{section}\n{rods}").deck())
    assert not any(line.supported for line in web.lines if (line.corners.real == 480).all())


def test_a_plate_buckles_with_the_bending_stiffness_of_its_pshell(tmp_path):
    def factor(ratio, **keys):
        def deck(text):
            return text.replace("PSHELL,1,1,3.,1,,1", f"PSHELL,1,1,3.,1,{ratio},1")

        clamped = {"clamped": ["E1", "E2", "E3", "E4"]}
        bays = [{"name": name, "support": clamped} | keys for name in ("B1", "B2")]
        web = frame(tmp_path, "whole", deck, bay=bays)
        push = pf.Loads(history={"1": [0, -1]})
        return pf.analyze(web, push, collapse=False, check_mesh=False).buckling.factor

    solid = factor("1.")
    assert factor("0.2") == pytest.approx(0.2 * solid, rel=0.01)
    assert factor("5.") == pytest.approx(solid)
    assert factor("0.2", bending_ratio=1) == pytest.approx(solid)


@pytest.mark.parametrize(("height", "holder"), [(10, None), (30, None), (200, "other structure")])
def test_a_thin_lip_is_a_flange_until_it_is_wide_enough_to_hold_the_web(height, holder, tmp_path):
    cards = [along_the_end("GRID,{o},,480.,{y}," + f"{height}."), "PSHELL,9,1,0.5,1,,1"]
    cards += [f"CQUAD4,{g + 7000},9,{g},{g + 1},{g + 7001},{g + 7000}" for g in END[:-1]]
    assert holders_of_the_end(cards, tmp_path) == {holder}
