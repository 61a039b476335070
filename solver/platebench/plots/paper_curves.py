"""The paper's convergence plots, Figures 8 to 16."""

from collections.abc import Iterator

import pandas as pd
from matplotlib.figure import Figure

from .curves import ORDERS, draw_curves, legend_beside
from .style import new_figure

COMPARED = ["morley-rec", "fq", "morley", "cgdg", "nodal-dg"]
PROBLEM_TITLES = {"sinusoidal": "Problem 1", "mixed": "Problem 2"}


def figures(errors: pd.DataFrame, slopes: pd.DataFrame) -> Iterator[tuple[str, Figure]]:
    def plot(
        problem: str, family: str, norm: str, methods: list[str], x: str = "h", every_beta: bool = False
    ) -> Figure:
        rows = errors[(errors.problem == problem) & (errors.family == family) & errors.method.isin(methods)]
        figure = new_figure(7.6 if every_beta else 7, 4.2)
        axes = figure.subplots()
        rows = rows if every_beta else rows[rows.beta.isin(["100", ""])]
        draw_curves(axes, rows, norm, x, slopes, ORDERS[norm] if x == "h" else -ORDERS[norm] / 2)
        axes.set_title(f"{PROBLEM_TITLES[problem]}, {family} meshes" + ("" if every_beta else r", $\beta = 100$"))
        legend_beside(axes, "method (slope against $h$)")
        return figure

    yield (
        "fig08_bpt_and_morley_rec",
        plot("sinusoidal", "structured", "l2_linear", ["bpt", "bpt-ghost", "morley-rec"]),
    )
    cases = [("sinusoidal", "structured"), ("sinusoidal", "unstructured"), ("mixed", "unstructured")]
    for number, (case, norm) in enumerate(((case, norm) for case in cases for norm in ("energy", "l2")), 9):
        yield f"fig{number:02d}_{case[0]}_{case[1]}_{norm}", plot(*case, norm, COMPARED)
    yield "fig15_unknowns", plot("mixed", "unstructured", "energy", COMPARED, x="n_dofs")
    yield (
        "fig16_locking",
        plot("sinusoidal", "unstructured", "energy", ["fq", "cgdg", "cgdg-p1"], every_beta=True),
    )
