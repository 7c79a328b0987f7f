"""The table of damage methods. A new method is one module and one line here."""

from planefatigue.fatigue.criteria import Crossland, DangVan, Sines
from planefatigue.fatigue.endurance import EnduranceMethod
from planefatigue.fatigue.handbook import Handbook
from planefatigue.fatigue.method import Method
from planefatigue.fatigue.model_curves import Composite, Local, Nominal
from planefatigue.fatigue.strain_life import StrainLife
from planefatigue.fatigue.stress_life import StressLife, StressLifeNeuber

# Where no method is named, the first that the material has constants for is used.
METHODS: dict[str, type[Method]] = {
    "endurance": EnduranceMethod,
    "local": Local,
    "nominal": Nominal,
    "composite": Composite,
    "strain-life": StrainLife,
    "stress-life": StressLife,
    "stress-life-neuber": StressLifeNeuber,
    "crossland": Crossland,
    "sines": Sines,
    "dang-van": DangVan,
    "handbook": Handbook,
}
