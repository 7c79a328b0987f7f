"""Fit rho so that Bautin's notch rule follows the elastic-plastic solution at one hole."""

from dataclasses import dataclass, field

import numpy as np

from planefatigue.analysis.influence.elastic import SolvedPanel
from planefatigue.analysis.problem import Problem
from planefatigue.analysis.states import weights
from planefatigue.analysis.structure import Bays, Structure
from planefatigue.analysis.work import Analysis
from planefatigue.base import progress
from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError, choose_from
from planefatigue.base.remarks import Remark, Warned
from planefatigue.fatigue.counting.notch_rules import NotchRule
from planefatigue.fatigue.counting.stress_strain import (
    Curve,
    curve_name,
    curve_section,
    stress_strain,
)
from planefatigue.fem.membrane.edge_stress import FreeEdge
from planefatigue.fem.plastic.hardening import Layers
from planefatigue.fem.plastic.solver import PlasticPanel
from planefatigue.model.geometry.panel import Panel
from planefatigue.model.loads.sequence import Loads
from planefatigue.model.material import Material
from planefatigue.model.options import Settings

_LEVELS = 24  # load steps of the elastic-plastic solution
_MIN_PLASTIC_STRAIN = 1e-4  # the fit uses the load steps with more plastic strain than this
_MAX_TOTAL_STRAIN = 0.03  # the loading stops at this strain


@dataclass(frozen=True, kw_only=True)
class NotchFit(Warned):
    """The fitted `rho`, and the local stress at each `elastic` stress, in MPa.

    `local` has "finite elements", "neuber", "glinka" and "bautin". `errors` are the rules' mean
    relative errors over the plastic range. The load grows in proportion to `state`, in N/mm.
    """

    rho: float
    hole: str
    s: float
    state: tuple[float, ...]
    curve: str
    errors: dict[str, float]
    elastic: Array = field(repr=False)
    local: dict[str, Array] = field(repr=False)
    panel: Panel = field(repr=False)
    material: Material = field(repr=False)
    loads: Loads = field(repr=False)
    remarks: tuple[Remark, ...]


def fit_notch_rule(
    panel: Panel, loads: Loads, material: Material, settings: Settings, hole: str | None
) -> NotchFit:
    """Fit rho at the most stressed point of one hole, or of all."""
    from scipy.optimize import minimize_scalar

    options = settings.options
    if not getattr(material, section := curve_section(material, options)):
        raise InputError(
            f"fitting rho needs {Material.describe(section)}, which '{material.name}' lacks. "
            "Add it to a material file."
        )
    if panel.treated:
        raise InputError("rho is fitted for open holes. Remove cold_work and interference.")
    if panel.bends:
        raise InputError("rho is fitted on a web that stays flat. Remove each pad's face.")
    loaded = {force.hole for force in panel.forces}
    free = [e.name for e in panel.edges if e.site in ("edge", "cut-out") and e.name not in loaded]
    if hole in loaded or not free:
        raise InputError("rho is fitted on a free edge. Choose a hole with no fastener force.")
    if hole is not None and hole not in free:
        raise InputError(f"there is no hole '{hole}'. {choose_from(hole, free)}")
    law = stress_strain(material, options)
    problem = Bays(Structure.of(panel, loads, material, settings)).problem(0)
    loads = problem.loads
    solved = Analysis(problem).solved
    peak, i, s, state = _most_stressed(problem, solved, [hole] if hole else free)
    top = max(peak, 2 * law.proof_strength)
    direction = weights(problem.unit_loads, loads.names, np.array([state]))[0] / peak
    elastic, local = _ramp(solved, law, i, s, direction, top)
    plastic = law.plastic(local) > _MIN_PLASTIC_STRAIN
    if plastic.sum() < 3:
        raise InputError(
            "the section yields through almost as soon as the hole does, so no notch rule holds. "
            "Check the units of the loads, and the ligaments."
        )

    def misfit(rho: float | None) -> Array:
        return (NotchRule(law, rho).exact(elastic) / local - 1)[plastic]

    rho = float(minimize_scalar(lambda x: np.sum(misfit(x) ** 2), bounds=(0.1, 10)).x)
    rules = {"neuber": 1.0, "glinka": None, "bautin": rho}
    errors = {name: float(np.abs(misfit(value)).mean()) for name, value in rules.items()}
    remarks = list(panel.provenance.joined(loads.provenance).remarks)
    if elastic[-1] < 0.999 * peak:
        text = (
            f"Yield is hardly local above an elastic stress of {elastic[-1]:.0f} MPa, so the fit "
            f"ends there. The loads reach {peak:.0f} MPa."
        )
        remarks.append(Remark("widespread-yield", text))
    if errors["bautin"] > 0.02:
        text = "No rho follows this hole within 2%: its ligament may be yielding through."
        remarks.append(Remark("poor-fit", text))
    return NotchFit(
        rho=rho,
        hole=panel.edge_names[i],
        s=s,
        state=state,
        curve=curve_name(material, options),
        errors=errors,
        elastic=elastic,
        local={"finite elements": local}
        | {name: NotchRule(law, value).exact(elastic) for name, value in rules.items()},
        panel=panel,
        material=material,
        loads=loads,
        remarks=tuple(remarks),
    )


def _most_stressed(
    problem: Problem, solved: SolvedPanel, names: list[str]
) -> tuple[float, int, float, tuple[float, ...]]:
    """Find the hoop stress of largest magnitude. Return it with its edge, position and loads."""
    loads = problem.loads
    peaks = []
    for case in loads.cases:
        states = loads.states(case)
        for i, s in solved.edge_points.items():
            if solved.panel.edge_names[i] in names:
                stresses = solved.influence(problem.states.paths[case.name]).at_edges({i: s})
                k = int(np.abs(stresses.extremes).max(axis=1).argmax())
                hoop = np.abs(weights(problem.unit_loads, loads.names, states) @ stresses.unit[k])
                state = tuple(states[hoop.argmax()].tolist())
                peaks.append((float(hoop.max()), i, float(s[k]), state))
    if not max(peaks)[0]:
        raise InputError("the loads are all zero, so they have no direction. Give a load.")
    return max(peaks)


def _ramp(
    solved: SolvedPanel, law: Curve, i: int, s: float, per_stress: Array, top: float
) -> tuple[Array, Array]:
    """Raise the load in steps, and return the elastic and the local stress at each step.

    The stress on a free edge is uniaxial, so the material's curve gives it from the strain.
    """
    mesh = solved.solution.mesh
    material = solved.material
    layers = Layers.through(*law.polyline(), material.E, material.nu)
    solver = PlasticPanel(mesh, layers, solved.solution.bars)
    force = solved.solution.forces.nodal @ per_stress / solved.panel.thickness
    arc = mesh.edges[i].contour.arc_of(np.array([s]))
    levels = np.arange(1, _LEVELS + 1)
    strains = []
    reach = min(top, 8 * law.proof_strength)
    for level in progress.tracked("Plastic solution", levels, _LEVELS):
        solver.advance(force * reach * level / _LEVELS)
        edge = FreeEdge(mesh.edges[i], solver.displacement[..., None], 1.0)
        if (strain := abs(edge.hoop(arc)[0, 0])) > _MAX_TOTAL_STRAIN:
            break
        strains.append(strain)
    stress = np.linspace(0, float(law.stress_at(np.array(_MAX_TOTAL_STRAIN))), 4000)
    return reach * levels[: len(strains)] / _LEVELS, np.interp(strains, law.strain(stress), stress)
