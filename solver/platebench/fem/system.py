"""The discrete problem a(R U, R v) = l(R v) of section 2.3, and its solution."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array

from ..arrays import Floats, Ints, Sparse
from ..exceptions import InputError, SolveError
from ..mesh.triangulation import Mesh
from ..methods import find_method
from ..methods.embedding import Embedding, Held, Method
from ..plate.problem import Problem
from .assembly import Assembly
from .cholesky import Inverse, NotPositiveDefinite, factorise
from .loading import Loading
from .ordering import nested_dissection
from .penalty import Beta, check_beta, coercivity_bound, penalty
from .solution import Solution
from .space import reconstruction
from .stopwatch import Stopwatch

MOST_REFINEMENTS = 8
SETTLED = 1e-12  # round-off, relative to the largest deflection, that is not worth another step
UNUSABLE = 1e-3  # and beyond which no solution is returned


def solve(problem: Problem, mesh: Mesh, method: str | Method = "lsfq", beta: Beta = "auto") -> Solution:
    """Solve a plate. A number `beta` sets the penalty to beta D / h; methods without a penalty ignore it."""
    if not (isinstance(problem, Problem) and isinstance(mesh, Mesh)):
        raise InputError(
            "solve takes a problem and then a mesh, as in solve(benchmark('mixed'), Mesh(points, triangles))"
        )
    return Discretisation(problem, mesh).solve(find_method(method), beta)


@dataclass(frozen=True, eq=False)
class System:
    assembly: Assembly
    R: Sparse  # (dimension of DPV, N)
    load: Floats  # over DPV
    start: Floats  # (N,) the held values, and zero elsewhere
    free: Ints  # the other unknowns
    sites: Floats  # (N, 2)
    held: Held

    def matrix(self) -> Sparse:
        """On the free unknowns."""
        return self.assembly.matrix(self.R[:, self.free])

    def residual(self, unknowns: Floats) -> Floats:
        """(N,) l(R v) - a(R U, R v). At a held deflection it is the reaction."""
        if not (unknowns.any() or self.assembly.slope.any() or self.assembly.slope_change.any()):
            return self.R.T @ self.load
        return self.R.T @ (self.load - self.assembly.apply(self.R @ unknowns))

    def magnitude(self, unknowns: Floats) -> float:
        """As a deflection. The unknowns themselves may mix units, or be ghosts that barely matter."""
        mesh, field = self.assembly.mesh, abs(self.R @ unknowns)
        return float(max(field[: mesh.n_nodes].max(), mesh.h * field[mesh.n_nodes :].max()))

    def solution(self, unknowns: Floats, roundoff: float) -> Solution:
        mesh = self.assembly.mesh
        field, reactions = self.R @ unknowns, self.residual(unknowns)
        reactions[self.free] = 0
        on_edges = np.zeros(mesh.n_edges)
        if self.held.edges is not None:
            on_edges[self.held.edges] = reactions[self.held.unknowns]
        nodal, slopes = field[: mesh.n_nodes], field[mesh.n_nodes :].reshape(-1, 3)
        return Solution(mesh, len(self.free), nodal, slopes, reactions[: mesh.n_nodes], on_edges, roundoff)


class Discretisation:
    """A problem on a mesh: all that its methods have in common."""

    def __init__(self, problem: Problem, mesh: Mesh):
        watch = Stopwatch()
        self.mesh, self.material = mesh, problem.material
        self.restraints = problem.restraints(mesh)
        loading = Loading(self.restraints, self.material, problem.loads)
        self.load, self.linear_load = loading.vector(linear=False), loading.vector(linear=True)
        self.total_load, self.notes = loading.total, loading.notes
        watch.lap("setup")
        self.seconds = watch.seconds

    def system(self, method: Method, beta: Beta, watch: Stopwatch | None = None) -> System:
        check_beta(beta)
        mesh, restraints = self.mesh, self.restraints
        embedding = _checked(method.embed(mesh, restraints), mesh, method)
        R = reconstruction(mesh, embedding.slopes)
        if watch:
            watch.lap("reconstruct")
        assembly = Assembly(restraints, self.material, method, beta)
        nodes, held = np.flatnonzero(restraints.held_nodes), embedding.held
        start, free = np.zeros(R.shape[1]), np.ones(R.shape[1], bool)
        start[nodes], start[held.unknowns] = restraints.deflection(mesh.points[nodes]), held.values
        free[: mesh.n_nodes] = mesh.used_nodes & ~restraints.held_nodes
        free[held.unknowns] = False
        load = self.linear_load if method.linear_load else self.load
        return System(assembly, R, load, start, np.flatnonzero(free), embedding.sites, held)

    def solve(self, method: Method, beta: Beta) -> Solution:
        watch = Stopwatch()
        system = self.system(method, beta, watch)
        if not len(system.free):
            raise SolveError(f"the supports leave method {method.name!r} no unknowns; use a finer mesh")
        matrix = system.matrix()
        watch.lap("assemble")
        try:
            if not (matrix.diagonal() > 0).all():
                raise NotPositiveDefinite
            order = nested_dissection(matrix, system.sites[system.free])
            watch.lap("order")
            inverse = factorise(matrix, order)
        except NotPositiveDefinite:
            raise SolveError(_why_indefinite(system.assembly)) from None
        watch.lap("factor")
        unknowns, unrefined, roundoff = _refine(system, inverse)
        if not roundoff < UNUSABLE:
            raise SolveError(f"round-off swamps the solution: {_roundoff_remedy(method, beta)}")
        del inverse
        solution = system.solution(unknowns, roundoff)
        watch.lap("solve")
        return replace(solution, roundoff_unrefined=unrefined, seconds=self.seconds | watch.seconds)


def _refine(system: System, inverse: Inverse) -> tuple[Floats, float, float]:
    """Solve with iterative refinement, and estimate the relative round-off before it and after."""
    unknowns, previous, remaining = system.start.copy(), np.inf, np.inf
    correction, scale, unrefined = np.zeros_like(unknowns), 0.0, 0.0
    for step in range(1 + MOST_REFINEMENTS):
        with np.errstate(all="ignore"):
            correction[system.free] = inverse(system.residual(unknowns)[system.free])
        if not np.isfinite(correction).all():
            raise InputError("the deflection overflows; check the units of the loads and the material")
        unknowns += correction
        scale = scale or system.magnitude(unknowns)
        size = system.magnitude(correction) / max(scale, np.finfo(float).tiny)
        unrefined = size if step == 1 else unrefined
        # Corrections shrink geometrically, until they are themselves noise.
        stalled = size > previous / 2
        remaining = size if stalled or not step else size * size / (previous - size)
        if stalled or remaining < SETTLED:
            break
        previous = size
    return unknowns, unrefined, max(float(remaining), float(np.finfo(float).eps))


def _why_indefinite(assembly: Assembly) -> str:
    mesh, D, method, beta = assembly.mesh, assembly.material.D, assembly.method, assembly.beta
    bound = coercivity_bound(mesh, assembly.edges, D)
    if (penalty(mesh, assembly.edges, D, beta) <= bound).any():
        return (
            f"the matrix of method {method.name!r} is indefinite (not positive definite): the penalty "
            f"beta = {beta:g} is too small. Use beta = 'auto', or more than {bound.max() * mesh.h / D:.3g}"
        )
    return f"the matrix is not positive definite to working precision: {_roundoff_remedy(method, beta)}"


def _roundoff_remedy(method: Method, beta: Beta) -> str:
    if method.penalty and beta != "auto":
        return f"the penalty beta = {beta:g} may be too large for this mesh; use beta = 'auto'"
    return f"method {method.name!r} is singular, or nearly so, on this mesh; remove slivers or try another method"


def _checked(embedding: Embedding, mesh: Mesh, method: Method) -> Embedding:
    """Users write methods too."""
    if not isinstance(embedding, Embedding):
        raise InputError(f"method {method.name!r} must return an Embedding, not {type(embedding).__name__}")
    slopes, sites = csr_array(embedding.slopes), np.asarray(embedding.sites, float)
    if slopes.shape != (3 * mesh.n_triangles, len(sites)) or len(sites) < mesh.n_nodes or sites.shape[1:] != (2,):
        raise InputError(
            f"method {method.name!r} gave slopes {slopes.shape} and sites {sites.shape}; they must be "
            f"({3 * mesh.n_triangles}, N) and (N, 2), with the {mesh.n_nodes} nodes first"
        )
    if not all(np.isfinite(each).all() for each in (slopes.data, sites, embedding.held.values)):
        raise InputError(f"method {method.name!r} gave slopes, sites or held values that are not finite")
    return Embedding(slopes, sites, embedding.held)
