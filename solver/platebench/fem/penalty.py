"""The coefficient of the slope-jump penalty on each edge."""

from numbers import Real
from typing import TypeAlias

import numpy as np

from ..arrays import Floats, Ints
from ..exceptions import InputError
from ..mesh.triangulation import Mesh

Beta: TypeAlias = float | str  # a positive number, or "auto"

SAFETY = 2  # the automatic penalty, as a multiple of the bound


def check_beta(beta: Beta) -> None:
    if beta != "auto" and not (isinstance(beta, Real) and not isinstance(beta, bool) and 0 < float(beta) < np.inf):
        raise InputError(f"beta must be a positive, finite number or 'auto', not {beta!r}")


def coercivity_bound(mesh: Mesh, edges: Ints, D: float) -> Floats:
    """(k,) 3 D |E| sum(w^2 / |K|), with w the weight of K in the mean.

    Since Mnn^2 <= D (sigma : kappa), coefficients above this make the form coercive on any mesh.
    """
    first, second = mesh.edge_sides.take(edges, axis=0).T
    one, other = 1 / mesh.areas[first // 3], 1 / mesh.areas[second // 3]
    return 3 * D * mesh.edge_lengths[edges] * np.where(second < 0, one, (one + other) / 4)


def penalty(mesh: Mesh, edges: Ints, D: float, beta: Beta) -> Floats:
    """(k,). A number means beta D / h; the factor D, which the paper omits, frees beta from the units."""
    if beta == "auto":
        return SAFETY * coercivity_bound(mesh, edges, D)
    return np.full(len(edges), float(beta) * D / mesh.h)
