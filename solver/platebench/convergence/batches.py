"""Dividing a study into jobs. A job's key is a hash of all that decides its result."""

from dataclasses import dataclass
from hashlib import sha256
from math import ceil

from ..fem.memory import megabytes
from ..mesh.shapes import Domain
from .study import MeshSequence, NamedProblem, Study

BATCH = 40_000  # triangles: smaller meshes share a job, so that start-up does not dominate
THREADED = 200_000  # and larger ones are worth a second thread


def digest(*parts: object) -> str:
    return sha256(repr(parts).encode()).hexdigest()[:12]


def triangle_estimate(domain: Domain, sequence: MeshSequence, level: float) -> float:
    level = min(level, 10**100)
    return sequence.family.density(**sequence.options) * domain.area * level**2 + domain.perimeter * level


@dataclass(frozen=True)
class MeshBatch:
    study: Study
    domain: Domain
    members: tuple[tuple[MeshSequence, float], ...]  # with their levels

    @property
    def key(self) -> str:
        members = [(sequence.name, level) for sequence, level in self.members]
        return digest(self.study.name, self.domain, members, self.study.plugins)

    @property
    def triangles(self) -> float:
        return sum(triangle_estimate(self.domain, *member) for member in self.members)

    @property
    def megabytes(self) -> int:
        return ceil(300 + self.triangles / 1000)

    def __str__(self) -> str:
        sequence, level = self.members[-1]
        return (
            f"{sequence.name} level {level}"
            if len(self.members) == 1
            else f"{len(self.members)} meshes to level {level}"
        )


@dataclass(frozen=True)
class SolveBatch:
    """Every variant of the study, for one problem on one batch of meshes."""

    meshes: MeshBatch
    problem: NamedProblem

    @property
    def key(self) -> str:
        variants = [(each.method.name, each.beta) for each in self.meshes.study.variants]
        return digest(self.meshes.key, self.problem.name, self.problem.definition, variants)

    @property
    def megabytes(self) -> int:
        largest = max(triangle_estimate(self.meshes.domain, *member) for member in self.meshes.members)
        variants = self.meshes.study.variants
        kept = len(variants) * largest * 50e-6  # the solutions that wait for their norms
        return max(megabytes(each.method, largest) for each in variants) + ceil(kept)

    @property
    def minutes(self) -> int:
        """A generous limit, for a cluster's queue."""
        return ceil(5 + len(self.meshes.study.variants) * (self.meshes.triangles / 200_000) ** 1.5)

    @property
    def threads(self) -> int:
        return 2 if self.meshes.triangles > THREADED else 1


def solve_batches(study: Study) -> list[SolveBatch]:
    return [SolveBatch(meshes, named) for named in study.problems for meshes in _mesh_batches(study, domain_of(named))]


def domain_of(named: NamedProblem) -> Domain:
    assert named.problem.domain, "a study's problems all have one"
    return named.problem.domain


def _mesh_batches(study: Study, domain: Domain) -> list[MeshBatch]:
    members = sorted(((each, level) for each in study.sequences for level in each.levels), key=lambda pair: pair[1])
    batches: list[MeshBatch] = []
    for member in members:
        if batches and batches[-1].triangles + triangle_estimate(domain, *member) <= BATCH:
            batches[-1] = MeshBatch(study, domain, (*batches[-1].members, member))
        else:
            batches.append(MeshBatch(study, domain, (member,)))
    return batches
