"""The table of damage methods. A new method is one module and one line here."""

from planefatigue.fatigue.endurance import EnduranceMethod
from planefatigue.fatigue.method import Method

# Where no method is named, the first that the material has constants for is used.
METHODS: dict[str, type[Method]] = {
    "endurance": EnduranceMethod,
}
