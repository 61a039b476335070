"""Warnings: what the user should know before trusting a result."""

from collections.abc import Iterator

import numpy as np

from ..arrays import length
from ..exceptions import position
from ..mesh.triangulation import Mesh
from ..methods.patches import standard_patches
from .description import Case
from .results import Results
from .singularities import Singularity

COARSE = 400  # triangles
SLOW = 0.4  # a corner exponent below which the whole solution converges slowly
LOCKING = 1000  # beta


def cautions(case: Case, results: Results, singularities: list[Singularity]) -> Iterator[str]:
    mesh, thickness = results.solution.mesh, case.problem.material.thickness
    yield from _about_method(case, results)
    if not case.problem.loads:
        yield "the case has no loads, so every result is zero"
    if mesh.n_triangles < COARSE:
        yield f"the mesh has only {mesh.n_triangles} triangles, so errors may be large; refine it, or use --converge"
    if results.solution.roundoff > 1e-6:
        yield f"round-off error is about {results.solution.roundoff:.0e} of the deflection"
    if singularities:
        worst = min(singularities, key=lambda each: each.exponent)
        others = f" and at {len(singularities) - 1} more" if len(singularities) > 1 else ""
        where = f"the {worst.cause} at {position(worst.point)}{others}"
        yield f"moments are unbounded at {where}; their peaks there depend on the mesh"
        if worst.exponent < SLOW:
            curve = ", or draw the edge as a circle if it stands for one" if worst.exponent < 0.2 else ""
            yield f"that corner slows all results to order {2 * worst.exponent:.2f}; use --converge{curve}"
    if thickness and abs(results.fields["w"]).max() > thickness / 2:
        yield "the deflection exceeds half the thickness, where linear theory ignores membrane action"
    if thickness and thickness > np.sqrt(mesh.areas.sum()) / 10:
        yield "the thickness exceeds a tenth of the plate's size, where thin-plate theory ignores shear deformation"


def _about_method(case: Case, results: Results) -> Iterator[str]:
    mesh, name = results.solution.mesh, case.method.name
    if name in ("bpt", "bpt-ghost", "morley-rec") and not is_structured(mesh):
        yield f"method {name} does not converge on an unstructured mesh like this one; use lsfq"
    elif name == "bpt" and not results.restraints.held_slopes[mesh.boundary_edges].all():
        yield "method bpt converges only with order 1 unless every edge is clamped; use lsfq"
    if name in ("fq", "lsfq", "cgdg-p1") and isinstance(case.beta, float) and case.beta >= LOCKING:
        yield f"method {name} locks at large beta and makes the plate too stiff; use beta: auto"
    simple = results.restraints.held_edges & ~results.restraints.held_slopes
    if name.startswith("cgdg") and any(
        group.circle and simple[mesh.find_edges(group.edges)].any() for group in mesh.groups.values()
    ):
        yield f"method {name} converges slowly, if at all, on a simply supported circle; use lsfq"


def is_structured(mesh: Mesh) -> bool:
    """Whether every two neighbours form a parallelogram (section 3.3.1)."""
    patches, corners = standard_patches(mesh), mesh.corners()
    mirrored = corners.sum(axis=1, keepdims=True) - 2 * corners
    return bool((length(patches.points[patches.outer] - mirrored) < 1e-3 * mesh.edge_lengths[mesh.side_edges]).all())
