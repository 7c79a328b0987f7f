"""The type of a file path, and the place of the example files."""

import os
from pathlib import Path

PathLike = str | os.PathLike[str]


def examples_folder() -> Path:
    """Find the folder that holds `geometries` and `loadcases`, in a wheel or in a checkout."""
    package = Path(__file__).parent.parent
    return package / "examples" if (package / "examples").is_dir() else package.parent
