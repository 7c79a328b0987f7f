"""A material: its elastic constants, and a section of constants for each family of methods."""

from itertools import pairwise
from typing import Annotated, Literal, Self, get_args

from pydantic import BeforeValidator, Field, model_validator

from planefatigue.base.errors import InputError
from planefatigue.base.units import STRESS
from planefatigue.model.checked import Checked, Name, NotNegative, Number, Positive

_STRESS_UNIT = BeforeValidator(STRESS.measure)
Modulus = Annotated[Number, Field(ge=1000, le=2e6), _STRESS_UNIT]  # the bounds catch GPa and Pa
Strength = Annotated[Number, Field(ge=5, le=1e5), _STRESS_UNIT]
Toughness = Annotated[Number, Field(ge=1, le=400)]  # MPa √m; the bounds catch MPa √mm
Threshold = Annotated[Number, Field(ge=0, le=20)]
Poisson = Annotated[Number, Field(ge=0, lt=0.5)]
MPA = {"MPa": 1.0, "ksi": 6.894757293168361}


class MaterialSection(Checked):
    """A group of constants, with where they come from."""

    source: str = ""


class Tested(MaterialSection):
    """Constants that were fitted to `tests` tests. `scatter` is the deviation of log10 life."""

    scatter: Annotated[Positive, Field(le=2)] | None = None
    tests: Annotated[int, Field(ge=2)] | None = None


class Endurance(Tested):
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
    tested_gradient: NotNegative | None = None  # the steepest in the tests, 1/mm


class Cyclic(MaterialSection):
    """The cyclic curve of Ramberg and Osgood: plastic strain is (stress / K)^(1/n)."""

    K: Strength
    n: Annotated[Number, Field(ge=0.01, le=0.9)]


class Tensile(MaterialSection):
    """Handbook values of a tension test, for Bautin's curve. `elongation` is a fraction."""

    proportional_limit: NotNegative
    proof_strength: Strength
    ultimate_strength: Strength
    elongation: Annotated[Positive, Field(lt=1)]

    @model_validator(mode="after")
    def _rising(self) -> Self:
        if not self.proportional_limit < self.proof_strength < self.ultimate_strength:
            raise InputError(
                "the proportional limit, proof and ultimate strength must rise in that order."
            )
        return self


class StrainLifeConstants(MaterialSection):
    """The curves of Basquin and of Coffin and Manson, against reversals."""

    sigma_f: Strength
    b: Annotated[Number, Field(ge=-0.5, le=-0.02)]
    epsilon_f: Annotated[Positive, Field(le=100)]
    c: Annotated[Number, Field(ge=-3, lt=0)]

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.c > self.b - 0.05:
            raise InputError("c must be well below b. Check that they are not swapped.")
        return self


class HandbookCurve(Tested):
    """log N = A1 - A2 log(Smax (1 - R)^A3 - A4), in `unit`. Above Kt = 1 the stress is nominal.

    `root_radius` is that of the specimen's notch, in mm whatever the unit of stress is.
    """

    name: Name
    Kt: Annotated[Number, Field(ge=1)]
    unit: Literal["ksi", "MPa"]
    A1: Annotated[Positive, Field(le=200)]
    A2: Annotated[Positive, Field(le=50)]
    A3: Annotated[Positive, Field(lt=1)]
    A4: NotNegative = 0.0
    root_radius: Annotated[Number, Field(ge=0.01, le=1000)] | None = None

    @model_validator(mode="after")
    def _notched(self) -> Self:
        if self.root_radius and self.Kt == 1:
            raise InputError("a specimen with Kt = 1 has no notch. Remove root_radius, or give Kt.")
        return self


class Multiaxial(MaterialSection):
    """Fatigue strengths at `cycles`, which fall as life^(-1/p): Duprat, Davy and Campassens.

    `sigma_reversed` and `tau_reversed` are amplitudes at R = -1; `sigma_repeated` is the maximum
    stress at R = 0.
    """

    sigma_reversed: Strength
    sigma_repeated: Strength | None = None
    tau_reversed: Strength | None = None
    p: Annotated[Number, Field(ge=1, le=50)]
    cycles: Positive = 1e5

    @model_validator(mode="after")
    def _plausible(self) -> Self:
        sigma = self.sigma_reversed
        repeated = self.sigma_repeated
        tau = self.tau_reversed
        if not (repeated or tau):
            raise InputError("give sigma_repeated or tau_reversed beside sigma_reversed.")
        if repeated and not sigma < repeated <= 2 * sigma:
            raise InputError(
                "sigma_repeated must be between one and two times sigma_reversed. Give the "
                "maximum stress of the R = 0 test, not its amplitude."
            )
        if tau and not 0.4 * sigma <= tau <= sigma:
            raise InputError("tau_reversed must be 0.4 to 1 times sigma_reversed. Check both.")
        return self


