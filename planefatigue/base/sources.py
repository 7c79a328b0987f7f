"""Digests of the source code. They stop cached results from being reused after the code changes."""

import ast
import hashlib
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path


def package_digest() -> str:
    """Return a digest of all of planefatigue's modules. It is the same on every machine."""
    root = Path(__file__).parents[__name__.count(".")]
    return _digest(root, (root / __name__.partition(".")[0]).rglob("[!.]*.py"))


@cache
def module_digest(name: str, file: Path) -> str:
    """Return a digest of a module and of all that it imports from its package, directly or not."""
    root = file.parents[name.count(".") + (file.stem == "__init__")]
    files = {file}
    waiting = [file]
    while waiting:
        new = _imported_files(root, waiting.pop()) - files
        files |= new
        waiting += new
    return _digest(root, files)


def _digest(root: Path, files: Iterable[Path]) -> str:
    digest = hashlib.sha256()
    for name in sorted(file.relative_to(root).as_posix() for file in files):
        digest.update(b"%b\0%b\0" % (name.encode(), (root / name).read_bytes().replace(b"\r", b"")))
    return digest.hexdigest()[:12]


@cache
def _imported_files(root: Path, file: Path) -> frozenset[Path]:
    """Find the package's files that `file` imports. `root` is the folder above the package."""
    package = file.relative_to(root).parts[:-1]
    names = []
    for node in _statements(ast.parse(file.read_bytes())):
        if isinstance(node, ast.Import):
            names += [alias.name.split(".") for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            start = package[: len(package) + 1 - node.level] if node.level else ()
            module = [*start, *(node.module.split(".") if node.module else ())]
            names += [module, *([*module, alias.name] for alias in node.names)]
    paths = {root.joinpath(*name) for name in names if tuple(name[:1]) == package[:1]}
    files = (file for path in paths for file in (path.with_suffix(".py"), path / "__init__.py"))
    return frozenset(file for file in files if file.is_file())


def _statements(node: ast.AST) -> Iterator[ast.AST]:
    """Yield the statements at any depth, except those that only a type checker reads."""
    if isinstance(node, ast.If) and getattr(node.test, "id", "") == "TYPE_CHECKING":
        node = ast.Module(node.orelse, [])
    for part in ("body", "orelse", "handlers", "finalbody", "cases"):
        for child in getattr(node, part, ()):
            yield child
            yield from _statements(child)
