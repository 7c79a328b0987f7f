"""Polygons of many short sides, against the circle that they stand for."""

import numpy as np
import pytest

import planefatigue as pf
from planefatigue.analysis.life.panel_remarks import facet_remarks
from planefatigue.base.arrays import xy
from planefatigue.model.geometry.contours import rounded
from tests.panels import plate, quick, rectangle


def ring(sides):
    return xy(30 * np.exp(2j * np.pi * np.arange(sides) / sides)).round(8).tolist()


@pytest.mark.parametrize("sides", [360, 720, 2000])
@pytest.mark.parametrize("fillet", [1, 15, 29])
def test_fine_facets_have_the_curvature_of_the_curve(sides, fillet):
    contour = rounded(ring(sides), fillet)
    curvature = contour.at(np.linspace(0, contour.perimeter, 3001)).curvature
    assert curvature == pytest.approx(1 / 30, rel=0.01)


def test_long_sides_stay_straight():
    contour = rounded(ring(12), 5)
    curvature = contour.at(np.linspace(0, contour.perimeter, 3001)).curvature
    assert set(curvature.round(9)) == {0, 0.2}


def test_a_fine_polygon_has_the_life_of_its_circle_and_warns():
    holes = pf.Polygon(vertices=ring(720), corner_radius=15), pf.Circle(center=(0, 0), diameter=60)
    polygon, circle = (plate(hole, width=200, height=140) for hole in holes)
    history = [[90, 0, 0], [9, 0, 0]]
    assert quick(polygon, history).damage == pytest.approx(quick(circle, history).damage, rel=0.02)
    assert "facets" in next(facet_remarks(polygon)).text


def test_a_rounded_rectangle_has_no_facets():
    assert not list(facet_remarks(plate(pf.Polygon(vertices=rectangle(40, 20), corner_radius=4))))
