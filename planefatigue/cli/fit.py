"""`planefatigue fit`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

from planefatigue.base.errors import InputError
from planefatigue.cli.common import Json, NoReport


def fit(
    model: Annotated[
        str, typer.Argument(metavar="MODEL", help="endurance, nominal, local or composite.")
    ],
    tests: Annotated[
        Path,
        typer.Argument(
            metavar="TESTS",
            help="A table with life, and either max and min or spectrum and scale; perhaps kt, "
            "gradient and runout.",
        ),
    ],
    *,
    out: Annotated[
        Path,
        typer.Option(
            metavar="MATERIAL", help="The .toml file to write. Its report goes beside it."
        ),
    ],
    material: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="The material to add the constants to; `local` needs one."
        ),
    ] = None,
    fix: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=VALUE", help="Hold a constant; repeat it for several."),
    ] = None,
    fatigue_limit: Annotated[
        bool, typer.Option("--fatigue-limit", help="Give the curve a fatigue limit.")
    ] = False,
    rho: Annotated[
        float | None,
        typer.Option(metavar="R", help="Of the specimens' notch rule, for `local`. Default 1."),
    ] = None,
    no_report: NoReport = False,
    as_json: Json = False,
    table: dict[str, Any],
) -> None:
    """Fit a material's constants to your own tests."""
    import planefatigue as pf
    from planefatigue.cli import terminal
    from planefatigue.report import files, wording
    from planefatigue.report.records.fit import fit_json, fit_toml

    if out.suffix.lower() != ".toml":
        raise InputError(f"--out {out}: a material file's name ends in .toml. Add that.")
    page = out.with_suffix(".html")
    files.check_folder(out.parent, [out.name, page.name], [tests])
    if not (material and Path(material).resolve() == out.resolve()):  # else its content is kept
        files.check_replaceable(out, "material.toml")
    files.check_replaceable(page, "report.html")
    with terminal.progress_bar("Reading"):
        result = pf.fit_material(
            model,
            tests,
            material=material,
            fixed=dict(map(_fixed, fix or ())),
            fatigue_limit=fatigue_limit,
            rho=rho,
            **table,
        )
        result = replace(result, material=result.material.replace(name=out.stem))
        written = {out.name: fit_toml(result), page.name: None}
        if not no_report:
            from planefatigue.report.pages.fit import fit_page

            written[page.name] = fit_page(result)
        paths = files.write_files(out.parent, written)
    if as_json:
        print(fit_json(result), end="")
    else:
        terminal.say(f"Fitted {model} to {wording.scatter(result)}", bold=True)
        terminal.show_table(("Constant", "Value", "95% interval"), wording.constant_rows(result))
        terminal.say_each(*result.provenance.notes)
        terminal.say_files(paths)
        terminal.say(f"Use it with: --material {out} --method {model}")
    terminal.warn(result.warnings)


def _fixed(text: str) -> tuple[str, float]:
    name, _, value = text.partition("=")
    try:
        return name.strip(), float(value)
    except ValueError:
        raise InputError(f"--fix {text}: give a name and a number, as in kappa=0.5.") from None
