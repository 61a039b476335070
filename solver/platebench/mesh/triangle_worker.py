"""Calls Triangle. It runs as a script in a process of its own, because Triangle aborts on some inputs."""

import sys
from importlib.util import find_spec
from typing import Any

import numpy as np


def with_triangle(vertices: Any, segments: Any, holes: Any, switches: str) -> tuple[Any, Any]:
    import triangle

    graph = {"vertices": vertices, "segments": segments} | ({"holes": holes} if len(holes) else {})
    result = triangle.triangulate(graph, switches)
    return result["vertices"], result["triangles"]


def with_meshpy(vertices: Any, segments: Any, holes: Any, switches: str) -> tuple[Any, Any]:
    from meshpy import triangle

    graph, result = triangle.MeshInfo(), triangle.MeshInfo()
    graph.set_points(vertices.tolist())
    graph.set_facets(segments.tolist())
    graph.set_holes(holes.tolist())
    triangle.internals.triangulate(f"Qz{switches}", graph, result, triangle.MeshInfo(), None)
    return np.array(result.points), np.array(result.elements)


if __name__ == "__main__":
    request, reply, switches = sys.argv[1:]
    mesher = with_triangle if find_spec("triangle") else with_meshpy
    points, triangles = mesher(**np.load(request), switches=switches)
    np.savez(reply, points=points, triangles=triangles)
