"""Meshing and solving. A failure becomes a row that says why, so that the other solves are kept."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict
from typing import Any, TypeAlias, TypeVar

import numpy as np

from ..exceptions import InputError, PlatebenchError
from ..fem.form import jump_edges
from ..fem.norms import Reference
from ..fem.penalty import penalty
from ..fem.stopwatch import Stopwatch
from ..fem.system import Discretisation
from ..mesh.shapes import Domain
from ..mesh.triangulation import Mesh
from ..plate.problem import Problem
from .plugins import describe
from .study import MeshSequence, Variant

T = TypeVar("T")
Row: TypeAlias = dict[str, Any]

PRECISION = 1e-12  # no error is resolved below this fraction of the solution


def attempt(work: Callable[[], T]) -> T | str:
    """The result, or a line on why there is none. Users' code runs here, so anything may be raised."""
    try:
        return work()
    except PlatebenchError as error:
        return str(error)
    except (Exception, SystemExit) as error:
        return describe(error)


def build_mesh(domain: Domain, sequence: MeshSequence, level: int) -> Mesh:
    mesh = attempt(lambda: sequence.family.build(domain, level, **sequence.options))
    if not isinstance(mesh, Mesh):
        raise InputError(mesh if isinstance(mesh, str) else "a mesh family must return a pb.Mesh")
    return mesh


def solve_all(problem: Problem, mesh: Mesh | str, variants: Sequence[Variant]) -> Iterator[Row]:
    """One row for each variant. `mesh` may be the reason why there is none."""
    run = mesh if isinstance(mesh, str) else attempt(lambda: _Run(problem, mesh))
    sizes = (
        {} if isinstance(mesh, str) else {"h": mesh.h, "n_triangles": mesh.n_triangles, "mesh_hash": mesh.fingerprint()}
    )
    for variant in variants:
        measured = run if isinstance(run, str) else attempt(lambda: run.measure(variant))  # noqa: B023
        outcome = {"status": "failed", "message": measured} if isinstance(measured, str) else measured
        yield sizes | {"method": variant.method.name, "beta": variant.beta_label} | outcome


class _Run:
    """One problem on one mesh. The load and the exact solution are evaluated once."""

    def __init__(self, problem: Problem, mesh: Mesh):
        self.problem, self.mesh = problem, mesh
        self.discretisation = Discretisation(problem, mesh)
        self.reference: Reference | None = None

    def measure(self, variant: Variant) -> Row:
        solution = self.discretisation.solve(variant.method, variant.beta or "auto")
        watch = Stopwatch()
        self.reference = self.reference or Reference(self.problem, self.mesh)
        errors = self.reference.errors(solution)
        watch.lap("norms")
        # The round-off estimate is relative to the peak deflection; make it an L2 norm.
        noise = max(solution.roundoff, PRECISION) * abs(solution.nodal).max() * np.sqrt(self.mesh.areas.sum())
        return {
            "n_dofs": solution.n_dofs,
            **asdict(errors),
            "mean_beta": self._mean_beta(variant),
            "status": "round-off" if errors.l2 <= 10 * noise else "ok",
            "seconds": {**solution.seconds, **watch.seconds},
        }

    def _mean_beta(self, variant: Variant) -> float | None:
        edges = jump_edges(self.discretisation.restraints)
        if variant.beta is None or not len(edges):
            return None
        return float(penalty(self.mesh, edges, 1, variant.beta).mean() * self.mesh.h)