class Static(MaterialSection):
    """Design strengths, on a statistical `basis` such as "A".

    The bearing strengths `Fbru` and `Fbry` are for edge distances of 1.5 and 2 diameters.
    `n_compression` is Ramberg and Osgood's exponent of the stress-strain curve in compression. The
    strengths hold up to a thickness of `thickest`, in mm.
    """

    basis: str = ""
    thickest: Positive | None = None
    Ftu: Strength | None = None
    Fty: Strength | None = None
    Fcy: Strength | None = None
    n_compression: Annotated[Number, Field(ge=3, le=100)] | None = None
    Fsu: Strength | None = None
    Fbru: tuple[Strength, Strength] | None = None
    Fbry: tuple[Strength, Strength] | None = None


class Fracture(MaterialSection):
    """The toughness, and the threshold range at R = 0, in MPa √m."""

    toughness: Toughness | None = None
    threshold: Threshold | None = None


class Paris(MaterialSection):
    """da/dN = C dK^m, in m and MPa √m."""

    C: Annotated[Positive, Field(le=1e-6)]
    m: Annotated[Number, Field(ge=1, le=12)]


class Forman(MaterialSection):
    """da/dN = C dK^n / ((1 - R) Kc - dK), in m and MPa √m."""

    C: Annotated[Positive, Field(le=1e-4)]
    n: Annotated[Number, Field(ge=1, le=12)]
    Kc: Toughness


class Nasgro(MaterialSection):
    """The NASGRO equation, in m and MPa √m; `a0` is in mm. docs/cracks.md has its form.

    `Cth` is for R >= 0. `stress_ratio` is the largest stress over the flow stress.
    """

    C: Annotated[Positive, Field(le=1e-6)]
    n: Annotated[Number, Field(ge=1, le=12)]
    p: Annotated[Number, Field(ge=0, le=5)]
    q: Annotated[Number, Field(ge=0, le=5)]
    dK1: Threshold
    Cth: Annotated[Number, Field(ge=-5, le=10)]
    Kc: Toughness
    alpha: Annotated[Number, Field(ge=1, le=3)] = 2.0
    stress_ratio: Annotated[Number, Field(ge=0, lt=1)] = 0.3
    a0: Annotated[Number, Field(ge=0, le=1)] = 0.0381


class GrowthTable(MaterialSection):
    """Each of `rows` is a rate, in m a cycle, and then its dK in MPa √m at each of `ratios`."""

    ratios: Annotated[tuple[Annotated[Number, Field(ge=-5, lt=1)], ...], Field(min_length=1)]
    rows: Annotated[tuple[tuple[Positive, ...], ...], Field(min_length=2)]

    @model_validator(mode="after")
    def _rising(self) -> Self:
        if any(a >= b for a, b in pairwise(self.ratios)):
            raise InputError("the ratios must rise. Put the columns in that order.")
        for i, row in enumerate(self.rows):
            if len(row) != len(self.ratios) + 1:
                raise InputError(
                    f"row {i + 1} has {len(row)} numbers. Give a rate, and then one range for "
                    f"each of the {len(self.ratios)} ratios."
                )
            if row[0] > 0.1 or max(row[1:]) > 400:
                raise InputError(
                    f"row {i + 1} is too large. Give the rate first, in m a cycle, and then the "
                    "ranges, in MPa √m."
                )
            if i and any(a >= b for a, b in zip(self.rows[i - 1], row, strict=True)):
                raise InputError(f"every number of row {i + 1} must be above that of row {i}.")
        return self


class ModelCurve(Tested):
    """Bautin's N = (C0 / (range^(1 - kappa) max^kappa - limit))^m.

    `tested` is the range that the tests covered in their highest equivalent value. `tested_means`
    is the range that they covered in mean stress divided by peak stress.
    """

    C0: Positive
    m: Annotated[Number, Field(ge=0.5, le=60)]
    kappa: Annotated[Number, Field(ge=0, le=1)]
    limit: NotNegative = 0.0
    tested: tuple[NotNegative, NotNegative] | None = None
    tested_means: tuple[Number, Number] | None = None


class NominalCurve(ModelCurve):
    """A model curve in the nominal stress of a specimen with this Kt."""

    Kt: Positive = 1.0


