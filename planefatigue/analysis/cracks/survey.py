"""The cracks from all the sites of one case, and the least lives and inspections among them."""

from planefatigue.analysis.cracks.results import Comparison, urgency
from planefatigue.analysis.cracks.sites import Start, beside
from planefatigue.analysis.cracks.stages import LONGEST_FLAW, CrackCase, Grown, holding
from planefatigue.base.errors import InputError
from planefatigue.model.geometry.edges import NOUNS
from planefatigue.model.loads.sequence import Loads


def total_passes(grown: Grown, loads: Loads) -> float:
    """Add a crack's initiation and growth, both divided by the scatter factor."""
    return grown.start.passes + grown.growth.life / loads.scatter_factor


class Survey:
    """One or two `cracks` from every site that matters, on one `hole` or on all.

    `panels` has one case for each bay, which give the `computed` cracks. `open_panels` are the bays
    with treated holes, which are left open. Their cracks are `credited` with each hole's tested
    gain. The lives and the inspections are the least of both lists.
    """

    def __init__(
        self,
        panels: list[CrackCase],
        open_panels: list[CrackCase],
        loads: Loads,
        hole: str | None,
        cracks: int,
    ) -> None:
        self._panels = panels
        self.loads = loads
        self.cracks = cracks
        self._open_panels = open_panels
        self._hole = hole
        self.computed = self._grown(panels)
        self.credited = self._grown(open_panels)
        self._all = sorted(self.computed + self.credited, key=lambda x: total_passes(x, loads))
        self.worst = self._all[0]
        soonest = min(self._all, key=lambda grown: urgency(grown.growth.inspection_passes))
        self.soonest = soonest.detected or soonest  # the crack that sets the interval

    def with_two_cracks(self) -> "Survey":
        """Survey the same case with a crack on each side of every hole."""
        return Survey(self._panels, self._open_panels, self.loads, self._hole, 2)

    def least(self, retarded: bool = True) -> Comparison:
        """Find the least lives and inspections of all sites, with or without any retardation."""
        loads = self.loads
        growths = [x.growth if retarded else x.unretarded for x in self._all]
        lives = []
        for grown, growth in zip(self._all, growths, strict=True):
            passes = growth.life / loads.scatter_factor
            lives.append((grown.start.passes + passes, passes))
        total, growth_passes = min(lives)
        interval = min((growth.inspection_passes for growth in growths), key=urgency)
        first = min((growth.first_inspection_passes for growth in growths), key=urgency)
        return Comparison(
            growth_passes=growth_passes,
            total_passes=total,
            growth_hours=loads.in_hours(growth_passes),
            total_hours=loads.in_hours(total),
            inspection_passes=interval,
            inspection_hours=None if interval is None else loads.in_hours(interval),
            first_inspection_passes=first,
            first_inspection_hours=None if first is None else loads.in_hours(first),
        )

    def _grown(self, panels: list[CrackCase]) -> list[Grown]:
        """Grow the cracks from the sites that matter, and list the shortest total life first.

        An inspection must find a flaw wherever it is, so it needs every place where one could grow.
        """
        options = self._panels[0].law.options
        starts = [
            (case, start)
            for case in panels
            for start in (case.sites.flaws(case.limit) if options.detectable else case.sites.peaks)
        ]
        if len(panels) > 1:  # one bay's own order already has its peaks of damage first
            starts.sort(key=lambda pair: (-pair[1].passes, pair[1].spot.severity), reverse=True)
        grown = list[Grown]()
        for case, start in starts:
            if self._hole not in (None, start.spot.hole):
                continue
            on_this_edge = [x for x in grown if x.start.spot.hole == start.spot.hole]
            paths = [path for x in on_this_edge for path in x.stages[0].cracks.paths]
            late = grown and start.passes >= min(total_passes(x, self.loads) for x in grown)
            if late and (not options.detectable or any(beside(path.s, start.s) for path in paths)):
                continue
            if any(path.s == start.s for path in paths):
                continue  # it was grown as the second of two cracks
            if not grown:
                _check_ligament(case, start)
            grown.append(_credited(case.grown(start, self.cracks)))
        return sorted(grown, key=lambda x: total_passes(x, self.loads))


def _check_ligament(case: CrackCase, start: Start) -> None:
    flaw = case.law.options.initial_length
    ligament = holding(case.cracked.path(start.edge, start.s, ()), flaw).ligament
    if LONGEST_FLAW * ligament < flaw:
        raise InputError(
            f"the ligament at {NOUNS[start.spot.site]} {start.spot.hole} is {ligament:.3g} mm, "
            f"too little for a crack of {flaw:g} mm. Give a smaller --initial-length."
        )


def _credited(grown: Grown) -> Grown:
    """Multiply the growth at a hole that was left open by the tested gain of its treatment."""
    gains = grown.start.rating.gains
    if not gains:
        return grown
    gain = gains.get(grown.start.spot.hole, 1.0)
    return grown._replace(
        stages=[stage._replace(growth=stage.growth.credited(gain)) for stage in grown.stages],
        growth=grown.growth.credited(gain),
        unretarded=grown.unretarded.credited(gain),
        tested_gain=gain,
        detected=grown.detected and _credited(grown.detected),
    )
