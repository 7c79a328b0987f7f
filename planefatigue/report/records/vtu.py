"""`fields.vtu`: the mesh with its stresses and damage, for ParaView."""

import re
import tempfile
from pathlib import Path

import meshio
import numpy as np

from planefatigue.analysis.life.results import Result
from planefatigue.analysis.life.web_search import edge_map
from planefatigue.base.errors import InputError

_LONGEST = 1e30  # passes, in place of an unlimited life, which ParaView cannot colour


def fields_vtu(result: Result) -> bytes:
    """Stress components are xx, yy and xy, in MPa per N/mm."""
    solution = result.fields
    mesh = solution.mesh
    flat = np.zeros(len(mesh.nodes))
    data = {}
    for i, name in enumerate(solution.loads):
        data[f"stress_per_{name}"] = solution.stress[:, :, i]
        data[f"displacement_per_{name}"] = np.column_stack([solution.displacement[:, :, i], flat])
    for life in result.results:
        # meshio does not escape names, so only plain characters go in.
        label = re.sub(r"[^A-Za-z0-9.-]+", "_", f"{life.case}_{life.method}")
        while f"edge_damage_{label}" in data:
            label += "_"
        data[f"edge_damage_{label}"] = edge_map(mesh, life.edges)
        if life.damage_map is not None:
            data[f"damage_{label}"] = np.minimum(life.damage_map, _LONGEST)
            data[f"life_{label}"] = 1 / np.maximum(
                life.damage_map / result.loads.life(1.0), 1 / _LONGEST
            )
    if solution.residual is not None:
        data["residual_stress"] = solution.residual
    grid = meshio.Mesh(
        np.column_stack([mesh.nodes.real, mesh.nodes.imag, flat]),
        [("triangle6", mesh.elements)],
        {name: values.astype(np.float32) for name, values in data.items()},
    )
    try:
        with tempfile.TemporaryDirectory() as folder:  # meshio writes only to a named file
            path = Path(folder, "fields.vtu")
            meshio.write(path, grid, file_format="vtu", compression=None)
            return path.read_bytes().replace(b"?>", b"?>\n<!--planefatigue-->", 1)
    except OSError as error:
        raise InputError(
            f"fields.vtu cannot be made in the temporary folder ({error.strerror or error}). Free "
            "some space there, set TMPDIR to another folder, or use --no-report."
        ) from None
