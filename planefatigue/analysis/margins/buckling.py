"""The least buckling factor of one bay, over every state of every case."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from planefatigue.analysis.margins.finding import Finding
from planefatigue.analysis.margins.margin import Margin
from planefatigue.analysis.margins.plasticity import Kind, Plasticity, Yielding
from planefatigue.analysis.margins.stability import Critical, Eta, Stability, factor_of_mode
from planefatigue.analysis.problem import Problem
from planefatigue.analysis.states import States
from planefatigue.analysis.work import Analysis, even_mesh, finest_even_size
from planefatigue.base import limits
from planefatigue.base.arrays import Array
from planefatigue.base.errors import listed
from planefatigue.base.remarks import Remark
from planefatigue.fem.buckling.modes import Buckles, Modes
from planefatigue.fem.buckling.plate import Plate
from planefatigue.fem.meshing.mesh import Mesh
from planefatigue.model.geometry.contours import place
from planefatigue.model.geometry.panel import Panel
from planefatigue.model.loads.sequence import Loads

LARGE_FACTOR = 10.0  # a factor above this need not be exact
MOVING = 0.2  # of the largest deflection: a bay or a bar that deflects more is part of the mode
_PER_WAVE = 0.75  # the largest element size times the wave number
_ABSURD_STRAIN = 0.15  # a web that is stable up to this strain has no buckling load that matters
_SMALL_MARGIN = 0.25  # below this, a free side may matter, and so may the mesh of a yielded mode


@dataclass(frozen=True, kw_only=True)
class Buckling:
    """The critical state, and its `mode` at the corner nodes of `mesh`.

    `factor` is `elastic_factor` corrected for plasticity. No state has a factor below `proven`.
    `running_loads` are that state's mean Nxx, Nyy and Nxy over the bay, in N/mm. `bars` are those
    that deflect in the mode. A mode that goes on into other bays has their meshes and deflections
    `beyond`. `reduced` (load, mode, mode) gives one over the elastic factor of any state x of a
    lone bay, nearly: it is the largest eigenvalue of the sum of x[k] reduced[k].
    """

    factor: float
    case: str
    state: int
    proven: float
    required: float
    elastic_factor: float
    before_ultimate: bool
    running_loads: tuple[float, ...]
    bars: tuple[str, ...]
    row: int = field(repr=False)  # of the static states
    loads: Array = field(repr=False, compare=False)  # of each unit case, in that state
    mesh: Mesh = field(repr=False, compare=False)
    mode: Array = field(repr=False, compare=False)
    beyond: tuple[tuple[Mesh, Array], ...] = field(default=(), repr=False, compare=False)
    vector: Array = field(repr=False, compare=False)  # the mode, in all its free unknowns
    reduced: Array = field(repr=False, compare=False)
    wave_number: float = field(repr=False)  # that the mesh must follow

    @property
    def other_bays(self) -> list[str]:
        """The names of the other bays that are part of the mode."""
        return [mesh.panel.name for mesh, w in self.beyond if np.abs(w).max() > MOVING]

    def margin(self) -> Margin:
        """Give the margin, whose place names the other bays and the bars of the mode."""
        parts = [listed(names, 4) for names in (self.other_bays, self.bars) if names]
        place = f"with {' and '.join(parts)}" if parts else None
        margin = Margin.of("buckling", self.required, self.factor, self.case, self.state, place)
        return margin.proven_to(self.proven)


class Buckler(NamedTuple):
    """A plate with its plasticity and its states. A factor above `large` is of no interest."""

    plate: Buckles
    least_eta: Eta
    states: States
    large: float

    @property
    def usual(self) -> float:
        """The factor that is required of a state that has no ultimate factor of its own."""
        return _required(self.states.loads)

    @property
    def rows(self) -> Array:
        """The static states, scaled so that each must reach the `usual` factor."""
        states = self.states
        return (states.static_path if states.loads.min_buckling else states.levelled_path).loads

    def stability(self, rows: Array | None = None, required: float | None = None) -> Stability:
        """Set up the search of the `rows`, or of others that must reach another factor."""
        rows = self.rows if rows is None else rows
        modes = Modes(self.plate, np.abs(rows).max(axis=0))
        return Stability(modes, self.least_eta, rows, required or self.usual, self.large)

    def before_ultimate(self, critical: Critical) -> bool:
        """Tell whether a lower `min_buckling` lets any state buckle below its own ultimate load."""
        factors = self.states.ultimate_factors
        if not self.states.loads.min_buckling or critical.proven >= factors.max():
            return False
        if critical.factor < factors[critical.row]:
            return True
        worst = self.stability(self.states.static * factors[:, None], 1).critical()
        return worst is not None and worst.proven < 1


def buckler_of(plate: Plate, problem: Problem) -> Buckler:
    """Set up one bay. A web with two open sides yields as a column does."""
    kind: Kind = "column" if len(problem.panel.open_sides) > 1 else "plate"
    yielding = Yielding(plate, Plasticity.of(problem.material, kind))
    buckler = Buckler(plate, yielding.least_eta, problem.states, math.inf)
    peak_stress = (np.abs(buckler.rows) @ np.abs(plate.stress).max(axis=(0, 1))).max()
    absurd = _ABSURD_STRAIN * plate.solution.E / peak_stress if peak_stress else math.inf
    return buckler._replace(large=max(LARGE_FACTOR, buckler.usual, absurd))


def moving_bars(plate: Plate, deflection: Array) -> list[str]:
    """Name the bars that deflect in a mode, whose largest deflection is 1."""
    moving = np.abs(deflection[plate.beams.nodes]).max(axis=1) > MOVING
    bars = (plate.solution.mesh.panel.bars[k] for k in np.unique(plate.beams.bar[moving]))
    return [bar.modelled_as or bar.name for bar in bars]


def described(
    plate: Plate, states: States, critical: Critical, before_ultimate: bool, reduced: Array
) -> Buckling:
    """Describe a critical state in one bay. The mode is scaled to a largest deflection of 1."""
    state = states.static[critical.row].copy()
    required = states.loads.min_buckling or float(states.ultimate_factors[critical.row])
    scale = required / _required(states.loads)
    case, number = states.place(critical.row)
    close = scale * critical.factor < (1 + _SMALL_MARGIN) * required
    deflection = plate.deflection(critical.mode)
    deflection /= deflection[np.abs(deflection).argmax()]
    return Buckling(
        factor=scale * critical.factor,
        case=case,
        state=number,
        proven=scale * critical.proven,
        required=required,
        elastic_factor=scale * critical.elastic_factor,
        before_ultimate=before_ultimate,
        running_loads=tuple((plate.solution.mean_loads @ state).tolist()),
        bars=tuple(dict.fromkeys(moving_bars(plate, deflection))),
        row=critical.row,
        loads=state,
        mesh=plate.solution.mesh,
        mode=deflection,
        vector=critical.mode,
        reduced=reduced,
        wave_number=plate.wave_number(critical.mode if close else critical.elastic_mode),
    )


def check_buckling(analysis: Analysis) -> Finding:
    """Mesh the panel as a plate, more finely if the mode needs it, and find its least factor."""
    problem = analysis.problem
    if not problem.settings.buckling:
        text = "Buckling is not checked. Run it again without --no-buckling."
        matters = problem.required_passes or problem.panel.bends
        return Finding(remarks=[Remark("buckling-unchecked", text)] if matters else [])
    try:
        buckling = _least_factor(analysis.plate(), problem)
    except limits.TooLarge as error:
        text = f"Buckling was not checked, since its mesh is too large: {error}"
        return Finding(remarks=[Remark("buckling-unchecked", text)])
    largest = math.inf
    remarks: list[Remark] = []
    if buckling and (size := _finer_size(buckling, problem)):
        try:
            buckling = _least_factor(analysis.plate(size), problem)
            largest = size
        except limits.TooLarge as error:
            remarks.append(
                Remark(
                    "coarse-buckling-mesh",
                    "The buckling factor may be too high, since the finer mesh that its mode "
                    f"needs is too large: {error}",
                )
            )
    if buckling is None:
        return Finding(Margin.of("buckling", _required(problem.loads)))

    def follow(near: Analysis) -> Array:
        plate, least_eta, *_ = buckler_of(near.plate(largest), problem)
        return np.array([1 / factor_of_mode(plate, least_eta, buckling.loads, buckling.vector)])

    margin = buckling.margin()
    remarks += [*buckling_remarks(buckling), *_free_side_remarks(problem.panel, margin)]
    return Finding(margin, remarks, buckling, follow)


def _finer_size(buckling: Buckling, problem: Problem) -> float | None:
    """Give the element size that a mode with short waves needs, or None if the mesh will do."""
    if buckling.elastic_factor >= LARGE_FACTOR:
        return None
    _, usual = even_mesh(problem.density.fineness, math.inf, problem.panel)
    size = max(_PER_WAVE / buckling.wave_number, finest_even_size(problem.panel))
    return 0.85 * size if usual.max_size and size < 0.9 * usual.max_size else None


def _required(loads: Loads) -> float:
    """Give the factor that is required of a state that has no ultimate factor of its own."""
    return loads.min_buckling or loads.ultimate_factor


def _least_factor(plate: Plate, problem: Problem) -> Buckling | None:
    """Find the critical state. There is none if its factor passes, and is absurdly large."""
    buckler = buckler_of(plate, problem)
    if math.isinf(buckler.large):
        return None
    stability = buckler.stability()
    critical = stability.critical()
    if critical is None:
        return None
    early = buckler.before_ultimate(critical)
    return described(plate, problem.states, critical, early, stability.modes.reduced)


def buckling_remarks(buckling: Buckling) -> Iterator[Remark]:
    """Say what a low or an unproved factor means."""
    where = f"state {buckling.state:,} of case '{buckling.case}'"
    if buckling.factor < 1:
        yield Remark(
            "buckled",
            f"The web buckles at {buckling.factor:.3g} times the loads of {where}. A buckled web "
            "bends and sheds load, so the fatigue life does not hold. Thicken or stiffen the web.",
        )
    if buckling.required <= buckling.factor and buckling.before_ultimate:
        yield Remark(
            "post-buckling",
            "The web buckles below ultimate load, and its strength after buckling is not checked. "
            "Remove min_buckling, or show that strength in another way.",
        )
    if buckling.proven < 0.99 * buckling.factor:
        yield Remark(
            "buckling-unproved",
            "The history has too many different states to test each for buckling. Another state "
            f"may have a factor below {buckling.factor:.3g}, but none is below "
            f"{buckling.proven:.3g}.",
        )


def _free_side_remarks(panel: Panel, margin: Margin) -> Iterator[Remark]:
    """Say which sides were taken as free, if that may be why the margin is small."""
    free = panel.unheld_sides
    if not free or margin.rank >= _SMALL_MARGIN:
        return
    ends = (panel.sides[i].ends for i in panel.side_numbers(free))
    sides = [
        f"{name} from {place(a)} to {place(b)}" for name, (a, b) in zip(free, ends, strict=True)
    ]
    yield Remark(
        "free-side",
        f"Buckling takes side {listed(sides, 3)} as free, since no bar or other structure "
        "lies along it. That is on the safe side. If something holds it, give the bay its "
        "support in a [[bay]] table.",
    )
