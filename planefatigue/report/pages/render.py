"""HTML pages from the templates, with everything escaped."""

import hashlib
import json
import operator
from datetime import date
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from planefatigue import __version__
from planefatigue.analysis.life.view import gains_text, governing_basis
from planefatigue.analysis.margins.margin import MARGIN_HEADS
from planefatigue.base.invocation import COMMAND
from planefatigue.base.remarks import items_of
from planefatigue.base.summary import factor_text, figure_text, life_text
from planefatigue.model.geometry.parts import ASSUMED_KT
from planefatigue.model.loads.names import unit_of
from planefatigue.report import (
    bar_tables,
    bay_tables,
    life_tables,
    tolerance_tables,
    trust,
    units,
    wording,
)
from planefatigue.report.accuracy import accuracy_text
from planefatigue.report.pages.loading import loading_parts
from planefatigue.report.records.inputs import loads_record, material_record


def _values(record: Any) -> str:
    if isinstance(record, dict):
        shown = {k: v for k, v in record.items() if k not in ("source", "assumed", "name", "shape")}
        return ", ".join(
            f"{key} = {_values(value)}" for key, value in shown.items() if value not in (None, {})
        )
    if isinstance(record, list | tuple):
        return f"[{', '.join(map(_values, record))}]"
    return f"{record:.7g}" if isinstance(record, float) else str(record)


def _digest(record: Any) -> str:
    return hashlib.sha256(json.dumps(record, sort_keys=True).encode()).hexdigest()


def render(template: str, **content: Any) -> str:
    """Fill a template, and return a page that needs no other file."""
    environment = Environment(
        loader=PackageLoader("planefatigue.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "figure": figure_text,
        "damage": wording.damage,
        "factor": wording.factor,
        "untreated": wording.untreated,
        "place": wording.place,
        "constant_rows": wording.constant_rows,
        "scatter": wording.scatter,
        "scatter_text": trust.scatter_text,
        "opinion_text": trust.opinion_text,
        "values": _values,
        "equal": operator.eq,
        "settings": wording.settings,
        "material_record": material_record,
        "loads_record": loads_record,
    }
    environment.globals |= {
        "life_text": life_text,
        "factor_text": factor_text,
        "figure_text": figure_text,
        "ASSUMED_KT": f"{ASSUMED_KT:g}",
        "MARGIN_HEADS": MARGIN_HEADS,
        "version": __version__,
        "today": date.today().isoformat(),
        "command": COMMAND.get(),
        "wording": wording,
        "life_tables": life_tables,
        "bar_tables": bar_tables,
        "bay_tables": bay_tables,
        "tolerance_tables": tolerance_tables,
        "accuracy_text": accuracy_text,
        "items_of": items_of,
        "gains_text": gains_text,
        "governing_basis": governing_basis,
        "loading_parts": loading_parts,
        "units": units,
        "unit_of": unit_of,
        "digest": _digest,
    }
    return environment.get_template(template).render(**content)
