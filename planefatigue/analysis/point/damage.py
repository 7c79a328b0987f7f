"""The damage of some points by one method."""

import numpy as np

from planefatigue.base.errors import ComputationError
from planefatigue.fatigue.method import Damage, Method
from planefatigue.fatigue.stresses.histories import Stresses


def finite_damage(stresses: Stresses, method: Method) -> Damage:
    """Compute the damage at each point, and refuse it if it has overflowed."""
    damage = method.suited_to(stresses).damage(stresses)
    if not np.isfinite(damage.settled).all():
        raise ComputationError("the damage is not finite. Check the size and units of the loads.")
    return damage
