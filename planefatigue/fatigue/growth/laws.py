"""A material's growth law, with the inputs that the user gave and those that were assumed."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError, listed
from planefatigue.base.remarks import Remark
from planefatigue.fatigue.growth.rates import ROOT_MM, Constants, closure_constants, rates
from planefatigue.model.material import Material
from planefatigue.model.options import CrackOptions

_NEEDS = {  # in the order of the kinds in rates.py
    "sed": ("cyclic", "strain_life"),
    "paris": ("paris",),
    "forman": ("forman",),
    "nasgro": ("nasgro",),
    "table": ("growth_table",),
}
_ASSUMED = {"toughness": 30.0, "psi": 0.95152, "I_n": 3.067}
_VALUE_COUNT = 13  # every law is padded to this many constants, so the kernels compile once
_WITH_KC = {"forman": "Forman's law", "nasgro": "the NASGRO equation"}


def laws_of(material: Material) -> list[str]:
    """List the laws that a material has the constants for, the default first.

    A table of tested rates is the default, since a fitted formula may be slower than the tests.
    """
    laws = [law for law, needs in _NEEDS.items() if all(getattr(material, key) for key in needs)]
    return sorted(laws, key=lambda law: law != "table")


class GrowthLaw:
    """A law with all its inputs. `assumed` names those that neither user nor material gave."""

    def __init__(self, material: Material, options: CrackOptions) -> None:
        supported = laws_of(material)
        self.material = material
        self.options = options
        self.name = options.law or (supported or ["sed"])[0]
        if self.name not in supported:
            lacking = [Material.describe(k) for k in _NEEDS[self.name] if not getattr(material, k)]
            raise InputError(
                f"the law '{self.name}' needs {' and '.join(lacking)}, which '{material.name}' "
                "lacks. Add the constants to a material file, or choose another with --material; "
                "`planefatigue materials` lists their laws."
                + (f" '{material.name}' supports: {listed(supported)}." if supported else "")
            )
        if options.retardation and not material.yield_strength:
            raise InputError(
                f"retardation needs yield_strength, which '{material.name}' lacks. Add it to a "
                "material file."
            )
        self._section = getattr(material, _NEEDS[self.name][0])
        known: dict[str, Any] = {}
        if material.fracture:
            known = material.fracture.model_dump(exclude={"source"}, exclude_none=True)
        known |= options.in_use()
        self._stated_toughness = known.get("toughness")
        if self.name in _WITH_KC:
            known["toughness"] = min(known.get("toughness", np.inf), self._section.Kc)
        used = {k: v for k, v in _ASSUMED.items() if self.name == "sed" or k == "toughness"}
        self.assumed = [key for key in used if key not in known]
        if options.retardation and options.shut_off is None:
            self.assumed.append("shut_off")
        self.unused = [key for key in _ASSUMED if key in known and key not in used]
        self.inputs: dict[str, Any] = {"law": self.name, "threshold": 0.0, **used, **known}
        self.toughness = float(self.inputs["toughness"]) * ROOT_MM
        self.constants = Constants(
            list(_NEEDS).index(self.name),
            float(self.inputs["threshold"]),
            float(options.gamma),
            tuple((self._values() + [0.0] * _VALUE_COUNT)[:_VALUE_COUNT]),
        )
        self.table = self._table()

    def _values(self) -> list[float]:
        """List the law's constants in the order in which `rates.by_formula` reads them."""
        section = self._section
        life = self.material.strain_life
        match self.name:
            case "sed":
                assert life
                energy = 4 * self.material.E * self.inputs["I_n"] * life.sigma_f * life.epsilon_f
                return [(1 - section.n) * self.inputs["psi"] / energy]
            case "paris":
                return [section.C, section.m]
            case "forman":
                return [section.C, section.n, section.Kc]
            case "nasgro":
                closure = closure_constants(section.alpha, section.stress_ratio)
                names = "C", "n", "p", "q", "dK1", "Cth", "Kc", "a0"
                given = [getattr(section, name) for name in names]
                return [*given, *closure, math.log(1 - closure[0])]
        return []

    def _table(self) -> Array:
        if self.name != "table":
            return np.zeros((0, 0))
        return np.log([[1, *(1 - R for R in self._section.ratios)], *self._section.rows])

    @property
    def threshold(self) -> float:
        """The range below which a long crack does not grow at R = 0, in MPa √mm."""
        nasgro_threshold = 0.0
        section = self._section
        if self.name == "nasgro":
            A0 = closure_constants(section.alpha, section.stress_ratio)[0]
            nasgro_threshold = section.dK1 / (1 - A0) ** (1 + section.Cth)
        return max(nasgro_threshold, self.constants.threshold) * ROOT_MM

    def rate(self, low: Array, high: Array, length: float = math.inf) -> Array:
        """Return the growth in each cycle, in mm. Every `high` must be below the toughness."""
        low = np.asarray(low, float)
        high = np.asarray(high, float)
        return rates(self.constants, self.table, low, high, float(length))[0]

    def remarks(self) -> list[Remark]:
        """Warn of inputs that were assumed, and of inputs that were given but not used."""
        return list(self._remarks())

    def _remarks(self) -> Iterator[Remark]:
        for key in self.unused:
            yield Remark("unused-option", f"{key} has no effect on the law '{self.name}'.", key)
        if self.name != "sed" and self._section.source.startswith("Assumed"):
            key = _NEEDS[self.name][0]
            yield Remark(
                "assumed-law", f"[{key}] of '{self.material.name}': {self._section.source}"
            )
        if self.name == "paris":
            yield Remark(
                "paris-mean",
                "Paris's law has no mean stress. It is unsafe at stress ratios above that of "
                "the tests behind its constants.",
            )
        if "toughness" in self.assumed:
            yield Remark(
                "assumed-toughness",
                f"'{self.material.name}' has no toughness, so {_ASSUMED['toughness']:g} MPa "
                "√m is assumed. Give the value for your alloy and thickness with --toughness.",
            )
        elif self.inputs["toughness"] != self._stated_toughness:
            other = self._stated_toughness or _ASSUMED["toughness"]
            yield Remark(
                "fitted-toughness",
                f"The toughness is {self.inputs['toughness']:g} MPa √m, the Kc of "
                f"{_WITH_KC[self.name]}. Laws without a Kc use {other:g}. Kc is a fitted "
                "constant, and may be above the toughness of your alloy and thickness: a lower "
                "--toughness replaces it.",
            )
        keys = [f"{key} = {_ASSUMED[key]:g}" for key in self.assumed if key in ("psi", "I_n")]
        if keys:
            yield Remark(
                "assumed-energy-constants",
                f"The energy law uses the assumed {' and '.join(keys)}, which are unverified "
                "values for n near 0.1. The growth rate is proportional to psi / I_n.",
            )
        if self.options.retardation:
            yield Remark(
                "retardation",
                "Retardation has not been compared with tests, and compression does not "
                f"cancel it in this model. The shut-off ratio of {self.inputs['shut_off']:g} "
                + ("is assumed, and " if "shut_off" in self.assumed else "")
                + "needs tests of your alloy under your spectrum.",
            )
