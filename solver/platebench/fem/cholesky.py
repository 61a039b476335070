"""Factorising a sparse symmetric matrix that must be positive definite."""

from collections.abc import Callable
from importlib.util import find_spec
from typing import TypeAlias

import numpy as np

from ..arrays import Floats, Ints, Sparse

Inverse: TypeAlias = Callable[[Floats], Floats]


class NotPositiveDefinite(ArithmeticError):
    pass


def factorise(lower: Sparse, order: Ints) -> Inverse:
    """From the matrix's lower triangle, eliminating its unknowns in the given order."""
    return (cholmod if find_spec("cvxopt") else superlu)(lower, order)


def cholmod(lower: Sparse, order: Ints) -> Inverse:
    import cvxopt
    from cvxopt import cholmod as library

    entries = lower.tocoo()
    rows, columns = (cvxopt.matrix(index.astype(np.int64)) for index in entries.coords)
    matrix = cvxopt.spmatrix(cvxopt.matrix(entries.data), rows, columns, lower.shape)
    del entries, rows, columns
    settings = dict(library.options)
    library.options.update(supernodal=2, nmethods=1)  # L L^T, which fails if indefinite; our order only
    try:
        factor = library.symbolic(matrix, p=cvxopt.matrix(order.astype(np.int64)))
        library.numeric(matrix, factor)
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


def superlu(lower: Sparse, order: Ints) -> Inverse:
    """Without pivoting, L U is L D L^T, and the signs of D tell whether the matrix is definite."""
    from scipy.sparse import tril
    from scipy.sparse.linalg import splu

    matrix = (lower + tril(lower, -1).T).tocsr()[order][:, order].tocsc()
    try:
        factor = splu(matrix, permc_spec="NATURAL", diag_pivot_thresh=0, options={"SymmetricMode": True})
    except RuntimeError:
        raise NotPositiveDefinite from None
    if (factor.perm_r != factor.perm_c).any() or not (factor.U.diagonal() > 0).all():
        raise NotPositiveDefinite
    back = np.argsort(order)
    return lambda load: factor.solve(load[order])[back]
