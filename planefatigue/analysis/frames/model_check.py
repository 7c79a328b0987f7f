"""The frame with no holes, against the global model's own element forces.

The loads come from the grid point forces alone, so this checks the axes, the thicknesses, the bars'
areas and the way in which the loads are applied. A coarse global model differs by its own error.
"""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.interpolate import LinearNDInterpolator
from scipy.spatial import cKDTree

from planefatigue.analysis.frames.joined import JoinedBays
from planefatigue.analysis.frames.states import FrameStates
from planefatigue.base import progress
from planefatigue.base.arrays import Array, xy
from planefatigue.base.cores import shared_out
from planefatigue.base.errors import listed
from planefatigue.base.remarks import Remark
from planefatigue.fem.meshing.density import Density
from planefatigue.fem.meshing.mesh import doubled_areas
from planefatigue.model.frames.whole import WholeFrame
from planefatigue.model.material import Material

LARGE = 0.15  # a difference that holds the verdict open
# A bay or a subcase with less than this share of the largest load is measured against that share.
# A subcase is compared with the others of the history, and with those of the limit loads.
_LEAST_SHARE = 0.2
_ALONG = (np.arange(3) + 0.5) / 3
# The shares of an element's four corners at nine points, evenly spread over it.
_SAMPLES = np.array(
    [[(1 - u) * (1 - v), u * (1 - v), u * v, (1 - u) * v] for u in _ALONG for v in _ALONG]
)
_OF_TENSOR = np.array([1, 1, 2])[:, None]  # so that the size of a running load has no direction


class ModelCheck(NamedTuple):
    """Root-mean-square differences of the running loads, as shares of the model's own.

    `difference` is the largest of `by_subcase`. A bay's is its largest difference in any subcase,
    over its largest load in any. Each subcase counts at its largest weight in the loads.
    """

    difference: float
    subcase: int
    by_subcase: dict[int, float]
    by_bay: dict[str, float]

    @property
    def worst_bay(self) -> str:
        """The name of the bay that differs most."""
        return max(self.by_bay, key=self.by_bay.__getitem__)

    def remarks(self) -> Iterator[Remark]:
        """Warn of a large difference, in the whole frame or in some bays."""
        causes = (
            "A coarse global model does this, and so do offsets, thermal loads and a deck that "
            "has changed since its run. The stresses may be off by as much."
        )
        bays = [name for name, share in self.by_bay.items() if share > LARGE]
        if self.difference > LARGE:
            yield Remark(
                "model-check",
                f"Model check: in subcase {self.subcase}, the running loads of the frame with no "
                f"holes differ from the model's by {self.difference:.0%}. {causes}",
            )
        elif bays:
            yield Remark(
                "model-check",
                f"Model check: the running loads of bay {listed(bays, 8)} differ from the model's "
                f"by up to {self.by_bay[self.worst_bay]:.0%}. {causes}",
                self.worst_bay,
            )


def _element_means(joined: JoinedBays, k: int) -> Array:
    """Give one bay's mean running loads (element, 3, subcase) over each of the model's elements."""
    solution, weights = joined.solved(k)
    nodes = xy(solution.mesh.nodes)
    points = xy(joined.frame.nastran.bays[k].corners @ _SAMPLES.T)
    stress = LinearNDInterpolator(nodes, solution.stress)(points)
    outside = np.isnan(stress[:, :, 0, 0])
    stress[outside] = solution.stress[cKDTree(nodes).query(points[outside])[1]]
    return np.asarray(solution.mesh.panel.thickness * stress.mean(axis=1) @ weights)


def check_model(design: WholeFrame, material: Material, states: FrameStates) -> ModelCheck:
    """Solve the frame as the global model has it, and compare the subcases that are in use."""
    frame = design.as_modelled()
    layout = frame.nastran
    joined = JoinedBays(frame, material, Density())
    count = len(layout.bays)
    squares = np.empty((2, count, len(states.acting)))  # of the difference, and of the model's
    areas = np.empty((count, 1))
    means = shared_out(partial(_element_means, joined), range(count))
    for k, mean in enumerate(progress.tracked("Model check", means, count)):
        corners = layout.bays[k].corners
        area = (doubled_areas(corners[:, :3]) + doubled_areas(corners[:, [0, 2, 3]])) / 2
        _, modelled, shear_only, _ = layout.bay_loads[k]
        difference = mean - modelled
        if shear_only.any():
            difference[shear_only] = _part_along(difference[shear_only], modelled[shear_only])
        for row, running in zip(squares, (difference, modelled), strict=True):
            row[k] = area @ np.sum(_OF_TENSOR * running[..., states.acting] ** 2, axis=1)
        areas[k] = area.sum()
    squares *= states.sizes**2
    off, in_frame = np.sqrt(squares.sum(axis=1))
    by_subcase = np.zeros(len(off))
    for cases in filter(None, (states.cases, states.limit_cases)):
        weight = states.sizes_in(cases) / (states.sizes + 1e-300)
        least = _LEAST_SHARE * (weight * in_frame).max()
        shares = weight * off / (np.maximum(weight * in_frame, least) + 1e-300)
        by_subcase = np.maximum(by_subcase, shares)
    off, in_bay = np.sqrt(squares.max(axis=2) / areas[:, 0])
    by_bay = off / (np.maximum(in_bay, _LEAST_SHARE * in_bay.max()) + 1e-300)
    numbers = [subcase.number for subcase in states.subcases]
    return ModelCheck(
        difference=float(by_subcase.max()),
        subcase=numbers[int(by_subcase.argmax())],
        by_subcase=dict(zip(numbers, by_subcase.tolist(), strict=True)),
        by_bay={bay.name: share for bay, share in zip(layout.bays, by_bay.tolist(), strict=True)},
    )


def _part_along(difference: Array, shear: Array) -> Array:
    """Keep the part of a difference (element, 3, subcase) that is a shear panel's own shear."""
    size = np.sum(_OF_TENSOR * shear**2, axis=1, keepdims=True) + 1e-300
    return np.asarray(shear * np.sum(_OF_TENSOR * shear * difference, axis=1, keepdims=True) / size)
