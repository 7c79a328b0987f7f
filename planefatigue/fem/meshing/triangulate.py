"""The one place that calls gmsh: fill fixed loops of nodes with graded triangles."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.base.errors import ComputationError

_LOCK = threading.Lock()  # gmsh has global state
_OPTIONS = {
    "General.Terminal": 0,
    "General.NumThreads": 1,  # so that a panel always gives the same mesh
    "Geometry.AutoCoherence": 0,
    "Geometry.Tolerance": 1e-14,
    "Mesh.Algorithm": 6,
    "Mesh.ElementOrder": 1,
    "Mesh.RecombineAll": 0,
    "Mesh.MeshSizeFactor": 1,
    "Mesh.MeshSizeMin": 0,
    "Mesh.MeshSizeMax": 1e22,
    "Mesh.MeshSizeExtendFromBoundary": 0,
    "Mesh.MeshSizeFromPoints": 0,
    "Mesh.RandomFactor": 1e-11,
    "Mesh.Smoothing": 1,
}
MISSING_LIBRARIES = (
    "gmsh cannot load a system library ({error}). Install its libraries:\n"
    "  Debian, Ubuntu: sudo apt-get install libglu1-mesa libgl1 libxcursor1 libxft2 "
    "libxinerama1 libxrender1 libgomp1\n"
    "  Fedora, RHEL:   sudo dnf install mesa-libGLU libglvnd-glx libXcursor libXft "
    "libXinerama libXrender libgomp"
)


@contextmanager
def _model() -> Iterator[Any]:
    """An empty gmsh model. A caller's own gmsh session is left as it was."""
    try:
        import gmsh
    except OSError as error:
        raise ComputationError(MISSING_LIBRARIES.format(error=error)) from None
    with _LOCK:
        ours = not gmsh.isInitialized()
        if ours:
            gmsh.initialize(readConfigFiles=False, interruptible=False)
        current = gmsh.model.getCurrent()
        saved = {name: gmsh.option.getNumber(name) for name in _OPTIONS}
        try:
            for name, value in _OPTIONS.items():
                gmsh.option.setNumber(name, value)
            gmsh.model.add("planefatigue")
            yield gmsh.model
        except Exception as error:  # gmsh raises nothing more specific
            raise ComputationError(f"gmsh could not mesh the panel: {error}") from None
        finally:
            if ours:
                gmsh.finalize()
            else:
                gmsh.model.remove()
                gmsh.model.setCurrent(current)
                for name, value in saved.items():
                    gmsh.option.setNumber(name, value)


def exit_unless_loadable() -> None:
    """For installers: end the process with the mend if gmsh cannot start."""
    try:
        with _model():
            pass
    except ComputationError as error:
        raise SystemExit(str(error)) from None


def triangulate(
    points: Array,
    loops: list[Array],
    largest: float,
    slope: float,
    seam: Array | None = None,
    zones: list[tuple[complex, float, float]] | None = None,
) -> tuple[Array, Array]:
    """Triangles between the first loop of `points` and the others, with sides along `seam`.

    Loops and seam are indices into `points`, and gain no nodes. The size grows at `slope` from
    that of their sides, and from the circular `zones`: each a centre, a radius and a size.
    Returns the new points, numbered after the given ones, and the triangles.
    """
    chains = [np.append(loop, loop[0]) for loop in loops] + ([] if seam is None else [seam])
    given = np.unique(np.concatenate(chains))
    with _model() as model:
        geo = model.geo
        for i, z in zip(given.tolist(), points[given].tolist(), strict=True):
            geo.addPoint(z.real, z.imag, 0, 0, i + 1)
        lines = [
            [
                geo.addLine(a + 1, b + 1)
                for a, b in zip(c[:-1].tolist(), c[1:].tolist(), strict=True)
            ]
            for c in chains
        ]
        surface = geo.addPlaneSurface([geo.addCurveLoop(loop) for loop in lines[: len(loops)]])
        every = [line for chain in lines for line in chain]
        for line in every:
            geo.mesh.setTransfiniteCurve(line, 2)
        geo.synchronize()
        if seam is not None:
            model.mesh.embed(1, lines[-1], 2, surface)
        field = model.mesh.field
        extend = field.add("Extend")
        field.setNumbers(extend, "CurvesList", every)
        field.setNumber(extend, "SizeMax", largest)
        field.setNumber(extend, "DistMax", largest / slope)
        field.setNumber(extend, "Power", 1)
        sizes = [extend]
        for centre, radius, size in zones or ():
            sizes.append(field.add("Ball"))
            ball = {"XCenter": centre.real, "YCenter": centre.imag, "Radius": radius}
            ball |= {"VIn": size, "VOut": largest, "Thickness": (largest - size) / slope}
            for key, value in ball.items():
                field.setNumber(sizes[-1], key, value)
        if zones:
            extend = field.add("Min")
            field.setNumbers(extend, "FieldsList", sizes)
        field.setAsBackgroundMesh(extend)
        model.mesh.generate(2)
        fixed = model.mesh.getNodes(0, -1, returnParametricCoord=False)[0]
        inner, coordinates, _ = model.mesh.getNodes(2, surface, returnParametricCoord=False)
        corners = model.mesh.getElementsByType(2)[1]
    index = np.full(int(max(corners.max(initial=0), fixed.max(), inner.max(initial=0))) + 1, -1)
    index[fixed] = given
    index[inner] = len(points) + np.arange(len(inner))
    triangles = index[corners].reshape(-1, 3)
    if not len(triangles) or triangles.min() < 0:
        raise ComputationError("gmsh could not mesh the panel. Try another mesh preset.")
    return coordinates[0::3] + 1j * coordinates[1::3], triangles
