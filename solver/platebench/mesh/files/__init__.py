"""Mesh files, taken as they come."""

from pathlib import Path

from ...exceptions import concerning
from ..triangulation import Mesh
from .formats import read_raw
from .repair import repair


def read_mesh(path: Path) -> tuple[Mesh, list[str]]:
    """The plate in a mesh file, and a line for each thing that had to be repaired."""
    raw = read_raw(path)
    with concerning(str(path)):
        return repair(raw)
