"""What a method is: a linear map from its unknowns into DPV.

DPV holds the piecewise quadratics that are continuous at the nodes (section 2.1.1). Such a function is
fixed by its n nodal values and by its outward slope at the middle of each of the 3 m triangle sides.
The first n unknowns of every method are the nodal values, so a method only has to give the slopes.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from ..arrays import Floats, Ints, Sparse
from ..exceptions import InputError
from ..mesh.triangulation import Mesh
from ..plate.supports import Restraints


@dataclass(frozen=True, eq=False)
class Held:
    """Unknowns (k,) that supports fix, and their values (k,)."""

    unknowns: Ints = field(default_factory=lambda: np.empty(0, int))
    values: Floats = field(default_factory=lambda: np.empty(0))
    edges: Ints | None = None  # (k,) where the unknowns are deflections: the edges that take their reactions


@dataclass(frozen=True, eq=False)
class Embedding:
    slopes: Sparse  # (3 m, N): row 3 K + i is the slope on the side of triangle K opposite its corner i
    sites: Floats  # (N, 2) where each unknown sits; the linear solver orders them by it
    held: Held = field(default_factory=Held)  # beyond the supported nodes, which are always held


@dataclass(frozen=True)
class Method:
    name: str
    embed: Callable[[Mesh, Restraints], Embedding]
    # The projection of the slope jump that is penalised; None if the embedding leaves no jump.
    penalty: Literal["P0", "P1"] | None = "P0"
    linear_load: bool = False  # test the load with the nodal interpolant, not with the quadratic

    def __post_init__(self) -> None:
        if not (isinstance(self.name, str) and self.name.strip() and callable(self.embed)):
            raise InputError("a Method takes a name and then a function, as in Method('mine', embed)")
        if self.penalty not in ("P0", "P1", None):
            raise InputError(f"a Method's penalty is 'P0', 'P1' or None, not {self.penalty!r}")
