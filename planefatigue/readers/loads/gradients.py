"""Running loads and their two gradients: turned into other axes, or fitted across elements."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError
from planefatigue.base.remarks import Remark
from planefatigue.model.loads.forces import About
from planefatigue.model.loads.names import GRADIENTS
from planefatigue.model.loads.sequence import Loads
from planefatigue.model.provenance import Provenance
from planefatigue.readers.nastran.element_axes import Axes, turning

_NARROW = 0.02  # of the elements' extent: a smaller one across it gives no gradient
_IN_LINE = 0.95  # the correlation of x and y above which the elements lie on one line
_ALONG = 0.25  # the slope up to which such a line runs along an axis


class Places(NamedTuple):
    """The centres of the elements in rising order of number, as x + iy in the panel's mm.

    Bulk data also gives their typical `size`, and their `axes` by number.
    """

    centres: Array
    provenance: Provenance = Provenance()
    size: float = 0.0
    axes: Mapping[int, Axes] = {}


def turned(loads: Loads, degrees: float) -> Loads:
    """Turn the running loads into axes that lie `degrees` counter-clockwise from theirs.

    Fastener forces are not turned, because the panel gives their directions.
    """
    extra = dict(loads.extra)
    if degrees % 90 == 0:
        # A quarter turn makes the new x the old y, and the new y the old -x.
        for _ in range(int(degrees // 90) % 4):
            old = {name: extra.pop(name) for name in GRADIENTS if name in extra}
            if "dNyy_dx" in old:
                extra["dNxx_dy"] = -old["dNyy_dx"] + 0.0  # adding zero turns -0.0 into 0.0
            if "dNxx_dy" in old:
                extra["dNyy_dx"] = old["dNxx_dy"]
    elif used := [name for name in GRADIENTS if name in extra and extra[name].any()]:
        raise InputError(
            f"angle = {degrees:g} cannot turn {' and '.join(used)}: the shear would then vary "
            "across the panel. Draw the panel in the loads' axes, or at a multiple of 90° to them."
        )
    return loads.replace(history=loads.history @ turning(degrees).T, extra=extra)


def fit(forces: Array, places: Places) -> tuple[Loads, Array]:
    """Fit loads and gradients to the forces (state, element, 3) by least squares.

    Return the loads, and the forces that the fit gives at each element.
    """
    middle = complex(places.centres.mean())
    offsets = places.centres - middle
    mean = forces.mean(axis=1)
    fitted = np.repeat(mean[:, None], len(offsets), axis=1)
    extra = {}
    remarks = []
    pairs = (offsets.imag, offsets.real), (offsets.real, offsets.imag)
    for k, (name, (along, across)) in enumerate(zip(GRADIENTS, pairs, strict=True)):
        if cause := _undetermined(along, across, places.size, name[-1]):
            remarks.append(
                Remark(
                    "undetermined-gradient",
                    f"The Nastran elements cannot determine {name}, which is taken as zero: "
                    f"{cause}. Choose at least two rows and two columns of elements.",
                    name,
                )
            )
        else:
            extra[name] = (forces[..., k] - mean[:, k, None]) @ along / (along @ along)
            fitted[..., k] += np.outer(extra[name], along)
    note = f"the elements' middle is at ({middle.real:z.6g}, {middle.imag:z.6g}) mm in the panel"
    loads = Loads(
        history=mean,
        extra=extra,
        about=About(middle, float(np.abs(offsets).max()) + places.size / 2) if extra else None,
        provenance=places.provenance.joined(Provenance((), (note,), tuple(remarks))),
    )
    return loads, fitted


def _undetermined(along: Array, across: Array, size: float, axis: str) -> str:
    """Explain why the elements' offsets cannot fix a gradient along `axis`, or return ""."""
    length = np.ptp(along)
    width = np.ptp(across)
    if length <= max(_NARROW * width, size / 4, 1e-6):
        return f"they all lie at nearly the same {axis}"
    in_line = (along @ across) ** 2 > _IN_LINE**2 * (along @ along) * (across @ across)
    if in_line and width > _ALONG * length:
        return "they lie on one slanted line, so a change along x looks like one along y"
    return ""
