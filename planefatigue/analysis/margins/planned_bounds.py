"""Bounds on the buckling usage of states, which are guessed first and then tested all at once.

A search on these bounds needs no factorisation, so its tests can be shared among the cores. It is
run again until every bound that it used has been proved.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from planefatigue.base import progress
from planefatigue.base.arrays import Array
from planefatigue.base.convex.worst_state import UsageBounds
from planefatigue.base.cores import shared_out
from planefatigue.fem.buckling.modes import Modes

ALLOWANCE = 0.04  # of the least usage of interest: what is added to each guess
_RAISE = 1.25  # on a guess that has failed

Estimate = Callable[[Array], Array]  # gives the usage per load of a state's likely first mode


@dataclass
class _Guess:
    """The `usage` of a state. It is infinite if the state is not stable at the `highest`."""

    state: Array
    plane: Array
    usage: float
    highest: float
    proved: bool = False


class PlannedBounds:
    """The guesses for one plate, on which a usage below `floor` is of no interest."""

    def __init__(self, modes: Modes, estimate: Estimate, floor: float) -> None:
        self._modes = modes
        self._estimate = estimate
        self._floor = floor
        self._guesses: dict[tuple[bytes, float], _Guess] = {}
        self._used: list[_Guess] = []

    def bounds(self, state: Array, highest: float) -> UsageBounds:
        """Guess a state's usage, as the `solve` of a `StateSearch`."""
        key = state.tobytes(), highest
        if key not in self._guesses:
            plane = self._estimate(state)
            usage = max(float(plane @ state), 0.0) + ALLOWANCE * self._floor
            self._guesses[key] = _Guess(state, plane, min(usage, highest), highest)
        guess = self._guesses[key]
        self._used.append(guess)
        return UsageBounds(guess.plane, guess.usage)

    def holds(self) -> bool:
        """Test the guesses of the last search, and raise those that fail."""
        due = [guess for guess in self._used if not guess.proved and guess.usage < np.inf]
        self._used.clear()
        tests = shared_out(self._modes.test, [guess.state / guess.usage for guess in due])
        for guess, stable in zip(due, progress.tracked("Buckling", tests, len(due)), strict=True):
            guess.proved = stable
            if not stable:
                raised = min(_RAISE * guess.usage, guess.highest)
                guess.usage = raised if raised > guess.usage else np.inf
        return all(guess.proved for guess in due)
