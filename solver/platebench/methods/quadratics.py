"""Quadratics on one triangle, as a linear part plus three side bubbles: v = sum u_i l_i + sum c_i b_i."""

import numpy as np

from ..arrays import NEXT, PREVIOUS, Floats, Ints, length
from ..mesh.triangulation import Mesh
from ..plate.material import component

# At the middle of side i, grad b_j is -1/2 grad l_i if j = i, and 1/2 grad l_i otherwise.
BUBBLE_GRADIENTS = 0.5 - np.eye(3)


def bubbles(barycentric: Floats) -> Floats:
    """(..., 3): b_i is the product of the two barycentric coordinates other than l_i."""
    return barycentric.take(NEXT, axis=-1) * barycentric.take(PREVIOUS, axis=-1)


def basis_slopes(mesh: Mesh, triangles: Ints | slice = slice(None)) -> tuple[Floats, Floats]:
    """The outward slope at the middle of side i, of l_j and of b_j: (k, 3, 3) each."""
    sides = mesh.side_vectors(triangles)
    x, y = sides[..., 0], sides[..., 1]
    products = x[:, :, None] * x[:, None] + y[:, :, None] * y[:, None]
    linear = products / (-2 * mesh.areas[triangles, None] * length(sides))[:, :, None]
    return linear, linear.diagonal(axis1=1, axis2=2)[:, :, None] * BUBBLE_GRADIENTS


def bubble_weights(mesh: Mesh, triangles: Ints | slice = slice(None)) -> Floats:
    """(k, 3, 3) from a triangle's curvature to its bubbles: on the side s, c = -kappa(s, s) / 2."""
    sides = mesh.side_vectors(triangles)
    return component(sides, sides / -2)
