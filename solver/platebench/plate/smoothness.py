"""Finding a jump or a pole in an exact solution, for which differentiating the formula gives the wrong load."""

import numpy as np

from ..arrays import Floats
from ..exceptions import InputError, position
from ..mesh.quadrature import GAUSS
from ..mesh.triangulation import Mesh
from .exact import Exact

HALVINGS = 24
SUSPECTS = 16


def require_smooth(exact: Exact, mesh: Mesh) -> None:
    """Along inner edges, each derivative must change by the integral of the next.

    The edges that fail worst are halved again and again: a steep but smooth solution then passes, and a jump stays.
    """
    inner = ~np.isin(mesh.edges, mesh.edges[mesh.boundary_edges]).any(axis=1)
    if not inner.any():
        return
    segments = mesh.points[mesh.edges[inner]]
    overall = 0.0
    for order in range(4):
        # Lower derivatives set a floor, so that one which is only round-off is not judged against itself.
        overall = max(overall / mesh.diameter, float(abs(exact.derivatives(segments, order)).max()))
        suspects = segments[np.argsort(_mismatch(exact, segments, order))[-SUSPECTS:]]
        for _ in range(HALVINGS):
            middles = suspects.mean(axis=1)
            halves = np.stack(
                [np.stack(pair, axis=1) for pair in [(suspects[:, 0], middles), (middles, suspects[:, 1])]]
            )
            suspects = halves[_mismatch(exact, halves, order).argmax(axis=0), np.arange(len(suspects))]
        if (left := _mismatch(exact, suspects, order)).max() > 1e-3 * overall > 0:
            where = position(float(f"{value:.5g}") for value in suspects[left.argmax(), 0])
            raise InputError(
                f"the exact solution has a jump, a kink or a pole near {where}; "
                "it must be smooth inside the plate, and atan2(y, x) jumps where y = 0 and x < 0"
            )


def _mismatch(exact: Exact, segments: Floats, order: int) -> Floats:
    """(...) for segments (..., 2, 2)."""
    start, along = segments[..., 0, :], segments[..., 1, :] - segments[..., 0, :]
    change = np.diff(exact.derivatives(segments, order))[..., 0]
    mean = (
        exact.derivatives(start[..., None, :] + GAUSS.points[:, None] * along[..., None, :], order + 1) @ GAUSS.weights
    )
    return abs(change - mean[:-1] * along[..., 0] - mean[1:] * along[..., 1]).max(axis=0)
