"""Where a support or a load acts, described so that it can be found on any mesh of the plate."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints, length
from ..exceptions import InputError, position, unknown
from .shapes import Point, distance_to_segment
from .triangulation import Group, Mesh


@dataclass(frozen=True)
class Line:
    """A chain of straight segments."""

    points: tuple[Point, ...]

    def segments(self, mesh: Mesh | None = None) -> Floats:
        """(k, 2, 2)"""
        return np.stack([self.points[:-1], self.points[1:]], axis=1, dtype=float)

    def edges(self, mesh: Mesh) -> Ints:
        """The mesh edges that make up the whole line."""
        found = []
        for start, end in self.segments():
            edges = _edges_on(mesh, start, end)
            covered, wanted = mesh.edge_lengths[edges].sum(), length(end - start)
            if abs(covered - wanted) > 4 * mesh.tolerance or not len(edges):
                fault = f"follows mesh edges for {covered:.6g} of its length {wanted:.6g}"
                raise InputError(
                    f"the line from {position(start)} to {position(end)} "
                    f"{fault if len(edges) else 'touches no edge of the mesh'}; keep it on the plate and, "
                    f"with a mesh file, run it from node to node or name a group ({', '.join(group_names(mesh))})"
                )
            found.append(edges)
        return np.unique(np.concatenate(found))

    def edges_along(self, mesh: Mesh) -> Ints:
        """Those that happen to lie on it."""
        return np.concatenate([_edges_on(mesh, *segment) for segment in self.segments()])


def _edges_on(mesh: Mesh, start: Floats, end: Floats) -> Ints:
    on_line = distance_to_segment(mesh.points, start, end) <= 2 * mesh.tolerance
    return np.flatnonzero(on_line[mesh.edges[:, 0]] & on_line[mesh.edges[:, 1]])


@dataclass(frozen=True)
class At:
    point: Point

    def nodes(self, mesh: Mesh) -> Ints:
        gaps = np.where(mesh.used_nodes, length(mesh.points - self.point), np.inf)
        if gaps.min() > 2 * mesh.tolerance:
            raise InputError(
                f"the point {position(self.point)} touches no node of the plate; "
                f"the nearest is at {position(mesh.points[gaps.argmin()])}"
            )
        return np.array([gaps.argmin()])


@dataclass(frozen=True)
class Named:
    """A group of the mesh. `boundary` is the whole boundary, unless the mesh has a group of that name."""

    name: str

    def group(self, mesh: Mesh) -> Group:
        if self.name in mesh.groups:
            return mesh.groups[self.name]
        alike = [name for name in mesh.groups if name.lower() == self.name.lower()]
        if len(alike) == 1:
            return mesh.groups[alike[0]]
        if self.name.lower() == "boundary":
            return Group(edges=mesh.edges[mesh.boundary_edges])
        raise InputError(unknown("group", self.name, group_names(mesh)))

    def nodes(self, mesh: Mesh) -> Ints:
        return self._some(self.group(mesh).nodes, "points")

    def edges(self, mesh: Mesh) -> Ints:
        return mesh.find_edges(self._some(self.group(mesh).edges, "lines"))

    edges_along = edges

    def segments(self, mesh: Mesh) -> Floats:
        return mesh.points[mesh.edges[self.edges(mesh)]]

    def triangles(self, mesh: Mesh) -> Ints:
        return self._some(self.group(mesh).triangles, "surface")

    def _some(self, members: Ints, kind: str) -> Ints:
        if not len(members):
            raise InputError(f"group {self.name!r} has no {kind} on the plate; name a group that has")
        return members


def group_names(mesh: Mesh) -> list[str]:
    return list(dict.fromkeys([*mesh.groups, "boundary"]))
