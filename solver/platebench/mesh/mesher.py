"""Quality meshes of a domain, from Triangle."""

import subprocess
import sys
from functools import reduce
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from ..arrays import Floats, Ints, length
from ..exceptions import InputError
from .shapes import Circle, Domain, Shape, distance_to_segment
from .skeleton import Features, skeleton
from .triangulation import Group, Mesh

MINIMUM_ANGLE = 30
LARGEST_AREA = 0.7  # in units of size^2; it makes the mean edge about `size` long
TRIANGLES_PER_SQUARE = 2.3  # the count that results, in a square of side `size`


def expected_triangles(domain: Domain, size: float) -> float:
    return TRIANGLES_PER_SQUARE * domain.area / size / size + domain.perimeter / size


def mesh_domain(domain: Domain, size: float, features: Features | None = None, split_sides: bool = True) -> Mesh:
    """A mesh that follows the features, with a group for the outline and for each hole.

    Without `split_sides`, Triangle may not add nodes on the boundary.
    """
    vertices, segments, holes = skeleton(domain, size, features or Features())
    points, triangles = triangulate(vertices, segments, holes, size, split_sides)
    mesh = Mesh(points, triangles)
    pairs = mesh.edges[mesh.boundary_edges]
    midpoints = mesh.midpoints(mesh.boundary_edges)
    nearest = np.argmin([_distance(shape, midpoints) for shape in domain.shapes.values()], axis=0)
    groups = {}
    for index, (name, shape) in enumerate(domain.shapes.items()):
        circle = shape if isinstance(shape, Circle) else None
        groups[name] = Group(edges=pairs[nearest == index], circle=circle)
        if circle:  # the nodes that Triangle added lie on chords
            nodes = groups[name].edges[:, 0]
            points[nodes] = circle.project(points[nodes])
    return Mesh(points, triangles, groups)


def triangulate(
    vertices: Floats, segments: Ints, holes: Floats, size: float, split_sides: bool = True
) -> tuple[Floats, Ints]:
    """Triangle's mesh of a planar graph. The given vertices keep their numbers."""
    # Triangle works in units of `size`: it misreads an area with an exponent, and the rounding makes
    # its choices between equal distances independent of the user's units and origin.
    origin = vertices.min(axis=0)
    scaled = ((vertices - origin) / size).round(9)
    most_nodes = int(3 * np.prod(scaled.max(axis=0) + 1).clip(max=1e7) + 200 * len(vertices) + 1e5)
    switches = f"pq{MINIMUM_ANGLE}a{LARGEST_AREA}S{most_nodes}" + ("" if split_sides else "Y")
    with TemporaryDirectory() as folder:
        request, reply = Path(folder, "request.npz"), Path(folder, "reply.npz")
        np.savez(request, vertices=scaled, segments=segments, holes=(holes - origin) / size)
        _run_worker([str(request), str(reply), switches])
        with np.load(reply) as result:
            points, triangles = result["points"] * size + origin, result["triangles"]
    if len(points) >= most_nodes:
        raise InputError("the mesher cannot resolve a very narrow gap or sharp angle; simplify the geometry")
    points[: len(vertices)] = vertices
    return points, triangles


def _run_worker(arguments: list[str], seconds: int = 600) -> None:
    command = [sys.executable, "-P", str(Path(__file__).with_name("triangle_worker.py")), *arguments]
    try:
        run = subprocess.run(command, capture_output=True, text=True, timeout=seconds)
    except subprocess.TimeoutExpired:
        raise InputError(f"the mesher did not finish in {seconds} s; simplify the geometry") from None
    if run.returncode:
        last_words = (run.stdout + run.stderr).strip().splitlines()[-1:] or [f"status {run.returncode}"]
        raise InputError(f"the mesher failed ({last_words[0]}); look for lines or points that almost touch")


def _distance(shape: Shape, points: Floats) -> Floats:
    if isinstance(shape, Circle):
        return abs(length(points - shape.center) - shape.radius)
    return reduce(np.minimum, (distance_to_segment(points, *side) for side in shape.sides))
