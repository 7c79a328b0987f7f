"""Meshing neither changes the caller's process nor depends on it."""

import subprocess
import sys

import numpy as np
import pytest

import planefatigue as pf
from planefatigue.fem.meshing.density import Density
from planefatigue.fem.meshing.generate import mesh_panel
from planefatigue.fem.meshing.triangulate import triangulate
from tests.panels import ROOT, plate

CALLER = """
import faulthandler, locale, resource, signal, subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
import numpy as np
from planefatigue.fem.meshing.triangulate import triangulate

def state():
    status = dict(line.split(":", 1) for line in Path("/proc/self/status").read_text().splitlines())
    return (
        [int(status[name], 16) % 2**31 for name in ("SigIgn", "SigCgt")],
        locale.setlocale(locale.LC_ALL),
        resource.getrlimit(resource.RLIMIT_STACK),
        sorted(subprocess.check_output("/usr/bin/env").splitlines()),
    )

def mesh():
    triangulate(np.array([0, 1, 1 + 1j, 1j]), [np.arange(4)], 1, 0.3)

faulthandler.enable()
signal.signal(signal.SIGTERM, print)
resource.setrlimit(resource.RLIMIT_STACK, (2**22, resource.getrlimit(resource.RLIMIT_STACK)[1]))
before = state()
ThreadPoolExecutor().submit(mesh).result()
assert state() == before, "off the main thread"
mesh()
assert state() == before, "on the main thread"
"""
OPTIONS = {
    "Mesh.SubdivisionAlgorithm": 1,
    "Geometry.ScalingFactor": 3,
    "Mesh.ToleranceEdgeLength": 2,
    "Mesh.SmoothRatio": 1.1,
    "Mesh.FirstNodeTag": 50,
    "Mesh.Algorithm": 5,
}


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_signals_locale_environment_and_stack_limit_are_kept():
    subprocess.run([sys.executable, "-c", CALLER], cwd=ROOT, env={"LANG": "C.UTF-8"}, check=True)


def test_a_callers_gmsh_session_and_the_mesh_do_not_change_each_other():
    import gmsh

    from planefatigue.base.process import settings_kept

    def nodes():
        return mesh_panel(plate(width=80), Density()).nodes

    def disc(*zones):
        ring = np.exp(2j * np.pi * np.arange(30) / 30)
        return triangulate(ring, [np.arange(30)], 0.2, 0.3, zones=list(zones))[0]

    zone = (0j, 0.5, 0.05)
    expected = nodes()
    refined = disc(zone)
    assert len(refined) > 3 * len(disc())
    with settings_kept():
        gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        gmsh.model.add("theirs")
        gmsh.model.geo.addPoint(1, 2, 3)
        gmsh.model.geo.synchronize()
        for name, value in OPTIONS.items():
            gmsh.option.setNumber(name, value)
        models = gmsh.model.list()
        assert np.array_equal(nodes(), expected)
        assert np.array_equal(disc(zone), refined)
        with pytest.raises(pf.ComputationError, match="could not mesh"):
            triangulate(np.array([0, 1, 1j]), [np.arange(2)], 1, 0.3)
        assert {name: gmsh.option.getNumber(name) for name in OPTIONS} == OPTIONS
        assert gmsh.model.list() == models and gmsh.model.getEntities() == [(0, 1)]
    finally:
        gmsh.finalize()
    assert np.array_equal(nodes(), expected)
