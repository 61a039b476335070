"""The points at which thin-plate theory gives unbounded moments."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, cross, dot, length
from ..fem.solution import Solution
from ..mesh.places import At
from ..mesh.shapes import distance_to_segment
from ..plate.loads import PointLoad, intensity
from ..plate.problem import Problem
from ..plate.supports import Restraints
from ..plate.wedge import wedge_exponent

CONDITIONS = np.array(["free", "simple", "symmetry", "clamped"])  # by held deflection + 2 held slope
WALL_END = 0.5  # the exponent at the tip of a line support; a bend is no worse


@dataclass(frozen=True, eq=False)
class Singularity:
    point: Floats
    cause: str
    exponent: float  # deflection goes as r^(1 + exponent); 1 stands for r^2 log r
    force: float = 0  # along the load, where a point force is the cause


def find_singularities(problem: Problem, restraints: Restraints, solution: Solution) -> list[Singularity]:
    corners = _corners(restraints)
    found = [
        Singularity(restraints.mesh.points[node], _describe(conditions, degrees), exponent)
        for node, (conditions, degrees) in corners.items()
        if (exponent := wedge_exponent(conditions, degrees, problem.material.nu)) < 1
    ]
    # Twisting moments carry a force at a convex free corner, and stay finite.
    tips = [node for node, (conditions, degrees) in corners.items() if conditions == {"free"} and degrees < 180]
    return found + list(_wall_ends(restraints)) + list(_point_forces(problem, restraints, solution, tips))


def _describe(conditions: frozenset[str], degrees: float) -> str:
    if degrees == 180:
        return f"change between {' and '.join(sorted(conditions))} edges"
    return f"{'re-entrant ' if degrees > 180 else ''}corner of {degrees:g} degrees"


def _corners(restraints: Restraints) -> dict[int, tuple[frozenset[str], float]]:
    """The boundary nodes where the direction or the condition changes: their conditions and interior angle."""
    mesh, arriving = restraints.mesh, restraints.mesh.boundary_edges
    leaving_from = np.empty(mesh.n_nodes, int)
    leaving_from[mesh.edges[arriving, 0]] = arriving
    nodes = mesh.edges[arriving, 1]
    before, after = mesh.edge_vectors(arriving), mesh.edge_vectors(leaving_from[nodes])
    degrees = (180 - np.degrees(np.arctan2(cross(before, after), dot(before, after)))).round(1)
    degrees[abs(degrees - 180) < 0.25] = 180
    for group in mesh.groups.values():
        if group.circle:
            degrees[np.isin(nodes, group.edges)] = 180
    kinds = CONDITIONS[restraints.held_edges + 2 * restraints.held_slopes]
    return {
        int(node): (frozenset([str(one), str(other)]), float(angle))
        for node, one, other, angle in zip(nodes, kinds[arriving], kinds[leaving_from[nodes]], degrees, strict=True)
        if one != other or angle != 180
    }


def _wall_ends(restraints: Restraints) -> Iterator[Singularity]:
    mesh = restraints.mesh
    walls = np.flatnonzero(restraints.held_edges & ~mesh.on_boundary)
    tangents, pull = mesh.edge_frames(walls)[1], np.zeros((mesh.n_nodes, 2))
    np.add.at(pull, mesh.edges[walls, 0], tangents)
    np.add.at(pull, mesh.edges[walls, 1], -tangents)
    pull[mesh.edges[mesh.boundary_edges]] = 0
    meeting = np.bincount(mesh.edges[walls].ravel(), minlength=mesh.n_nodes)
    for node in np.flatnonzero((length(pull) > 0.01) & (meeting <= 2)):
        yield Singularity(mesh.points[node], "end of a wall" if meeting[node] == 1 else "bend in a wall", WALL_END)


def _point_forces(
    problem: Problem, restraints: Restraints, solution: Solution, tips: list[int]
) -> Iterator[Singularity]:
    mesh = restraints.mesh
    lines = mesh.points[mesh.edges[restraints.held_edges]].swapaxes(0, 1)
    columns = np.setdiff1d(np.flatnonzero(restraints.held_nodes), mesh.edges[restraints.held_edges])
    for node in np.setdiff1d(columns, tips):
        yield Singularity(mesh.points[node], "point support", 1, -solution.node_reactions[node])
    harmless = mesh.points[np.union1d(columns, tips).astype(int)]
    for load in problem.loads:
        if isinstance(load, PointLoad):
            points = np.array([load.where.point]) if isinstance(load.where, At) else mesh.points[load.where.nodes(mesh)]
            for point, force in zip(points, intensity(load, points), strict=True):
                gaps = np.concatenate([distance_to_segment(point, *lines), length(harmless - point)])
                if force and gaps.min(initial=np.inf) > mesh.tolerance:
                    yield Singularity(point, "point load", 1, force)
