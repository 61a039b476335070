"""Contour plots of one plate, with its supports."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import CenteredNorm
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator
from matplotlib.tri import Triangulation

from ..arrays import Floats, Ints
from ..mesh.triangulation import Mesh
from .style import VERMILION, literal, new_figure

Supports = Sequence[tuple[str, Ints, Ints]]  # each one's kind, nodes and edges

TITLES = {
    "w": "deflection $w$",
    "mx": "bending moment $m_x$",
    "my": "bending moment $m_y$",
    "mxy": "twisting moment $m_{xy}$",
    "m1": "greatest principal moment $m_1$",
    "m2": "least principal moment $m_2$",
    "s1": "greatest principal stress $s_1$",
    "von_mises": "von Mises stress",
}
SHEETS = {
    "overview": ["w", "m2"],
    "deflection": ["w"],
    "moments": ["mx", "my", "mxy", "m1", "m2"],
    "stress": ["von_mises"],
}
LINES: dict[str, dict] = {
    "clamped": {"color": "black", "linewidth": 5},
    "simple": {"color": VERMILION, "linewidth": 2.6},
    "symmetry": {"color": "#AA4499", "linewidth": 2.6},
}
COLUMN: dict = {"marker": "s", "linestyle": "", "color": "white", "markeredgecolor": "black", "markersize": 6}


def plate_figures(
    mesh: Mesh, fields: Mapping[str, Floats], supports: Supports, title: str
) -> Iterator[tuple[str, Figure]]:
    width, height = np.ptp(mesh.points, axis=0)
    long = width > 3 * height
    tall = max(10 * height / width, 1.6) + 1 if long else min(4.3 * height / width, 5) + 0.8
    for sheet, names in SHEETS.items():
        if names[0] not in fields:
            continue
        columns = min(len(names), 1 if long else 2 if width > 1.3 * height else 3)
        rows = -(-len(names) // columns)
        figure = new_figure(11 if long else 5.8 * columns, tall * rows + 0.7)
        for place, name in enumerate(names, 1):
            axes = figure.add_subplot(rows, columns, place)
            _contours(axes, mesh, fields[name], name)
            if not 1 / 8 < width / height < 8:  # to scale, the supports would hide the plate
                axes.set(aspect="auto", ylabel="$y$ (not to scale)")
            _supports(axes, mesh, supports)
        kinds = dict.fromkeys(kind for kind, _, _ in supports)
        handles = [Line2D([], [], label=kind, **LINES.get(kind, COLUMN)) for kind in kinds]
        figure.legend(handles=handles, loc="outside lower center", ncols=4)
        if title:
            figure.suptitle(literal(title[: 55 * columns]))
        yield sheet, figure


def _contours(axes: Axes, mesh: Mesh, values: Floats, name: str) -> None:
    low, high = float(values.min()), float(values.max())
    if name != "w":  # a singular peak would otherwise take up the whole colour scale
        inner = np.quantile(values, [0.005, 0.995])
        low, high = max(low, inner[0] - 0.3 * np.ptp(inner)), min(high, inner[1] + 0.3 * np.ptp(inner))
    levels = list(MaxNLocator(14).tick_values(low, high if high > low else low + 1))
    extend = ["neither", "min", "max", "both"][int(values.min() < levels[0]) + 2 * int(values.max() > levels[-1])]
    colours: dict = (
        {"cmap": "viridis"}
        if name in ("w", "von_mises")
        else {"cmap": "RdBu", "norm": CenteredNorm(0, max(-levels[0], levels[-1]))}
    )
    filled = axes.tricontourf(
        Triangulation(mesh.points[:, 0], mesh.points[:, 1], mesh.triangles),
        values,
        levels=levels,
        extend=extend,
        **colours,
    )
    axes.figure.colorbar(filled, ticks=MaxNLocator("auto"), cax=axes.inset_axes((1.02, 0, 0.03, 1)))
    axes.set(
        aspect="equal",
        title=f"{TITLES[name]}:  {values.min():.3g} to {values.max():.3g}".replace("-", "\u2212"),
        xlabel="$x$",
        ylabel="$y$",
    )
    axes.use_sticky_edges = False
    axes.margins(0.03)
    axes.spines[:].set_visible(False)


def _supports(axes: Axes, mesh: Mesh, supports: Supports) -> None:
    axes.add_collection(LineCollection(list(mesh.points[mesh.edges[mesh.boundary_edges]]), color="0.2", linewidth=0.7))
    for kind, nodes, edges in supports:
        if len(edges):
            axes.add_collection(LineCollection(list(mesh.points[mesh.edges[edges]]), capstyle="round", **LINES[kind]))
        axes.plot(*mesh.points[np.setdiff1d(nodes, mesh.edges[edges])].T, **COLUMN)
