"""The standard load sequences, by name."""

from __future__ import annotations

from numpy.typing import ArrayLike

from planefatigue.base.arrays import finite
from planefatigue.base.errors import InputError, choose_from
from planefatigue.model.loads import falstaff, twist
from planefatigue.model.loads.sequence import Loads
from planefatigue.model.loads.sequence import component as load_name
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
    """One block of "twist" or "minitwist" about the level `mean`, or of "falstaff" up to `peak`.

    The rest is for the two TWISTs. `ground` is a fraction of `mean`. `order` is "random" or
    "descending". `exceedances` replaces the standard levels: rows of (exceedances in 4,000 flights,
    upper level, lower level). A result that uses the block repeats what is doubtful about it.
    """
    name = name.lower()
    given = {"mean": mean, "peak": peak, "exceedances": exceedances}
    chosen = {"ground": ground != -0.5, "order": order != "random", "seed": seed != 0}
    check_arguments(
        name, [k for k, v in given.items() if v is not None] + [k for k in chosen if chosen[k]]
    )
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
            "provenance": Provenance(warnings=caveats),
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
