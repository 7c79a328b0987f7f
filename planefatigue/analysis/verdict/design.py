"""The remarks about one design that can bear on its verdict."""

import math
from collections.abc import Iterable, Iterator, Sequence

from planefatigue.analysis.judged import BayResult, shortest_bay
from planefatigue.analysis.known import CLEAR_FACTOR
from planefatigue.analysis.life.results import Life, shortest
from planefatigue.analysis.life.second_opinion import SECOND
from planefatigue.analysis.mesh_check import mesh_may_decide
from planefatigue.analysis.point.remarks import option_remarks
from planefatigue.analysis.structure import Structure
from planefatigue.analysis.verdict import codes
from planefatigue.base.errors import listed
from planefatigue.base.remarks import Remark
from planefatigue.model.geometry.design import Geometry
from planefatigue.model.geometry.framing import Bar
from planefatigue.model.geometry.parts import ASSUMED_FILLET, ASSUMED_KT
from planefatigue.model.material import Material

_NEAR_IN_LIFE = 30  # times a life: that of twice the stress, at a slope of 5
_LENGTHENED = 1.02  # times its drawn length: an upright that is made longer than this is listed
_FAR_GAUGE = 0.25  # the share by which a size may differ from that in the global model
# Compression raises the stress at a pad on one face by this share over the buckling factor. A solid
# model gave 0.14 at a factor of 2.4, and 0.17 at 1.4.
_BENDING_GROWTH = 0.25


def design_remarks(structure: Structure, bays: Sequence[BayResult]) -> list[Remark]:
    """Give the remarks of a design with their status, those of the worst bay first."""
    geometry = structure.geometry
    governing = shortest_bay(bays).governing
    used = (name for bay in bays for life in bay.results if life.counts for name in life.choices)
    remarks = [
        *_size_remarks(geometry),
        *_thickness_remarks(geometry, structure.material),
        *structure.loading.remarks(geometry),
        *option_remarks(structure.settings.options, used),
        *(Remark("assumed-part", text) for text in _assumed(geometry)),
    ]
    if governing.hot_spot.site == "outline":
        text = "The web has no other holes than those given: its shortest life is on its outline."
        remarks.append(Remark("plain-web", text, bay=governing.bay))
    for bay in sorted(bays, key=lambda bay: bay.rank):
        remarks += _bay_remarks(structure, bay, governing)
    judged = list(dict.fromkeys(codes.classified(remarks, geometry.accepted)))
    if structure.required_passes:
        return judged
    # With no verdict, the other lives that were asked for are results too, and have their warnings.
    asked = (life for life in shortest_bay(bays).results if life.asked and life is not governing)
    return judged + [x for life in asked for x in life.labelled_remarks if x not in remarks]


def _size_remarks(geometry: Geometry) -> Iterator[Remark]:
    """Name the parts whose size is far from that in the global model."""
    sizes = geometry.global_sizes()
    if far := [size.part for size in sizes if abs(size.analysed / size.modelled - 1) > _FAR_GAUGE]:
        yield Remark(
            "far-from-model",
            f"The size of {listed(far, 8)} differs from the global model's by more than "
            f"{_FAR_GAUGE:.0%}. The loads are held, though some would move to or from the rest of "
            "the aircraft. Run the global model again with the new sizes.",
        )


def _thickness_remarks(geometry: Geometry, material: Material) -> Iterator[Remark]:
    """Name the parts that are thicker than the material's strengths hold for."""
    thickest = (material.static and material.static.thickest) or math.inf
    if thick := [name for name, gauge in geometry.gauges.items() if gauge > thickest]:
        yield Remark(
            "too-thick",
            f"The strengths of '{material.name}' hold up to {thickest:g} mm, and "
            f"{listed(thick, 8)} is thicker. Give a material with the strengths of that stock.",
        )


def _names(bars: Iterable[Bar]) -> list[str]:
    return list(dict.fromkeys(bar.modelled_as or bar.name for bar in bars))


