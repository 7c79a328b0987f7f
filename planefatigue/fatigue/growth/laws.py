"""Crack growth in one cycle, in mm, from stress intensities in MPa √mm.

    sed       da/dN = (1 - n) psi / (4 E I_n sigma_f epsilon_f) (dK - dK_th)^2     (Maksimović)
    paris     da/dN = C dK^m
    forman    da/dN = C dK^n / ((1 - R) Kc - dK)

dK_th = threshold (1 - R)^gamma, and below it no law grows. A closed crack has no stress intensity,
so the part of a cycle below zero is left out.
"""

from typing import Any

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.base.errors import InputError, listed
from planefatigue.model.material import Material
from planefatigue.model.options import CrackOptions

ROOT_MM = 1000**0.5  # MPa √mm in one MPa √m
_NEEDS = {"sed": ("cyclic", "strain_life"), "paris": ("paris",), "forman": ("forman",)}
_ASSUMED = {"toughness": 30.0, "psi": 0.95152, "I_n": 3.067}


def laws_of(material: Material) -> list[str]:
    """The laws that a material has the constants for, the default first."""
    return [law for law, needs in _NEEDS.items() if all(getattr(material, key) for key in needs)]


class GrowthLaw:
    """A law with all its inputs. `assumed` names those that neither user nor material gave."""

    def __init__(self, material: Material, options: CrackOptions) -> None:
        own = laws_of(material)
        self.material, self.name = material, options.law or (own or ["sed"])[0]
        if self.name not in own:
            lacking = [Material.describe(k) for k in _NEEDS[self.name] if not getattr(material, k)]
            raise InputError(
                f"the law '{self.name}' needs {' and '.join(lacking)}, which '{material.name}' "
                "lacks. Add the constants to a material file, or choose another with --material; "
                "`planefatigue materials` lists their laws."
                + (f" '{material.name}' supports: {listed(own)}." if own else "")
            )
        known = (
            material.fracture.model_dump(exclude={"source"}, exclude_none=True)
            if material.fracture
            else {}
        )
        known |= options.model_dump(exclude_none=True)
        self._stated_toughness = known.get("toughness")
        if self.name == "forman" and material.forman:
            known["toughness"] = min(known.get("toughness", np.inf), material.forman.Kc)
        used = {k: v for k, v in _ASSUMED.items() if self.name == "sed" or k == "toughness"}
        self.assumed = [key for key in used if key not in known]
        self.unused = [key for key in _ASSUMED if key in known and key not in used]
        self.inputs: dict[str, Any] = {"law": self.name, "threshold": 0.0} | used | known
        self.toughness = float((used | known)["toughness"]) * ROOT_MM

    def rate(self, low: Array, high: Array) -> Array:
        """The growth in each cycle. Every `high` must be below the toughness."""
        material, inputs = self.material, self.inputs
        size = np.maximum(high - np.maximum(low, 0), 0)
        opening = size / np.maximum(high, 1e-300)  # 1 - R
        excess = size
        if inputs["threshold"]:
            excess = np.maximum(
                size - inputs["threshold"] * ROOT_MM * opening ** inputs["gamma"], 0
            )
        if self.name == "sed":
            cyclic, life = material.cyclic, material.strain_life
            assert cyclic and life
            energy = 4 * material.E * inputs["I_n"] * life.sigma_f * life.epsilon_f
            return (1 - cyclic.n) * inputs["psi"] / energy * excess**2
        size = np.where(excess > 0, size / ROOT_MM, 0)
        if self.name == "paris":
            assert material.paris
            return 1000 * material.paris.C * size**material.paris.m
        assert material.forman
        left = opening * (material.forman.Kc - high / ROOT_MM)
        return 1000 * material.forman.C * size**material.forman.n / np.maximum(left, 1e-30)

    def warnings(self) -> list[str]:
        """What was assumed, or given and not used."""
        found = [f"{key} has no effect on the law '{self.name}'." for key in self.unused]
        section = getattr(self.material, self.name, None)
        if section and section.source.startswith("Assumed"):
            found.append(f"[{self.name}] of '{self.material.name}': {section.source}")
        if self.name == "paris":
            found.append(
                "Paris's law has no mean stress. It is unsafe at stress ratios above that of the "
                "tests behind its constants."
            )
        if "toughness" in self.assumed:
            found.append(
                f"'{self.material.name}' has no toughness, so {_ASSUMED['toughness']:g} MPa √m is "
                "assumed. Give the value for your alloy and thickness with --toughness."
            )
        elif self.inputs["toughness"] != self._stated_toughness:
            other = self._stated_toughness or _ASSUMED["toughness"]
            found.append(
                f"The toughness is {self.inputs['toughness']:g} MPa √m, the Kc of Forman's law. "
                f"The other laws use {other:g}. Kc is a fitted constant, and may be above the "
                "toughness of your alloy and thickness: a lower --toughness replaces it."
            )
        if keys := [f"{key} = {_ASSUMED[key]:g}" for key in self.assumed if key != "toughness"]:
            found.append(
                f"The energy law uses the assumed {' and '.join(keys)}, which are unverified "
                "values for n near 0.1. The growth rate is proportional to psi / I_n."
            )
        return found
