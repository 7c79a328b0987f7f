"""Splines against the curves that they stand for."""

import numpy as np
import pytest
from ezdxf.math import ConstructionEllipse, rational_bspline_from_ellipse
from scipy.spatial import cKDTree

import planefatigue as pf
from planefatigue.base.arrays import xy
from planefatigue.model.geometry.arcs import follow, nurbs
from planefatigue.model.geometry.contours import ChainContour
from tests.panels import hoop, plate, solve
from tests.readers.drawings.drawn import drawing, read, warnings


def spline_ellipse(a, b):
    document, space = drawing()
    ellipse = ConstructionEllipse(major_axis=(a, 0), ratio=b / a)
    space.add_spline().apply_construction_tool(rational_bspline_from_ellipse(ellipse, segments=4))
    return read(document)


@pytest.mark.parametrize("b", [20, 10, 5, 2])
def test_curvature_is_within_the_stated_tolerance(folder, b):
    panel = spline_ellipse(20, b)
    contour = panel.holes[0].contour
    z, _, curvature = contour.at(np.linspace(0, contour.perimeter, 5000))
    exact = 20 * b / np.hypot(20 * z.imag / b, b * z.real / 20) ** 3
    measure = np.hypot(exact, 2 * np.pi / contour.perimeter)
    assert np.max(np.abs(curvature - exact) / measure) < 0.01
    assert b == 20 or "within 1%" in warnings(panel)


def test_a_slender_ellipse_as_a_spline_has_the_stress_of_the_ellipse(folder):
    exact = plate(pf.Ellipse(center=(0, 0), axes=(40, 10)), width=200, height=120)
    found, right = (hoop(solve(panel), 0.0)[0, 1] for panel in (spline_ellipse(20, 5), exact))
    assert found == pytest.approx(right, rel=0.005)


@pytest.mark.parametrize("seed", range(8))
def test_random_closed_splines(seed):
    rng = np.random.default_rng(seed)
    ring = rng.uniform(16, 24, 9) * np.exp(2j * np.pi * np.arange(9) / 9)
    curve, knots = nurbs(np.arange(16.0), np.append(ring, ring[:3]), np.ones(12), 3)
    points, sweeps = follow(curve, knots, 0.01)
    contour = ChainContour(points[:-1], sweeps)
    found = contour.at(np.linspace(0, contour.perimeter, 2000))
    z, velocity, acceleration = curve(np.linspace(knots[0], knots[-1], 100_000))
    distance, nearest = cKDTree(xy(z)).query(xy(found.point))
    exact = ((acceleration / velocity).imag / np.abs(velocity))[nearest]
    measure = np.hypot(exact, 2 * np.pi / contour.perimeter)
    assert distance.max() < 2e-3 and not len(contour.corners()[0])
    assert np.max(np.abs(found.curvature - exact) / measure) < 0.01


def test_a_kinked_spline_keeps_its_corners(folder):
    document, space = drawing(outline=False)
    corners = np.array([(0, 0), (90, 0), (90, 60), (0, 60), (0, 0)])
    controls = np.column_stack([np.interp(np.arange(13) / 3, range(5), c) for c in corners.T])
    space.add_open_spline(controls.tolist(), 3, [0, *np.repeat(range(5), 3).tolist(), 4])
    space.add_circle((40, 30), 5)
    outline = read(document).contour
    assert outline.polygon.area == pytest.approx(5400)
    assert outline.corners()[1] == pytest.approx([np.pi / 2] * 4)
