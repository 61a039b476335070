"""Moving supports and line loads on to the boundary that they were meant to touch.

A wall that stops a hair short of a simple edge would clamp it, and one that overshoots would be refused.
"""

from dataclasses import replace
from itertools import pairwise
from typing import TypeVar

import numpy as np

from ..arrays import length
from ..exceptions import position
from ..mesh.places import At, Line
from ..mesh.shapes import TOLERANCE, Circle, Domain, Point, nearest_on_segment
from ..plate.loads import LineLoad
from ..plate.problem import Problem
from ..plate.supports import Support

T = TypeVar("T", Support, LineLoad)

NEAR = 5e-4  # of the diameter: what typing three digits leaves


def snap_to_boundary(problem: Problem, domain: Domain, size: float) -> tuple[Problem, list[str]]:
    """The problem with its points moved, and a note on each move that is more than rounding."""
    diameter, notes = domain.outline.diameter, []
    reach, (starts, ends) = min(NEAR * diameter, size / 10), domain.sides.swapaxes(0, 1)
    circles = [shape for shape in domain.shapes.values() if isinstance(shape, Circle)]

    def moved(point: Point, label: str) -> Point:
        xy = np.array(point)
        on_curves = [
            nearest_on_segment(xy, starts, ends),
            *(each.project(xy[None]) for each in circles if point != each.center),
        ]
        for candidates in (starts, np.concatenate(on_curves)):  # a corner comes first
            if len(candidates) and (gaps := length(candidates - xy)).min() <= reach:
                x, y = candidates[gaps.argmin()].tolist()
                if gaps.min() > TOLERANCE * diameter:
                    notes.append(f"{label}: moved {position(point)} on to the boundary, at {position((x, y))}")
                return x, y
        return point

    def snapped(item: T) -> T:
        if isinstance(item.where, At):
            return replace(item, where=At(moved(item.where.point, item.label)))  # type: ignore[arg-type]
        if isinstance(item.where, Line):
            points = tuple(moved(point, item.label) for point in item.where.points)
            if all(a != b for a, b in pairwise(points)):
                return replace(item, where=Line(points))
        return item

    loads = tuple(snapped(load) if isinstance(load, LineLoad) else load for load in problem.loads)
    return replace(problem, supports=tuple(map(snapped, problem.supports)), loads=loads), notes
