"""How a part as built differs from its drawing, and whether the tolerances allow that."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from planefatigue.base.errors import InputError
from planefatigue.model.frames.whole import WholeFrame
from planefatigue.model.geometry.design import Geometry
from planefatigue.model.geometry.panel import Panel
from planefatigue.model.geometry.parts import Region
from planefatigue.model.geometry.shapes import Hole
from planefatigue.model.geometry.tolerance import WEB
from planefatigue.model.tolerances.freedoms import check_web_name

_ROUNDING = 1e-6  # mm
_IGNORED_KEYS = ("name", "title", "tolerance", "nastran", "global_thickness", "global_area")


class Difference(NamedTuple):
    """One `key` of one part, `drawn` and `built`, in mm. A part that is missing has the key "part".

    `band` is the drawing's tolerance, if it has one. `deviation` is what that is compared with: for
    a position, the diameter of the circle that the built centre is on.
    """

    part: str
    key: str
    drawn: Any
    built: Any
    deviation: float | None = None
    band: tuple[float, float] | None = None

    @property
    def within(self) -> bool | None:
        """Whether the tolerance allows it. It is None if the drawing gives none."""
        if self.band is None or self.deviation is None:
            return None
        return self.band[0] - _ROUNDING <= self.deviation <= self.band[1] + _ROUNDING


def _with_section(keys: dict[str, Any]) -> dict[str, Any]:
    """Give each key of a part's section a key of its own."""
    section = keys.pop("section", None) or {}
    return keys | {f"section_{key}": value for key, value in section.items()}


def _keys_of(part: Any) -> dict[str, Any]:
    """Return all keys of a part. A shape is described relative to its centroid, `position`."""
    shape = part.shape if isinstance(part, Region) else part
    if not isinstance(shape, Hole):
        return _with_section(part.model_dump(by_alias=True))
    centre = shape.contour.centroid
    about_centre = shape.moved(-centre).model_dump(exclude={"center"})
    of_region = part.model_dump(exclude={"shape"}) if part is not shape else {}
    kind = {"shape": shape.record()["shape"], "position": (centre.real, centre.imag)}
    return kind | about_centre | of_region


def _web_keys(panel: Panel, keys: set[str]) -> dict[str, Any]:
    """Give some keys of a web, and its clamped and its free sides."""
    support = panel.support.model_dump() if panel.support else {}
    sides = {f"{kind} sides": names for kind, names in support.items() if names}
    return panel.model_dump(include=keys) | sides


def _parts_of(geometry: Geometry) -> dict[str, dict[str, Any]]:
    """Give the keys of the web or of each bay, and of every other part, by name."""
    check_web_name(geometry)
    if isinstance(geometry, WholeFrame):
        parts = {bay.name: _web_keys(bay, {"thickness"}) for bay in geometry.panels}
        for name, section in geometry.nastran.sections.items():
            sized = next((bar for bar in geometry.bars if bar.name == name), None)
            given = sized.model_dump(exclude_none=True) if sized else {}
            parts[name] = {"area": section.area} | _with_section(given)
    else:
        keys = {"thickness", "outline", "outline_radius", "outline_bulges"}
        parts = {WEB: _web_keys(geometry, keys)}
        parts |= {str(bar.name): _keys_of(bar) for bar in geometry.stiffeners}
        parts |= {f"{force.name} at {force.hole}": _keys_of(force) for force in geometry.forces}
    shaped: tuple[Any, ...] = (*geometry.holes, *geometry.cutouts, *geometry.pads)
    shaped += geometry.uprights
    return parts | {str(part.name): _keys_of(part) for part in shaped}


def _same(first: Any, second: Any) -> bool:
    try:
        a, b = np.array(first, float), np.array(second, float)
    except (TypeError, ValueError):
        return bool(first == second)
    return a.shape == b.shape and np.allclose(a, b, rtol=0, atol=_ROUNDING, equal_nan=True)


def differences(drawn: Geometry, built: Geometry) -> Iterator[Difference]:
    """List all that differs between two panels, or two frames. Parts are matched by name."""
    before, after = _parts_of(drawn), _parts_of(built)
    for part in before | after:
        if part not in before or part not in after:
            was, now = ("present" if part in parts else "absent" for parts in (before, after))
            yield Difference(part, "part", was, now)
            continue
        for key in before[part] | after[part]:
            old, new = before[part].get(key), after[part].get(key)
            if key in _IGNORED_KEYS or _same(old, new):
                continue
            deviation = None
            if key == "position":
                deviation = 2 * abs(complex(*new) - complex(*old))  # type: ignore[misc]
            elif key in ("thickness", "diameter") and old and new:
                deviation = new - old
            applies = key == "thickness" or part in drawn.hole_names
            band = drawn.tolerance.band(part, key) if applies else None
            yield Difference(part, key, old, new, deviation, band)


def under_loads_of(drawn: Geometry, built: Geometry) -> Geometry:
    """Give a part the forces of its drawing: a stiffener's load must not follow its own size."""
    models = [x.nastran.digest if isinstance(x, WholeFrame) else None for x in (drawn, built)]
    if models[0] != models[1]:
        raise InputError(
            "the two parts do not take the same loads. Give two panels, or two frames with the "
            "same [nastran] table."
        )
    if not (isinstance(drawn, Panel) and isinstance(built, Panel)):
        return built
    if not (drawn.stiffeners or built.stiffeners):
        return built
    areas = {frozenset(bar.sides): bar.global_area or bar.area for bar in drawn.stiffeners}
    if len(areas) < len(drawn.stiffeners):
        areas = {}  # two lie on the same sides, so only names tell them apart
    by_name = {bar.name: bar.global_area or bar.area for bar in drawn.stiffeners}
    held = [areas.get(frozenset(bar.sides)) or by_name.get(bar.name) for bar in built.stiffeners]
    if None in held or len(held) != len(drawn.stiffeners):
        raise InputError(
            "the two parts have different stiffeners, so the loads of the drawing cannot be put on "
            "the part as built. Give each stiffener the sides that it has in the drawing."
        )
    bars = [bar.replace(global_area=x) for bar, x in zip(built.stiffeners, held, strict=True)]
    modelled = drawn.global_thickness or drawn.thickness
    return built.replace(global_thickness=modelled, stiffeners=bars, unit="mm")
