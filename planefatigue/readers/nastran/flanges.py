"""The flanges of a web that are modelled as strips of shells, and whether anything holds them.

A strip stands on one edge of the web, and ends at a free edge. A sheet is other structure, and a
rigid support, only if it is slender, and so wide that as a column of the web's length L its Euler
load is ten times the web's buckling load. With the web's width b and thickness tw, that is

    t h^3 > 45 tw^3 L^2 / b
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from planefatigue.base.errors import InputError
from planefatigue.base.graphs import pieces
from planefatigue.model.geometry.cross_section import CrossSection, Flat
from planefatigue.readers.nastran.bars import EdgeBar, Rung, across_edge
from planefatigue.readers.nastran.deck import GridPair, grid_pair
from planefatigue.readers.nastran.flat_web import NEARLY_PARALLEL, FlatWeb
from planefatigue.readers.nastran.properties import sheet_of

_STOCKY = 25  # thicknesses: a narrower strip is always a flange
_RIGID = 45
_SAME_METAL = 0.1  # moduli that differ by less than this share are those of one metal
_FASTENED = 0.2  # the share of a flange's grid lines that must be held, for it to be held


def _holds_flat(web: FlatWeb, rungs: Sequence[Rung]) -> bool:
    """Tell whether some shells that stand on the web are wide enough to be other structure."""
    slenderness = sum(abs(rung.across[1] - rung.across[0]) / rung.thickness for rung in rungs)
    height = max(abs(rung.across[1].imag) for rung in rungs)
    thickness = min(rung.thickness for rung in rungs)
    width = web.areas.sum() / web.extent
    needed = _RIGID * web.thickest**3 * web.extent**2 / width
    return bool(slenderness > _STOCKY and thickness * height**3 > needed)


def _strip(web: FlatWeb, edge: GridPair, shell: int) -> list[tuple[Rung, float]] | None:
    """Follow the shells from an edge to a free edge. Give each with its modulus, or else None."""
    deck = web.deck
    across = web.length * across_edge(web, edge)
    root = np.mean([deck.bulk.grid(grid) for grid in edge], axis=0)
    near = edge
    strip = []
    while True:
        card, loop = deck.shells[shell], deck.grids[shell]
        if card.name not in ("CQUAD4", "CQUADR"):
            return None
        try:
            sheet = sheet_of(deck.bulk, card)
        except InputError:  # a composite
            return None
        first, second = (loop.index(grid) for grid in near)
        far = loop[(2 * first - second) % 4], loop[(2 * second - first) % 4]
        middles = np.array([[deck.bulk.grid(grid) for grid in side] for side in (near, far)])
        inner, outer = ((middles.mean(axis=1) - root) @ across).tolist()
        thickness = web.length * sheet.thickness
        rung = Rung(card.whole(0), (near, far), (inner, outer), thickness, sheet.nu)
        strip.append((rung, sheet.E))
        beyond = [k for k in deck.shells_on[grid_pair(*far)] if k != shell]
        if len(beyond) > 1 or grid_pair(*far) in deck.bars_on or grid_pair(*far) in web.shells_on:
            return None
        if not beyond:
            return None if _holds_flat(web, [rung for rung, _ in strip]) else strip
        near, shell = far, beyond[0]


def _flats(strip: Iterable[Rung]) -> list[Flat]:
    """Join a strip's shells into flats. Each counts with a free edge, which is on the safe side."""
    flats: list[Flat] = []
    before = 0j
    for rung in strip:
        span = rung.across[1] - rung.across[0]
        width, thickness = abs(span), rung.thickness
        if (span * before.conjugate()).real > NEARLY_PARALLEL * abs(span * before):
            last = flats.pop()
            width, thickness = width + last.width, min(thickness, last.thickness)
        flats.append(Flat(width, thickness))
        before = span
    return flats


def _section(strips: list[list[Rung]]) -> CrossSection:
    """Add up the thin walls of one strip, or of one on each face."""
    rungs = [rung for strip in strips for rung in strip]
    ends = np.array([rung.across for rung in rungs])
    thickness = np.array([rung.thickness for rung in rungs])
    spans = ends[:, 1] - ends[:, 0]
    areas = np.abs(spans) * thickness
    centroid = areas @ ends.mean(axis=1) / areas.sum()
    arms = ends.mean(axis=1) - centroid
    flats = tuple(flat for strip in strips for flat in _flats(strip))
    return CrossSection(
        area=float(areas.sum()),
        polar=float(areas @ (np.abs(arms) ** 2 + np.abs(spans) ** 2 / 12)),
        skew=complex(areas @ (arms**2 + spans**2 / 12)),
        torsion=float(areas @ thickness**2 / 3),
        centroid=complex(centroid),
        fibres=tuple(ends.ravel().tolist()),
        flats=flats,
        in_lip=1 if len(flats) > len(strips) else 0,
    )


def flange_on(web: FlatWeb, edge: GridPair, standing: list[int]) -> EdgeBar | None:
    """Take the shells that stand on an edge as a flange, if each of them starts a strip."""
    found = [_strip(web, edge, shell) for shell in standing]
    strips = [strip for strip in found if strip]
    if not strips or len(strips) < len(found):
        return None
    moduli = [modulus for strip in strips for _, modulus in strip]
    if max(moduli) > (1 + _SAME_METAL) * min(moduli):
        return None
    rungs = [[rung for rung, _ in strip] for strip in strips]
    name = f"flange{web.deck.properties[standing].min()}{'t' if len(strips) > 1 else ''}"
    every = tuple(rung for strip in rungs for rung in strip)
    return EdgeBar(name, every[0].element, edge, _section(rungs), min(moduli), every)


def held_flanges(flanges: dict[GridPair, EdgeBar], held: set[int]) -> set[GridPair]:
    """Find the edges of the flanges that have a row of `held` grid points."""
    if not flanges:
        return set()
    beside: dict[int, set[int]] = defaultdict(set)  # the grid points across from one of the web's
    for edge, flange in flanges.items():
        for end, grid in enumerate(edge):
            beside[grid].update(side[end] for rung in flange.rungs for side in rung.sides)
    grids, ends = np.unique(list(flanges), return_inverse=True)
    run = pieces(len(grids), ends)
    holders = np.bincount(run, [not held.isdisjoint(beside[grid]) for grid in grids.tolist()])
    fastened = (holders > 2) & (holders >= _FASTENED * np.bincount(run))
    firsts = ends.reshape(-1, 2)[:, 0]
    return {edge for edge, grid in zip(flanges, firsts, strict=True) if fastened[run[grid]]}
