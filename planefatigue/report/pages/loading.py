"""The parts of a note that depend on the kind of its loads: running loads, or subcases.

Each kind has a template with the same macros, and a class here that gives them their content.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

from planefatigue.analysis.margins.envelope import envelope
from planefatigue.analysis.point.explain import Explanation
from planefatigue.analysis.result import Result
from planefatigue.model.geometry.design import Geometry
from planefatigue.report.figures import charts, frames, model, stability
from planefatigue.report.pages import subcases, tables, working

_CASES_DRAWN = 6

Jobs = dict[Any, Callable[[], str]]


class RunningLoadParts:
    """What a note shows of running loads and fastener forces."""

    template = "running_loads.html"

    def figure_jobs(self, result: Result) -> Jobs:
        """List the figures: the unit loads, the histories and the buckling envelope."""
        loads = result.loads
        jobs: Jobs = {
            "forces": partial(model.force_plans, result.fields, tables.forward_cases(result))
        }
        if result.buckling:
            jobs["envelope"] = partial(stability.stable_envelope, *envelope(result.buckling, loads))
        cases = sorted(loads.cases, key=lambda case: case.name != result.governing.case)
        for case in cases[:_CASES_DRAWN]:
            jobs["loads", case.name] = partial(
                charts.load_sequence, loads.states(case), loads.names
            )
        return jobs

    def tables(self, result: Result, spot: Explanation, pairs: working.PairTable) -> dict[str, Any]:
        """Give the tables. `spot` and `pairs` are those of the life that governs."""
        return {
            "balances": tables.balances(result),
            "extreme_states": tables.extreme_states(result),
            "static_states": tables.static_states(result),
            "superposition": working.superposition(result, spot, pairs),
        }


class SubcaseParts:
    """What a note shows of the subcases of a global model."""

    template = "subcases.html"

    def figure_jobs(self, result: Result) -> Jobs:
        """List the figure of the model. The subcases have none: there may be hundreds."""
        return {"supports": partial(frames.support_plan, result.panel, result.panel.layout)}

    def tables(self, result: Result, spot: Explanation, pairs: working.PairTable) -> dict[str, Any]:
        """Give the tables. `spot` and `pairs` are those of the life that governs."""
        return {
            "interface": subcases.interface_columns(result, result.panel.layout),
            "fittings": subcases.fitting_columns(result, result.panel.layout),
            "uses": subcases.uses(result),
            "sums": subcases.sums(result, spot, pairs),
        }


def loading_parts(geometry: Geometry | None) -> RunningLoadParts | SubcaseParts:
    """Choose the parts of a note for the loads that a geometry takes."""
    return SubcaseParts() if geometry and geometry.subcases else RunningLoadParts()
