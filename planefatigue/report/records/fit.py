"""A fitted material as a material file, and as `result.json`."""

import tomlkit

from planefatigue import __version__
from planefatigue.analysis.fitting.material import MaterialFit
from planefatigue.report.files import FITTED, digest, json_text
from planefatigue.report.records.inputs import files_record, material_record


def fit_toml(fit: MaterialFit) -> str:
    """Write the fitted material. A digest in its first line shows later whether it was edited."""
    text = tomlkit.dumps(material_record(fit.material))
    return f"{FITTED.decode()} {__version__}, {digest(text.encode())}\n{text}"


def fit_json(fit: MaterialFit) -> str:
    """Write the constants, and each test with its predicted life."""
    return json_text(
        fit.remarks,
        model=fit.model,
        constants={name: constant._asdict() for name, constant in fit.constants.items()},
        scatter=fit.scatter,
        tests=[
            test.model_dump(exclude={"history"}) | {"predicted": life}
            for test, life in zip(fit.tests, fit.predicted, strict=True)
        ],
        material=material_record(fit.material),
        inputs=files_record(fit.provenance),
    )
