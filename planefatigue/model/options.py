"""The choices within the damage methods, and for crack growth."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, InstanceOf, model_validator

from planefatigue.base.errors import InputError
from planefatigue.base.units import LENGTH
from planefatigue.model.checked import Checked, Name, Number, Positive
from planefatigue.model.material import Threshold, Toughness

_LENGTH_UNIT = BeforeValidator(LENGTH.measure)

SurfaceFactor = Annotated[Number, Field(ge=0.05, le=2)]


class Options(Checked):
    """The choices within the damage methods. docs/methods.md explains them.

    Each method's result records the options that it used. None of them has a unit.

    Args:
        surface_factor: The factor on the fatigue strength, from 0.05 to 2.
        mean_stress: The mean-stress rule: "swt", "morrow" or "walker".
        walker_gamma: The exponent of Walker's rule, between 0 and 1. Giving it selects that rule.
        notch_rule: The rule for plasticity at the notch: "neuber", "glinka", "bautin" or
            "neuber-nominal". The last needs `kt`.
        rho: The factor of Bautin's notch rule; 1 is Neuber's. Giving it selects that rule.
        curve: The stress-strain curve: "ramberg-osgood" or "bautin". The default is the first that
            the material has.
        sn_curve: The name of one of the material's handbook curves. The default is its first.
        kt: The stress concentration factor, for the methods and rules that use nominal stress.
        survival: The share of specimens that outlast the life, such as 0.99. Without it, the life
            is their median.

    Raises:
        InputError: A key or a value is wrong, a rule lacks its constant, or a constant is given for
            another rule.
    """

    surface_factor: SurfaceFactor = 1.0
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
    """The inputs of crack growth. docs/cracks.md gives their defaults and sources.

    A length may also be a text with its own unit, such as "0.05 in".

    Args:
        law: The growth law: "sed", "paris", "forman", "nasgro" or "table". The default is the
            material's table of tested rates, or else the first law that it has.
        initial_length: The crack's length at the start, in mm.
        final_length: The length at which growth is stopped, in mm, if nothing fails before.
        toughness: The fracture toughness, in MPa √m. It replaces the material's.
        threshold: The threshold range at R = 0, in MPa √m. It replaces the material's.
        gamma: The exponent of (1 - R) in the threshold.
        psi: The dimensionless constant ψ of the law "sed".
        I_n: The dimensionless constant I_n of the law "sed".
        cracks: 1 for a single crack, or 2 for a crack on each side of the hole.
        flaw: The shape of the initial flaw: "through" or "corner".
        initial_depth: A corner flaw's depth along the bore, in mm.
        retardation: "willenborg" lets an overload slow the cycles after it.
        shut_off: The overload ratio at which retardation stops the crack. The default is 3.
        detectable: The shortest crack that an inspection finds, in mm. It gives the interval.
        growth_factor: The factor that divides the growth life for inspections. The default is 2.

    Raises:
        InputError: A key or a value is wrong, the lengths are not in rising order, or an input
            would have no effect.
    """

    law: Literal["sed", "paris", "forman", "nasgro", "table"] | None = None
    initial_length: Annotated[Number, Field(ge=0.01), _LENGTH_UNIT] = 1.0
    final_length: Annotated[Positive, _LENGTH_UNIT] | None = None
    toughness: Toughness | None = None
    threshold: Threshold | None = None
    gamma: Annotated[Number, Field(ge=0, le=2)] = 0.71
    psi: Positive | None = None
    I_n: Positive | None = None
    cracks: Annotated[int, Field(ge=1, le=2)] = 1
    flaw: Literal["through", "corner"] = "through"
    initial_depth: Annotated[Number, Field(ge=0.01), _LENGTH_UNIT] | None = None
    retardation: Literal["willenborg"] | None = None
    shut_off: Annotated[Number, Field(gt=1)] | None = None
    detectable: Annotated[Positive, _LENGTH_UNIT] | None = None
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
        """Return the inputs that have a value, with the defaults that apply."""
        defaults = {"shut_off": 3.0} if self.retardation else {}
        defaults |= {"growth_factor": 2.0} if self.detectable else {}
        given = self.model_dump(exclude_none=True)
        return given | {key: value for key, value in defaults.items() if key not in given}


class Settings(Checked):
    """The settings of an analysis. A single run and every variant of a study share them."""

    methods: tuple[str, ...] = ()
    options: InstanceOf[Options]
    mesh: str = "normal"
    max_size: float | None = None
    buckling: bool = True
    collapse: bool | None = None  # True finds the exact factor; None stops at a sufficient bound
    held_gradients: dict[str, float] = {}  # in 1/mm, on edges whose shape a search may change
