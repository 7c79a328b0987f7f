"""Does plasticity matter under a transport wing spectrum? The study of Reis, Arbelo and Chaves.

Five Kt, three methods and two spectra, for 2024-T351 at a 1 g stress of 85 MPa. The paper's levels
come from exceedance curves that it does not print. Its damages therefore cannot be repeated, but
its trends can. The standard TWIST levels are harsher, so a second table scales them to the paper's
damage at Kt = 1.
"""

import warnings

import numpy as np

import planefatigue as pf

KTS = (1.0, 2.0, 2.5, 3.0, 3.33)
METHODS = ("stress-life", "stress-life-neuber", "strain-life")
PAPER_AT_KT_1 = 3.43e-6


def damages(name: str, mean: float) -> dict[float, list[float]]:
    """The damage of one block by each method, for each Kt."""
    history = pf.spectrum(name, mean, ground=-0.3, order="descending").history[:, 0]
    results = {kt: pf.analyze_point(history, "2024-T351", kt=kt, methods=METHODS) for kt in KTS}
    return {
        kt: [life.damage for life in result.results if life.counts]
        for kt, result in results.items()
    }


def flight_by_flight(mean: float, kt: float) -> float:
    """TWIST's strain-life damage with no memory from one flight to the next, as in the paper."""
    history = pf.spectrum("twist", mean, ground=-0.3, order="descending").history[:, 0]
    flights = np.split(history, np.flatnonzero(history == history[0])[1:])
    kinds = {len(flight): flight for flight in flights}  # each type has its own length
    damage = {
        n: pf.analyze_point(flight, "2024-T351", kt=kt).critical.damage
        for n, flight in kinds.items()
    }
    return sum(damage[len(flight)] for flight in flights)


def matched_mean() -> float:
    """The 1 g stress at which the standard levels do the paper's damage at Kt = 1."""
    return 85 * (PAPER_AT_KT_1 / damages("twist", 85)[1.0][0]) ** 0.113


if __name__ == "__main__":
    warnings.simplefilter("ignore", pf.FatigueWarning)  # stress-life past yield is the point here
    for mean in (85, matched_mean()):
        twist, mini = damages("twist", mean), damages("minitwist", mean)
        print(f"\n1 g = {mean:.1f} MPa")
        print(
            "Kt    stress-life  over Kt = 1   with Neuber  strain-life  by flight  MiniTWIST / "
            "TWIST"
        )
        for kt, (elastic, neuber, strain) in twist.items():
            ratios = " ".join(f"{a / b:.3f}" for a, b in zip(mini[kt], twist[kt], strict=True))
            print(
                f"{kt:<5} {elastic:11.2e} {elastic / twist[1.0][0]:12,.0f} "
                f"{neuber / elastic:13.0%} {strain / elastic:12.0%} "
                f"{flight_by_flight(mean, kt) / elastic:10.0%}  {ratios}"
            )
