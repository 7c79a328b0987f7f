"""The docs are followed literally: every fenced block runs, and every link leads somewhere."""

import re
import shlex
import tomllib
from pathlib import Path

import pytest

import planefatigue as pf
from tests.panels import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(page):
    """The name that each block is to be saved as, if any; its language; and its text."""
    pattern = r"(?:this as `([\w.]+)`:\n\n)?^```(\w+)\n(.*?)^```"
    return re.findall(pattern, page.read_text(encoding="utf-8"), re.M | re.S)


@pytest.mark.parametrize("page", list(filter(blocks, PAGES)), ids=lambda page: page.name)
def test_examples_run(page, cli):
    cli("init")
    for name, language, text in blocks(page):
        if name:
            Path(name).write_text(text, encoding="utf-8")
        elif language == "python":
            exec(text, {})
        elif language == "sh":
            for program, *words in (shlex.split(line, comments=True) for line in text.splitlines()):
                assert program == "planefatigue" and cli("", *words).stdout
        else:
            keys, path = tomllib.loads(text), Path("loadcases/example.toml")
            path.write_text(text, encoding="utf-8")
            read = (
                pf.read_panel
                if "outline" in keys or "nastran" in keys
                else pf.read_material
                if "E" in keys
                else pf.read_loads
            )
            assert read(path)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for name, anchor in re.findall(
        r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")
    ):
        text = (page.parent / name if name else page).read_text(encoding="utf-8", errors="replace")
        titles = re.findall(r"^#+ (.*)", text, re.M)
        assert not anchor or anchor in [
            re.sub(r"[^\w -]", "", t).replace(" ", "-").lower() for t in titles
        ]


def test_every_public_name_is_documented():
    text = (ROOT / "docs/api.md").read_text(encoding="utf-8")
    assert [n for n in pf.__all__ if f"`{n}`" not in text or not getattr(pf, n).__doc__] == []
