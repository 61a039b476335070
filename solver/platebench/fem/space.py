"""DPV, and the linear operators on it from which the form and the norms are written.

A function in DPV is a vector of n nodal values followed by 3 m outward slopes.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import eye_array, vstack

from ..arrays import NEXT, PREVIOUS, Floats, Ints, Sparse, blocks, length, stencil_matrix
from ..mesh.triangulation import Mesh
from ..plate.material import component


@dataclass(frozen=True, eq=False)
class Space:
    mesh: Mesh

    @property
    def dimension(self) -> int:
        return self.mesh.n_nodes + 3 * self.mesh.n_triangles

    def reconstruction(self, slopes: Sparse) -> Sparse:
        """The operator R (dimension, N) of section 2.3, which keeps the nodal values."""
        return vstack([eye_array(self.mesh.n_nodes, slopes.shape[1], format="csr"), slopes], format="csr")

    @cached_property
    def curvature(self) -> Sparse:
        """(3 m, dimension) -> (xx, yy, xy) on each triangle.

        The divergence theorem gives |K| kappa = sum over the sides of |E| (v_n n n + v_t t n) at their midpoints.
        """
        mesh = self.mesh
        weights = np.empty((mesh.n_triangles, 3, 6))
        for block in blocks(mesh.n_triangles):
            sides = mesh.side_vectors(block)
            lengths, areas = length(sides), mesh.areas[block, None]
            tx, ty = sides[..., 0] / lengths, sides[..., 1] / lengths
            normal_normal, tangent_normal = (ty * ty, tx * tx, -tx * ty), (tx * ty, -tx * ty, (ty * ty - tx * tx) / 2)
            for row, (nn, tn) in enumerate(zip(normal_normal, tangent_normal, strict=True)):
                weights[block, row, :3] = (tn.take(NEXT, axis=1) - tn.take(PREVIOUS, axis=1)) / areas
                weights[block, row, 3:] = nn * lengths / areas
        own_sides = np.arange(mesh.n_nodes, self.dimension).reshape(-1, 3)
        return stencil_matrix(weights, np.hstack([mesh.triangles, own_sides])[:, None], self.dimension)

    def curvatures(self, v: Floats) -> Floats:
        """(m, 3)"""
        return (self.curvature @ v).reshape(-1, 3)

    def jump(self, edges: Ints) -> Sparse:
        """(k, dimension) -> [v_n] at the midpoints, which is P0 [v_n]: the sum of the outward slopes."""
        sides, present = self._sides(edges)
        return stencil_matrix(present, self.mesh.n_nodes + sides, self.dimension)

    def mean(self, edges: Ints, weights: Floats) -> Sparse:
        """(k, 3 m) from curvatures to the mean, over each edge's sides, of weights (k, 3) . kappa."""
        sides, present = self._sides(edges)
        return self._on_curvatures(sides, present / (1 + present[:, 1:]), weights)

    def twist_jump(self, edges: Ints) -> Sparse:
        """(k, 3 m) from curvatures to [v_nt], the rate at which [v_n] changes along the edge."""
        sides, present = self._sides(edges)
        return self._on_curvatures(sides, present * [1, -1], component(*self.mesh.edge_frames(edges)))

    def _sides(self, edges: Ints) -> tuple[Ints, Floats]:
        """(k, 2) each. A boundary edge repeats its one side with weight zero."""
        sides = self.mesh.edge_sides.take(edges, axis=0)
        return np.where(sides >= 0, sides, sides[:, :1]), (sides >= 0).astype(float)

    def _on_curvatures(self, sides: Ints, of_side: Floats, weights: Floats) -> Sparse:
        columns = (sides - sides % 3)[:, :, None] + np.arange(3)
        products = of_side[:, :, None] * weights[:, None]
        return stencil_matrix(products.reshape(-1, 6), columns.reshape(-1, 6), 3 * self.mesh.n_triangles)