def _assumed(geometry: Geometry) -> Iterator[str]:
    """Say which values of the geometry were not given, and what was taken for them."""
    every = [bar for panel in geometry.panels for bar in panel.bars]
    if bars := _names(bar for bar in every if bar.beam_lines and not bar.section.fibres):
        yield f"A solid square with no torsion, as the section of {listed(bars, 8)} in buckling."
    if bars := _names(bar for bar in every if not bar.kt):
        yield f"kt = {ASSUMED_KT:g}, as at a fastener hole, in stiffener {listed(bars, 8)}."
    for upright in geometry.uprights:
        drawn = math.dist(upright.from_, upright.to)
        length = sum(bar.spans[0] for bar in every if bar.name == upright.name)
        if length > _LENGTHENED * drawn:
            yield f"Upright {upright.name} is lengthened to {length:.0f} mm, to meet the sides."
    pads = (edge.pad for edge in geometry.steps if edge.pad)
    if sharp := dict.fromkeys(str(x.name) for x in pads if not (x.step_kt or x.fillet_radius)):
        yield f"fillet_radius = {ASSUMED_FILLET:g} mm at the step of pad {listed(sharp, 8)}."
    if not all(panel.support for panel in geometry.panels):
        yield "Every side is simply supported, since there is no [support]."


def _bay_remarks(structure: Structure, bay: BayResult, governing: Life) -> Iterator[Remark]:
    """Give a bay's remarks, but no small doubt about a life that is far from mattering."""
    far_life = _NEAR_IN_LIFE * (structure.required_passes or governing.life_passes)
    if fatigue := bay.findings["fatigue"].margin:
        clear = 1 + fatigue.rank >= CLEAR_FACTOR
    else:
        clear = bay.governing is not governing and bay.governing.life_passes > far_life
    doubts = codes.OF_METHOD | codes.OF_STRESS
    for remark in (*bay.check_remarks, *_model_remarks(structure, bay)):
        if not (clear and remark.code in doubts):
            yield remark.at(None, bay.panel.bay_name)
    for life, rivals in _shortest_of_each_case(bay):
        sets_margin = fatigue and (fatigue.case, fatigue.method) == (life.case, life.method)
        near = life is bay.governing or sets_margin or life.life_passes < far_life
        dropped = codes.OF_METHOD if _supported(life, rivals) else frozenset()
        dropped = doubts if clear or not near else dropped
        for remark in life.labelled_remarks:
            if remark.code not in dropped and (life is governing or codes.holds_open(remark)):
                yield remark


def _shortest_of_each_case(bay: BayResult) -> Iterator[tuple[Life, list[Life]]]:
    """Yield the life that governs each case, with all that count there; the shortest first.

    A treated bay has two for each case: as computed, and with its holes open.
    """
    groups: dict[tuple[str, bool], list[Life]] = {}
    for life in sorted(bay.results, key=lambda life: life.severity, reverse=True):
        if life.counts:
            groups.setdefault((life.case, bool(life.gains)), []).append(life)
    for lives in groups.values():
        yield shortest(lives), lives


def _supported(life: Life, rivals: Sequence[Life]) -> bool:
    """Tell whether the best tested method gives a longer life, and is within its own range."""
    return any(
        other.method == SECOND and not any(x.code in codes.OF_METHOD for x in other.remarks)
        for other in rivals
        if other is not life
    )


def _model_remarks(structure: Structure, bay: BayResult) -> Iterator[Remark]:
    """Name what the model leaves out, if that could take all of a margin."""
    fatigue = bay.findings["fatigue"].margin
    for check in () if bay.settled else mesh_may_decide(bay, structure.density):
        yield Remark(
            "margin-unsettled",
            f"The {check} margin is so small that a finer mesh could take it, and the mesh was not "
            "checked. Confirm the design with run.",
        )
    if bay.panel.bends and bay.buckling and bay.buckling.elastic_factor >= 1:
        growth = _BENDING_GROWTH / bay.buckling.elastic_factor
        if 0 <= fatigue.rank < growth if fatigue else growth > 0.125:
            yield Remark(
                "bending-grows",
                "Compression adds to the bending from a pad on one face. At this buckling factor "
                f"the stresses may be {growth:.0%} too low. Thicken the web until the fatigue "
                "margin covers that, or put the pad on both faces.",
            )
