"""What stands for a file."""

import os
from pathlib import Path

PathLike = str | os.PathLike[str]


def examples_folder() -> Path:
    """Where `geometries` and `loadcases` are: inside a wheel, or else beside a checkout."""
    package = Path(__file__).parent.parent
    return package / "examples" if (package / "examples").is_dir() else package.parent
