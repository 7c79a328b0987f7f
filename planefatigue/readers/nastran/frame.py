"""The `[nastran]` table of a frame file, and the layout that its deck and results give."""

import hashlib
import json
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import BeforeValidator

from planefatigue.base import limits
from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError, listed, located
from planefatigue.base.remarks import in_file
from planefatigue.base.units import LENGTH, MODEL_FORCE
from planefatigue.model.checked import Checked
from planefatigue.model.frames.layout import BarBending, BarSection, BayLoads, Layout
from planefatigue.model.loads.subcases import Subcase
from planefatigue.model.provenance import Provenance
from planefatigue.readers.nastran.bar_forces import BarForces, bending_by_name, read_bar_forces
from planefatigue.readers.nastran.bars import EdgeBar
from planefatigue.readers.nastran.bays import Division
from planefatigue.readers.nastran.deck import WholeDeck
from planefatigue.readers.nastran.element_axes import Vector, unit_axes
from planefatigue.readers.nastran.fittings import fittings_of
from planefatigue.readers.nastran.flat_web import FlatWeb, Plane, chosen_shells
from planefatigue.readers.nastran.op2_forces import LackingOutput, Output
from planefatigue.readers.nastran.outside_loads import OutsideLoads
from planefatigue.readers.nastran.remarks import flange_remarks, model_remarks, result_remarks
from planefatigue.readers.nastran.same_run import SameRun
from planefatigue.readers.nastran.web_forces import WebForces, read_web_forces
from planefatigue.readers.text import beside, fingerprint_of_file

_SAME_METAL = 0.1  # moduli that differ by less than this share are those of one kind of metal
_LAST: dict[object, tuple[Layout, Provenance, list[tuple[int, ...]]]] = {}


def _numbers(given: Any) -> Any:
    """Write out each range, such as "101:140", among some numbers."""
    numbers: list[Any] = []
    for item in given if isinstance(given, list | tuple) else [given]:
        first, colon, last = str(item).partition(":")
        if colon and first.strip().isdecimal() and last.strip().isdecimal():
            limits.check(int(last) - int(first), limits.STATES, "numbers", "Shorten the range.")
            numbers += range(int(first), int(last) + 1) or [item]
        else:
            numbers.append(item)
    return numbers


class NastranKeys(Checked):
    """The keys that name a model, and place a frame in it. `origin` is in the deck's unit."""

    bulk: str
    results: str
    length_unit: str
    force_unit: str
    origin: Vector
    x_axis: Vector
    y_axis: Vector
    properties: Annotated[tuple[int, ...], BeforeValidator(_numbers)] = ()
    elements: Annotated[tuple[int, ...], BeforeValidator(_numbers)] = ()


def _stamps(read: Provenance) -> list[tuple[int, ...]]:
    """List the size and times of each file that was read, to notice a change in any."""
    stats = [path.stat() for path in read.paths if path.exists()]
    return [(x.st_ino, x.st_size, x.st_mtime_ns, x.st_ctime_ns) for x in stats]


def read_layout(folder: Path, table: Any) -> tuple[Layout, Provenance]:
    """Read the frame that the `[nastran]` table of a file in `folder` describes.

    The last one is kept while its files stay the same, since a frame file is often read again.
    """
    key = folder, folder.resolve(), repr(table)
    if key not in _LAST or _LAST[key][2] != _stamps(_LAST[key][1]):
        layout, read = _read_layout(folder, table)
        _LAST.clear()
        _LAST[key] = layout, read, _stamps(read)
    return _LAST[key][:2]


