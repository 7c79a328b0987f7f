"""The endurance-surface method: picks the edge or the tensor kernel for each point."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.base.compiled import in_blocks
from planefatigue.base.remarks import Remark
from planefatigue.fatigue.counting import rainflow
from planefatigue.fatigue.endurance import tensor as endurance_tensor
from planefatigue.fatigue.endurance import uniaxial as endurance_edge
from planefatigue.fatigue.endurance.tensor import Surface
from planefatigue.fatigue.method import Damage, Method
from planefatigue.fatigue.multiaxial.stress_paths import coordinates
from planefatigue.fatigue.scatter import pooled
from planefatigue.fatigue.stresses.gradient import relative_gradient
from planefatigue.fatigue.stresses.histories import (
    BLOCK_VALUES,
    Stresses,
    from_lanes,
    lane_block,
    to_lanes,
)
from planefatigue.fatigue.stresses.planes import on_planes, principal_angle
from planefatigue.model.material import Material
from planefatigue.model.options import Options

_LONG_LIFE = 200_000  # cycles: above this, the open hole in docs/validation.md gets unsafe lives
_WARNING_SLOPE = 5  # of the S-N line that rates small cycles for a warning; no life uses it
_RADIUS_MARGIN = 1.1  # a factor on the radius of a stress path, in the proof of no damage
_WARNING_RATIO = 3  # small cycles give a warning if they may shorten the life by this factor


class EnduranceMethod(Method):
    """Damage integrated along the stress path, with no cycle counting (Kapidžić)."""

    needs = ("endurance",)
    graded = True
    limit = "the model's endurance limit, which real aluminium does not have"

    def __init__(self, material: Material, options: Options) -> None:
        super().__init__(material, options)
        assert material.endurance
        self.constants = material.endurance
        self.scatter = pooled([self.constants])
        self.surface = Surface(*(getattr(self.constants, name) for name in Surface._fields))

    def scale(self, gradient: Array) -> Array:
        """Return mu / E, where mu lowers a stress with a steep relative gradient chi (equation 8).

        mu = (1 + mu_inf sqrt(lambda chi)) / (1 + sqrt(lambda chi))
        """
        root = np.sqrt(self.constants.lambda_ * gradient)
        mu = (1 + self.constants.mu_inf * root) / (1 + root)
        return mu / (self.material.E * self.options.surface_factor)

    def tensor(self, stresses: Stresses, gradient: Array, by_state: Array | None = None) -> Array:
        """Return the first-pass and settled damage (point, 2) by the full tensor model.

        If `by_state` is given, it receives the last point's settled damage in each state.
        """
        unit = stresses.unit.reshape(len(stresses), -1, stresses.loads.shape[1])
        constant = np.zeros(unit.shape[:2]) if stresses.residual is None else stresses.residual
        unit = np.concatenate([unit, constant.reshape(*unit.shape[:2], 1)], axis=2)
        paths = coordinates(unit.shape[1]) @ unit * self.scale(gradient)[:, None, None]
        shares = np.empty(0) if by_state is None else by_state
        damage = endurance_tensor.settle(self.surface, paths, stresses.loads, shares)
        shares *= self.survival_factor
        return damage * self.survival_factor

    def damage(self, stresses: Stresses) -> Damage:
        gradient = relative_gradient(stresses)
        scale = self.scale(gradient)
        out = np.empty((len(stresses), 2))
        scalar = np.zeros(len(stresses), bool)
        if stresses.uniaxial and stresses.residual is None:
            scalar = endurance_edge.in_range(self.surface, *(stresses.extremes.T * scale))
        if scalar.any():
            unit = (stresses.unit * scale[:, None])[scalar]

            def on_edge(block: slice) -> Array:
                lanes = endurance_edge.settle(self.surface, to_lanes(unit[block]), stresses.loads)
                return from_lanes(lanes, block) * self.survival_factor

            out[scalar] = in_blocks("Damage", on_edge, len(unit), lane_block(len(stresses.loads)))
        if not scalar.all():
            rest = stresses[~scalar]
            chi = gradient[~scalar]

            def anywhere(block: slice) -> Array:
                return self.tensor(rest[block], chi[block])

            size = 1 + 100_000 // (len(rest.loads) + 400)  # about ten milliseconds of work
            out[~scalar] = in_blocks("Damage", anywhere, len(rest), size)
        return Damage(out[:, 1], first_pass=out[:, 0])

    def harmless(self, stresses: Stresses) -> Array:
        """Mark the points whose whole stress path fits well inside some position of the surface.

        Every move of the backstress takes it nearer to that position. The moves therefore come to
        an end, and the settled damage is zero.
        """
        corners = stresses.path.corners
        surface = self.surface
        if 4 * len(corners) > len(stresses.path) or surface.a1 <= 0:
            return super().harmless(stresses)
        matrix = coordinates(1 if stresses.uniaxial else 3) * self.scale(np.array([0, 1e30])).max()
        matrix = matrix[[*np.flatnonzero(matrix[:5].any(axis=1)), 5]]

        def inside(block: slice) -> Array:
            stress = stresses[block].under(corners).histories()
            path = matrix @ stress.reshape(*stress.shape[:2], -1).swapaxes(1, 2)
            deviator = path[:, :-1]
            trace = path[:, -1]
            centre = (deviator.min(axis=2, keepdims=True) + deviator.max(axis=2, keepdims=True)) / 2
            radius = _RADIUS_MARGIN * np.sqrt(np.sum((deviator - centre) ** 2, axis=1))
            beta = radius * (surface.a1 + max(surface.A11, 0) * radius) + abs(surface.A12) * (
                radius**2 + trace**2
            )
            beta = beta + np.maximum(surface.a2 * trace, 0) + max(surface.A22, 0) * trace**2
            return beta.max(axis=1) < 1

        return in_blocks("Damage", inside, len(stresses), max(BLOCK_VALUES // len(corners), 1))

    def by_state(self, point: Stresses) -> Array:
        shares = np.zeros(len(point.loads))
        self.tensor(point, relative_gradient(point), shares)
        return shares

    def void(self, extremes: Array, gradient: Array) -> str | None:
        surface = self.surface
        is_open = (
            np.abs(surface.a2 + 2 * surface.A22 * extremes * self.scale(gradient)[:, None])
            >= surface.a1
        )
        if not is_open.any():
            return None
        return (
            f"the endurance surface is open at a stress of {max(extremes[is_open], key=abs):.0f} "
            "MPa, so the life is void, and is given as 0. Check the loads and their unit."
        )

    def remarks(self, point: Stresses, damage: float) -> Iterator[Remark]:
        tested = self.constants.tested_gradient
        gradient = relative_gradient(point)
        if tested is not None and gradient[0] > 1.1 * tested and self.constants.lambda_:
            yield Remark(
                "untested-gradient",
                f"the stress gradient is {gradient[0]:.3g}/mm, and the tests behind the "
                f"constants reach {tested:.3g}/mm. The credit for it is extrapolated.",
            )

    def doubts(self, point: Stresses, damage: float) -> list[Remark]:
        if not damage:
            return []
        gradient = relative_gradient(point)
        largest = Stresses.single(point.extremes[0], gradient[0])
        worst = self.damage(largest).settled[0] if point.uniaxial else damage
        # The limits below are for the median specimen.
        worst = worst / self.survival_factor
        damage = damage / self.survival_factor
        if worst < 1 / _LONG_LIFE:
            text = (
                f"even the largest cycle has a life above {_LONG_LIFE:,} cycles. That is near the "
                "model's endurance limit, where it can be unsafe for aluminium. Check the "
                "life by another method."
            )
            return [Remark("near-endurance-limit", text)]
        if (ratio := 1 + self._of_small_cycles(point, gradient) / damage) > _WARNING_RATIO:
            text = (
                "many cycles are near or below the model's endurance limit, which aluminium "
                f"does not have, so the life may be unsafe. On an S-N line of slope "
                f"{_WARNING_SLOPE}, they would make it {ratio:,.0f} times shorter. Check the life "
                "by another method."
            )
            return [Remark("small-cycles", text)]
        return []

    def _of_small_cycles(self, point: Stresses, gradient: Array) -> float:
        """Estimate the damage of cycles with lives above `_LONG_LIFE`, with no endurance limit."""
        if not point.uniaxial:
            point = on_planes(point, principal_angle(point)[:, None])
        reversals = rainflow.count_repeating(point.histories())
        low, high = reversals.span(reversals.value)
        counts = reversals.counts
        if point.repeats is not None:
            counts = point.repeats[reversals.cycle_states()].min(axis=1)
        equivalent = np.sqrt(np.maximum(high, 0) * (high - low))  # a range at R = 0, by SWT
        ratio = equivalent * self.scale(gradient) / _knee(self.surface)
        return float(counts[ratio < 1] @ ratio[ratio < 1] ** _WARNING_SLOPE) / _LONG_LIFE


@lru_cache(maxsize=16)
def _knee(surface: Surface) -> float:
    """Find the scaled range of the cycle at R = 0 whose life is `_LONG_LIFE`."""
    ranges = np.geomspace(0.5, 8, 96) / (surface.a1 + abs(surface.a2))
    paths = ranges[:, None, None] * coordinates(1) * [1, 0]
    damage = endurance_tensor.settle(surface, paths, np.array([[1.0], [0.0]]), np.empty(0))[:, 1]
    return float(np.interp(1 / _LONG_LIFE, np.maximum.accumulate(damage), ranges))
