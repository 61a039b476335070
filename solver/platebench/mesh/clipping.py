"""Cutting lines and polygons at the edges of a mesh that need not follow them."""

import numpy as np

from ..arrays import Floats, Ints
from .shapes import Polygon
from .skeleton import crossing_fractions
from .triangulation import Mesh


def cut_at_edges(mesh: Mesh, segments: Floats) -> Floats:
    """Segments (k, 2, 2) in pieces (p, 2, 2), none of which crosses an edge."""
    edges, pieces = mesh.points[mesh.edges], []
    for segment in segments:
        stops = np.unique(np.concatenate([[0, 1], crossing_fractions(segment, edges).round(12)]))
        points = segment[0] + stops[:, None] * (segment[1] - segment[0])
        pieces.append(np.stack([points[:-1], points[1:]], axis=1))
    return np.concatenate(pieces)


def clip_to_polygon(mesh: Mesh, polygon: Polygon) -> tuple[Ints, Ints, Floats]:
    """The triangles wholly inside; then, for the cut ones, parents (p,) and triangular pieces (p, 3, 2)."""
    import shapely

    region, triangles = shapely.Polygon(polygon.vertices), shapely.polygons(mesh.corners())
    shapely.prepare(region)
    whole = shapely.covers(region, triangles)
    cut = np.flatnonzero(shapely.intersects(region, triangles) & ~whole)
    overlaps = shapely.intersection(triangles[cut], region)
    solid = shapely.area(overlaps) > 1e-12 * mesh.areas[cut]
    pieces, parents = shapely.get_parts(shapely.constrained_delaunay_triangles(overlaps[solid]), return_index=True)
    return (
        np.flatnonzero(whole),
        cut[solid][parents],
        shapely.get_coordinates(pieces).reshape(-1, 4, 2)[:, :3],
    )
