"""Random bays with tolerances, and their worst case by trying many designs."""

from itertools import product

import numpy as np

import planefatigue as pf
from planefatigue.model.tolerances.freedoms import deviated, freedoms_of
from planefatigue.studies.trials.trial import Trials
from tests.panels import structure_of


def random_bay(seed):
    """Two holes near each other, with a stiffener, and with a land on every second bay."""
    random = np.random.default_rng(seed)
    large, small = random.uniform(20, 36), random.uniform(6, 12)
    centre = complex(*random.uniform([65, 48], [85, 52]))
    apart = (large + small) / 2 + random.uniform(4, 9)
    other = centre + apart * np.exp(2j * np.pi * random.random())
    land = pf.Pad(shape=pf.Circle(center=(centre.real, 50), diameter=88), thickness=3.2)
    panel = pf.Panel(
        thickness=2.4,
        material=pf.read_material("AA7050-T7"),
        outline=[(0, 0), (150, 0), (150, 100), (0, 100)],
        holes=[
            pf.Circle(center=(centre.real, centre.imag), diameter=large),
            pf.Circle(center=(other.real, other.imag), diameter=small),
        ],
        pads=[land] * (seed % 2),
        stiffeners=[pf.Stiffener(sides=["E1", "E3"], area=80)],
        tolerance={"thickness": [-0.15, 0.1], "diameter": [-0.1, 0.3], "position": 1.5},
    )
    history = random.uniform([-60, -50, -70], [210, 90, 70], (6, 3))
    return panel, pf.Loads(history=history, required_passes=5000)


class Exhaustive:
    """Analyses designs within the tolerances of a panel. `variants` has them all."""

    def __init__(self, panel, loads, **settings):
        self.panel = panel
        self.freedoms = freedoms_of(panel)
        self.trials = Trials(structure_of(panel, loads, **settings))
        self.variants = []

    def life(self, deviations):
        design = deviated(self.panel, deviations)
        self.variants.append(self.trials.trial(design, self.panel).variant)
        return self.variants[-1].life_passes

    def corners(self):
        """Try every corner of the bands, then 16 directions of each hole in turn, twice over."""
        bands = [one for one in self.freedoms if one.kind != "position"]
        worst = {}
        for _ in range(2):
            corners = product(*((one.below, one.above) for one in bands))
            worst = min((worst | dict(zip(bands, x, strict=True)) for x in corners), key=self.life)
            for one in (one for one in self.freedoms if one.kind == "position"):
                rim = one.reach * np.exp(2j * np.pi * np.arange(16) / 16)
                worst = min((worst | {one: point} for point in rim.tolist()), key=self.life)

    def at_random(self, count):
        random = np.random.default_rng(0)

        def deviation(one):
            if one.kind == "position":
                return one.reach * random.random() ** 0.25 * np.exp(2j * np.pi * random.random())
            return one.below + (one.above - one.below) * random.beta(0.5, 0.5)

        for _ in range(count):
            self.life({one: deviation(one) for one in self.freedoms})

    @property
    def shortest(self):
        return min(variant.life_passes for variant in self.variants)
