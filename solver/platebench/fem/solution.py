"""A solved plate."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, Ints
from ..mesh.locate import locate
from ..mesh.triangulation import Mesh
from ..methods.quadratics import bubble_weights, bubbles


@dataclass(frozen=True, eq=False)
class Solution:
    """The reconstructed deflection R U, quadratic on each triangle."""

    mesh: Mesh
    n_dofs: int  # unknowns, after supports are applied
    nodal: Floats  # (n,) deflections
    slopes: Floats  # (m, 3) outward, at the middle of each side
    curvatures: Floats  # (m, 3) xx, yy, xy
    node_reactions: Floats  # (n,) positive against the load
    edge_reactions: Floats  # (e,) non-zero where a method holds deflections between the nodes
    roundoff: float  # the estimated round-off error, relative to the largest deflection
    seconds: Mapping[str, float]  # wall time of each phase

    def deflection(self, xy: ArrayLike) -> Floats:
        """(k,) at points (k, 2). On an edge, where the field may jump, it is the mean of both sides."""
        places = locate(self.mesh, xy)
        return places.gather(self.within(places.triangle, places.barycentric[:, None])[:, 0])

    def within(self, triangles: Ints | slice, barycentric: Floats) -> Floats:
        """(k, q) the deflection at coordinates (k, q, 3) or (q, 3) in k triangles."""
        linear = barycentric @ self.nodal[self.mesh.triangles[triangles], None]
        return (linear + bubbles(barycentric) @ self.bubbles(triangles)[..., None])[..., 0]

    def bubbles(self, triangles: Ints | slice = slice(None)) -> Floats:
        """(k, 3) their coefficients."""
        return np.einsum("kij,kj->ki", bubble_weights(self.mesh, triangles), self.curvatures[triangles])
