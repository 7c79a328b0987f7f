"""What the commands share: their options, and how they end."""

import inspect
import shlex
import sys
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

import typer

from planefatigue.base.errors import ComputationError, InputError, quietly
from planefatigue.base.invocation import COMMAND

Geometry = Annotated[
    Path, typer.Argument(metavar="GEOMETRY", help="A geometry file, or a frame file.")
]
LoadFile = Annotated[
    Path, typer.Argument(metavar="LOADS", help="A load file, or a table of loads or of subcases.")
]
Methods = Annotated[
    list[str] | None,
    typer.Option(
        "--method",
        metavar="NAME",
        help="A damage method; repeat it for several. `planefatigue materials` lists each "
        "material's, the default first.",
    ),
]
MaterialName = Annotated[
    str | None,
    typer.Option("--material", metavar="NAME", help="A library material, or a material file."),
]
Mesh = Annotated[str, typer.Option(metavar="coarse|normal|fine", help="How fine the mesh is.")]
MaxSize = Annotated[float | None, typer.Option(metavar="MM", help="The largest element size.")]
Out = Annotated[Path, typer.Option(metavar="DIR", help="The folder for the results.")]
Column = Annotated[
    str | None, typer.Option(metavar="C", help="The column's name or number, if there are several.")
]
TargetLife = Annotated[
    float | None,
    typer.Option(metavar="PASSES", help="Also find the load factor that gives this life."),
]
NoReport = Annotated[
    bool, typer.Option("--no-report", help="Write only the files that scripts read.")
]
Check = Annotated[bool, typer.Option("--check", help="Exit with 3 unless the verdict is PASS.")]
NoBuckling = Annotated[bool, typer.Option("--no-buckling", help="Leave out the buckling check.")]
NoCollapse = Annotated[bool, typer.Option("--no-collapse", help="Leave out the collapse check.")]
UsUnits = Annotated[
    bool, typer.Option("--us-units", help="Inches and ksi in the summary, warnings and report.")
]
WorstCase = Annotated[
    bool, typer.Option("--worst-case", help="Judge the worst design within the tolerances.")
]
Json = Annotated[
    bool, typer.Option("--json", help="Print one JSON document in place of the summary.")
]

# A command with a parameter of one of these names gets its flags, and a dict of those given.
# Each flag has its type, its placeholder, its help text and, in a few cases, a default.
_GROUPS: dict[str, dict[str, tuple[Any, ...]]] = {
    "study": {
        "minimize": (str, "mass", "Look for the lightest design that passes."),
        "jobs": (int, "N", "Worker processes. Default: one per core."),
        "scheduler": (str, "ADDRESS", "Run on this Dask scheduler, on a trusted network."),
        "timeout": (float, "S", "Give a variant up after this long with no progress.", 300.0),
    },
    "search": {
        "min_radius": (float, "MM", "The cutter's radius. Default: a tenth of the diameter."),
        "min_ligament": (float, "MM", "The least material between holes.", 1.0),
        "min_edge": (
            float,
            "MM",
            "The least material between a hole and the outline. Default: the same.",
        ),
        "budget": (
            int,
            "N",
            "The most analyses. Default: 20, plus 20 a variable and 60 a shape; at least 50.",
        ),
        "seed": (int, "N", "Sets the first, random designs.", 0),
    },
    "choices": {
        "mean_stress": (str, "RULE", "swt (the default), morrow or walker."),
        "walker_gamma": (float, "G", "The exponent of Walker's rule; 0.5 is SWT."),
        "notch_rule": (str, "RULE", "neuber (the default), glinka, bautin or neuber-nominal."),
        "rho": (float, "R", "The factor of Bautin's notch rule; 1 is Neuber."),
        "curve": (str, "NAME", "The stress-strain curve: ramberg-osgood or bautin."),
        "sn_curve": (str, "NAME", "Which of the material's handbook curves. Default: its first."),
        "surface_factor": (
            float,
            "F",
            "Multiplies the fatigue strength, for finish or size. Default 1.",
        ),
        "survival": (float, "P", "The life that this share outlasts, such as 0.99. Default 0.5."),
    },
    "service": {
        "hours": (float, "H", "Flight hours in one pass."),
        "allowed_damage": (float, "D", "The damage that ends the life. Default 1."),
        "scatter_factor": (float, "F", "Divides the life. Default 1."),
    },
    "requirements": {
        "required_hours": (float, "H", "The life that the panel must reach, in flight hours."),
        "required_passes": (float, "N", "The same, in passes."),
        "ultimate_factor": (float, "F", "Ultimate over limit load. Default 1.5."),
        "min_buckling": (float, "F", "The buckling factor on limit loads. Default: the ultimate."),
        "fitting_factor": (float, "F", "On the bearing loads. Default 1.15."),
        "limit_factor": (float, "F", "The limit loads as a multiple of the history."),
        "limit": (str, "TABLE", "Limit load states: a table of loads, or of state names."),
    },
    "growth": {
        "law": (str, "NAME", "sed, paris, forman, nasgro or table. Default: table, if it has one."),
        "cracks": (int, "1|2", "One crack (the default), or one on each side of the hole."),
        "flaw": (str, "through|corner", "The shape of the initial crack. Default: through."),
        "initial_depth": (str, "LENGTH", "Of a corner flaw, along the bore. Default: its length."),
        "retardation": (str, "willenborg", "Let overloads slow the crack. Default: they do not."),
        "shut_off": (float, "R", "The overload ratio that stops growth. Default: an assumed 3."),
        "detectable": (str, "LENGTH", "The length that an inspection finds; gives the interval."),
        "growth_factor": (float, "F", "Divides the growth, for the inspections. Default 2."),
        "initial_length": (str, "LENGTH", "At initiation: in mm, or as 0.05in. Default 1 mm."),
        "final_length": (str, "LENGTH", "Stop at this length."),
        "toughness": (float, "K", "In MPa sqrt(m). Default: the material's, else an assumed 30."),
        "threshold": (
            float,
            "K",
            "The range at R = 0, in MPa sqrt(m). Default: the material's, else 0.",
        ),
        "gamma": (float, "G", "The threshold falls as (1 - R)^gamma. Default 0.71."),
        "psi": (float, "X", "Of the energy law. Default: an assumed 0.95152."),
        "I_n": (float, "X", "Of the energy law. Default: an assumed 3.067."),
    },
    "table": {
        "unit": (str, "UNIT", "The table's unit, where it states none."),
        "map": (
            list[str],
            "NAME=COLUMN",
            "Say what a column holds, as in Nxx=FX or cycles=3; repeat it for several.",
        ),
        "decimal": (str, ".|,", "The table's decimal mark, where that is unclear."),
        "delimiter": (str, ",|;|tab|space|none", "The column separator, where that is unclear."),
        "header_line": (int, "N", "The line of the column names, where that is unclear."),
        "sheet": (str, "NAME", "The workbook's sheet, where several could be meant."),
        "encoding": (str, "NAME", "The table's code page, if not Unicode or cp1252."),
    },
}
_GROUPS["limit_loads"] = {key: _GROUPS["requirements"][key] for key in ("limit_factor", "limit")}


