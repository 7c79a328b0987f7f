"""The FALSTAFF sequence for the lower wing skin of a fighter: 200 flights, in 32 load levels.

It is the standard of F+W Emmen, LBF, NLR and IABG (1976), taken at second hand as used by Wei and
others, Int. J. Fatigue 134 (2020) 105462.
"""

from pathlib import Path

import numpy as np

from planefatigue.base.arrays import Array

FLIGHTS = 200
CAVEAT = (
    "This FALSTAFF sequence has 35964 of the standard's 35966 points: one small taxi cycle seems "
    "to be missing where the block repeats."
)
_ZERO = 7.5269  # the level of no load
_PEAK = 32  # the level of the largest load


def falstaff(peak: float) -> Array:
    """Return the turning points of one block whose largest load is `peak`."""
    text = Path(__file__).with_suffix(".txt").read_text("ascii").partition("\n")[2]
    return peak * ((np.array(text.split(), float) - _ZERO) / (_PEAK - _ZERO))
