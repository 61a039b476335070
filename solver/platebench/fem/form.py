"""The bilinear form of equation 2.19, on DPV:

    a(v, w) = sum_K (sigma(v), kappa(w))_K
            - sum_E (<Mnn(v)>, [w_n])_E + ([v_n], <Mnn(w)>)_E - (gamma P [v_n], P [w_n])_E

The edge sum runs over interior edges and those whose slope is held. The paper's T terms vanish on quadratics.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import diags_array

from ..arrays import Floats, Ints, Sparse, stencil_matrix
from ..mesh.quadrature import GAUSS
from ..methods.embedding import Method
from ..plate.material import Material, component
from ..plate.supports import Restraints
from .penalty import Beta, penalty
from .space import Space


def jump_edges(restraints: Restraints) -> Ints:
    return np.flatnonzero(~restraints.mesh.on_boundary | restraints.held_slopes)


def mean_moment(space: Space, material: Material, edges: Ints) -> Sparse:
    """(k, 3 m) from curvatures to <Mnn>."""
    normals, _ = space.mesh.edge_frames(edges)
    return space.mean(edges, component(normals, normals) @ material.moment_matrix)


@dataclass(frozen=True, eq=False)
class Form:
    space: Space
    material: Material
    edges: Ints  # (k,) those with edge terms
    gamma: Floats  # (k,) their penalty
    jump: Sparse
    moment: Sparse
    twist_jump: Sparse | None  # where the penalty projects on P1

    @classmethod
    def of(cls, method: Method, beta: Beta, space: Space, material: Material, restraints: Restraints) -> "Form":
        edges = jump_edges(restraints) if method.penalty else np.empty(0, int)
        gamma = penalty(space.mesh, edges, material.D, beta)
        twist_jump = space.twist_jump(edges) if method.penalty == "P1" else None
        return cls(space, material, edges, gamma, space.jump(edges), mean_moment(space, material, edges), twist_jump)

    @property
    def lengths(self) -> Floats:
        return self.space.mesh.edge_lengths[self.edges]

    def matrix(self, R: Sparse) -> Sparse:
        """(N, N) a(R ., R .). The two consistency terms are transposes, so only one is multiplied out."""
        mesh = self.space.mesh
        kappa, jump = self.space.curvature @ R, self.jump @ R
        own_rows = np.arange(3 * mesh.n_triangles).reshape(-1, 1, 3)
        energy = stencil_matrix(mesh.areas[:, None, None] * self.material.energy_matrix, own_rows, kappa.shape[0])
        half = kappa.T.tocsr() @ (energy @ kappa) / 2
        flux = diags_array(self.gamma / 2) @ jump - self.moment @ kappa
        half += (diags_array(self.lengths) @ jump).T.tocsr() @ flux
        if self.twist_jump is not None:
            twist = self.twist_jump @ kappa
            half += twist.T.tocsr() @ (diags_array(self.gamma * self.lengths**3 / 24) @ twist)
        return half + half.T

    def apply(self, v: Floats, slopes: Floats | None = None) -> Floats:
        """a(v, .) as a vector over DPV, with the jumps measured from prescribed slopes (k, q) at Gauss points.

        Applying the factors in turn keeps the digits that the assembled matrix loses to cancellation.
        """
        kappa, lengths = self.space.curvature @ v, self.lengths
        jump = self.jump @ v - (0 if slopes is None else slopes @ GAUSS.weights)
        on_curvature = (self.space.mesh.areas[:, None] * kappa.reshape(-1, 3) @ self.material.energy_matrix).ravel()
        on_curvature -= self.moment.T @ (lengths * jump)
        if self.twist_jump is not None:
            twist = self.twist_jump @ kappa
            if slopes is not None:
                twist -= 12 / lengths * (slopes @ (GAUSS.weights * (GAUSS.points - 0.5)))
            on_curvature += self.twist_jump.T @ (self.gamma * lengths**3 / 12 * twist)
        on_jump = lengths * (self.gamma * jump - self.moment @ kappa)
        return self.space.curvature.T @ on_curvature + self.jump.T @ on_jump
