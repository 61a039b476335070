"""The continuous/discontinuous Galerkin method: continuous quadratics, with values at nodes and midpoints."""

import numpy as np

from ..arrays import stencil_matrix
from ..mesh.triangulation import Mesh
from ..plate.supports import Restraints
from .embedding import Embedding, Held, Method
from .quadratics import basis_slopes

AT_MIDPOINTS = (1 - np.eye(3)) / 2  # their barycentric coordinates; b_i is 1/4 at midpoint i


def embed(mesh: Mesh, restraints: Restraints) -> Embedding:
    of_linear, of_bubbles = basis_slopes(mesh)
    weights = np.concatenate([of_linear - 4 * of_bubbles @ AT_MIDPOINTS, 4 * of_bubbles], axis=2)
    sites = np.vstack([mesh.points, mesh.midpoints()])
    columns = np.hstack([mesh.triangles, mesh.n_nodes + mesh.side_edges])[:, None]
    supported = np.flatnonzero(restraints.held_edges)
    held = Held(mesh.n_nodes + supported, restraints.deflection(mesh.midpoints(supported)), supported)
    return Embedding(stencil_matrix(weights, columns, len(sites)), sites, held)


CGDG = Method("cgdg", embed)
CGDG_P1 = Method("cgdg-p1", embed, penalty="P1")
