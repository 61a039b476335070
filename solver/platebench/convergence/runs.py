"""Meshing and solving. A failure becomes a row that says why, so that the other solves are kept."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, astuple
from functools import partial
from typing import Any, TypeAlias, TypeVar

import numpy as np

from ..exceptions import InputError, PlatebenchError
from ..fem.norms import Reference
from ..fem.penalty import penalty
from ..fem.solution import Solution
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


def build_mesh(domain: Domain, sequence: MeshSequence, level: float) -> Mesh:
    mesh = attempt(lambda: sequence.family.build(domain, level, **sequence.options))
    if not isinstance(mesh, Mesh):
        raise InputError(mesh if isinstance(mesh, str) else "a mesh family must return a pb.Mesh")
    return mesh


def solve_all(problem: Problem, mesh: Mesh | str, variants: Sequence[Variant]) -> list[Row]:
    """One row for each variant. `mesh` may be the reason why there is none."""
    sizes: Row = {}
    outcomes: list[Row | str] | str = mesh if isinstance(mesh, str) else attempt(lambda: _run(problem, mesh, variants))
    if isinstance(mesh, Mesh):
        sizes = {"h": mesh.h, "n_triangles": mesh.n_triangles, "mesh_hash": mesh.fingerprint()}
    return [
        sizes
        | {"method": variant.method.name, "beta": variant.beta_label}
        | ({"status": "failed", "message": outcome} if isinstance(outcome, str) else outcome)
        for variant, outcome in zip(
            variants, [outcomes] * len(variants) if isinstance(outcomes, str) else outcomes, strict=True
        )
    ]


def _run(problem: Problem, mesh: Mesh, variants: Sequence[Variant]) -> list[Row | str]:
    """The load and the exact solution are evaluated once; the latter after the solves, which need the memory."""
    discretisation = Discretisation(problem, mesh)
    solutions = [attempt(partial(discretisation.solve, each.method, each.beta or "auto")) for each in variants]
    watch = Stopwatch()
    reference = Reference(problem, mesh)
    watch.lap("exact")
    return [
        solution if isinstance(solution, str) else _measure(solution, reference, variant, watch)
        for solution, variant in zip(solutions, variants, strict=True)
    ]


def _measure(solution: Solution, reference: Reference, variant: Variant, watch: Stopwatch) -> Row | str:
    mesh, errors = solution.mesh, reference.errors(solution)
    watch.lap("norms")
    if not np.isfinite(astuple(errors)).all():
        return "the error norms overflow; scale the exact solution down"
    # The round-off estimate is relative to the peak deflection; make it an L2 norm.
    noise = max(solution.roundoff, PRECISION) * abs(solution.nodal).max() * np.sqrt(mesh.areas.sum())
    penalised = variant.beta is not None and len(reference.edges)
    return {
        "n_dofs": solution.n_dofs,
        **asdict(errors),
        "mean_beta": penalty(mesh, reference.edges, 1, variant.beta or "auto").mean() * mesh.h if penalised else None,
        "status": "round-off" if errors.l2 <= 10 * noise else "ok",
        "roundoff_unrefined": float(f"{solution.roundoff_unrefined:.1e}"),
        "roundoff": float(f"{solution.roundoff:.1e}"),
        "seconds": {**solution.seconds, **watch.seconds},
    }
