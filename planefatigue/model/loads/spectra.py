"""The standard load sequences, by name."""

from __future__ import annotations

from numpy.typing import ArrayLike

from planefatigue.base.arrays import finite
from planefatigue.base.errors import InputError, choose_from
from planefatigue.base.remarks import Remark
from planefatigue.model.loads import falstaff, twist
from planefatigue.model.loads.names import component as load_name
from planefatigue.model.loads.sequence import Loads
from planefatigue.model.provenance import Provenance


def spectrum(
    name: str,
    mean: float | None = None,
    *,
    peak: float | None = None,
    component: str = "Nxx",
    ground: float = -0.5,
    order: str = "random",
    seed: int = 0,
    exceedances: ArrayLike | None = None,
) -> Loads:
    """Generate one block of a standard load sequence.

    Args:
        name: "twist", "minitwist" or "falstaff".
        mean: The running load in 1 g flight, in N/mm. TWIST and MiniTWIST need it.
        peak: The largest running load, in N/mm. FALSTAFF needs it.
        component: The load that the sequence drives: "Nxx", "Nyy" or "Nxy".
        ground: The load on the ground, as a fraction of `mean`. Not for FALSTAFF.
        order: The order of flights and gusts: "random" or "descending". Not for FALSTAFF.
        seed: The seed of the random order, 0 or more. Not for FALSTAFF.
        exceedances: A curve that replaces the standard levels. Each row holds the exceedances in
            4,000 flights, the upper level and the lower level, both in N/mm. Not for FALSTAFF.

    Returns:
        The loads of 4,000 flights, or of 200 for FALSTAFF. Their warnings say where the block may
        differ from the standard, and every result that uses it repeats them.

    Raises:
        InputError: A name is unknown, the level is missing or zero, an argument does not belong to
            this sequence, or the exceedance curve is not valid.
    """
    name = name.lower()
    given = {"mean": mean, "peak": peak, "exceedances": exceedances}
    chosen = {"ground": ground != -0.5, "order": order != "random", "seed": seed != 0}
    stated = [key for key, value in given.items() if value is not None]
    stated += [key for key, is_chosen in chosen.items() if is_chosen]
    check_arguments(name, stated)
    if mean is not None:
        values, flights = twist.block(name, mean, ground, order, seed, exceedances)
        caveats = twist.caveats(name, exceedances is not None)
    elif peak and finite([peak], "the peak")[0]:
        values = falstaff.falstaff(peak)
        flights = None
        caveats = (falstaff.CAVEAT,)
    else:
        raise InputError("the peak is 0, which every load is a multiple of. Give the largest load.")
    return Loads.from_record(
        {
            "history": {load_name(component): values},
            "flights": flights,
            "provenance": Provenance(
                remarks=tuple(Remark("unchecked-spectrum", text, name) for text in caveats)
            ),
        }
    )


def check_arguments(name: str, given: list[str]) -> None:
    """Refuse an unknown sequence, a missing level, or a choice that the sequence does not have."""
    if name not in (known := (*twist.COUNTS, "falstaff")):
        raise InputError(f"'{name}' is not known. {choose_from(name, known)}")
    fixed = name == "falstaff"
    level, what = ("peak", "its largest load") if fixed else ("mean", "its 1 g level")
    if level not in given:
        raise InputError(f"{name} is scaled by {what}. Give --{level}.")
    if foreign := [key for key in given if (key == "peak") != fixed]:
        raise InputError(f"--{foreign[0]} has no place in {name}. Remove it.")
