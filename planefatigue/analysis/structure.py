"""A job: a structure of bays with its loading. A lone panel is a structure of one bay."""

from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise
from typing import Any, Self

from planefatigue.analysis.frames.loading import SubcaseLoads
from planefatigue.analysis.frames.model_check import ModelCheck
from planefatigue.analysis.judged import BayResult
from planefatigue.analysis.known import Known
from planefatigue.analysis.loading import Loading, RunningLoads
from planefatigue.analysis.method_choice import set_up
from planefatigue.analysis.problem import Basis, Problem
from planefatigue.analysis.states import States
from planefatigue.analysis.work import Analysis, Meshes
from planefatigue.base import limits, progress
from planefatigue.base.cores import shared_out
from planefatigue.base.errors import InputError
from planefatigue.fem.meshing.density import Density
from planefatigue.model.frames.whole import WholeFrame
from planefatigue.model.geometry.design import Geometry
from planefatigue.model.geometry.panel import Panel
from planefatigue.model.loads.sequence import Loads
from planefatigue.model.material import Material
from planefatigue.model.options import Settings

_WAVES = (2, 6)  # the numbers of bays after which what is known is brought up to date


def _check_pins(geometry: Geometry, loads: Loads) -> None:
    if geometry.pinned and len(loads.history) > limits.PIN_STATES:
        raise InputError(
            "a pin's contact breaks superposition, so each load state is solved in turn, and "
            f"{len(loads.history):,} states are more than the limit of {limits.PIN_STATES}. "
            "Give one representative cycle or flight, or analyse the hole as open."
        )


@dataclass(frozen=True, eq=False)
class Structure(Basis):
    """A panel or a frame, bound to its loads, material and settings. Build it with `of`."""

    geometry: Geometry
    loading: Loading[Any]

    @classmethod
    def of(cls, geometry: Geometry, loads: Loads, material: Material, settings: Settings) -> Self:
        """Bind the inputs, and refuse what no analysis could answer before any work is done."""
        if geometry.surface_factor and not settings.options.is_given("surface_factor"):
            options = settings.options.replace(surface_factor=geometry.surface_factor)
            settings = settings.replace(options=options)
        density = Density.named(settings.mesh, settings.max_size)
        methods = set_up(settings.methods or loads.method, material, settings.options)
        _check_pins(geometry, loads)
        if settings.collapse and not material.design_yield:
            raise InputError(
                f"collapse needs yield_strength, which '{material.name}' lacks. Add it to a "
                "material file, or remove --collapse."
            )
        named_by = "the command" if settings.methods else "the load file" if loads.method else None
        loading: Loading[Any]
        if isinstance(geometry, WholeFrame):
            loading = SubcaseLoads(geometry, loads, material)
        else:
            loading = RunningLoads(geometry, loads)
        return cls(
            material, settings, methods, named_by, density, loads.required, geometry, loading
        )

    @property
    def loads(self) -> Loads:
        """The loads, with just the columns that this structure takes."""
        return self.loading.loads

    def model_check(self) -> ModelCheck | None:
        """Compare the structure with the global model that gave its loads, if it has one."""
        return self.loading.model_check(self.geometry, self)

    def with_geometry(self, geometry: Geometry) -> Self:
        """Give another design of the same structure."""
        _check_pins(geometry, self.loads)
        return replace(self, geometry=geometry, loading=self.loading.on(geometry))


Work = Callable[[Analysis], BayResult]
Outcomes = Generator[tuple[Analysis, BayResult], None, None]
# Sets up the bays with some indices, does the work on each, and yields the outcomes in turn.
Spread = Callable[[Work, Callable[[int], Analysis], Sequence[int]], Outcomes]


def on_cores(work: Work, prepare: Callable[[int], Analysis], bays: Sequence[int]) -> Outcomes:
    """Share some bays among the cores of this machine."""

    def outcome(bay: int) -> tuple[Analysis, BayResult]:
        analysis = prepare(bay)
        return analysis, work(analysis)

    return shared_out(outcome, bays)


class Bays:
    """The bays of a structure, each with its share of the loads and its source of meshes.

    `spread` shares out the work of judging them.
    """

    def __init__(
        self, structure: Structure, meshes: Sequence[Meshes] = (), spread: Spread = on_cores
    ) -> None:
        self._spread = spread
        self.structure = structure
        self.panels = structure.geometry.panels
        self.meshes = meshes or [Meshes() for _ in self.panels]
        self.shares = structure.loading.shares(structure.geometry, structure, self.meshes)

    def problem(self, bay: int, like: States | None = None) -> Problem:
        """Set up the bay with this index. `like` is as for `Shares.states`."""
        return self.structure.problem(self.panels[bay], self.shares.states(bay, like))

    def analysis(
        self, bay: int, field: bool | None = False, curves: bool = True, known: Known | None = None
    ) -> Analysis:
        """Set up the work on one bay. The other arguments are as for `Analysis`."""
        return Analysis(self.problem(bay), self.meshes[bay], field, curves, known)

    def each_judged(
        self, prepare: Callable[..., Analysis], work: Work
    ) -> Iterator[tuple[int, Analysis, BayResult]]:
        """Do the `work` on each bay, which `prepare(index, known=...)` sets up.

        The most stressed go first, in waves, so that the others need only be shown to be better.
        The waves do not depend on the number of cores, so neither does the result.
        """
        count = len(self.panels)
        worst_first = sorted(range(count), key=self.shares.mean_stress, reverse=True)
        known = Known()
        done = 0
        for start, stop in pairwise([0, *_WAVES, None]):
            wave = worst_first[start:stop]
            with closing(self._spread(work, partial(prepare, known=known), wave)) as outcomes:
                for k in wave:
                    with progress.step("Bays", done, count):
                        analysis, bay = next(outcomes)
                    done += 1
                    known = known.with_bay(bay.governing.life_passes, bay.margins)
                    yield k, analysis, bay

    def for_report(
        self, bay: int, field: bool | None = False, known: Known | None = None
    ) -> Analysis:
        """Set up one bay in the detail that a report needs.

        Of several bays, only those with holes, cut-outs or steps get the exact damage along their
        edges, and the web is mapped only if that is asked for.
        """
        alone = len(self.panels) == 1
        curves = alone or bool(field) or not self.panels[bay].plain
        return self.analysis(bay, field if alone else bool(field), curves, known)


def lone_panel(geometry: Geometry, job: str) -> Panel:
    """Take a panel for a `job` that cannot be done on a frame."""
    if isinstance(geometry, WholeFrame):
        raise InputError(f"{job} is not done on a frame. Give a panel with the same hole.")
    return geometry
