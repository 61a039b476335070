"""A study: every method on every mesh of every problem."""

from collections.abc import Mapping
from dataclasses import dataclass

from ..fem.penalty import Beta
from ..mesh.families import Family
from ..methods.embedding import Method
from ..plate.problem import Problem

NORMS = ("l2", "l2_linear", "bending", "energy", "energy_full")
SERIES = ["study", "problem", "family", "method", "beta"]  # the columns that one convergence curve shares


@dataclass(frozen=True)
class NamedProblem:
    name: str
    problem: Problem
    definition: str  # everything that the problem was made from


@dataclass(frozen=True)
class MeshSequence:
    family: Family
    options: Mapping[str, float | str]
    levels: tuple[float, ...]

    @property
    def name(self) -> str:
        return " ".join([self.family.name, *(f"{key}={value}" for key, value in self.options.items())])


@dataclass(frozen=True)
class Variant:
    method: Method
    beta: Beta | None  # None for a method without a penalty

    @property
    def beta_label(self) -> str:
        return beta_label(self.beta)


def beta_label(beta: Beta | None) -> str:
    return "" if beta is None else beta if isinstance(beta, str) else f"{beta:.12g}"


@dataclass(frozen=True)
class Expectation:
    """The fitted rate of one curve must lie in a band."""

    problem: str
    family: str
    method: str
    beta: str
    norm: str
    low: float
    high: float


@dataclass(frozen=True)
class Study:
    name: str
    problems: tuple[NamedProblem, ...]
    sequences: tuple[MeshSequence, ...]
    variants: tuple[Variant, ...]
    expectations: tuple[Expectation, ...]
    plugins: Mapping[str, str]  # fingerprints, by file
    source: str  # the file's path
