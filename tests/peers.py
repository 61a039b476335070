"""Problem 1 in other libraries, from point and triangle arrays to the solved field.

Each solver returns a function that measures its L2 error, so that the check stays out of the timing.
"""

import numpy as np
from numpy import pi


def exact(x, y, sin=np.sin):
    return sin(pi * x) * sin(2 * pi * y)


def skfem_morley_field(points, triangles, solver=None):
    import skfem
    from skfem.helpers import dd, ddot

    mesh = skfem.MeshTri(np.ascontiguousarray(points.T), np.ascontiguousarray(triangles.T))
    basis = skfem.Basis(mesh, skfem.ElementTriMorley())
    stiffness = skfem.BilinearForm(lambda u, v, _: ddot(dd(u), dd(v))).assemble(basis)
    load = skfem.LinearForm(lambda v, w: 25 * pi**4 * exact(*w.x) * v).assemble(basis)
    return basis, skfem.solve(*skfem.condense(stiffness, load, D=basis.get_dofs().all("u")), solver=solver)


def skfem_morley(points, triangles, solver=None):
    import skfem

    basis, field = skfem_morley_field(points, triangles, solver)
    squared = skfem.Functional(lambda w: (w.u - exact(*w.x)) ** 2)
    return lambda: np.sqrt(squared.assemble(basis, u=basis.interpolate(field)))


def skfem_morley_tuned(points, triangles):
    """With SuperLU told that the matrix is symmetric and definite, which scikit-fem does not do by default."""
    from scipy.sparse.linalg import splu

    def solver(matrix, load):
        options = {"permc_spec": "MMD_AT_PLUS_A", "diag_pivot_thresh": 0, "options": {"SymmetricMode": True}}
        return splu(matrix.tocsc(), **options).solve(load)

    return skfem_morley(points, triangles, solver)


def ngsolve_hhj(points, triangles, order=1):
    """Hellan-Herrmann-Johnson, hybridised and condensed; `order` is that of the deflection."""
    import netgen.meshing
    import ngsolve as ng

    ng.SetNumThreads(2)
    sides = triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)
    ends = points[sides]
    rim = sides[((ends[:, 0] == ends[:, 1]) & (ends[:, 0] % 1 == 0)).any(axis=1)]
    with ng.TaskManager():
        raw = netgen.meshing.Mesh(dim=2)
        raw.AddPoints(np.column_stack([points, np.zeros(len(points))]))
        raw.AddElements(dim=2, index=raw.AddRegion("plate", dim=2), data=triangles.astype(np.int32), base=0)
        raw.AddElements(dim=1, index=raw.AddRegion("rim", dim=1), data=rim.astype(np.int32), base=0)
        mesh = ng.Mesh(raw)
        moments = ng.Discontinuous(ng.HDivDiv(mesh, order=order - 1))
        space = moments * ng.H1(mesh, order=order, dirichlet="rim") * ng.NormalFacetFESpace(mesh, order=order - 1)
        (sigma, w, slope), (tau, v, test_slope) = space.TnT()
        n = ng.specialcf.normal(2)

        def coupling(moment, deflection, normal_slope):
            inside = ng.InnerProduct(moment, deflection.Operator("hesse")) * ng.dx
            kink = (moment * n * n) * ((ng.grad(deflection) - normal_slope) * n)
            return inside - kink * ng.dx(element_boundary=True)

        terms = -ng.InnerProduct(sigma, tau) * ng.dx + coupling(sigma, v, test_slope) + coupling(tau, w, slope)
        form = ng.BilinearForm(terms, condense=True, symmetric=True).Assemble()
        load = ng.LinearForm(25 * pi**4 * exact(ng.x, ng.y, ng.sin) * v * ng.dx).Assemble().vec
        field = ng.GridFunction(space)
        load.data += form.harmonic_extension_trans * load
        field.vec.data = form.mat.Inverse(space.FreeDofs(True), inverse="sparsecholesky") * load
        field.vec.data += form.harmonic_extension * field.vec
        field.vec.data += form.inner_solve * load
    error = field.components[1] - exact(ng.x, ng.y, ng.sin)
    return lambda: np.sqrt(ng.Integrate(error**2, mesh, order=2 * order + 4))
