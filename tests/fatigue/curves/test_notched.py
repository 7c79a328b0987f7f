"""The method `notched`, against a direct solution of its definition and against invariants."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq

import planefatigue as pf
from planefatigue.analysis.method_choice import available, set_up
from planefatigue.fatigue.stresses.gradient import relative_gradient
from planefatigue.fatigue.stresses.histories import Stresses
from planefatigue.fatigue.stresses.load_path import LoadPath

ALLOYS = ("2024-T3", "7075-T6", "AA7050-T7")
KSI = 6.894757293168361
SMOOTH = {"name": "smooth", "Kt": 1, "unit": "MPa", "A1": 17, "A2": 5, "A3": 0.5}
# At every life and ratio, its local strength is 1.5 times the smooth one.
NOTCH = SMOOTH | {"name": "notch", "Kt": 3, "A1": 17 - 5 * np.log10(2), "root_radius": 2.5}
OWN = pf.Material(E=70e3, nu=0.3, handbook=[SMOOTH, NOTCH])


def method(material="7075-T6", name="notched", **options):
    material = pf.read_material(material) if isinstance(material, str) else material
    return set_up(name, material, pf.Options(**options))[name]


def life(rule, high, low, gradient=0.0):
    return 1 / rule.damage(Stresses.single(np.array([high, low], float), gradient)).settled[0]


def by_definition(material, peak, ratio, gradient):
    curves = material.handbook[:1] + tuple(c for c in material.handbook if c.root_radius)
    roots = np.sqrt([2.5 / (c.root_radius or np.inf) for c in curves])
    root = min(gradient**0.5, roots.max())

    def margin(log_life):
        nominal = [(10 ** ((c.A1 - log_life) / c.A2) + c.A4) / (1 - ratio) ** c.A3 for c in curves]
        logs = np.log(KSI * np.multiply(nominal, [c.Kt for c in curves]))
        line = np.polyval(np.polyfit(roots, logs, 1), root)
        return min(line, np.interp(root, roots, logs)) - np.log(peak)

    return 10 ** brentq(margin, 0, 7)


@pytest.mark.parametrize("alloy", ALLOYS)
def test_the_table_follows_the_definition(alloy):
    rule = method(alloy)
    random = np.random.default_rng(0)
    for amplitude, ratio, root in random.uniform([260, -1, 0], [450, 0.5, 3], (40, 3)):
        peak = amplitude * (2 / (1 - ratio)) ** 0.5
        exact = by_definition(rule.material, peak, ratio, root**2)
        assert life(rule, peak, ratio * peak, root**2) == pytest.approx(exact, rel=0.002)


@pytest.mark.parametrize(("gradient", "credit"), [(0, 1), (0.25, 1.5**0.5), (1, 1.5), (50, 1.5)])
@pytest.mark.parametrize("peak", [0.01, 30, 300, 30_000])
def test_a_users_curves_in_closed_form(peak, gradient, credit):
    assert life(method(OWN), peak, 0, gradient) == pytest.approx(1e17 * (credit / peak) ** 5)


@pytest.mark.parametrize(("mean", "equivalent"), [(0, 200), (-100, 170), (-200, 140), (-900, 140)])
def test_a_compressive_mean_helps_linearly_until_no_tension_is_left(mean, equivalent):
    rule = method(OWN)
    assert life(rule, mean + 200, mean - 200) == pytest.approx(life(rule, equivalent, -equivalent))


@pytest.mark.parametrize("alloy", ALLOYS)
@pytest.mark.parametrize("gradient", [0, 0.13, 1, 100])
@pytest.mark.parametrize("cycle", [(1, 0), (1, -1), (0, -1), (1, 0.9)])
def test_more_load_always_does_more_damage(alloy, gradient, cycle):
    peaks = np.geomspace(1, 5000, 500)[:, None]
    points = Stresses(
        peaks, LoadPath(np.array(cycle, float)[:, None]), gradient=np.full(500, gradient)
    )
    assert (np.diff(method(alloy).damage(points).settled, prepend=0) > 0).all()


def test_below_the_curves_limit_the_slope_is_haibachs():
    limited = [c | {"A1": 10, "A2": 2.5, "A4": 200} for c in (SMOOTH, NOTCH)]
    rule = method(OWN.replace(handbook=limited))
    k = 2 / np.log10((10 ** (6 / 2.5) + 200) / (10 ** (4 / 2.5) + 200))
    assert life(rule, 50, 0) / life(rule, 100, 0) == pytest.approx(2 ** (2 * k - 1))


def test_of_two_curves_at_one_radius_the_weaker_counts():
    strong = NOTCH | {"name": "strong", "A1": 17}
    for pair in ([NOTCH, strong], [strong, NOTCH]):
        rule = method(OWN.replace(handbook=[SMOOTH, *pair]))
        assert life(rule, 300, 0, 1) == pytest.approx(1e17 * (1.5 / 300) ** 5)


@pytest.mark.parametrize("proportional", [False, True])
def test_many_points_loads_and_tensors_agree_with_single_histories(proportional):
    random = np.random.default_rng(1)
    rule = method(surface_factor=0.9)
    loads = random.normal(0, 60, (900, 5))
    loads = np.outer(loads[:, 0], [1, -1, 0.5, 2, 1]) if proportional else loads
    unit = random.normal(size=(70, 5))
    slopes = random.normal(0, 0.4, (70, 2, 5))
    edge = Stresses(unit, LoadPath(loads, np.arange(900) // 3), random.normal(0, 80, 70), slopes)
    alone = [
        rule.damage(Stresses.single(history, gradient)).settled[0]
        for history, gradient in zip(edge.histories(), relative_gradient(edge), strict=True)
    ]
    assert rule.damage(edge).settled == pytest.approx(alone, rel=1e-6)
    along = np.array([np.cos(0.4) ** 2, np.sin(0.4) ** 2, np.cos(0.4) * np.sin(0.4)])
    turned = replace(
        edge,
        unit=unit[:, None] * along[:, None],
        residual=edge.residual[:, None] * along,
        slopes=slopes[:, :, None] * along[:, None],
    )
    # In the field the gradient is integrated by Gauss points, and on an edge in closed form.
    exact = rule.damage(replace(edge, gradient=relative_gradient(turned))).settled
    assert rule.damage(turned).settled == pytest.approx(exact, rel=1e-6)
    assert rule.by_state(turned[5:6]).sum() == pytest.approx(exact[5], rel=1e-6)


@pytest.mark.parametrize(
    ("cycle", "gradient", "words"),
    [
        ((400, 0), 5, "sharpest tested notch"),
        ((100, 0), 0, "assumed slope"),
        ((100, -400), 0, "ten smooth 7075-T651 tests"),
        ((900, -900), 0, "below 1,000 cycles"),
    ],
)
def test_it_warns_outside_its_range(cycle, gradient, words):
    (remark,) = method().remarks(Stresses.single(np.array(cycle, float), gradient), 1e-5)
    assert words in remark.text
    assert list(method().remarks(Stresses.single(np.array([400.0, 0]), 1), 1e-5)) == []


def test_what_a_material_needs():
    bare = OWN.replace(handbook=[SMOOTH, NOTCH | {"root_radius": None}])
    with pytest.raises(pf.InputError, match="Kt = 1 and another with a root_radius"):
        method(bare)
    with pytest.raises(pf.InputError, match="Remove root_radius"):
        OWN.replace(handbook=[SMOOTH | {"root_radius": 1}])
    partly = OWN.replace(handbook=[SMOOTH, NOTCH, NOTCH | {"name": "other", "root_radius": None}])
    remark = next(method(partly).remarks(Stresses.single(np.eye(2)[0]), 0))
    assert "other is left out" in remark.text


def test_no_default_has_changed():
    defaults = [available(pf.read_material(name))[0] for name in (*ALLOYS, "2024-T351")]
    assert defaults == ["crossland", "endurance", "endurance", "strain-life"]
    assert available(OWN) == ["handbook", "notched"]
    with pytest.raises(pf.InputError, match="default_method 'notch' is not a method"):
        set_up(None, OWN.replace(default_method="notch"), None)
