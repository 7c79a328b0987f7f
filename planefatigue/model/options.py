"""The choices within the damage methods, and for crack growth."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, InstanceOf, model_validator

from planefatigue.base.errors import InputError
from planefatigue.model.checked import Checked, Name, Number, Positive
from planefatigue.model.material import Threshold, Toughness


class Options(Checked):
    """Choices within the methods; docs/methods.md explains them. Each method records its own.

    `rho` alone selects Bautin's rule, and `walker_gamma` alone Walker's. `survival` is the share of
    specimens that outlast the life, such as 0.99; without it the life is their median.
    """

    surface_factor: Annotated[Number, Field(ge=0.05, le=2)] = 1.0
    mean_stress: Literal["swt", "morrow", "walker"] = "swt"
    walker_gamma: Annotated[Positive, Field(lt=1)] | None = None
    notch_rule: Literal["neuber", "glinka", "bautin", "neuber-nominal"] = "neuber"
    rho: Annotated[Number, Field(ge=0.1, le=10)] | None = None
    curve: Literal["ramberg-osgood", "bautin"] | None = None
    sn_curve: Name | None = None
    kt: Annotated[Positive, Field(le=100)] | None = None
    survival: Annotated[Number, Field(ge=0.5, le=0.9999)] | None = None

    @model_validator(mode="before")
    @classmethod
    def _implied(cls, values: dict[str, Any]) -> dict[str, Any]:
        for key in ("mean_stress", "notch_rule", "curve"):
            if isinstance(values.get(key), str):
                values = values | {key: values[key].lower()}
        implied = {
            key: rule for constant, key, rule in IMPLIED_RULES if values.get(constant) is not None
        }
        return implied | values

    @model_validator(mode="after")
    def _paired(self) -> Self:
        for constant, key, rule in IMPLIED_RULES:
            flag = f"--{constant.replace('_', '-')}"
            if getattr(self, key) == rule and getattr(self, constant) is None:
                raise InputError(
                    f"the rule '{rule}' needs {constant}, which has no default. Give {flag}."
                )
            if getattr(self, key) != rule and getattr(self, constant) is not None:
                raise InputError(
                    f"{constant} belongs to the rule '{rule}', not '{getattr(self, key)}'. Remove "
                    f"{flag}."
                )
        return self


# A constant, and the option and rule that it selects.
IMPLIED_RULES = (("walker_gamma", "mean_stress", "walker"), ("rho", "notch_rule", "bautin"))


class CrackOptions(Checked):
    """The inputs of crack growth; docs/cracks.md gives their defaults and sources.

    Lengths are in mm; `toughness` and `threshold` are in MPa √m, and replace the material's.
    `initial_depth` belongs to a corner `flaw`, `shut_off` to `retardation`, and `growth_factor` to
    `detectable`, the length from which the inspection interval is found.
    """

    law: Literal["sed", "paris", "forman", "nasgro", "table"] | None = None
    initial_length: Annotated[Number, Field(ge=0.01)] = 1.0
    final_length: Positive | None = None
    toughness: Toughness | None = None
    threshold: Threshold | None = None
    gamma: Annotated[Number, Field(ge=0, le=2)] = 0.71
    psi: Positive | None = None
    I_n: Positive | None = None
    cracks: Annotated[int, Field(ge=1, le=2)] = 1
    flaw: Literal["through", "corner"] = "through"
    initial_depth: Annotated[Number, Field(ge=0.01)] | None = None
    retardation: Literal["willenborg"] | None = None
    shut_off: Annotated[Number, Field(gt=1)] | None = None
    detectable: Positive | None = None
    growth_factor: Annotated[Number, Field(ge=1)] | None = None

    @model_validator(mode="after")
    def _grows(self) -> Self:
        if self.final_length is not None and self.final_length <= self.initial_length:
            raise InputError("the final length must be above the initial length. Raise it.")
        if self.detectable and self.detectable < self.initial_length:
            raise InputError(
                f"the detectable length is below the initial length of {self.initial_length:g} mm. "
                "Give a smaller --initial-length."
            )
        if self.detectable and self.final_length and self.detectable >= self.final_length:
            raise InputError("the final length must be above the detectable length. Raise it.")
        for key, used, flag in (
            ("initial_depth", self.flaw == "corner", "--flaw corner"),
            ("shut_off", self.retardation, "--retardation willenborg"),
            ("growth_factor", self.detectable, "--detectable"),
        ):
            if getattr(self, key) is not None and not used:
                raise InputError(f"{key} has no effect without {flag}. Give that, or remove it.")
        return self

    def in_use(self) -> dict[str, Any]:
        """The inputs that were given, and the defaults of those that they bring in."""
        defaults = {"shut_off": 3.0} if self.retardation else {}
        defaults |= {"growth_factor": 2.0} if self.detectable else {}
        given = self.model_dump(exclude_none=True)
        return given | {key: value for key, value in defaults.items() if key not in given}


class Settings(Checked):
    """How a panel is analysed. A single run and every variant of a study share these."""

    methods: tuple[str, ...] = ()
    options: InstanceOf[Options]
    mesh: str = "normal"
    max_size: float | None = None
    buckling: bool = False
    min_buckling: float = 1.0  # the factor that the buckling check requires
    collapse: bool = False
    held_gradients: dict[str, float] = {}  # in 1/mm, on edges whose shape a search may change
