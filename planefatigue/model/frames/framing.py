"""What one bay has of its frame's bars and supports."""

from collections import Counter

import shapely

from planefatigue.model.frames.layout import BayLayout, Layout
from planefatigue.model.geometry.cross_section import CrossSection
from planefatigue.model.geometry.framing import Bar, Framing, Zone, strip_area
from planefatigue.model.geometry.parts import BarSize, Stiffener, Support


def _lines_of_sides(layout: Layout, bay: BayLayout) -> list[int]:
    """Give the index of the line that each side of a bay is on."""
    return [index for index, _ in bay.lines for _ in layout.lines[index].corners[1:]]


def model_support(layout: Layout, bay: BayLayout) -> Support:
    """Take each side that has no bar and is not held as free."""
    lines = _lines_of_sides(layout, bay)
    return Support(free=[f"E{k}" for k, i in enumerate(lines, 1) if not layout.lines[i].supported])


def _section(modelled: CrossSection, area: float, size: BarSize, web: float) -> CrossSection:
    """Give a bar's section after the user's changes. `area` is the model's."""
    if size.section:
        return size.section.on_web(web)
    return modelled.resized(size.area / area) if size.area else modelled


def _more_bending(modelled: CrossSection, section: CrossSection) -> tuple[float, float]:
    """Keep the model's moment in a bar that is less stiff, and its curvature in any other."""
    lateral = modelled.lateral_inertia / (section.lateral_inertia + 1e-300)
    return max(lateral, 1.0), max(modelled.inertia / (section.inertia + 1e-300), 1.0)


def _bars(layout: Layout, lines: list[int], sizes: tuple[BarSize, ...], web: float) -> list[Bar]:
    """Give a bay its share of the bars on these lines, which are those of its sides in order."""
    groups: dict[tuple[str, int, int, CrossSection], list[int]] = {}
    for side, line in enumerate(layout.lines[index] for index in lines):
        sections = dict(zip(line.bars, line.sections, strict=True))
        for name, count in Counter(line.bars).items():
            groups.setdefault((name, count, len(line.bays), sections[name]), []).append(side)
    changed = {size.name: size for size in sizes}
    used: Counter[str] = Counter()
    bars = []
    for (name, count, bays, modelled), sides in groups.items():
        used[name] += 1
        area, E = layout.sections[name]
        size = changed.get(name) or BarSize(name=name)
        section = _section(modelled, area, size, web)
        bar = Bar(
            name=name if used[name] == 1 else f"{name} ({used[name]})",
            lines=tuple(sides),
            area=count / bays * (size.area or area),
            section=section,
            strip=strip_area(web, bays) / count,
            spans=tuple(layout.joints.span(lines[side]) for side in sides),
            beam_lines=tuple(sides),
            share=count / bays,
            E=E,
            allowable=size.allowable,
            kt=size.kt,
            modelled_as=name,
            more_bending=_more_bending(modelled, section),
            hinges=tuple(point for side in sides for point in layout.lines[lines[side]].hinges),
        )
        bars.append(bar)
    return bars


def framing_of(layout: Layout, bay: BayLayout, sizes: tuple[BarSize, ...], web: float) -> Framing:
    """Frame a bay whose web has this thickness."""
    indices = _lines_of_sides(layout, bay)
    lines = [layout.lines[index] for index in indices]
    joints = layout.joints
    corners = sorted({joint for line in lines for joint in line.joints})
    knots = joints.knots if len(layout.bays) > 1 else set()
    propped = [joint for joint in corners if len(joints.bays[joint]) > 1 or joint in knots]
    on_bars = [side for side, line in enumerate(lines) if line.bars and not line.held]
    return Framing(
        bars=tuple(_bars(layout, indices, sizes, web)),
        on_bars=tuple(on_bars),
        posts=tuple(joints.points[joint] for joint in corners if joint in joints.posts),
        joints=tuple(joints.points[joint] for joint in propped if joint not in joints.posts),
        neighbours=tuple(
            (side, layout.bays[k].name)
            for side, line in enumerate(lines)
            for k in line.bays
            if layout.bays[k] is not bay
        ),
        zones=tuple(
            Zone(point, fitting.radius)
            for fitting in layout.fittings
            for point in fitting.unrated.tolist()
            if bay.polygon.distance(shapely.Point(point.real, point.imag)) < fitting.radius
        ),
    )


def as_stiffener(bar: Bar) -> Stiffener:
    """Describe a bay's share of a bar as a lone bay's file would."""
    sides = [f"E{side + 1}" for side in bar.lines]
    return Stiffener(
        name=bar.name, sides=sides, area=bar.area, E=bar.E, allowable=bar.allowable, kt=bar.kt
    )
