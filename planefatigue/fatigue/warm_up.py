"""Compile, in a second process, the kernels that a first run needs last."""

import numpy as np

from planefatigue.fatigue.catalogue import METHODS
from planefatigue.fatigue.stresses.histories import Stresses
from planefatigue.fatigue.stresses.load_path import LoadPath
from planefatigue.materials import library_materials
from planefatigue.model.options import Options


def compile_late_kernels() -> None:
    """Rate a few made-up points in plane stress, and by counting. The machine code is kept."""
    material = library_materials()["AA7050-T7"]
    loads = 100 * np.eye(3)
    web = Stresses(np.eye(3)[None].copy(), LoadPath(loads), slopes=np.ones((1, 2, 3, 3)))
    METHODS["endurance"](material, Options()).damage(web)
    for history in (loads, np.outer([0, 100, 50], [1.0, 0, 0])):
        METHODS["notched"](material, Options()).damage(Stresses(np.ones((1, 3)), LoadPath(history)))
