"""Quadrature on edges and triangles. The rules are symmetric, so no result depends on the numbering."""

from dataclasses import dataclass
from itertools import permutations

import numpy as np

from ..arrays import Floats


@dataclass(frozen=True, eq=False)
class Rule:
    points: Floats  # fractions of an edge (q,), or barycentric coordinates (q, 3)
    weights: Floats  # (q,), which sum to one


def _gauss(count: int) -> Rule:
    points, weights = np.polynomial.legendre.leggauss(count)
    return Rule((points + 1) / 2, weights / 2)


def _orbits(*orbits: tuple[float, float, float]) -> Rule:
    """A triangle rule from the weight and two barycentric coordinates of one point in each orbit."""
    rows = np.array(
        [
            (weight, *point)
            for weight, a, b in orbits
            for point in sorted(set(permutations((a, b, a if a == 1 / 3 else 1 - a - b))))
        ]
    )
    return Rule(rows[:, 1:], rows[:, 0] / rows[:, 0].sum())


GAUSS = _gauss(4)

# Dunavant's rules.
DEGREE_4 = _orbits(
    (0.223381589678011, 0.445948490915965, 0.445948490915965),
    (0.109951743655322, 0.091576213509771, 0.091576213509771),
)
DEGREE_8 = _orbits(
    (0.144315607677787, 1 / 3, 1 / 3),
    (0.095091634267285, 0.459292588292723, 0.459292588292723),
    (0.103217370534718, 0.170569307751760, 0.170569307751760),
    (0.032458497623198, 0.050547228317031, 0.050547228317031),
    (0.027230314174435, 0.008394777409958, 0.263112829634638),
)
