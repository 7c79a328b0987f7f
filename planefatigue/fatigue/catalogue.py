"""The table of damage methods. A new method is one module and one line here."""

from planefatigue.fatigue.curves.bautin import Composite, Local, Nominal
from planefatigue.fatigue.curves.handbook import Handbook
from planefatigue.fatigue.curves.notched import Notched
from planefatigue.fatigue.curves.strain_life import StrainLifeMethod
from planefatigue.fatigue.curves.stress_life import StressLife, StressLifeNeuber
from planefatigue.fatigue.endurance.surface import EnduranceMethod
from planefatigue.fatigue.method import Method
from planefatigue.fatigue.multiaxial.criteria import Crossland, DangVan, Sines

# Where neither the user nor the material names a method, the first with constants is used.
METHODS: dict[str, type[Method]] = {
    "endurance": EnduranceMethod,
    "local": Local,
    "nominal": Nominal,
    "composite": Composite,
    "strain-life": StrainLifeMethod,
    "stress-life": StressLife,
    "stress-life-neuber": StressLifeNeuber,
    "crossland": Crossland,
    "sines": Sines,
    "dang-van": DangVan,
    "handbook": Handbook,
    "notched": Notched,
}
