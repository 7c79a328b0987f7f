"""Check that an OP2 file is from the deck as it now stands, by all that the file can show.

Every such file has the applied loads and the elements at each grid point. With displacements, it
also shows the stiffnesses and the constraints. Some solvers add a copy of the property cards.
"""

from collections.abc import Callable, Iterator
from itertools import groupby
from pathlib import Path

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError, listed
from planefatigue.base.remarks import Remark
from planefatigue.readers.nastran import op2
from planefatigue.readers.nastran.applied_loads import AppliedLoads, NodalLoads
from planefatigue.readers.nastran.constraints import (
    constraint_cards,
    enforced_motions,
    fixed_components,
)
from planefatigue.readers.nastran.flat_web import FlatWeb
from planefatigue.readers.nastran.op2_forces import LAYOUTS
from planefatigue.readers.nastran.stiffness_check import Solved, comparisons

_ROUNDING = 1e-3  # of a load; and its square, of the largest load
_WEIGHT_TOLERANCE = 0.03
_LARGE_REACTION = 0.1  # of the largest force
_MOVES = 1e-4  # of the largest displacement
_SOLUTIONS = 3  # subcases whose displacements are compared
_NOT_COMPARED = (
    "its loads are taken to be the deck's where they cannot be compared, as with temperature, "
    "inertia relief or cards that the deck lacks."
)
_TURNED = ", unless the solver has mishandled a grid point's CD system, as MYSTRAN 16 does"
_LAST_PRESSURE = (
    "some subcases do not have the deck's pressures. MYSTRAN 16 uses those of the last subcase in "
    "all of them. Give every subcase the same pressure, and scale it by its weight."
)
# The words of a CBAR's and a CBEAM's row that have the two moments at each end.
_MOMENTS = {34: [1, 2, 3, 4], 2: [3, 4, 93, 94]}
_OF_WEBS = (b"QUAD", b"TRIA", b"BAR", b"BEAM", b"ROD", b"CONR", b"SHEA", b"TUBE")
# The key of each record of cards: the card, its kind, its words, and the fields that are compared.
_COPIES = {
    2302: ("PSHELL", "shell property", 11, (2,)),
    902: ("PROD", "bar property", 6, (2,)),
    52: ("PBAR", "bar property", 19, (2, 3, 4)),
    103: ("MAT1", "material", 12, (1,)),
}


