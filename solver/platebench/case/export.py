"""A solved case as files."""

import json
from pathlib import Path
from typing import Any

import meshio
import numpy as np

from ..files import replacing, write_text
from ..plots.plate import plate_figures
from ..plots.style import save
from .description import Case
from .results import Results


def export(case: Case, results: Results, summary: dict[str, Any], folder: Path) -> list[Path]:
    mesh, fields = results.solution.mesh, results.fields
    vtu, csv, report = (folder / name for name in ("plate.vtu", "nodes.csv", "summary.json"))
    flat = np.zeros((mesh.n_nodes, 1))
    displacement = {"displacement": np.hstack([flat, flat, fields["w"][:, None]])}  # for ParaView's Warp By Vector
    with replacing(vtu) as draft:
        meshio.vtu.write(
            draft,
            meshio.Mesh(np.hstack([mesh.points, flat]), [("triangle", mesh.triangles)], fields | displacement),
        )
    with replacing(csv) as draft:
        table = np.column_stack([mesh.points, *fields.values()])
        np.savetxt(draft, table, fmt="%.12g", delimiter=",", header=",".join(["x", "y", *fields]), comments="")
    write_text(report, json.dumps(summary, indent=2) + "\n")
    supports = [(support.kind, *support.members(mesh)) for support in case.problem.supports]
    pictures = []
    for name, figure in plate_figures(mesh, fields, supports, case.title):
        pictures.append(folder / f"{name}.png")
        save(figure, pictures[-1], pdf=False)
    if "von_mises" not in fields:  # one from an earlier run would pass for this plate's
        (folder / "stress.png").unlink(missing_ok=True)
    return [*pictures, vtu, csv, report]