def _parameter(
    name: str, kind: Any, metavar: str, text: str, default: Any = None
) -> inspect.Parameter:
    """Declare one flag of a group as a keyword parameter, for typer."""
    option = typer.Option(f"--{name.lower().replace('_', '-')}", metavar=metavar, help=text)
    annotation: Any = Annotated[kind | None, option]
    keyword = inspect.Parameter.KEYWORD_ONLY
    return inspect.Parameter(name, keyword, default=default, annotation=annotation)


def command(function: Callable[..., None]) -> Callable[..., None]:
    """Give a command its groups of flags, a progress bar, and the exit codes."""
    declared = inspect.signature(function).parameters
    groups = {name: flags for name, flags in _GROUPS.items() if name in declared}
    parameters: list[inspect.Parameter] = []
    for name, parameter in declared.items():
        if name in groups:
            parameters += [_parameter(key, *flag) for key, flag in groups[name].items()]
        else:
            parameters.append(parameter)

    @wraps(function)
    def guarded(**values: Any) -> None:
        for group, flags in groups.items():
            given = {name: values.pop(name) for name in flags}
            values[group] = {name: value for name, value in given.items() if value is not None}
        try:
            if pairs := values.get("table", {}).pop("map", None):
                values["table"]["columns"] = _columns(pairs)
            static = values.get("requirements") or values.get("limit_loads", {})
            if "limit" in static:  # it is read with the loads
                if "limit_factor" in static:
                    raise InputError("both --limit and --limit-factor are given. Keep one.")
                values["table"]["limit"] = static.pop("limit")
            COMMAND.set(shlex.join(["planefatigue", *sys.argv[1:]]))
            with quietly():
                function(**values)
        except (InputError, ComputationError) as error:
            print(f"Error: {printable(str(error))}", file=sys.stderr)
            raise typer.Exit(2 if isinstance(error, InputError) else 1) from None

    guarded.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    guarded.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return guarded


def _columns(pairs: list[str]) -> dict[str, str]:
    columns: dict[str, str] = {}
    for pair in pairs:
        name, _, column = (part.strip() for part in pair.partition("="))
        if not column or name in columns:
            raise InputError(f"--map {pair}: give each name once, with its column, as in Nxx=FX.")
        columns[name] = column
    return columns


def printable(text: str) -> str:
    """Replace the control characters of a text, which a terminal would obey, with spaces."""
    return "".join(c if c.isprintable() or c == "\n" else " " for c in text)
