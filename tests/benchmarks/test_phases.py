"""Each phase, for every method at several sizes."""

from functools import cache

import numpy as np
import pytest

import platebench as pb
from helpers import ALL, mesh_of
from platebench.fem.cholesky import factorise
from platebench.fem.norms import Reference
from platebench.fem.ordering import nested_dissection
from platebench.fem.system import Discretisation
from platebench.methods import METHODS

pytestmark = [pytest.mark.bench, pytest.mark.parametrize("level", [32, 64, 128])]
every_method = pytest.mark.parametrize("method", ALL)
PROBLEM = pb.benchmark("sinusoidal")


@cache
def prepared(level):
    return Discretisation(PROBLEM, mesh_of("unstructured", level))


def timed(benchmark, group, work, setup=None):
    benchmark.group = group
    return benchmark.pedantic(work, setup=setup, rounds=3, warmup_rounds=1)


@pytest.mark.parametrize("family", ["structured", "unstructured"])
def test_meshing(benchmark, family, level):
    assert timed(benchmark, "meshing", lambda: pb.family_mesh(family, level)).areas.sum() == pytest.approx(1)


@every_method
def test_reconstruction(benchmark, method, level):
    mesh, restraints = prepared(level).mesh, prepared(level).restraints
    embedding = timed(benchmark, "reconstruction", lambda: METHODS[method].embed(mesh, restraints))
    assert embedding.slopes.shape[0] == 3 * mesh.n_triangles


@every_method
def test_assembly(benchmark, method, level):
    def fresh_system():
        return (prepared(level).system(METHODS[method], "auto"),), {}

    assert timed(benchmark, "assembly", lambda system: system.matrix(), fresh_system).diagonal().min() > 0


@every_method
def test_sparse_solve(benchmark, method, level):
    system = prepared(level).system(METHODS[method], "auto")
    matrix, load = system.matrix(), system.residual(system.start)[system.free]

    def solve(copy):
        return factorise(copy, nested_dissection(copy, system.sites[system.free]))(load)

    unknowns = timed(benchmark, "sparse solve", solve, lambda: ((matrix.copy(),), {}))
    assert np.linalg.norm(matrix @ unknowns - load) < 1e-5 * np.linalg.norm(load)


def test_exact_solution(benchmark, level):
    assert timed(benchmark, "norms", lambda: Reference(PROBLEM, prepared(level).mesh)).shear > 0


@every_method
def test_norms(benchmark, method, level):
    solution, reference = prepared(level).solve(METHODS[method], "auto"), Reference(PROBLEM, prepared(level).mesh)
    assert timed(benchmark, "norms", lambda: reference.errors(solution)).l2 < 0.1
