"""The names of the loads, their units, and how two names are compared."""

import re
from collections.abc import Mapping
from typing import Any

from planefatigue.base.errors import InputError, choose_from

COMPONENTS = ("Nxx", "Nyy", "Nxy")
GRADIENTS = ("dNxx_dy", "dNyy_dx")
RUNNING = COMPONENTS + GRADIENTS
_COUNTER = re.compile(
    r"(elapsed|running|test)?time(stamp|s|sec|ms|h)?|t|date(time)?|index|state|step|samples?|row"
    r"|no|nr|#|flight|record|id|point|seconds|zeit|unnamed:0"
)
_NEARLY_RUNNING = re.compile(r"d?N_?[xyz12]{1,3}([_/ ]?d_?[xyz])?(\s*[(\[].*)?", re.IGNORECASE)


def _plain(name: str) -> str:
    return re.sub(r"[\s_]", "", name).casefold()


def is_counter(name: str) -> bool:
    """Whether a column of this name only numbers the rows, or gives their time."""
    return bool(_COUNTER.fullmatch(_plain(name).rstrip(".")))


def load_key(name: str) -> str:
    """A load's name as it is compared. Letter case counts only where T could be the time t."""
    return name.strip() if is_counter(name) else _plain(name)


def component(name: object) -> str:
    """One of Nxx, Nyy and Nxy, from any letter case."""
    for known in COMPONENTS:
        if known.lower() == str(name).strip().lower():
            return known
    raise InputError(f"unknown load '{name}'. {choose_from(str(name), COMPONENTS)}")


def load_name(name: object) -> str:
    """A running load's name from any letter case, or else the name of a fastener force."""
    text = str(name).strip()
    for known in RUNNING:
        if _plain(known) == _plain(text).replace("/d", "d"):
            return known
    if not text or _NEARLY_RUNNING.fullmatch(text):
        raise InputError(f"unknown load '{name}'. {choose_from(text, RUNNING)}")
    return text


def unit_of(load: str) -> str:
    """The unit of a load."""
    return "N/mm" if load in COMPONENTS else "N/mm per mm" if load in GRADIENTS else "N"


def by_component(values: Any) -> Any:
    """A mapping with its keys spelt as the loads are."""
    if not isinstance(values, Mapping):
        raise InputError("give a value per load, such as { Nxx = 100, Nxy = 20 }.")
    named = {load_name(name): value for name, value in values.items()}
    if len(set(map(load_key, named))) < len(values):
        raise InputError("a load is named twice. Remove one.")
    return named
