"""Triangle's pair of files, NAME.node and NAME.ele, which meshio reads only for tetrahedra."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from ...arrays import Floats
from ...exceptions import InputError
from ...text import read_text
from .raw import Block, RawMesh


def read_node_ele(path: Path) -> RawMesh:
    """Boundary markers become sets of nodes, and the first element attribute numbers the regions."""
    header, nodes = _table(path.with_suffix(".node"), lambda header: 1 + sum(header[1:4]))
    has_markers = len(header) > 3 and header[3]
    node_sets = {
        f"{tag:g}": np.flatnonzero(nodes[:, -1] == tag) for tag in np.unique(nodes[:, -1]) if has_markers and tag
    }
    points = nodes[:, 1 : 1 + header[1]]
    header, elements = _table(path.with_suffix(".ele"), lambda header: 1 + sum(header[1:3]))
    if (np.diff(nodes[:, 0]) != 1).any() or header[1] not in (3, 6):
        raise InputError(f"{path}: expected consecutively numbered nodes, and triangles of 3 or 6 nodes")
    block = Block(
        "triangle" if header[1] == 3 else "triangle6",
        (elements[:, 1 : 1 + header[1]] - nodes[0, 0]).astype(int),
    )
    if elements.shape[1] > 1 + header[1]:
        regions = elements[:, 1 + header[1]]
        block.groups = {f"{tag:g}": np.flatnonzero(regions == tag) for tag in np.unique(regions)}
    return RawMesh(points, [block], node_sets)


def _table(path: Path, width: Callable[[list[int]], int]) -> tuple[list[int], Floats]:
    words = [line.partition("#")[0].replace(",", " ").split() for line in read_text(path).splitlines()]
    try:
        first, *rows = filter(None, words)
        header, table = list(map(int, first)), np.array(rows, float)
        if len(header) < 2 or table.shape != (header[0], width(header)):
            raise ValueError
    except ValueError:
        raise InputError(f"{path}: the file is truncated or damaged: its rows do not match its first line") from None
    return header, table
