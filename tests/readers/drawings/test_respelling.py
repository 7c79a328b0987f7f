"""The same web, written in other ways, gives the same geometry."""

import numpy as np
import pytest
import shapely
from ezdxf.math import Matrix44

from tests.readers.drawings.drawn import drawing, read

pytestmark = [pytest.mark.usefixtures("folder"), pytest.mark.parametrize("seed", range(5))]


def web(seed):
    """A random web with a circle, an ellipse, a slot and a spline for holes."""
    rng = np.random.default_rng(seed)
    document, space = drawing(outline=False)
    top = rng.uniform(50, 70)
    corners = [(-100, -60, 0), (100, -60, rng.uniform(0, 0.3)), (100, 60, 0), (-100, top, 0)]
    space.add_lwpolyline(corners, "xyb", close=True)
    r = rng.uniform(3, 8)
    holes = [
        space.add_circle((0, 0), rng.uniform(2, 15)),
        space.add_ellipse((0, 0), (rng.uniform(5, 15), 0), rng.uniform(0.3, 0.9)),
        space.add_lwpolyline([(-6, -r, 0), (6, -r, 1), (6, r, 0), (-6, r, 1)], "xyb", close=True),
    ]
    ring = rng.uniform(13, 16, 6) * np.exp(2j * np.pi * np.arange(6) / 6)
    controls = [(z.real, z.imag) for z in (*ring, *ring[:3])]
    holes.append(space.add_open_spline(controls, 3, list(range(13))))
    for hole, x in zip(holes, (-70, -25, 25, 70), strict=True):
        move = Matrix44.translate(x, rng.uniform(-25, 25), 0)
        hole.transform(Matrix44.z_rotate(rng.uniform(0, 7)) * move)
    return document, space, rng


def assert_same(found, right, flip=1):
    assert [hole.shape for hole in found.holes] == [hole.shape for hole in right.holes]
    for a, b in zip((found, *found.holes), (right, *right.holes), strict=True):
        polygon = shapely.transform(a.contour.polygon, lambda points: points * [1, flip])
        assert polygon.hausdorff_distance(b.contour.polygon) < 0.01
        assert a.contour.perimeter == pytest.approx(b.contour.perimeter, rel=1e-6)


def test_in_another_unit(seed):
    document, space, _ = web(seed)
    right = read(document)
    document.units, mm = [(1, 25.4), (2, 304.8), (6, 1e3), (9, 0.0254), (14, 100)][seed]
    for entity in space:
        entity.transform(Matrix44.scale(1 / mm))
    assert_same(read(document, fmt="bin" if seed % 2 else "asc"), right)


def test_in_nested_blocks(seed):
    document, space, rng = web(seed)
    right = read(document)
    for name in "abc":
        block = document.blocks.new(name, base_point=rng.uniform(-50, 50, 2).tolist())
        entities = list(space)
        size = rng.uniform(0.2, 5)
        scales = {"xscale": size * rng.choice([-1, 1]), "yscale": size, "zscale": size}
        reference = space.add_blockref(
            name, rng.uniform(-500, 500, 2).tolist(), scales | {"rotation": rng.uniform(0, 360)}
        )
        back = reference.matrix44()
        back.inverse()
        for entity in entities:
            if rng.random() < 0.7:
                space.move_to_layout(entity.transform(back), block)
    assert_same(read(document), right)


@pytest.mark.parametrize("depth", [1, -1])
def test_mirrored_or_seen_from_behind(seed, depth):
    document, space, _ = web(seed)
    right = read(document)
    for entity in space:
        entity.transform(Matrix44.scale(1, -1, depth))
    assert_same(read(document), right, flip=-1)


def test_exploded_shuffled_and_doubled(seed):
    document, space, rng = web(seed)
    right = read(document)
    for polyline in space.query("LWPOLYLINE"):
        polyline.explode()
    entities = list(space)
    for i in rng.permutation(len(entities)):
        for _ in range(rng.integers(1, 3)):
            space.add_entity(entities[i].copy())
        space.delete_entity(entities[i])
    assert_same(read(document), right)
