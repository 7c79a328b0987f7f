"""The fatigue margin: the factor on the loads that gives the required life."""

import math
from functools import partial

import numpy as np

from planefatigue.analysis.life.probes import FAINT, Probes
from planefatigue.analysis.life.rating import Rating
from planefatigue.analysis.life.results import Life
from planefatigue.analysis.life.target import find_target
from planefatigue.analysis.margins.finding import Finding
from planefatigue.analysis.margins.margin import Margin
from planefatigue.analysis.work import Analysis
from planefatigue.base.arrays import Array

_SETTLED = 2e-4  # a factor that the whole panel changes by less than this is not confirmed again
_ROOM = 1.1  # times the required life: a longer one is not sought exactly under the factor
_ROUNDS = 20


def check_fatigue(analysis: Analysis) -> Finding:
    """Find the least factor of any life that counts, if a life is required.

    The factor is sought at the hot spots alone. The whole panel is then rated under it, and if
    another point has become the worst, the search goes on from there. A bay that is far from
    critical gets a bound.
    """
    required = analysis.problem.required_passes
    if not required:
        return Finding()
    ratings = analysis.ratings
    lives = analysis.counted
    governing = min(lives, key=lambda k: lives[k].life_passes)
    clear = analysis.known.clear("fatigue")
    if clear < math.inf and all(_lasts(ratings[k], x, clear, required) for k, x in lives.items()):
        return Finding(Margin.of("fatigue", 1.0, clear, bound=True))
    too_short = lives[governing].life_passes < required
    factor = math.inf
    rated_at = 1.0
    doubtful = sorted(lives, key=lambda k: lives[k].life_passes)
    for _ in range(_ROUNDS):
        before = factor
        for k in doubtful:
            if (own := _factor_of(ratings[k], lives[k], rated_at, required, factor)) < factor:
                governing = k
                factor = own
        if factor in (0, math.inf) or factor > (1 - _SETTLED) * before:
            break
        rated_at = factor
        for k, life in lives.items():
            lives[k] = ratings[k].scaled(factor).life(life.hot_spot.in_web, enough=_ROOM * required)
        doubtful = [k for k, life in lives.items() if life.life_passes < (1 - _SETTLED) * required]
    # The margin never contradicts the life, however the search ended.
    factor = min(factor, 1 - 1e-9) if too_short else max(factor, 1.0)
    life = lives[governing]
    if factor == math.inf:
        return Finding(Margin.of("fatigue", 1.0, case=life.case, method=life.method))
    margin = Margin.of(
        "fatigue", 1.0, factor, life.case, place=life.critical_hole, method=life.method
    )
    if factor and ratings[governing].is_void(life, (1 + _SETTLED) * factor / rated_at):
        return Finding(margin, follow=partial(_void_usage, governing, factor))
    if not (factor and life.damage):
        return Finding(margin)
    probes = Probes(lives, analysis.problem.settings.held_gradients, factor)

    def follow(near: Analysis) -> Array:
        return (probes.damage(near.ratings) + FAINT) ** (1 / probes.exponent(ratings, governing))

    return Finding(margin, follow=follow)


def _lasts(rating: Rating, life: Life, factor: float, required: float) -> bool:
    """Tell whether a bay reaches its life under a factor on the loads."""
    if life.life_passes < factor * required or rating.life_at(life.hot_spot)(factor) < required:
        return False
    scaled = rating.scaled(factor).life(life.hot_spot.in_web, enough=_ROOM * required)
    return scaled.life_passes >= required


def _factor_of(rating: Rating, life: Life, rated_at: float, required: float, least: float) -> float:
    """Find the factor that gives the required passes, unless it is above the `least` so far.

    `life` was rated under the factor `rated_at`. It is followed at its hot spot, and it ends where
    any edge or stiffener makes it void. If no factor damages the hot spot enough, all is rated.
    """
    at_spot = rating.life_at(life.hot_spot)

    def followed(factor: float) -> float:
        return 0.0 if rating.is_void(life, factor / rated_at) else at_spot(factor)

    def anywhere(factor: float) -> float:
        return rating.scaled(factor).life(life.hot_spot.in_web, enough=_ROOM * required).life_passes

    if least < math.inf and followed(least) >= required:
        return least
    if factor := find_target(followed, required).load_factor:
        return factor
    if followed(1.0) < required:
        return 0.0
    factor = find_target(anywhere, required).load_factor if life.stress_range else None
    return factor or math.inf


def _void_usage(k: int, factor: float, near: Analysis) -> Array:
    """Give `factor` over the factor that makes life `k` of a near design void."""
    rating = near.ratings[k]
    life = rating.life(curves=True)
    valid = factor / 2
    void = 2 * factor
    for _ in range(40):
        middle = (valid + void) / 2
        valid, void = (valid, middle) if rating.is_void(life, middle) else (middle, void)
    return np.array([factor / void])
