"""Factorising a sparse symmetric matrix that must be positive definite."""

import ctypes
import sys
from collections.abc import Callable
from importlib.util import find_spec
from typing import TypeAlias

import numpy as np

from ..arrays import Floats, Ints, Sparse

LARGE = 300_000  # unknowns

Inverse: TypeAlias = Callable[[Floats], Floats]


class NotPositiveDefinite(ArithmeticError):
    pass


def factorise(matrix: Sparse, order: Ints) -> Inverse:
    """Eliminate the unknowns in the given order. To save memory, `matrix` may be left empty."""
    return (cholmod if find_spec("cvxopt") else superlu)(matrix, order)


def cholmod(matrix: Sparse, order: Ints) -> Inverse:
    import cvxopt
    from cvxopt import cholmod as library

    size = matrix.shape
    columns = np.arange(size[0], dtype=np.int32).repeat(np.diff(matrix.indptr))
    below = np.flatnonzero(matrix.indices >= columns)
    triplets = (
        matrix.data.take(below),
        matrix.indices.take(below).astype(int),
        columns.take(below).astype(int),
    )
    lower = cvxopt.spmatrix(*map(cvxopt.matrix, triplets), size)
    del columns, below, triplets
    matrix.data, matrix.indices, matrix.indptr = np.empty(0), np.empty(0, np.int32), 0 * matrix.indptr
    if size[0] > LARGE:
        _return_freed_memory()
    settings = dict(library.options)
    library.options.update(supernodal=2, nmethods=1)  # L L^T, which fails if indefinite; our order only
    try:
        factor = library.symbolic(lower, p=cvxopt.matrix(order.astype(np.int64)))
        library.numeric(lower, factor)
    except ArithmeticError:
        raise NotPositiveDefinite from None
    finally:
        library.options.clear()
        library.options.update(settings)

    def inverse(load: Floats) -> Floats:
        values = cvxopt.matrix(load)
        library.solve(factor, values)
        return np.array(values).ravel()

    return inverse


def superlu(matrix: Sparse, order: Ints) -> Inverse:
    """Without pivoting, L U is L D L^T, and the signs of D tell whether the matrix is definite."""
    from scipy.sparse.linalg import splu

    matrix = matrix[order][:, order].tocsc()
    try:
        factor = splu(matrix, permc_spec="NATURAL", diag_pivot_thresh=0, options={"SymmetricMode": True})
    except RuntimeError:
        raise NotPositiveDefinite from None
    if (factor.perm_r != factor.perm_c).any() or not (factor.U.diagonal() > 0).all():
        raise NotPositiveDefinite
    back = np.argsort(order)
    return lambda load: factor.solve(load[order])[back]


def _return_freed_memory() -> None:
    """glibc keeps what assembly freed, half a gigabyte at a million unknowns, and the factor cannot reuse it."""
    if sys.platform == "linux" and hasattr(libc := ctypes.CDLL(None), "malloc_trim"):
        libc.malloc_trim(0)
