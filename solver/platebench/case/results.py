"""What an engineer reads off one solve: fields, probes, extremes and reactions."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Mask
from ..exceptions import InputError, concerning
from ..fem.moments import nodal_moments
from ..fem.solution import Solution
from ..fem.system import Discretisation
from ..mesh.locate import locate
from ..mesh.triangulation import Mesh
from ..plate.loads import LineLoad
from ..plate.supports import HOLDS_DEFLECTION, Restraints
from .description import Case

EXTREMES = [
    *((sense, name) for name in ("w", "mx", "my", "mxy") for sense in ("max", "min")),
    *[("max", "m1"), ("min", "m2"), ("max", "von_mises")],
]
_STEPS = 24
LATTICE = np.array([(i, j, _STEPS - i - j) for i in range(_STEPS + 1) for j in range(_STEPS + 1 - i)]) / _STEPS


@dataclass(frozen=True, eq=False)
class Results:
    solution: Solution
    restraints: Restraints
    fields: dict[str, Floats]  # (n,) each
    probes: list[dict[str, float]]  # x, y and every field
    extremes: dict[str, dict[str, float]]  # value, x and y, under names like max_w
    reactions: list[float]  # one for each support
    total_load: float
    notes: list[str]


def evaluate(case: Case, mesh: Mesh) -> Results:
    with concerning("probes"):
        places = locate(mesh, np.reshape(case.probes, (-1, 2)))
    discretisation = Discretisation(case.problem, mesh)
    solution, restraints = discretisation.solve(case.method, case.beta), discretisation.restraints
    material = case.problem.material
    moments = nodal_moments(solution, material, restraints, _creases(case, restraints))
    with np.errstate(all="ignore"):
        fields = _fields(solution.nodal, moments, material.thickness)
    if not all(np.isfinite(values).all() for values in fields.values()):
        raise InputError("the results overflow; check the units of the loads and the material")
    # The quadratics bulge between the nodes of a support, where the plate itself does not move.
    supported = places.gather(restraints.under(places).any(axis=1).astype(float)) > 0
    w = np.where(supported, 0, solution.deflection_at(places))
    between = np.einsum("ki,kic->ck", places.barycentric, moments[mesh.triangles[places.triangle]])
    at_probes = _fields(
        w,
        np.column_stack([places.gather(each) for each in between]),
        material.thickness,
    )
    return Results(
        solution,
        restraints,
        fields,
        [
            {"x": x, "y": y} | {name: float(values[i]) for name, values in at_probes.items()}
            for i, (x, y) in enumerate(case.probes)
        ],
        {
            f"{sense}_{name}": _extreme(solution, name, fields[name], sense)
            for sense, name in EXTREMES
            if name in fields
        },
        _reactions(case, solution),
        discretisation.total_load,
        discretisation.notes,
    )


def _creases(case: Case, restraints: Restraints) -> Mask:
    """The edges under a wall or a line load."""
    mesh, creases = restraints.mesh, restraints.held_edges.copy()
    for load in case.problem.loads:
        if isinstance(load, LineLoad):
            creases[load.where.edges_along(mesh)] = True
    return creases


def _fields(w: Floats, moments: Floats, thickness: float | None) -> dict[str, Floats]:
    """Stresses are those on the face away from a positive load; the other face has their opposites."""
    mx, my, mxy = moments.T
    mean, radius = (mx + my) / 2, np.hypot((mx - my) / 2, mxy)
    fields = {"w": w, "mx": mx, "my": my, "mxy": mxy, "m1": mean + radius, "m2": mean - radius}
    if thickness:
        stresses = {f"s{name[1:]}": 6 * values / thickness**2 for name, values in fields.items() if name != "w"}
        fields |= stresses | {"von_mises": 6 * np.hypot(mean, np.sqrt(3) * radius) / thickness**2}
    return fields


def _extreme(solution: Solution, name: str, values: Floats, sense: str) -> dict[str, float]:
    mesh, sign = solution.mesh, 1 if sense == "max" else -1
    node = (sign * values).argmax()
    value, point = values[node], mesh.points[node]
    # The deflection is quadratic, and may peak between nodes; but not beside a support, where it only bulges.
    if name == "w" and value:
        around = np.flatnonzero((mesh.triangles == node).any(axis=1))
        samples = solution.within(around, LATTICE).ravel()
        best = (sign * samples).argmax()
        value, point = samples[best], mesh.cartesian(around, LATTICE).reshape(-1, 2)[best]
    return {"value": float(value), "x": float(point[0]), "y": float(point[1])}


def _reactions(case: Case, solution: Solution) -> list[float]:
    """Supports that share a node or an edge share its reaction equally."""
    mesh = solution.mesh
    forces = np.concatenate([solution.node_reactions, solution.edge_reactions])
    held = []
    for support in case.problem.supports:
        nodes, edges = support.members(mesh)
        held.append(np.concatenate([nodes, mesh.n_nodes + edges]) if support.kind in HOLDS_DEFLECTION else nodes[:0])
    sharers = np.bincount(np.concatenate(held), minlength=len(forces))
    return [float((forces[own] / sharers[own]).sum()) for own in held]
