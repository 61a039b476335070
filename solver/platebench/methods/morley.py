"""The Morley triangle: one slope on each edge, shared by its two sides."""

import numpy as np

from ..arrays import Floats, stencil_matrix
from ..mesh.triangulation import Mesh
from ..plate.supports import Restraints
from .embedding import Embedding, Held, Method


def side_signs(mesh: Mesh) -> Floats:
    """(3 m,) 1 where a side's outward normal is its edge's normal, and -1 where it is the opposite."""
    signs = np.full(3 * mesh.n_triangles, -1.0)
    signs[mesh.edge_sides[:, 0]] = 1
    return signs


def embed(mesh: Mesh, restraints: Restraints) -> Embedding:
    n = mesh.n_nodes
    slopes = stencil_matrix(side_signs(mesh)[:, None], n + mesh.side_edges.reshape(-1, 1), n + mesh.n_edges)
    clamped = np.flatnonzero(restraints.held_slopes)
    return Embedding(slopes, np.vstack([mesh.points, mesh.midpoints()]), Held(n + clamped, restraints.slope(clamped)))


MORLEY = Method("morley", embed, penalty=None)
