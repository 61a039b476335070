"""Uniform refinement, which keeps groups, and keeps circles round."""

import numpy as np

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
