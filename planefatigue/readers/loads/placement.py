"""Where Nastran elements lie in the panel: as the load file gives it, or from the bulk data."""

from collections.abc import Collection
from pathlib import Path

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError, listed, located
from planefatigue.base.remarks import Remark
from planefatigue.base.units import LENGTH, consistent
from planefatigue.model.checked import Checked, Point
from planefatigue.model.provenance import Provenance
from planefatigue.readers.loads.gradients import Places
from planefatigue.readers.nastran.bulk import Bulk
from planefatigue.readers.nastran.element_axes import Vector, axes_of, normal, unit_axes
from planefatigue.readers.text import beside

_TILT = 15.0  # degrees that an element may lean out of the panel's plane


class Placement(Checked):
    """The keys of a load file that place the elements. `origin` and the axes are the panel's."""

    positions: dict[int, Point] | None = None
    bulk: str | None = None
    length_unit: str | None = None
    origin: Vector | None = None
    x_axis: Vector | None = None
    y_axis: Vector | None = None

    @property
    def placing(self) -> list[str]:
        """The names of the placement keys that the load file gives."""
        return [key for key in Placement.model_fields if getattr(self, key) is not None]

    @property
    def placed(self) -> bool:
        """Whether the load file gives the elements' positions, directly or by bulk data."""
        return self.positions is not None or self.bulk is not None

    def places(self, folder: Path, elements: Collection[int], unit: str | None) -> Places | None:
        """Find where the elements lie in the panel, if given. Their forces are in `unit`."""
        if self.bulk is not None and self.positions is not None:
            raise InputError("both positions and bulk place the elements. Keep one of the two.")
        usable = ("positions", "length_unit") if self.placed else ()
        if self.bulk is None and (stray := [key for key in self.placing if key not in usable]):
            raise InputError(f'{listed(stray)} has no use without bulk = "FILE". Add or remove it.')
        if not self.placed:
            return None
        if self.length_unit is None and consistent(unit or "", LENGTH) not in ("", "mm"):
            raise InputError(
                f"the forces are in {unit}, but the coordinates have no unit. State it, as in "
                f'length_unit = "{consistent(unit or "", LENGTH)}".'
            )
        length = self.length_unit or "mm"
        numbers = sorted(set(elements))
        with located("length_unit"):
            factor = LENGTH.factor(length)
        if self.bulk is not None:
            places = self._from_bulk(beside(folder, self.bulk), numbers, factor)
        else:
            places = Places(factor * self._given(numbers))
        note = f"the elements' coordinates are taken to be in {length}"
        remark = Remark(
            "unit-of-forces",
            f"The Nastran coordinates are in {length}, but the forces are read as N/mm. State "
            "their unit with unit = in the load file.",
        )
        odd = self.bulk is not None and unit is None and factor != 1
        said = Provenance((), (note,), (remark,) if odd else ())
        return places._replace(provenance=places.provenance.joined(said))

    def _given(self, numbers: list[int]) -> Array:
        positions = self.positions or {}
        if missing := [number for number in numbers if number not in positions]:
            raise InputError(f"positions lacks element {listed(missing)}. Add its [x, y].")
        if stray := [number for number in positions if number not in numbers]:
            raise InputError(
                f"positions has element {listed(stray)}, which is not among elements. Add it "
                "there, or remove its position."
            )
        return np.array([complex(*positions[number]) for number in numbers])

    def _from_bulk(self, path: Path, numbers: list[int], factor: float) -> Places:
        frame = unit_axes(self.x_axis, self.y_axis)
        origin = np.array(self.origin or (0.0, 0, 0))
        bulk = Bulk(path, mend=", or give positions in place of bulk")
        centres = []
        sizes = []
        axes = {}
        for number in numbers:
            shell = bulk.shell(number)
            corners = factor * (shell.corners - origin) @ frame.T
            area = frame @ normal(shell)
            if not abs(area[2]) > np.cos(np.radians(_TILT)) * np.linalg.norm(area):
                raise InputError(
                    f"{path}: element {number} does not lie in the panel's plane. Give the "
                    "panel's x_axis and y_axis in the basic system, or leave the element out."
                )
            flat = corners[:, 0] + 1j * corners[:, 1]
            centres.append(flat.mean())
            sizes.append(np.abs(flat - np.roll(flat, 1)).min())
            axes[number] = axes_of(shell, frame)
        x, y, o = (", ".join(f"{v:z.6g}" for v in row) for row in (*frame[:2], origin))
        note = f"{path.name}: the panel's origin is at ({o}), with x along ({x}) and y along ({y})"
        provenance = Provenance(tuple(bulk.files), (note,))
        return Places(np.array(centres), provenance, float(min(sizes)), axes)
