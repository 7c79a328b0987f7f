"""One load case by one method on a solved panel: its edges and, where needed, the web between."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from typing import Self

import numpy as np

from planefatigue.analysis.influence.elastic import Influence
from planefatigue.analysis.life.coarse_to_fine import PLOTTED_RATIO
from planefatigue.analysis.life.edge_search import SHORT, Rated, ranking, search_edges
from planefatigue.analysis.life.results import EdgeDamage, HotSpot, Life
from planefatigue.analysis.life.web_search import affordable, needs_web_search, search_web
from planefatigue.analysis.life.worst import worst_life
from planefatigue.base.arrays import Array
from planefatigue.base.errors import ComputationError, InputError
from planefatigue.base.notebook import ByName
from planefatigue.base.remarks import Remark
from planefatigue.fatigue.ceiling import Ceiling
from planefatigue.fatigue.method import Method
from planefatigue.fatigue.stresses.histories import Stresses
from planefatigue.model.loads.service import Service

_MIN_RATED_RATIO = 0.5  # of the worst damage: leaves room for a peak between two corner nodes


@dataclass(frozen=True, eq=False)
class Rating:
    """A way to find a life: the stresses of the case `case`, by the method called `name`.

    `faces` has the stresses of each face that has its own.
    The life of each hole that is named in `gains` is multiplied by its gain. `counts` and `asked`
    are as in `Life`.
    """

    faces: tuple[Influence, ...]
    case: str
    name: str
    method: Method
    service: Service
    gains: dict[str, float]
    counts: bool
    asked: bool

    def scaled(self, factor: float) -> Self:
        """Give the same rating under a factor on all its loads."""
        if factor == 1:
            return self
        return replace(self, faces=tuple(influence.scaled(factor) for influence in self.faces))

    def on(self, face: str | None) -> Influence:
        """Give the stresses of one face. A point that has no face is the same on all."""
        return next(influence for influence in self.faces if face in (None, influence.face))

    def life(
        self,
        field: bool | None = False,
        curves: bool = False,
        enough: float = math.inf,
        far: float = math.inf,
    ) -> Life:
        """Search the panel. The life's remarks are only those that the search itself raises.

        `field` asks for the whole web; None asks for it where that is quick. The web is searched in
        any case if the worst point could lie there. `curves` asks for each edge's own hot spot and
        damage; without it, they are only a rough picture, apart from the worst of all. A life
        above `enough` passes is only shown to be above that, and one above `far` passes is
        plotted only roughly.
        """
        least, faint = (self.service.life(1.0) / passes for passes in (enough, far))
        lives = [self._life_on(influence, field, curves, least, faint) for influence in self.faces]
        maps = [life.damage_map for life in lives if life.damage_map is not None]
        return replace(
            worst_life(lives),
            damage_map=np.max(maps, axis=0) if maps else None,
            field_searched=bool(maps),
            remarks=tuple(dict.fromkeys(remark for life in lives for remark in life.remarks)),
        )

    def _life_on(
        self, influence: Influence, field: bool | None, curves: bool, least: float, faint: float
    ) -> Life:
        """Search one face. `least` and `faint` are as for `search_edges`."""
        method = self.method
        solved = influence.solved
        remarks = list(influence.remarks)
        undefined = method.undefined(influence.nominal())
        if undefined and solved.yielded:
            raise InputError(
                f"case '{self.case}', {self.name}: a treated hole needs its whole field rated, "
                f"but {undefined}"
            )
        spots, edges = search_edges(influence, method, None, curves or bool(field), least, faint)
        worst = max(spots, key=self._severity)
        damage_map = None
        mapped = field or (field is None and method.multiaxial and affordable(influence))
        if undefined:
            remarks.append(
                Remark(
                    "edges-only",
                    f"only the edges are rated, and not the web between them: {undefined}",
                )
            )
        elif mapped or needs_web_search(influence, method, max(worst.damage, least)):
            rated = _MIN_RATED_RATIO * max(worst.damage, least)
            if curves:
                rated = min(rated, max(PLOTTED_RATIO * worst.damage, faint))
            everywhere = (mapped and curves) or solved.yielded or self.gains
            peaks, damage_map = search_web(influence, method, edges, 0.0 if everywhere else rated)
            worst = max([worst, *peaks.values()], key=self._severity)
            for i in solved.yielded & peaks.keys():
                if peaks[i].hole == spots[i].hole:
                    spots[i] = max(spots[i], peaks[i], key=self._severity)
        worst, *spots = (replace(spot, face=influence.face) for spot in (worst, *spots))
        rival = 0.0 if curves or self.gains else max(worst.damage, least)
        bars = [self._stiffener(bar.name, rival) for bar in solved.panel.bars]
        worst = max([worst, *bars], key=self._severity)
        voids = [self._void(spot, edge) for spot, edge in zip(spots, edges, strict=True)]
        others = (*voids, *map(self._void, bars))
        if void := self._void(worst) or next(filter(None, others), None):
            remarks.append(Remark("void-life", void))
        worst = self._with_life(worst, bool(void))
        holes = (
            self._with_life(spot, bool(reason or (void and spot.hole == worst.hole)))
            for spot, reason in zip(spots, voids, strict=True)
        )
        return Life(
            case=self.case,
            method=self.name,
            counts=self.counts,
            asked=self.asked,
            bay=solved.panel.bay_name,
            hot_spot=worst,
            holes=ByName(holes),
            edges=ByName(edges),
            choices=method.choices() | solved.choices,
            stiffeners=ByName(self._with_life(x, bool(self._void(x))) for x in bars),
            gains=self.gains,
            damage_map=damage_map,
            scatter=method.scatter,
            remarks=tuple(remarks),
        )

    def life_at(self, spot: HotSpot) -> Callable[[float], float]:
        """Give the life of one point, in passes, as a function of the factor on the loads."""

        @cache
        def passes(factor: float) -> float:
            try:
                point = self.on(spot.face).rescaled(spot, factor)
                there = Rated.of(point, self.method).spot(0, spot.hole, spot.point, spot.s)
            except ComputationError:
                if factor <= 1:
                    raise
                return 0.0  # the panel has collapsed under this trial load
            return self._with_life(there, bool(self._void(there))).life_passes or 0.0

        return passes

    def is_void(self, life: Life, factor: float) -> bool:
        """Tell whether a factor on the stresses of a life's edges and stiffeners makes it void."""
        rows = [np.c_[x.min_stress, x.max_stress, x.gradient] for _, x in life.on_all_faces]
        rows += [np.array([[x.min_stress, x.max_stress, x.gradient]]) for x in life.stiffeners]
        points = np.vstack(rows)
        return bool(self.method.void(factor * points[:, :2], points[:, 2]))

    def _stiffener(self, name: str, rival: float) -> HotSpot:
        """Find a bar's worst point, unless that has less damage than a `rival`."""
        points, stresses = self.on(None).at_stiffener(name)
        if stresses.path.work > SHORT:
            chosen = _may_be_worst(stresses, self.method, rival)
            points, stresses = points[chosen], stresses[chosen]
        rated = Rated.of(stresses, self.method)
        worst = int(ranking(rated.damage, rated.first_pass, stresses.extremes).argmax())
        return rated.spot(worst, name, points[worst], None, "stiffener")

    def passes(self, spot: HotSpot) -> float:
        """Turn a point's damage into a life in passes, with any tested gain of its hole."""
        return self.gains.get(spot.hole, 1) * self.service.life(spot.damage, spot.damage_first_pass)

    def _severity(self, spot: HotSpot) -> tuple[float, ...]:
        return -self.passes(spot), *spot.severity

    def _with_life(self, spot: HotSpot, void: bool) -> HotSpot:
        passes = 0.0 if void else self.passes(spot)
        return replace(spot, life_passes=passes, life_hours=self.service.in_hours(passes))

    def _void(self, spot: HotSpot, edge: EdgeDamage | None = None) -> str | None:
        """Say why a hot spot or its edge has no valid life, if that is so."""
        rows = np.array([[spot.min_stress, spot.max_stress, spot.gradient]])
        if edge is not None:
            rows = np.vstack([rows, np.c_[edge.min_stress, edge.max_stress, edge.gradient]])
        return self.method.void(rows[:, :2], rows[:, 2])


def _may_be_worst(stresses: Stresses, method: Method, rival: float) -> Array:
    """List the points whose bound reaches the damage of a `rival`, and that of the likely worst.

    Those of the largest stress are listed too, since they may make the life void.
    """
    bound = Ceiling(stresses).damage(method, 1.0)
    low, high = stresses.extremes.T
    likely = np.array([measure.argmax() for measure in (bound, high - low, high, -low)])
    if bound.max() > rival:
        rival = max(rival, Rated.of(stresses[likely[:1]], method).damage[0])
    return np.union1d(likely, np.flatnonzero(bound > rival))
