"""A mesh file's content before any repair."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ...arrays import Floats, Ints


@dataclass
class Block:
    kind: str  # meshio's name for the cell type
    nodes: Ints  # (k, nodes of one cell)
    groups: dict[str, Ints] = field(default_factory=dict)  # which of the cells


@dataclass
class RawMesh:
    points: Floats  # (n, 2 or 3)
    blocks: list[Block]
    node_sets: Mapping[str, Ints] = field(default_factory=dict)
    # False for a format with no counts and no end mark, where only the mesh itself shows a cut-off file.
    sealed: bool = True
    last_line_ended: bool = True
