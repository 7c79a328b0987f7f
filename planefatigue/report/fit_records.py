"""A fitted material as a material file, and as `result.json`."""

from pathlib import Path

import tomli_w

from planefatigue import __version__
from planefatigue.analysis.fit import MaterialFit
from planefatigue.report.files import FITTED, json_text
from planefatigue.report.records import files_record, material_record


def fit_toml(fit: MaterialFit, path: Path | None = None) -> str:
    """The material, named after its file so that it cannot pass for the library's."""
    record = material_record(fit.material) | {
        "name": path.stem if path else f"{fit.material.name}, fitted"
    }
    return f"{FITTED.decode()} {__version__}\n{tomli_w.dumps(record)}"


def fit_json(fit: MaterialFit) -> str:
    """The constants, and each test with its predicted life."""
    return json_text(
        fit.warnings,
        model=fit.model,
        constants={name: constant._asdict() for name, constant in fit.constants.items()},
        scatter=fit.scatter,
        tests=[
            test.model_dump(exclude={"history"}) | {"predicted": life}
            for test, life in zip(fit.tests, fit.predicted, strict=True)
        ],
        material=material_record(fit.material),
        inputs=files_record(fit._provenance),
    )
