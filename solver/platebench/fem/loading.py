"""The linear functional l(v): loads, and the natural boundary data of a manufactured solution."""

import numpy as np

from ..arrays import Floats, Ints, Mask, blocks, cross, length
from ..exceptions import InputError, concerning
from ..mesh.clipping import clip_to_polygon, cut_at_edges
from ..mesh.locate import locate
from ..mesh.places import Named
from ..mesh.quadrature import DEGREE_4, GAUSS
from ..mesh.shapes import Polygon
from ..methods.quadratics import FROM_GRADIENTS, bubbles, heights, linear_slopes
from ..plate.exact import Exact
from ..plate.loads import LineLoad, Load, PointLoad, Pressure, intensity
from ..plate.material import Material
from ..plate.supports import Restraints
from .space import Operators, dimension


class Loading:
    """Collects the work that the loads do on each nodal function, on each bubble and on boundary slopes."""

    def __init__(self, restraints: Restraints, material: Material, loads: tuple[Load, ...]):
        self.mesh, self.restraints, self.material = restraints.mesh, restraints, material
        self.on_corners, self.on_bubbles = np.zeros((2, self.mesh.n_triangles, 3))
        self.couples = np.zeros(dimension(self.mesh))
        self.notes: list[str] = []
        for load in loads:
            with concerning(load.label):
                if isinstance(load, Pressure):
                    self._add_pressure(load)
                elif isinstance(load, LineLoad):
                    self._add_line_load(load)
                else:
                    self._add_point_load(load)
        if restraints.prescribed:
            self._add_edge_moments(restraints.prescribed)
            self._add_edge_forces(restraints.prescribed)

    @property
    def total(self) -> float:
        with np.errstate(over="ignore"):  # the solver reports an overflow
            return float(self.on_corners.sum())

    def vector(self, linear: bool) -> Floats:
        """l over DPV. With `linear`, forces work on the nodal interpolant alone."""
        mesh, on_corners, work = self.mesh, self.on_corners.copy(), np.zeros(dimension(self.mesh))
        on_slopes = work[mesh.n_nodes :].reshape(-1, 3)
        for block in () if linear else blocks(mesh.n_triangles):
            # The bubbles follow from the excess slopes, and those from the slopes and the nodal values.
            on_slopes[block] = -heights(mesh, block) * (self.on_bubbles[block] @ FROM_GRADIENTS)
            on_corners[block] -= np.einsum("ki,kij->kj", on_slopes[block], linear_slopes(mesh, block))
        work[: mesh.n_nodes] = np.bincount(mesh.triangles.ravel(), on_corners.ravel(), mesh.n_nodes)
        return work + self.couples if self.restraints.prescribed else work

    def _add_pressure(self, load: Pressure) -> None:
        mesh, rule = self.mesh, DEGREE_4
        if isinstance(load.where, Polygon):
            whole = self._add_cut_triangles(load, load.where)
        else:
            whole = load.where.triangles(mesh) if load.where else np.arange(mesh.n_triangles)
        for block in blocks(len(whole)):
            triangles = whole[block]
            forces = (
                intensity(load, mesh.cartesian(triangles, rule.points)) * rule.weights * mesh.areas[triangles, None]
            )
            self.on_corners[triangles] += forces @ rule.points
            self.on_bubbles[triangles] += forces @ bubbles(rule.points)

    def _add_cut_triangles(self, load: Pressure, polygon: Polygon) -> Ints:
        """Load the parts of triangles that the polygon cuts off, and return the triangles wholly inside."""
        whole, parents, pieces = clip_to_polygon(self.mesh, polygon)
        areas = abs(cross(pieces[:, 1] - pieces[:, 0], pieces[:, 2] - pieces[:, 0])) / 2
        covered = (self.mesh.areas[whole].sum() + areas.sum()) / polygon.area
        if covered * polygon.area <= self.mesh.tolerance**2:
            raise InputError("its polygon is not on the plate")
        if covered < 1 - 1e-4:
            self.notes.append(
                f"{load.label}: {100 * (1 - covered):.3g}% of its polygon is off the plate and carries no load"
            )
        points = DEGREE_4.points @ pieces
        forces = intensity(load, points) * DEGREE_4.weights * areas[:, None]
        self._add_forces(parents, self.mesh.barycentric(parents, points), forces)
        return whole

    def _add_line_load(self, load: LineLoad) -> None:
        pieces = load.where.segments(self.mesh)
        if not isinstance(load.where, Named):
            locate(self.mesh, load.where.points)
            pieces = cut_at_edges(self.mesh, pieces)
        along = pieces[:, 1] - pieces[:, 0]
        points = pieces[:, :1] + GAUSS.points[:, None] * along[:, None]
        self._add_point_forces(points, intensity(load, points) * GAUSS.weights * length(along)[:, None])

    def _add_point_load(self, load: PointLoad) -> None:
        points = load.points(self.mesh)
        self._add_point_forces(points, intensity(load, points))

    def _add_point_forces(self, points: Floats, forces: Floats) -> None:
        places = locate(self.mesh, points.reshape(-1, 2))
        # A force on a supported edge goes straight into the support, although v bulges between its nodes.
        supported = self.restraints.under(places)
        coordinates = np.where(supported, 0, places.barycentric)
        coordinates /= coordinates.sum(axis=1, keepdims=True)
        shares = (forces.ravel()[places.point] * places.share)[:, None]
        self._add_forces(places.triangle, coordinates[:, None], shares, bending=supported.sum(axis=1)[:, None] == 0)

    def _add_forces(self, triangles: Ints, coordinates: Floats, forces: Floats, bending: Mask | bool = True) -> None:
        """Forces (k, q) at barycentric coordinates (k, q, 3)."""
        np.add.at(self.on_corners, triangles, np.einsum("kq,kqi->ki", forces, coordinates))
        np.add.at(
            self.on_bubbles,
            triangles,
            np.einsum("kq,kqi->ki", forces * bending, bubbles(coordinates)),
        )

    def _add_edge_moments(self, exact: Exact) -> None:
        """(Mnn, v_n) on the edges whose slope is free; v_n is linear along each."""
        mesh = self.mesh
        edges = np.flatnonzero(mesh.on_boundary & ~self.restraints.held_slopes)
        n, t = mesh.edge_frames(edges)
        lengths = mesh.edge_lengths[edges]
        couples = exact.bending_moment(mesh.edge_points(edges, GAUSS.points), n[:, None], t[:, None]) * GAUSS.weights
        on = Operators(mesh, self.material, np.unique(mesh.edge_sides[edges, 0] // 3), edges)
        self.couples += on.jump.T @ (lengths * couples.sum(axis=1))
        self.couples += (on.jump_change @ on.excess).T @ (lengths * (couples @ (GAUSS.points - 0.5)))

    def _add_edge_forces(self, exact: Exact) -> None:
        """-(T, v) on the edges whose deflection is free, and Mnt v at their ends, which leaves the corner forces."""
        mesh = self.mesh
        edges = np.flatnonzero(mesh.on_boundary & ~self.restraints.held_edges)
        triangles = mesh.edge_sides[edges, 0] // 3
        n, t = (vectors[:, None] for vectors in mesh.edge_frames(edges))
        points, ends = mesh.edge_points(edges, GAUSS.points), mesh.points[mesh.edges[edges]]
        shear = exact.shear(points, n, t) * GAUSS.weights * mesh.edge_lengths[edges, None]
        self._add_forces(triangles, mesh.barycentric(triangles, points), -shear)
        loose = ~self.restraints.held_nodes[mesh.edges[edges]]  # a held corner may be singular, and does no work
        twisting = exact.twisting_moment(np.where(loose[..., None], ends, points[:, :1]), n, t)
        self._add_forces(triangles, mesh.barycentric(triangles, ends), twisting * loose * [-1, 1])
