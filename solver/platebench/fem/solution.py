"""A solved plate."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, Ints, components, length
from ..mesh.locate import Placement, locate
from ..mesh.triangulation import Mesh
from ..methods.quadratics import FROM_GRADIENTS, bubbles, heights, linear_slopes


@dataclass(frozen=True, eq=False)
class Solution:
    """The reconstructed deflection R U, quadratic on each triangle."""

    mesh: Mesh
    n_dofs: int  # unknowns, after supports are applied
    nodal: Floats  # (n,) deflections
    slopes: Floats  # (m, 3) outward, at the middle of each side
    node_reactions: Floats  # (n,) positive against the load
    edge_reactions: Floats  # (e,) non-zero where a method holds deflections between the nodes
    roundoff: float  # the estimated round-off error, relative to the largest deflection
    roundoff_unrefined: float = 0  # and what it was before iterative refinement
    seconds: Mapping[str, float] = field(default_factory=dict)  # wall time of each phase

    def deflection(self, xy: ArrayLike) -> Floats:
        """(k,) at points (k, 2). On an edge, where the field may jump, it is the mean of both sides."""
        return self.deflection_at(locate(self.mesh, xy))

    def deflection_at(self, places: Placement) -> Floats:
        return places.gather(self.within(places.triangle, places.barycentric[:, None])[:, 0])

    def within(self, triangles: Ints | slice, barycentric: Floats) -> Floats:
        """(k, q) the deflection at coordinates (k, q, 3) or (q, 3) in k triangles."""
        linear = barycentric @ self.nodal[self.mesh.triangles[triangles], None]
        return (linear + bubbles(barycentric) @ self.bubbles(triangles)[..., None])[..., 0]

    def excess(self, triangles: Ints | slice = slice(None)) -> Floats:
        """(k, 3) of the slopes over those of the linear interpolant."""
        corners = self.nodal[self.mesh.triangles[triangles]]
        return self.slopes[triangles] - np.einsum("kij,kj->ki", linear_slopes(self.mesh, triangles), corners)

    def bubbles(self, triangles: Ints | slice = slice(None)) -> Floats:
        """(k, 3) their coefficients."""
        return -(heights(self.mesh, triangles) * self.excess(triangles)) @ FROM_GRADIENTS

    @property
    def curvatures(self) -> Floats:
        """(m, 3) xx, yy and xy."""
        sides = self.mesh.side_vectors()
        x, y = sides[..., 0], sides[..., 1]
        weights = self.excess() / (length(sides) * self.mesh.areas[:, None])
        return np.einsum("ki,kic->kc", weights, components(y * y, x * x, -x * y))
