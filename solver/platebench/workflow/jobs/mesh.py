"""A batch of meshes, into one file."""

from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ...convergence.runs import attempt, build_mesh
from ...files import write_arrays
from .batch import find_batch


def run(study: str, key: str, output: str) -> None:
    batch = find_batch(study, key).meshes
    arrays: dict[str, Any] = {}
    for i, member in enumerate(batch.members):
        mesh = attempt(partial(build_mesh, batch.domain, *member))
        if isinstance(mesh, str):
            arrays[f"failure{i}"] = mesh
        else:
            arrays |= {f"points{i}": mesh.points, f"triangles{i}": mesh.triangles.astype(np.int32)}
    write_arrays(Path(output), arrays)
