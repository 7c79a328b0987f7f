"""Cracks in the frame web: growth against its finite elements, and all sites against one."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from unittest.mock import patch

import numpy as np

import planefatigue as pf
from benchmarks.measure import MANOEUVRES, ROOT, Figure, fastest, frame_web, long_history
from planefatigue.fatigue.growth.growth import grow_flaw
from planefatigue.fatigue.growth.laws import GrowthLaw
from planefatigue.fatigue.growth.passes import Pass
from planefatigue.fem.cracks.curve import IntensityCurve
from planefatigue.fem.cracks.intensity import Model, intensities
from planefatigue.fem.cracks.path import REACH, CrackPath, Cracks
from planefatigue.fem.meshing.density import Density

MATERIAL = pf.read_material("2024-T351")


def one_site() -> IntensityCurve:
    """K across the whole ligament from H8 to H1."""
    path, model = CrackPath(frame_web(), 7, 0.26), Model(Density(), MATERIAL.E, MATERIAL.nu)
    solve = partial(intensities, model=model)
    return IntensityCurve(Cracks((path,), (1.0,)), REACH * path.ligament, solve)


def as_released() -> None:
    """One site, with the finer mesh of version 0.1.0."""

    def unfocused(value: object, **changes: object) -> object:
        return value if isinstance(value, Density) else replace(value, **changes)

    module = "planefatigue.fem.cracks.cracked_mesh"
    with patch(f"{module}.replace", unfocused), patch(f"{module}._Steeper", Density):
        one_site()


def growth() -> Iterator[Figure]:
    """The loads are scaled so that the crack grows for just over ten million cycles."""
    curve = one_site()
    for label, options, scale in (
        ("Crack growth", pf.CrackOptions(), 0.08),
        ("Retarded Forman growth", pf.CrackOptions(law="forman", retardation="willenborg"), 0.38),
        ("Retarded NASGRO growth", pf.CrackOptions(law="nasgro", retardation="willenborg"), 0.33),
    ):
        for history in (pf.read_loads(MANOEUVRES).history, long_history(200_000)):
            loads = np.column_stack([scale * history, np.ones(len(history))])

            def passes(loads: np.ndarray = loads, options: pf.CrackOptions = options) -> float:
                loading = Pass(GrowthLaw(MATERIAL, options), loads)
                return grow_flaw(loading, lambda a: curve(a)[:, 0], (1.0, curve.stop))[0].life

            cycles = passes() * pf.count_cycles(loads @ curve.K[0, 0, 0]).count.sum()
            assert cycles > 1e7, cycles
            grown, elements = fastest(passes, one_site, repeats=2)
            yield Figure(
                f"{label} over its finite elements, {len(loads):,} states a pass",
                grown / elements,
                f"{grown:.2f} and {elements:.2f} s; {cycles / 1e6:.0f} million cycles",
                most=1,
            )


def sites() -> Iterator[Figure]:
    """A whole analysis, with its initiation, its link-ups and its life with two cracks."""
    loads = pf.read_loads(ROOT / "loadcases" / "fighter.toml")
    loads = loads.replace(cases=loads.cases[:1])
    whole = partial(pf.analyze_crack, frame_web(), loads, material=MATERIAL)
    every, one = fastest(whole, as_released, repeats=1)
    yield Figure(
        "All crack sites of the frame web, over one site meshed as in version 0.1.0",
        every / one,
        f"{every:.1f} and {one:.1f} s; {len(whole().critical.sites)} sites",
        most=4,
    )


def figures() -> Iterator[Figure]:
    yield from growth()
    yield from sites()
