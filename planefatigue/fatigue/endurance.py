"""The endurance-surface method: picks the edge or the tensor kernel for each point."""

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.base.compiled import in_blocks
from planefatigue.fatigue import endurance_edge, endurance_tensor
from planefatigue.fatigue.endurance_tensor import Surface
from planefatigue.fatigue.gradient import relative_gradient
from planefatigue.fatigue.method import Damage, Method
from planefatigue.fatigue.multiaxial import coordinates
from planefatigue.fatigue.stresses import Stresses, from_lanes, lane_block, to_lanes
from planefatigue.model.material import Material
from planefatigue.model.options import Options

_LONG = 200_000  # cycles: the open hole of the validation page is unsafe from about here


class EnduranceMethod(Method):
    """Damage integrated along the stress path, with no cycle counting (Kapidžić)."""

    needs = ("endurance",)
    limit = "the model's endurance limit, which real aluminium does not have"

    def __init__(self, material: Material, options: Options) -> None:
        super().__init__(material, options)
        assert material.endurance
        self.constants = material.endurance
        self.surface = Surface(*(getattr(self.constants, name) for name in Surface._fields))

    def scale(self, gradient: Array) -> Array:
        """mu(chi) / E: equation 8, which lowers the stress where it falls off steeply."""
        root = np.sqrt(self.constants.lambda_ * gradient)
        mu = (1 + self.constants.mu_inf * root) / (1 + root)
        return mu / (self.material.E * self.options.surface_factor)

    def tensor(self, stress: Array, gradient: Array) -> tuple[Array, Array]:
        """The damage (point, 2) of stress (point, state, ...), and the last point's by state."""
        stress = np.ascontiguousarray(stress.reshape(*stress.shape[:2], -1))
        matrix = coordinates(stress.shape[2])
        by_state = np.zeros(stress.shape[1])
        scale = self.scale(gradient)
        return endurance_tensor.settle(self.surface, stress, matrix, scale, by_state), by_state

    def damage(self, stresses: Stresses) -> Damage:
        gradient = relative_gradient(stresses)
        scale = self.scale(gradient)
        out, scalar = np.empty((len(stresses), 2)), np.zeros(len(stresses), bool)
        if stresses.uniaxial and stresses.residual is None:
            scalar = endurance_edge.in_range(self.surface, *(stresses.extremes.T * scale))
        if scalar.any():
            unit = (stresses.unit * scale[:, None])[scalar]

            def on_edge(block: slice) -> Array:
                lanes = endurance_edge.settle(self.surface, to_lanes(unit[block]), stresses.loads)
                return from_lanes(lanes, block)

            out[scalar] = in_blocks("Damage", on_edge, len(unit), lane_block(len(stresses.loads)))
        if not scalar.all():
            rest, chi = stresses[~scalar], gradient[~scalar]

            def anywhere(block: slice) -> Array:
                return self.tensor(rest[block].histories(), chi[block])[0]

            out[~scalar] = in_blocks("Damage", anywhere, len(rest), min(rest.block_size, 256))
        return Damage(out[:, 1], first_pass=out[:, 0])

    def by_state(self, point: Stresses) -> Array:
        return self.tensor(point.histories(), relative_gradient(point))[1]

    def doubts(self, point: Stresses, damage: float) -> list[str]:
        c = self.surface
        ends = point.extremes[0] * self.scale(relative_gradient(point))
        if np.any(np.abs(c.a2 + 2 * c.A22 * ends) >= c.a1):
            return ["the stress is so high that the endurance surface is open: the life is void."]
        found, tested, gradient = [], self.constants.tested_gradient, relative_gradient(point)[0]
        if tested is not None and gradient > 1.1 * tested and self.constants.lambda_:
            found.append(
                f"the stress gradient is {gradient:.3g}/mm, and the tests behind the constants "
                f"reach {tested:.3g}/mm. The credit for it is extrapolated."
            )
        largest = Stresses.single(point.extremes[0], gradient)
        if damage and (self.damage(largest).settled[0] if point.uniaxial else damage) < 1 / _LONG:
            found.append(
                f"even the largest cycle has a life above {_LONG:,} cycles. That is near the "
                "model's endurance limit, where it can be unsafe for aluminium: check by another "
                "method."
            )
        return found
