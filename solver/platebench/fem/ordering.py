"""A fill-reducing order for the unknowns: nested dissection by coordinate bisection."""

import numpy as np

from ..arrays import Floats, Ints, Sparse

LEAF = 16  # unknowns in a cell that is not cut further


def nested_dissection(matrix: Sparse, sites: Floats) -> Ints:
    """(N,) a permutation for a symmetric matrix whose unknowns sit at sites (N, 2)."""
    depth = max(0, int(np.log2(len(sites) / LEAF)))
    cell = _bisect(sites, _reach(matrix, sites), depth)
    # Bit k of a cell's number says on which side of a cut it lies. An unknown joins the separator of
    # the highest cut that it reaches across from the lower side.
    furthest = np.maximum.reduceat(cell.take(matrix.indices), matrix.indptr[:-1])
    height = np.frexp(cell ^ np.maximum(furthest, cell))[1]
    last_cell_below = cell | ((1 << height) - 1)
    return np.argsort(last_cell_below.astype(np.int64) * (depth + 1) + height, kind="stable")


def _reach(matrix: Sparse, sites: Floats) -> Floats:
    """(2, N) how far along each axis an unknown's couplings stretch, from a few of them."""
    starts, counts = matrix.indptr[:-1], np.diff(matrix.indptr)
    samples = [matrix.indices[starts + counts * k // 4] for k in range(4)]
    return np.array([sum(abs(axis.take(sample) - axis) for sample in samples) for axis in sites.T.copy()])


def _bisect(sites: Floats, reach: Floats, depth: int) -> Ints:
    """Halve every cell `depth` times, each time across the axis along which it spans more couplings."""
    count = len(sites)
    order, x, y, reach_x, reach_y = np.arange(count), *sites.T, *reach
    for level in range(depth):
        bounds = np.arange(2**level + 1) * count >> level
        starts, sizes = bounds[:-1], np.diff(bounds)
        low_x, low_y = np.minimum.reduceat(x, starts), np.minimum.reduceat(y, starts)
        width, height = np.maximum.reduceat(x, starts) - low_x, np.maximum.reduceat(y, starts) - low_y
        wide = width * np.add.reduceat(reach_y, starts) >= height * np.add.reduceat(reach_x, starts)
        low, span = np.where(wide, low_x, low_y), np.where(wide, width, height) + 1e-300
        across = (np.where(wide.repeat(sizes), x, y) - low.repeat(sizes)) / span.repeat(sizes)
        step = np.argsort(2 * np.arange(2**level).repeat(sizes) + across)
        order, x, y, reach_x, reach_y = (each.take(step) for each in (order, x, y, reach_x, reach_y))
    cell = np.empty(count, np.int32)
    cell[order] = np.arange(2**depth).repeat(np.diff(np.arange(2**depth + 1) * count >> depth))
    return cell
