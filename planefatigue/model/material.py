"""A material: its elastic constants, and a section of constants for each family of methods."""

from typing import Annotated, get_args

from pydantic import Field

from planefatigue.model.checked import Checked, Name, NotNegative, Number, Positive

Modulus = Annotated[Number, Field(ge=1000, le=2e6)]  # MPa; the bounds catch GPa and Pa
Poisson = Annotated[Number, Field(ge=0, lt=0.5)]


class Section(Checked):
    """A group of constants, with where they come from."""

    source: str = ""


class Endurance(Section):
    """The endurance-surface model: Kapidžić, Lindström and Lundgren, equations 3, 4 and 8."""

    A11: Number = 0.0
    A12: Number = 0.0
    A22: Number = 0.0
    a1: Positive
    a2: Number
    K: Positive
    L: Positive
    C: Positive
    lambda_: NotNegative = Field(0.0, alias="lambda")
    mu_inf: Annotated[Positive, Field(le=1)] = 1.0


class Material(Checked):
    """Constants in MPa and mm, except `density`, in kg/m³. docs/materials.md lists the sections.

    A section may be given as a dict. `assumed` says in words which values have no source.
    """

    name: Name = "Unnamed material"
    source: str = ""
    assumed: str = ""
    E: Modulus
    nu: Poisson
    yield_strength: Positive | None = None
    density: Positive | None = None
    endurance: Endurance | None = None

    def sections(self) -> dict[str, Section]:
        """The sections that this material has."""
        return {name: value for name, value in self if isinstance(value, Section)}

    @classmethod
    def describe(cls, key: str) -> str:
        """A key as a material file has it; a section with the constants that it must have."""
        kind = (*get_args(cls.model_fields[key].annotation), None)[0]
        if not (isinstance(kind, type) and issubclass(kind, Section)):
            return key
        return f"[{key}] ({', '.join(k for k, f in kind.model_fields.items() if f.is_required())})"
