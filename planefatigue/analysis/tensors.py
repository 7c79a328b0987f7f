"""Damage of any stress history at one point, with no panel."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from planefatigue.analysis.methods import set_up
from planefatigue.base.arrays import finite
from planefatigue.base.errors import InputError
from planefatigue.fatigue.endurance import EnduranceMethod
from planefatigue.model.material import Material
from planefatigue.readers.material import as_material
from planefatigue.readers.text import PathLike


class TensorDamage(NamedTuple):
    """The settled damage of one pass and, for the endurance model, that of the first."""

    damage: float
    damage_first_pass: float | None


def tensor_damage(
    stress: ArrayLike, material: Material | PathLike, *, gradient: float = 0.0
) -> TensorDamage:
    """The damage of a repeating stress history, in MPa, by the endurance-surface model."""
    history = finite(stress, "the stress history")
    (method,) = set_up("endurance", as_material(material), None).values()
    assert isinstance(method, EnduranceMethod)
    if history.ndim > 2 or history.size // len(history) not in (1, 3, 6):
        raise InputError("give one column of stress, or xx, yy, xy, or xx, yy, zz, xy, yz, zx.")
    first, settled = method.tensor(history[None], np.array([gradient]))[0][0]
    return TensorDamage(float(settled), float(first))
