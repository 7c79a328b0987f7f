"""Stress concentrations.

Kirsch's circle and Inglis's ellipse, in a plate 100 hole sizes wide, and a long strip with a hole
half its width. The strip's 4.348 is an independent finite-element value; Howland's series gives
4.32.
"""

import numpy as np

import planefatigue as pf
from tests.panels import hoop, influence_of, plate, solve
from tests.validation.rows import EDGE_STRESS, Row, failures

S = np.arange(720) / 720


def rows():
    circle = solve(plate())
    unit = hoop(circle, S)
    gradient = (
        influence_of(circle, np.array([[1.0, 0, 0], [0, 0, 0]]))
        .at_edges({0: np.array([0.25])})
        .gradient[0]
    )
    found = [
        Row("Circle, tension: Kt", 3, unit[:, 0].max(), EDGE_STRESS),
        Row("Circle, equal biaxial: Kt", 2, (unit @ [1, 1, 0]).max(), EDGE_STRESS),
        Row("Circle, shear: Kt", 4, unit[:, 2].max(), EDGE_STRESS),
        Row("Circle, tension: relative gradient, 17/(6r)", 17 / 30, gradient, 0.01),
        Row(
            "Strip, d/w = 0.5: Kt",
            4.348,
            hoop(solve(plate(width=200, height=20)), 0.25)[0, 0],
            EDGE_STRESS,
        ),
    ]
    for across, along in ((10, 5), (5, 10), (10, 2)):
        ellipse = solve(plate(pf.Ellipse(center=(0, 0), axes=(along, across))))
        found.append(
            Row(
                f"Ellipse, a/b = {across / along:g}: 1 + 2a/b",
                1 + 2 * across / along,
                hoop(ellipse, 0.25)[0, 0],
                EDGE_STRESS,
            )
        )
    return found


def test_closed_forms():
    assert not failures(rows())
