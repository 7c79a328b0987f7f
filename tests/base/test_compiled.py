"""Cached machine code is used exactly as long as all of its sources are unchanged."""

import subprocess
import sys

import pytest

from tests.panels import ROOT

KERNEL = """
from planefatigue.base.compiled import kernel
from toy.parts import helper

@kernel
def answer():
    return helper.scaled(2.0)
"""
HELPER = """
from planefatigue.base.compiled import inlined
from ..constants import FACTOR

@inlined
def scaled(x):
    return FACTOR * x
"""
RUN = "from toy.main import answer; print(answer(), len(answer.stats.cache_hits))"


def write(root, files):
    for name, text in files.items():
        (root / "toy" / name).parent.mkdir(parents=True, exist_ok=True)
        (root / "toy" / name).write_text(text)


def test_a_kernel_is_compiled_again_only_after_an_edit_to_what_it_imports(tmp_path):
    def run(files):
        write(tmp_path, files)
        code = f"import sys; sys.path.append({str(tmp_path)!r}); {RUN}"
        return subprocess.check_output([sys.executable, "-Bc", code], cwd=ROOT, text=True).split()

    files = {"main.py": KERNEL, "parts/helper.py": HELPER, "constants.py": "FACTOR = 1"}
    assert run(files | {"__init__.py": "", "parts/__init__.py": ""}) == ["2.0", "0"]
    assert run({"parts/other.py": "UNUSED = 1"}) == ["2.0", "1"]
    assert run({"constants.py": "FACTOR = 5"}) == ["10.0", "0"]


@pytest.mark.parametrize(
    "line, counts",
    [
        ("import toy.a.b as b", True),
        ("from toy.a.b import X", True),
        ("from .a import (\n    b,\n)", True),
        ("from toy.a import X", True),
        ("def late():\n    try:\n        pass\n    except OSError:\n        import toy.a.b", True),
        ("if TYPE_CHECKING:\n    import toy.a.b", False),
        ("import numpy  # not toy.a.b", False),
    ],
)
def test_every_form_of_import_is_followed(tmp_path, line, counts):
    from planefatigue.base.sources import module_digest

    digests = set()
    for x in "12":
        files = {"main.py": line, "a/__init__.py": "from .b import X", "a/b.py": f"X = {x}"}
        write(tmp_path / x, files)
        digests.add(module_digest("toy.main", tmp_path / x / "toy" / "main.py"))
    assert len(digests) == 1 + counts
