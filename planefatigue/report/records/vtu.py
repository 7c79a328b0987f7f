"""`fields.vtu`: the mesh with its stresses and damage, for ParaView."""

import re
import tempfile
from dataclasses import replace
from pathlib import Path

import meshio
import numpy as np

from planefatigue.analysis.life.web_search import edge_map
from planefatigue.analysis.result import Result
from planefatigue.base.arrays import Array, xy
from planefatigue.base.errors import InputError
from planefatigue.fem.compiled.assembly import Shapes, hooke
from planefatigue.fem.membrane.nodal import nodal_values
from planefatigue.fem.meshing.mesh import Mesh
from planefatigue.model.geometry.parts import FACES

_LONGEST = 1e30  # passes, in place of an unlimited life, which ParaView cannot colour


def _parted(mesh: Mesh) -> tuple[Mesh, Array]:
    """Give the thick side of each step its own nodes. Return the mesh and each node's origin."""
    gauge = mesh.gauge[:, None] * np.ones(6)
    thinnest = np.full(len(mesh.nodes), np.inf)
    np.minimum.at(thinnest, mesh.elements, gauge)
    thick = gauge > thinnest[mesh.elements]
    elements = mesh.elements.copy()
    twins, elements[thick] = np.unique(elements[thick], return_inverse=True)
    elements[thick] += len(mesh.nodes)
    origin = np.append(np.arange(len(mesh.nodes)), twins)
    return replace(mesh, nodes=mesh.nodes[origin], elements=elements), origin


def _parted_stresses(result: Result, parted: Mesh, origin: Array) -> dict[str, Array]:
    """Give the mean stress at the nodes of a parted mesh, and each face's, by its name's suffix."""
    fields = result.fields
    panel = parted.panel
    shapes = Shapes(parted)
    elastic = hooke(result.material.E, result.material.nu)
    stress = shapes.strain(fields.displacement[origin], elastic)
    if fields.rotation is None:
        return {"": nodal_values(parted, stress)}
    per_level = shapes.strain(fields.rotation[origin], elastic)
    stresses = {}
    for suffix, sign in {"": 0, **{f"_{face}": sign for face, sign in FACES.items()}}.items():
        levels = (panel.offsets + sign * panel.thicknesses / 2)[parted.region, None, None, None]
        stresses[suffix] = nodal_values(parted, stress + levels * per_level)
    return stresses


def _plain(name: str) -> str:
    """meshio does not escape names, so only plain characters go in."""
    return re.sub(r"[^A-Za-z0-9.-]+", "_", name)


def _named(text: bytes) -> bytes:
    """Name the components, which meshio cannot: ParaView would call a stress's X, Y and Z."""

    def add(array: re.Match[bytes]) -> bytes:
        names = (b"x", b"y", b"z") if array[1].startswith(b"displ") else (b"xx", b"yy", b"xy")
        return array[0] + b"".join(b' ComponentName%d="%s"' % pair for pair in enumerate(names))

    return re.sub(rb'Name="((?:stress_per|displacement_per|residual_stress)[^"]*)"', add, text)


def fields_vtu(result: Result) -> bytes:
    """Write the bay that governs. Stresses are xx, yy and xy, in MPa per unit of each load."""
    solution = result.fields
    mesh = solution.mesh
    flat = np.zeros(len(mesh.nodes))
    data = {}
    for i, load in result.named_loads.items():
        name = _plain(load.name)
        data[f"stress_per_{name}"] = solution.stress[:, :, i]
        w = flat if solution.deflection is None else solution.deflection[:, i]
        data[f"displacement_per_{name}"] = np.column_stack([solution.displacement[:, :, i], w])
        for face, stress in solution.faces.items():
            data[f"stress_per_{name}_{face}"] = stress[:, :, i]
    for life in result.governing_bay.results:
        label = _plain(f"{life.case}_{life.label}")
        while f"edge_damage_{label}" in data:
            label += "_"
        data[f"edge_damage_{label}"] = edge_map(mesh, life.edges)
        if life.damage_map is not None and life.fields is solution:
            data[f"damage_{label}"] = np.minimum(life.damage_map, _LONGEST)
            data[f"life_{label}"] = 1 / np.maximum(
                life.damage_map / result.loads.life(1.0), 1 / _LONGEST
            )
    if solution.residual is not None:
        data["residual_stress"] = solution.residual
    parted, origin = _parted(mesh)
    data = {name: values[origin] for name, values in data.items()}
    if len(added := np.arange(len(mesh.nodes), len(origin))):
        for suffix, stress in _parted_stresses(result, parted, origin).items():
            for i, load in result.named_loads.items():
                data[f"stress_per_{_plain(load.name)}{suffix}"][added] = stress[added, :, i]
    grid = meshio.Mesh(
        np.column_stack([xy(parted.nodes), flat[origin]]),
        [("triangle6", parted.elements)],
        {name: values.astype(np.float32) for name, values in data.items()},
        {"thickness": [mesh.panel.thicknesses[mesh.region]]},
    )
    try:
        with tempfile.TemporaryDirectory() as folder:  # meshio writes only to a named file
            path = Path(folder, "fields.vtu")
            meshio.write(path, grid, file_format="vtu", compression=None)
            return _named(path.read_bytes()).replace(b"?>", b"?>\n<!--planefatigue-->", 1)
    except OSError as error:
        raise InputError(
            f"fields.vtu cannot be made in the temporary folder ({error.strerror or error}). Free "
            "some space there, set TMPDIR to another folder, or use --no-report."
        ) from None
