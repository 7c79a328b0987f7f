"""The package has no import circle. Imports inside functions count too."""

import ast
import graphlib
import re
import subprocess
import sys

import pytest

from tests.panels import ROOT

MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in (ROOT / "planefatigue").rglob("*.py")
}


def imported(node):
    """Yield the modules of the package that this code imports when it runs."""
    if isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names if alias.name in MODULES)
    elif isinstance(node, ast.ImportFrom):
        assert not node.level, "write the module's full name"
        for alias in node.names:
            submodule = f"{node.module}.{alias.name}"
            if submodule in MODULES:
                yield submodule
            elif node.module in MODULES:
                yield node.module
    for_types_only = isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"
    for child in node.orelse if for_types_only else ast.iter_child_nodes(node):
        yield from imported(child)


def test_there_is_no_import_circle():
    graph = {name: set(imported(ast.parse(path.read_bytes()))) for name, path in MODULES.items()}
    assert "planefatigue.base.drawing" in graph["planefatigue.base.notebook"]  # a late import
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as error:
        pytest.fail(" imports ".join(reversed(error.args[1])))


def test_only_the_public_names_are_imported_by_a_string():
    """Neither the test above nor the linter of the layers can follow such an import."""
    found = [
        name
        for name, path in MODULES.items()
        if any(word in path.read_bytes() for word in (b"import_module", b"__import__"))
    ]
    assert found == ["planefatigue"]


def test_pandas_and_matplotlib_wait_until_they_are_needed():
    code = (
        "import sys, planefatigue as pf; [getattr(pf, name) for name in pf.__all__]; "
        "print(sorted({'pandas', 'matplotlib'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT).strip() == b"[]"


def test_few_files_ask_whether_they_have_a_frame():
    asks = re.compile(
        r"isinstance\(\w+, (WholeFrame|Panel)\)(?! and self)|\.layout\b(?! import)"
        r"|(if|and|not) [\w.]*\.subcases (else|and)|(if|and|not) [\w.]*\.subcases:"
    )
    asking = {
        name.removeprefix("planefatigue.")
        for name, path in MODULES.items()
        if ".readers." not in name and asks.search(path.read_text(encoding="utf-8"))
    }
    assert asking == {
        "model.geometry.design",
        "analysis.structure",
        "model.tolerances.differences",
        "report.pages.loading",
        "app.drawing",
    }
