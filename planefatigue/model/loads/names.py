"""The names of the loads, their units, and how two names are compared."""

import re
from collections.abc import Mapping
from typing import Any

from planefatigue.base.errors import InputError, choose_from

COMPONENTS = ("Nxx", "Nyy", "Nxy")
GRADIENTS = ("dNxx_dy", "dNyy_dx")
RUNNING = COMPONENTS + GRADIENTS
SUBCASE = "subcase"  # before a number: the weight of that subcase of a frame's model
_COUNTER = re.compile(
    r"(elapsed|running|test)?time(stamp|s|sec|ms|h)?|t|date(time)?|index|state|step|samples?|row"
    r"|no|nr|#|flight|record|id|point|seconds|zeit|unnamed:0"
)
_NEARLY_RUNNING = re.compile(r"d?N_?[xyz12]{1,3}([_/ ]?d_?[xyz])?(\s*[(\[].*)?", re.IGNORECASE)


def _plain(name: str) -> str:
    return re.sub(r"[\s_]", "", name).casefold()


def is_counter(name: str) -> bool:
    """Tell whether a column of this name only numbers the rows, or gives their time."""
    return bool(_COUNTER.fullmatch(_plain(name).rstrip(".")))


def load_key(name: str) -> str:
    """Return a load's name as it is compared: without spaces, underscores or letter case.

    A counter's name keeps its case, so that a force T differs from the time t.
    """
    return name.strip() if is_counter(name) else _plain(name)


def component(name: object) -> str:
    """Return the standard spelling of Nxx, Nyy or Nxy. Refuse any other name."""
    for known in COMPONENTS:
        if known.lower() == str(name).strip().lower():
            return known
    raise InputError(f"unknown load '{name}'. {choose_from(str(name), COMPONENTS)}")


def load_name(name: object) -> str:
    """Return the standard spelling of a running load, or the name of a force as it is given.

    A name that is nearly a running load, such as Nx, is refused as a misspelling.
    """
    text = str(name).strip()
    for known in RUNNING:
        if _plain(known) == _plain(text).replace("/d", "d"):
            return known
    if not text or _NEARLY_RUNNING.fullmatch(text):
        raise InputError(f"unknown load '{name}'. {choose_from(text, RUNNING)}")
    return text


def unit_of(load: str) -> str:
    """Return the unit of the load with this name. The weight of a subcase has none."""
    if load in COMPONENTS:
        return "N/mm"
    if re.fullmatch(rf"{SUBCASE} \d+", load):
        return ""
    return "N/mm per mm" if load in GRADIENTS else "N"


def by_component(values: Any) -> Any:
    """Give the keys of a mapping the standard spelling of the loads."""
    if not isinstance(values, Mapping):
        raise InputError("give a value per load, such as { Nxx = 100, Nxy = 20 }.")
    named = {load_name(name): value for name, value in values.items()}
    if len(set(map(load_key, named))) < len(values):
        raise InputError("a load is named twice. Remove one.")
    return named