def _read_layout(folder: Path, table: Any) -> tuple[Layout, Provenance]:
    with located("nastran"):
        if not isinstance(table, dict):
            raise InputError("start its keys with a line [nastran].")
        keys = NastranKeys.from_record(table)
        with located("length_unit"):
            length = LENGTH.factor(keys.length_unit)
        with located("force_unit"):
            force = MODEL_FORCE.factor(keys.force_unit)
        plane = Plane(np.array(keys.origin), unit_axes(keys.x_axis, keys.y_axis))
    deck = WholeDeck(beside(folder, keys.bulk))
    with located("nastran"):
        shells = chosen_shells(deck, plane, keys.properties, keys.elements)
    web = FlatWeb(deck, plane, shells, length)
    division = Division(web)
    E = _modulus(web) * force / length**2
    bars = [bar for on_edge in division.bars.values() for bar in on_edge]
    sections = _sections(web, bars, E, force)
    rungs = [rung.element for bar in bars for rung in bar.rungs]
    elements = {*web.numbers.tolist(), *(bar.element for bar in bars), *rungs}
    results = beside(folder, keys.results)
    with located(results):
        output = Output(results, elements, with_grids=True)
        subcases = _subcases(deck, output)
        try:
            forces, in_bars = _forces(web, bars, output, subcases, force)
        except LackingOutput:
            subcases = tuple(_with_fault(web, bars, output, x, results) for x in subcases)
            if all(subcase.fault for subcase in subcases):
                raise
            forces, in_bars = _forces(web, bars, output, subcases, force)
        unshown = list(SameRun(web, results).remarks())
        files = (*deck.bulk.files, fingerprint_of_file(results))
    areas = np.array([sections[bar.name].area for bar in bars])[:, None]
    ends = np.array([bar.grids for bar in bars])
    outside = OutsideLoads(web, division, forces, ends, areas * in_bars.on_line, in_bars.tension)
    shear_only = np.array([card.name == "CSHEAR" for card in web.cards])
    in_bay = [division.bay_of == k for k in range(len(division.bays))]

    def bending(shells: Array) -> dict[str, BarBending]:
        grids = {grid for k in np.flatnonzero(shells) for grid in web.loops[k]}
        beside = [k for k, bar in enumerate(bars) if grids.issuperset(bar.grids)]
        return bending_by_name(web, [bars[k] for k in beside], in_bars.slopes[beside], E)

    paths = {"bulk": str(deck.bulk.path.absolute()), "results": str(results.absolute())}
    identity = [keys.model_dump(exclude=set(paths)), [digest for _, digest in files]]
    layout = Layout(
        source=table | paths,
        digest=hashlib.sha256(json.dumps(identity).encode()).hexdigest(),
        E=E,
        sections=sections,
        lines=tuple(division.lines),
        bays=tuple(division.bays),
        subcases=subcases,
        line_loads=tuple(outside.lines),
        bay_loads=tuple(
            BayLoads(inner, forces.running[members], shear_only[members], bending(members))
            for inner, members in zip(outside.inner, in_bay, strict=True)
        ),
        openings=division.openings,
        fittings=fittings_of(web, division, outside),
    )
    note = (
        f"{deck.bulk.path.name}: {len(web.numbers):,} shells and {len(bars):,} bars make "
        f"{len(layout.bays)} {'bay' if len(layout.bays) == 1 else 'bays'}, read in "
        f"{keys.length_unit} and {keys.force_unit}; {results.name} has subcase "
        f"{listed((f'{subcase.number} {subcase.label}'.strip() for subcase in subcases), 8)}"
    )
    of_results = [
        *unshown,
        *result_remarks(web, output, forces, subcases),
        *flange_remarks(bars, output, in_bars, subcases, force),
    ]
    remarks = in_file(deck.bulk.path, model_remarks(web, division)) + in_file(results, of_results)
    return layout, Provenance(files, (note,), remarks)


def _forces(
    web: FlatWeb, bars: list[EdgeBar], output: Output, subcases: Sequence[Subcase], force: float
) -> tuple[WebForces, BarForces]:
    """Read the forces of a web and of its bars. A subcase with a fault has none."""
    sound = next(subcase for subcase in subcases if not subcase.fault)
    numbers = [(sound if subcase.fault else subcase).number for subcase in subcases]
    units = np.array([0.0 if subcase.fault else force for subcase in subcases])
    forces = read_web_forces(web, output, numbers, units)
    return forces, read_bar_forces(web, bars, output, numbers, forces.sign * units)


def _with_fault(
    web: FlatWeb, bars: list[EdgeBar], output: Output, subcase: Subcase, results: Path
) -> Subcase:
    """Note what a subcase's output lacks, if anything."""
    try:
        _forces(web, bars, output, [subcase], 1.0)
    except LackingOutput as error:
        return subcase._replace(fault=f"In {results.name}, {error}")
    return subcase


def _modulus(web: FlatWeb) -> float:
    """Give the web's modulus in the deck's units. Refuse a web of two metals."""
    moduli = np.array([sheet.E for sheet in web.sheets])
    if moduli.max() > (1 + _SAME_METAL) * moduli.min():
        soft, stiff = web.numbers[[moduli.argmin(), moduli.argmax()]]
        raise InputError(
            f"{web.deck.bulk.path}: element {soft} has E = {moduli.min():g}, and element {stiff} "
            f"has {moduli.max():g}. A frame's web is of one metal. Choose its shells with "
            "properties."
        )
    return float(np.median(moduli))


def _sections(web: FlatWeb, bars: list[EdgeBar], E: float, force: float) -> dict[str, BarSection]:
    """Give the mean area and the modulus of the bars of each property."""
    sections = {}
    for name in sorted({bar.name for bar in bars}):
        alike = [bar for bar in bars if bar.name == name]
        lengths = [abs(web.points[bar.grids[1]] - web.points[bar.grids[0]]) for bar in alike]
        area = float(f"{np.average([bar.area for bar in alike], weights=lengths):.12g}")
        modulus = alike[0].E * force / web.length**2
        sections[name] = BarSection(area, None if np.isclose(modulus, E) else modulus)
    return sections


def _subcases(deck: WholeDeck, output: Output) -> tuple[Subcase, ...]:
    """List the static subcases of the results. Refuse those of another case control."""
    if not output.labels:
        raise InputError(
            "it has neither element forces nor grid point forces. Add FORCE(PLOT) = ALL and "
            "GPFORCE(PLOT) = ALL above the subcases, and run the model again."
        )
    labels = {number: requests.label for number, requests in deck.control.subcases.items()}
    subcases = []
    for number, written in sorted(output.labels.items()):
        written = " ".join(written.upper().split())
        label = labels.get(number)
        differs = label and written and not (label.startswith(written) or written.startswith(label))
        if labels and (label is None or differs):
            raise InputError(
                f"its {Subcase(number, written).title} is not in the case control of "
                f"{deck.bulk.path.name}. Give the deck and the results of the same run."
            )
        subcases.append(Subcase(number, label or written))
    return tuple(subcases)
