"""How singular a corner is, from the characteristic equations of a plate wedge."""

from collections.abc import Callable
from functools import cache

import numpy as np

STARTS = (np.linspace(0.01, 1, 34)[:, None] + 1j * np.array([0, 0.15, 0.4, 0.8])).ravel()


@cache
def wedge_exponent(conditions: frozenset[str], degrees: float, nu: float) -> float:
    """The least mu for which the deflection can go as r^(1 + mu), or 1 if there is none below 1.

    Moments go as r^(mu - 1), so they are unbounded exactly when mu < 1.
    """
    equation, mu = _equation(conditions, np.radians(degrees), nu), STARTS
    with np.errstate(all="ignore"):
        for _ in range(40):  # Newton's method, from all over the strip
            mu = mu - equation(mu) * 2e-6 / (equation(mu + 1e-6) - equation(mu - 1e-6))
        roots = mu.real[abs(equation(mu)) < 1e-10]
    return float(roots[(roots > 1e-3) & (roots < 0.995)].min(initial=1))


def _equation(conditions: frozenset[str], omega: float, nu: float) -> Callable[[np.ndarray], np.ndarray]:
    """A symmetry edge gives the even modes of the wedge doubled, and a simple edge the odd ones."""
    sin, k = np.sin, (1 - nu) / (3 + nu)
    return {
        ("clamped",): lambda mu: sin(mu * omega) ** 2 - (mu * sin(omega)) ** 2,
        ("free",): lambda mu: sin(mu * omega) ** 2 - (k * mu * sin(omega)) ** 2,
        ("simple",): lambda mu: sin(mu * omega) ** 2 - sin(omega) ** 2,
        ("symmetry",): lambda mu: sin(mu * omega) ** 2 - sin(omega) ** 2,
        ("clamped", "free"): lambda mu: sin(mu * omega) ** 2 + k * (mu * sin(omega)) ** 2 - 4 / ((1 - nu) * (3 + nu)),
        ("clamped", "simple"): lambda mu: sin(2 * mu * omega) - mu * sin(2 * omega),
        ("clamped", "symmetry"): lambda mu: sin(2 * mu * omega) + mu * sin(2 * omega),
        ("free", "simple"): lambda mu: sin(2 * mu * omega) + k * mu * sin(2 * omega),
        ("free", "symmetry"): lambda mu: sin(2 * mu * omega) - k * mu * sin(2 * omega),
        ("simple", "symmetry"): lambda mu: np.cos(2 * mu * omega) + np.cos(2 * omega),
    }[tuple(sorted(conditions))]