class CompositeCurve(NominalCurve):
    """A curve with a second branch, which uses the size of the largest compression."""

    C_compression: Positive
    m_compression: Annotated[Number, Field(ge=0.5, le=60)]
    limit_compression: NotNegative = 0.0


class Material(Checked):
    """A material: its elastic constants, and a section of constants for each family of methods.

    Each section is optional, and may be given as a dict. docs/materials.md lists their keys.
    Stresses are in MPa. The laws of crack growth are in m and MPa √m.

    Args:
        name: The material's name in reports.
        source: Where the constants come from.
        assumed: A text that says which values have no source.
        default_method: The damage method to use when none is named. Without it, the first method
            that has its constants is used.
        polished: Whether the fatigue constants are those of polished specimens. A verdict then
            needs a surface factor.
        E: Young's modulus, in MPa.
        nu: Poisson's ratio.
        yield_strength: The yield strength, in MPa.
        density: The density, in kg/m³.
        static: The design strengths, for bearing and collapse.
        endurance: The constants of the endurance-surface model.
        cyclic: The cyclic stress-strain curve of Ramberg and Osgood.
        tensile: The results of a tension test, for Bautin's stress-strain curve.
        strain_life: The curves of Basquin and of Coffin and Manson.
        multiaxial: The fatigue strengths for the criteria of Crossland, Sines and Dang Van.
        nominal: Bautin's life curve in nominal stress.
        local: Bautin's life curve in local stress.
        composite: Bautin's life curve with a second branch for compression.
        fracture: The toughness and the threshold, in MPa √m.
        paris: The constants of Paris's law.
        forman: The constants of Forman's law.
        nasgro: The constants of the NASGRO equation.
        growth_table: A table of crack growth rates.
        handbook: A list of handbook S-N curves, each in its own unit of stress.

    Raises:
        InputError: A key is unknown or missing, or a value is out of range, or constants contradict
            each other.
    """

    name: Name = "Unnamed material"
    source: str = ""
    assumed: str = ""
    default_method: Name | None = None
    polished: bool | None = None
    E: Modulus
    nu: Poisson
    yield_strength: Strength | None = None
    density: Positive | None = None
    static: Static | None = None
    endurance: Endurance | None = None
    cyclic: Cyclic | None = None
    tensile: Tensile | None = None
    strain_life: StrainLifeConstants | None = None
    multiaxial: Multiaxial | None = None
    nominal: NominalCurve | None = None
    local: ModelCurve | None = None
    composite: CompositeCurve | None = None
    fracture: Fracture | None = None
    paris: Paris | None = None
    forman: Forman | None = None
    nasgro: Nasgro | None = None
    growth_table: GrowthTable | None = None
    handbook: Annotated[tuple[HandbookCurve, ...], Field(min_length=1)] | None = None

    @model_validator(mode="after")
    def _hardens(self) -> Self:
        if test := self.tensile:
            to_ultimate = test.ultimate_strength - test.proportional_limit
            to_proof = test.proof_strength - test.proportional_limit
            plastic_elongation = test.elongation - test.ultimate_strength / self.E
            if plastic_elongation <= 0.002 * (to_ultimate / to_proof):
                raise InputError(
                    "tensile: the elongation is too small for these strengths. Give it as a "
                    "fraction, such as 0.15."
                )
        return self

    @property
    def design_yield(self) -> float | None:
        """The yield strength that a part is sized on, in MPa: `Fty`, or else `yield_strength`."""
        return (self.static and self.static.Fty) or self.yield_strength

    def mass(self, volume: float) -> float | None:
        """Give the mass in kg of a volume in mm³, or None if the material has no density."""
        return self.density and self.density * volume * 1e-9

    @classmethod
    def describe(cls, key: str) -> str:
        """Say what a material file needs for a key, as in "[paris] (C, m)" or "Ftu in [static]"."""
        if key == "notch_series":
            return "a [[handbook]] curve with Kt = 1 and another with a root_radius"
        section, dot, constant = key.partition(".")
        if dot:
            return f"{constant} in [{section}]"
        kind = cls.model_fields[key].annotation
        while get_args(kind):
            kind = get_args(kind)[0]
        if not (isinstance(kind, type) and issubclass(kind, MaterialSection)):
            return key
        required = [
            field.alias or name for name, field in kind.model_fields.items() if field.is_required()
        ]
        header = f"[[{key}]]" if "name" in required else f"[{key}]"
        return f"{header} ({', '.join(required)})"


def given(material: Material | None) -> Material:
    """Return a geometry's material. Refuse a geometry that has none."""
    if material is None:
        raise InputError(
            'no material is given. Add material = "AA7050-T7" to the geometry, or use --material.'
        )
    return material
