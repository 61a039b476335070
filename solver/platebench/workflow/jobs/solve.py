"""Every method of a study on a batch of meshes, as rows."""

import json
from pathlib import Path

import numpy as np

from ...convergence.runs import attempt, solve_all
from ...fem.system import solve
from ...files import write_text
from ...mesh.families import family_mesh
from ...mesh.triangulation import Mesh
from ...plate.benchmarks import benchmark
from ...plate.problem import Problem
from .batch import find_batch


def run(study: str, key: str, meshes: str, output: str) -> None:
    batch, rows = find_batch(study, key), []
    _warm_up(batch.problem.problem)
    with np.load(meshes) as stored:
        for i, (sequence, level) in enumerate(batch.meshes.members):
            mesh = (
                str(stored[f"failure{i}"])
                if f"failure{i}" in stored
                else Mesh(stored[f"points{i}"], stored[f"triangles{i}"])
            )
            for row in solve_all(batch.problem.problem, mesh, batch.meshes.study.variants):
                rows.append({"problem": batch.problem.name, "family": sequence.name, "level": level} | row)
                print(
                    sequence.name,
                    level,
                    row["method"],
                    row["beta"],
                    row["status"],
                    row.get("message", ""),
                    flush=True,
                )
    write_text(Path(output), json.dumps(rows))


def _warm_up(problem: Problem) -> None:
    """So that no timing includes an import, or SymPy's derivation."""
    solve(benchmark("mixed"), family_mesh("structured", 2))
    if exact := problem.exact:
        attempt(lambda: [exact.derivatives(np.empty((0, 2)), order) for order in range(5)])
