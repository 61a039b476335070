"""Problem 1 on 148,000 triangles, from arrays to the solved field, side by side with other libraries."""

from functools import partial

import pytest

import peers
import platebench as pb
from helpers import mesh_of

pytestmark = pytest.mark.bench
PROBLEM = pb.benchmark("sinusoidal")
SECONDS = {}


def ours(points, triangles, method="lsfq"):
    solution = pb.solve(PROBLEM, pb.Mesh(points, triangles), method)
    return lambda: pb.errors(solution, PROBLEM).l2


# Each with the package it needs, its mesh level and its rounds. Ours come first, as the yardsticks.
SOLVERS = {
    "lsfq": (ours, "platebench", 256, 7),
    "morley": (partial(ours, method="morley"), "platebench", 256, 5),
    "ngsolve hhj": (peers.ngsolve_hhj, "ngsolve", 256, 5),
    "scikit-fem morley": (peers.skfem_morley, "skfem", 256, 2),
    "scikit-fem morley, tuned": (peers.skfem_morley_tuned, "skfem", 256, 2),
    "ngsolve hhj order 3, coarse mesh": (partial(peers.ngsolve_hhj, order=3), "ngsolve", 16, 7),
}


@pytest.mark.parametrize("name", SOLVERS)
def test_arrays_to_field(benchmark, record, name):
    solver, package, level, rounds = SOLVERS[name]
    pytest.importorskip(package)
    mesh = mesh_of("unstructured", level)
    benchmark.group = "peers"
    error = benchmark.pedantic(solver, (mesh.points, mesh.triangles), rounds=rounds)()
    assert error < 1e-4
    SECONDS[name] = benchmark.stats["min"]
    ratios = {f"times_our_{own}": SECONDS[name] / SECONDS[own] for own in ("lsfq", "morley") if own in SECONDS}
    record(seconds=SECONDS[name], l2=error, **ratios)
