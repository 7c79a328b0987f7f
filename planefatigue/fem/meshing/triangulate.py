"""The one place that calls gmsh: fill fixed loops of nodes with graded triangles."""

import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from itertools import pairwise
from typing import Any

import numpy as np

from planefatigue.base.arrays import Array
from planefatigue.base.errors import ComputationError
from planefatigue.base.process import settings_kept, stack_limit_kept
from planefatigue.base.subprocesses import Caller, ProcessEnded, Subprocess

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


def _gmsh() -> Any:
    try:
        with nullcontext() if sys.modules.get("gmsh") else settings_kept():
            import gmsh
    except OSError as error:
        raise ComputationError(MISSING_LIBRARIES.format(error=error)) from None
    return gmsh


@contextmanager
def _model() -> Iterator[Any]:
    """An empty model in a new gmsh session.

    Starting gmsh resets signal handlers, changes the locale and the environment, and lifts the
    stack limit. Only the last is of use while it meshes, so the others are put back at once.
    """
    gmsh = _gmsh()
    with stack_limit_kept():
        with settings_kept():
            gmsh.initialize(readConfigFiles=False, interruptible=False)
        try:
            for name, value in _OPTIONS.items():
                gmsh.option.setNumber(name, value)
            gmsh.model.add("planefatigue")
            yield gmsh.model
        except Exception as error:  # gmsh raises nothing more specific
            raise ComputationError(f"gmsh could not mesh the panel: {error}") from None
        finally:
            with settings_kept():
                gmsh.finalize()


def exit_unless_loadable() -> None:
    """End the process with advice on what to install if gmsh cannot start. Installers call this."""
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
    seams: Sequence[Array] = (),
    zones: Sequence[tuple[complex, float, float]] = (),
) -> tuple[Array, Array]:
    """Triangles between the first loop of `points` and the others, with sides along `seams`.

    Loops and seams are indices into `points`, and gain no nodes. The size grows at `slope` from
    that of their sides, and from the circular `zones`: each a centre, a radius and a size.
    Returns the new points, numbered after the given ones, and the triangles.
    """
    with _LOCK:
        if not _gmsh().isInitialized():
            return _fill(points, loops, largest, slope, seams, zones)
    return _fill_in_new_process(points, loops, largest, slope, seams, zones)


def _fill_in_new_process(*arguments: Any) -> tuple[Array, Array]:
    """Mesh in a child process, because the caller has a gmsh session open.

    A process has only one session. Any of its hundreds of options might change the mesh, and gmsh
    has no way to save and restore them all.
    """
    with Subprocess(__name__) as process:
        process.send(arguments)
        try:
            outcome: tuple[Array, Array] | ComputationError = process.receive()
        except ProcessEnded as ended:
            raise ComputationError(
                f"gmsh crashed (exit code {ended.exit_code}). Try another mesh preset."
            ) from None
    if isinstance(outcome, ComputationError):
        raise outcome
    return outcome


def _serve() -> None:
    caller = Caller()
    try:
        caller.send(_fill(*caller.receive()))
    except ComputationError as error:
        caller.send(error)


def _fill(
    points: Array,
    loops: list[Array],
    largest: float,
    slope: float,
    seams: Sequence[Array],
    zones: Sequence[tuple[complex, float, float]],
) -> tuple[Array, Array]:
    chains = [np.append(loop, loop[0]) for loop in loops] + [*seams]
    given = np.unique(np.concatenate(chains))
    with _model() as model:
        geo = model.geo
        for i, z in zip(given.tolist(), points[given].tolist(), strict=True):
            geo.addPoint(z.real, z.imag, 0, 0, i + 1)
        lines = [[geo.addLine(a + 1, b + 1) for a, b in pairwise(c.tolist())] for c in chains]
        surface = geo.addPlaneSurface([geo.addCurveLoop(loop) for loop in lines[: len(loops)]])
        every = [line for chain in lines for line in chain]
        for line in every:
            geo.mesh.setTransfiniteCurve(line, 2)
        geo.synchronize()
        if seams:
            model.mesh.embed(1, [k for chain in lines[len(loops) :] for k in chain], 2, surface)
        field = model.mesh.field
        extend = field.add("Extend")
        field.setNumbers(extend, "CurvesList", every)
        field.setNumber(extend, "SizeMax", largest)
        field.setNumber(extend, "DistMax", largest / slope)
        field.setNumber(extend, "Power", 1)
        background = extend
        sizes = [extend]
        for centre, radius, size in zones:
            sizes.append(field.add("Ball"))
            ball = {"XCenter": centre.real, "YCenter": centre.imag, "Radius": radius}
            ball |= {"VIn": size, "VOut": largest, "Thickness": (largest - size) / slope}
            for key, value in ball.items():
                field.setNumber(sizes[-1], key, value)
        if zones:
            background = field.add("Min")
            field.setNumbers(background, "FieldsList", sizes)
        field.setAsBackgroundMesh(background)
        model.mesh.generate(2)
        fixed = model.mesh.getNodes(0, -1, returnParametricCoord=False)[0]
        inner, coordinates, _ = model.mesh.getNodes(2, surface, returnParametricCoord=False)
        corners = model.mesh.getElementsByType(2)[1]
    last_tag = int(max(corners.max(initial=0), fixed.max(), inner.max(initial=0)))
    index = np.full(last_tag + 1, -1)
    index[fixed] = given
    index[inner] = len(points) + np.arange(len(inner))
    triangles = index[corners].reshape(-1, 3)
    if not len(triangles) or triangles.min() < 0:
        raise ComputationError("gmsh could not mesh the panel. Try another mesh preset.")
    return coordinates[0::3] + 1j * coordinates[1::3], triangles


if __name__ == "__main__":
    _serve()