class SameRun:
    """Compares a web's deck with an OP2 file, and refuses the two if they differ."""

    def __init__(self, web: FlatWeb, path: Path) -> None:
        self._web = web
        self._deck = web.deck
        self._bulk = web.deck.bulk
        self._path = path
        self._applied = AppliedLoads(web.deck)
        self._grids = self._applied.grids
        systems = [self._bulk.output_system(grid) for grid in self._grids.tolist()]
        self._turned = np.flatnonzero([x is not self._bulk.system(0) for x in systems])
        turns = [self._bulk.grid_directions(grid) for grid in self._grids[self._turned].tolist()]
        self._turns = np.array(turns).reshape(-1, 3, 3)

    def remarks(self) -> Iterator[Remark]:
        """Make every check, and say what the file could not show."""
        grid_forces = op2.result_rows(self._path, ("OGPFB",), _is_static_with(10))
        for k, (subcase, pieces) in enumerate(groupby(grid_forces, lambda x: x[0].subcase)):
            first, *more = (rows for _, rows in pieces)
            rows = np.concatenate([first, *more], dtype=first.dtype)
            names = op2.letters(rows[:, 2:4])[:, :8].copy().view("S8")[:, 0]
            applied = self._by_grid(rows[names == b"APP-LOAD"], rows)
            yield from self._load_remarks(subcase, applied)
            if k == 0:
                self._check_elements(rows, names)
                self._check_reactions(
                    subcase, self._by_grid(rows[names == b"F-OF-SPC"], rows), applied
                )
        copied = self._check_copies()
        if not (self._check_solutions() or copied):
            yield Remark(
                "assumed-input",
                "it is taken to be from the deck's present thicknesses and areas. They "
                "are compared in a subcase that has DISP(PLOT) = ALL and no temperature.",
            )

    def _stale(self, difference: str) -> InputError:
        return InputError(
            f"it is not from {self._bulk.path.name} as that now stands: {difference}. Solve the "
            "model again, or give the deck of that run."
        )

    def _in_basic(self, numbers: Array, values: Array) -> Array:
        """Arrange some grid points' values (row, 6) as those of the deck's, in the basic system."""
        known = np.isin(numbers, self._grids)
        by_grid = np.zeros((len(self._grids), 2, 3))
        by_grid[np.searchsorted(self._grids, numbers[known])] = values[known].reshape(-1, 2, 3)
        by_grid[self._turned] = by_grid[self._turned] @ self._turns
        return by_grid.reshape(-1, 6)

    def _by_grid(self, chosen: Array, rows: Array) -> Array:
        """Give the forces of some rows by grid point. They are NaN where it has no rows at all."""
        forces = self._in_basic(chosen[:, 0] // 10, op2.reals(chosen[:, 4:]))
        forces[~np.isin(self._grids, rows[:, 0] // 10)] = np.nan
        return forces

    def _load_remarks(self, subcase: int, in_file: Array) -> Iterator[Remark]:
        """Compare a subcase's applied loads, and say what stays in doubt."""
        place = f"subcase {subcase}"
        try:
            if not self._check_loads(self._applied.of(subcase), subcase, in_file):
                yield Remark("assumed-input", _NOT_COMPARED, place)
        except InputError as difference:
            try:
                explained = self._check_loads(self._applied.by_mystran(subcase), subcase, in_file)
            except InputError:
                explained = False
            if not explained:
                raise difference from None
            yield Remark("solver-pressure", _LAST_PRESSURE, place)

    def _check_loads(self, nodal: NodalLoads | None, subcase: int, in_file: Array) -> bool:
        """Refuse a subcase whose loads differ. Tell whether all of them could be compared."""
        if nodal is None:
            return False
        excess = in_file - nodal.loads
        weighed = True
        if nodal.gravity.any():
            weighed = self._check_weight(subcase, nodal, excess[:, :3])
            down = nodal.gravity / np.linalg.norm(nodal.gravity)
            excess[:, :3] -= np.outer(excess[:, :3] @ down, down)
        # A spread load may come with moments, as an offset mass does.
        excess[(nodal.slack > 0) | nodal.gravity.any(), 3:] = 0
        sizes = np.nan_to_num(np.maximum(_sizes(in_file), _sizes(nodal.loads)))
        allowed = nodal.slack[:, None] + _ROUNDING * (sizes + _ROUNDING * sizes.max())
        off = np.nan_to_num(_sizes(excess) / (allowed + 1e-300))
        if off.max() > 1:
            row, part = np.unravel_index(off.argmax(), off.shape)
            vectors = (x[row].reshape(2, 3)[part] for x in (nodal.loads, in_file))
            by_deck, by_file = (listed(f"{x:z.5g}" for x in vector) for vector in vectors)
            raise self._stale(
                f"in subcase {subcase}, the applied load on grid point {self._grids[row]} is a "
                f"{('force', 'moment')[part]} of ({by_file}), where the deck's cards give "
                f"({by_deck})"
            )
        return weighed and bool(np.isfinite(nodal.slack).all())

    def _check_weight(self, subcase: int, nodal: NodalLoads, excess: Array) -> bool:
        """Compare the weight at the points whose mass is known. Tell whether there are any."""
        size = np.linalg.norm(nodal.gravity)
        weights = size * self._applied.masses
        ratios = (excess @ nodal.gravity / size / weights)[nodal.slack < 0.01 * weights]
        ratios = ratios[np.isfinite(ratios)]
        if len(ratios) and abs(np.median(ratios) - 1) > _WEIGHT_TOLERANCE:
            raise self._stale(
                f"in subcase {subcase}, the load from gravity is {np.median(ratios):.3g} times "
                "that of the deck's GRAV and masses"
            )
        return bool(len(ratios))

    def _check_elements(self, rows: Array, names: Array) -> None:
        """Refuse a shell or a bar between the web's points that only the file has."""
        of_webs = np.isin(names, [x for x in np.unique(names) if x.lstrip().startswith(_OF_WEBS)])
        elements, grids = rows[of_webs, 1], rows[of_webs, 0] // 10
        on_web = np.isin(grids, list(self._web.points))
        numbers, counts = np.unique(elements[on_web], return_counts=True)
        known = [*self._bulk.numbers("element"), *self._bulk.numbers("bar")]
        if len(lacking := np.setdiff1d(numbers[counts > 1], known)):
            raise self._stale(
                f"it has element {listed(lacking, 4)} on the web, and the deck has not"
            )

    def _check_reactions(self, subcase: int, reactions: Array, applied: Array) -> None:
        """Refuse a large reaction in a direction that the deck leaves free."""
        requests = self._deck.control.of(subcase)
        number = requests.selected("SPC")
        if requests.combines or not constraint_cards(self._deck, number):
            return
        # A solver holds any direction that has no stiffness, against the load that acts there.
        forces, loads = (np.nan_to_num(_sizes(x)[:, 0]) for x in (reactions, applied))
        least = 2 * loads + _LARGE_REACTION * max(forces.max(), loads.max())
        rows = np.flatnonzero(forces > least)
        fixed = fixed_components(self._deck, number, set(self._grids[rows].tolist()))
        for row, grid in zip(rows, self._grids[rows].tolist(), strict=True):
            free = [axis not in fixed.get(grid, "") for axis in "123"]
            if (
                np.linalg.norm((self._bulk.grid_directions(grid) @ reactions[row, :3])[free])
                > least[row]
            ):
                raise self._stale(
                    f"in subcase {subcase}, it has a reaction at grid point {grid}, which the deck "
                    "does not constrain that way"
                )

    def _check_copies(self) -> bool:
        """Compare the file's own copies of the property cards. Tell whether it has any."""
        compared = False
        for words in op2.model_records(self._path, ("EPT", "EPTS", "MPT", "MPTS")):
            name, kind, width, fields = _COPIES.get(int(words[0]), ("", "", 1, ()))
            if not name or (len(words) - 3) % width:
                continue
            rows = words[3:].reshape(-1, width)
            for number, values in zip(rows[:, 0].tolist(), op2.reals(rows), strict=True):
                cards = [card for card in self._bulk.numbered(kind, number) if card.name == name]
                for card, k in ((card, k) for card in cards for k in fields if card.text(k)):
                    compared = True
                    if not np.isclose(card.real(k), values[k], rtol=_ROUNDING, atol=0):
                        raise self._stale(
                            f"it was solved with {values[k]:.5g} in {name} {number}, where the "
                            f"deck has {card.real(k):.5g}"
                        )
        return compared

    def _solutions(self) -> Iterator[tuple[int, Solved]]:
        """Read the first few subcases with no temperature, and those that enforce a movement."""
        control = self._deck.control
        moved: dict[int, list[Array]] = {}

        def wanted(heading: op2.Heading) -> bool:
            values = control.of(heading.subcase).values
            plain = not (
                control.is_heated(heading.subcase) or {"TEMP(MATERIAL)", "DEFO"} & {*values}
            )
            room = heading.subcase in moved or len(moved) < _SOLUTIONS
            room = room or bool(enforced_motions(self._deck, control.of(heading.subcase)))
            return (
                plain and room and heading.code == op2.DISPLACEMENTS and _is_static_with(8)(heading)
            )

        # With PARAM,POST,-2 they are in the basic system, and not in each grid point's own.
        if len(self._turned) and self._bulk.parameter("POST", -1) == -2:
            return
        for heading, rows in op2.result_rows(self._path, ("OUGV", "OUG1"), wanted):
            moved.setdefault(heading.subcase, []).append(rows)
        forces: dict[tuple[int, str | None], dict[int, Array]] = {}
        for heading, rows in op2.result_rows(self._path, ("OEF",), lambda x: x.subcase in moved):
            layout = LAYOUTS.get((heading.element_type, heading.width))
            if layout and heading.static and heading.code == op2.ELEMENT_FORCES:
                values = op2.reals(rows[:, layout.words][:, :3])
                if columns := _MOMENTS.get(heading.element_type):
                    values = np.hstack([values, op2.reals(rows[:, columns])])
                by_element = forces.setdefault((heading.subcase, layout.kind), {})
                by_element.update(zip((rows[:, 0] // 10).tolist(), values, strict=True))
        for subcase, pieces in moved.items():
            numbers = np.concatenate([rows[:, 0] // 10 for rows in pieces])
            values = np.concatenate([op2.reals(rows[:, 2:]) for rows in pieces])
            displacements = self._in_basic(numbers, values)
            displacements[~np.isin(self._grids, numbers)] = np.nan
            of_kinds = (forces.get((subcase, kind), {}) for kind in ("shell", None))
            yield subcase, Solved(self._grids, displacements, *of_kinds)

    def _check_solutions(self) -> bool:
        """Compare the stiffnesses and the constraints. Tell whether the web's could be compared."""
        compared = False
        for subcase, solved in self._solutions():
            self._check_constraints(subcase, solved.displacements[:, :3])
            for comparison in comparisons(self._deck, solved):
                clear = comparison.elements[comparison.clear]
                compared |= bool(np.isin(clear, self._web.numbers).any())
                if mismatch := comparison.mismatch():
                    card = comparison.card
                    raise self._stale(
                        f"element {mismatch[0]} is {mismatch[1]:.3g} times as stiff in the deck, "
                        f"so {card.name} {card.whole(0)}, its material or its shape has changed"
                        + (_TURNED if len(self._turned) else "")
                    )
        return compared

    def _check_constraints(self, subcase: int, moved: Array) -> None:
        """Refuse a point that does not move as the deck's constraints say."""
        requests = self._deck.control.of(subcase)
        if requests.combines:
            return
        enforced = enforced_motions(self._deck, requests)
        least = _MOVES * np.abs(np.nan_to_num(moved)).max()
        fixed = fixed_components(self._deck, requests.selected("SPC"), set(self._grids.tolist()))
        for grid, components in fixed.items():
            for axis in (axis for axis in range(3) if str(axis + 1) in components):
                direction = self._bulk.grid_directions(grid)[axis]
                motion = direction @ moved[np.searchsorted(self._grids, grid)]
                wanted = enforced.get((grid, axis), 0.0)
                if abs(motion - wanted) > least:
                    raise self._stale(
                        f"in subcase {subcase}, grid point {grid} moves by {motion:.4g} where the "
                        f"deck constrains it to {wanted:.4g}"
                    )


def _is_static_with(width: int) -> Callable[[op2.Heading], bool]:
    return lambda heading: heading.static and not heading.sort2 and heading.width == width


def _sizes(loads: Array) -> Array:
    """Give the size of the force and of the moment (grid, 2) in some loads (grid, 6)."""
    return np.asarray(np.linalg.norm(loads.reshape(-1, 2, 3), axis=2))
