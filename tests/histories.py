"""Seeded histories of the shapes that defeat a careless shortcut."""

import numpy as np

import planefatigue as pf
from tests.panels import plate

_SIZES = {"Nxx": 30, "Nyy": 15, "Nxy": 20, "dNxx_dy": 0.3, "dNyy_dx": 0.2}
_SIZES |= {f"P{i}": 500 for i in range(1, 6)}
SHAPES = ("repeated block", "noisy block", "one outlier", "unlike sizes", "ten loads")


def bolted(loads):
    """A small web with an open hole, and a bolt for each force of these loads."""
    names = [name for name in loads.names if name.startswith("P")]
    bolts = [
        pf.Circle(name=f"bolt{i}", center=(-60 + 28 * i, -32), diameter=6)
        for i in range(len(names))
    ]
    forces = [
        pf.Force(name=name, hole=f"bolt{i}", angle=30 + 50 * i, reacted_on="E2")
        for i, name in enumerate(names)
    ]
    web = plate(pf.Circle(center=(20, 10), diameter=30), *bolts, width=160, height=100)
    return web.replace(thickness=1.5, forces=forces)


def awkward(shape, states, seed=0):
    """Random gusts, with one of the `SHAPES` worked in."""
    random = np.random.default_rng(seed)
    names = list(_SIZES) if shape == "ten loads" else [*list(_SIZES)[:5], "P1"]
    sizes = np.array([_SIZES[name] for name in names])
    table = random.normal(size=(states, len(names)))
    severe = np.array([-2.6, -2.2, 2.4, 1, -1, 1])
    if "block" in shape:
        table[states // 2 :] = 0
        table[states // 2 :: 2] = severe
    if shape == "noisy block":
        table[states // 2 :] += 0.01 * random.normal(size=table[states // 2 :].shape)
    if shape == "one outlier":
        table *= 0.2
        table[states // 3] = severe
    if shape == "unlike sizes":
        table *= [1e-6, 1, 1e-3, 2, 1e-9, 3]
    return pf.Loads(history=dict(zip(names, (table * sizes).T, strict=True)))
