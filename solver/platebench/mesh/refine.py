"""Splitting cells. Uniform refinement keeps groups, and keeps circles round."""

import numpy as np

from ..arrays import Floats, Ints
from .triangulation import Group, Mesh


def refine(mesh: Mesh) -> Mesh:
    """Split each triangle into four. Triangle K becomes 4 K to 4 K + 3; nodes keep their numbers."""
    points = np.vstack([mesh.points, mesh.midpoints()])
    six_nodes = np.hstack([mesh.triangles, mesh.n_nodes + mesh.side_edges])
    triangles = six_nodes[:, [0, 5, 4, 1, 3, 5, 2, 4, 3, 3, 4, 5]].reshape(-1, 3)
    groups = {}
    for name, group in mesh.groups.items():
        middles = mesh.n_nodes + mesh.find_edges(group.edges)
        if group.circle:
            points[middles] = group.circle.project(points[middles])
        halves = np.column_stack([group.edges[:, 0], middles, middles, group.edges[:, 1]]).reshape(-1, 2)
        quarters = (4 * group.triangles[:, None] + np.arange(4)).ravel()
        groups[name] = Group(group.nodes, halves, quarters, group.circle)
    return Mesh(points, triangles, groups)


def fan_from_centres(points: Floats, cells: Ints) -> tuple[Floats, Ints]:
    """Add a node at the centre of each cell (k, c), and join it to the cell's sides: (n + k, 2) and (k c, 3)."""
    centres = np.broadcast_to(len(points) + np.arange(len(cells))[:, None], cells.shape)
    triangles = np.stack([cells, np.roll(cells, -1, axis=1), centres], axis=-1).reshape(-1, 3)
    return np.vstack([points, points[cells].mean(axis=1)]), triangles
