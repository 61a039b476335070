"""Errors against an exact solution (section 4).

The exact solution is projected once a mesh: on quadratics, and its curvatures and edge moments on constants.
By Pythagoras each method's error is then a cheap distance to that projection, plus a shared remainder.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints, blocks
from ..exceptions import InputError
from ..mesh.quadrature import DEGREE_8, GAUSS
from ..mesh.triangulation import Mesh
from ..methods.quadratics import bubbles
from ..plate.exact import Exact
from ..plate.problem import Problem
from .form import jump_edges
from .solution import Solution
from .space import Operators

BASIS = np.hstack([DEGREE_8.points, bubbles(DEGREE_8.points)])  # (q, 6) at the quadrature points
MASS = BASIS.T @ (DEGREE_8.weights[:, None] * BASIS)
PROJECTION = np.linalg.solve(MASS, BASIS.T * DEGREE_8.weights).T


@dataclass(frozen=True)
class Errors:
    l2: float  # of u - R U
    l2_linear: float  # of u - U, with U piecewise linear
    bending: float  # the element sum of the energy norm
    energy: float  # equation 4.1 without its T term
    energy_full: float  # with every term


def errors(solution: Solution, problem: Problem) -> Errors:
    """The five error norms of a solution, for a problem that has an exact one."""
    if not (isinstance(solution, Solution) and isinstance(problem, Problem)):
        raise InputError("errors takes a solution and then its problem")
    return Reference(problem, solution.mesh).errors(solution)


class Reference:
    """A problem's exact solution as one mesh sees it."""

    def __init__(self, problem: Problem, mesh: Mesh):
        if not problem.exact:
            raise InputError("this problem has no exact solution to measure errors against")
        self.mesh, self.material = mesh, problem.material
        self.restraints = problem.restraints(mesh)
        self.edges = jump_edges(self.restraints)
        self.on = Operators(mesh, self.material, np.arange(mesh.n_triangles), self.edges)
        # Sums run over each triangle's boundary, so an interior edge counts twice.
        self.counted_lengths = mesh.edge_lengths * (2 - mesh.on_boundary)
        self._project_on_triangles(problem.exact)
        self._project_on_edges(problem.exact)

    def _project_on_triangles(self, exact: Exact) -> None:
        mesh, weights = self.mesh, DEGREE_8.weights
        self.deflection, self.curvature = np.empty((mesh.n_triangles, 6)), np.empty((mesh.n_triangles, 3))
        self.deflection_rest = self.curvature_rest = 0.0
        for block in blocks(mesh.n_triangles):
            points, areas = mesh.cartesian(block, DEGREE_8.points), mesh.areas[block]
            u, kappa = exact.deflection(points), exact.curvature(points)
            self.deflection[block], self.curvature[block] = (
                u @ PROJECTION,
                np.einsum("q,kqc->kc", weights, kappa),
            )
            self.deflection_rest += float(areas @ (u - self.deflection[block] @ BASIS.T) ** 2 @ weights)
            self.curvature_rest += float(
                areas @ _squared(kappa - self.curvature[block, None], self.material.energy_matrix) @ weights
            )

    def _project_on_edges(self, exact: Exact) -> None:
        mesh, restraints = self.mesh, self.restraints
        self.moment, self.slope = np.zeros((2, mesh.n_edges))
        self.moment_rest = self.shear = 0.0
        for block in blocks(len(self.edges), 32768):
            edges = self.edges[block]
            moment = exact.bending_moment(*_edge_samples(mesh, edges))
            self.moment[edges] = moment @ GAUSS.weights
            self.moment_rest += float(
                self.counted_lengths[edges] @ (moment - self.moment[edges, None]) ** 2 @ GAUSS.weights
            )
        sheared = np.flatnonzero(~mesh.on_boundary | restraints.held_edges)
        for block in blocks(len(sheared), 32768):
            edges = sheared[block]
            self.shear += float(
                self.counted_lengths[edges] @ exact.shear(*_edge_samples(mesh, edges)) ** 2 @ GAUSS.weights
            )
        clamped = np.flatnonzero(restraints.held_slopes)
        self.slope[clamped] = restraints.slope(clamped)

    def errors(self, solution: Solution) -> Errors:
        mesh, edges, on, D, h = self.mesh, self.edges, self.on, self.material.D, self.mesh.h
        quadratic = np.hstack([solution.nodal[mesh.triangles], solution.bubbles()])
        bending = (
            mesh.areas @ _squared(self.curvature - solution.curvatures, self.material.energy_matrix)
            + self.curvature_rest
        )
        moments = self.moment[edges] - on.mean @ (on.moment @ solution.excess().ravel()) / mesh.edge_lengths[edges]
        jumps = self.slope[edges] - on.jump @ np.concatenate([solution.nodal, solution.slopes.ravel()])
        lengths = self.counted_lengths[edges]
        energy = bending + h / D * (lengths @ moments**2 + self.moment_rest) + D / h * (lengths @ jumps**2)
        return Errors(
            l2=self._l2(quadratic),
            l2_linear=self._l2(quadratic * [1, 1, 1, 0, 0, 0]),
            bending=float(np.sqrt(bending)),
            energy=float(np.sqrt(energy)),
            energy_full=float(np.sqrt(energy + h**3 / D * self.shear)),
        )

    def _l2(self, coefficients: Floats) -> float:
        return float(np.sqrt(self.mesh.areas @ _squared(self.deflection - coefficients, MASS) + self.deflection_rest))


def _squared(vectors: Floats, metric: Floats) -> Floats:
    return np.einsum("...i,...i->...", vectors @ metric, vectors)


def _edge_samples(mesh: Mesh, edges: Ints) -> tuple[Floats, Floats, Floats]:
    normals, tangents = mesh.edge_frames(edges)
    return mesh.edge_points(edges, GAUSS.points), normals[:, None], tangents[:, None]
