"""Log-log convergence curves, with fitted slopes in the legend and a reference triangle."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, NullFormatter

from .style import DASHES, NORM_LABELS, literal, method_style

ORDERS = {"l2": 2, "l2_linear": 2, "bending": 1, "energy": 1}
X_LABELS = {"h": "mesh size $h$", "n_dofs": "unknowns", "total": "seconds, from mesh to field"}


def log_axes(axes: Axes, x_label: str, y_label: str) -> None:
    axes.set(xscale="log", yscale="log", xlabel=x_label, ylabel=y_label)
    axes.grid()


def tidy_ticks(axes: Axes) -> None:
    """Where an axis spans few decades, label 1, 2 and 5."""
    for axis, (low, high) in [(axes.xaxis, axes.get_xlim()), (axes.yaxis, axes.get_ylim())]:
        if axis.get_scale() == "log" and high < 120 * low:
            axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high > 4 * low else range(1, 10)))
            axis.set_major_formatter("{x:,.0f}" if 1 < low < 1e7 else "{x:g}")
            axis.set_minor_formatter(NullFormatter())


def beta_words(beta: str) -> str:
    if beta == "auto":
        return r"$\beta$ auto"
    exponent = np.log10(float(beta))
    return rf"$\beta = 10^{{{exponent:.0f}}}$" if exponent.is_integer() and exponent > 1 else rf"$\beta = {beta}$"


def draw_curves(
    axes: Axes,
    rows: pd.DataFrame,
    y: str,
    x: str = "h",
    slopes: pd.DataFrame | None = None,
    order: float | None = None,
) -> None:
    """One curve for each method and penalty in `rows`, which share a problem and a family."""
    drawn_first = rows.sort_values(y, key=pd.isna, kind="stable")  # a penalty that always failed takes the last style
    betas, methods = [beta for beta in drawn_first.beta.unique() if beta], list(rows.method.unique())
    log_axes(axes, X_LABELS[x], NORM_LABELS.get(y) or X_LABELS[y])
    for (method, beta), curve in rows.groupby(["method", "beta"], sort=False):
        label = literal(method) + (f", {beta_words(beta)}" if beta and len(betas) > 1 else "")
        if slopes is not None:
            fits = slopes.merge(curve[["problem", "family", "method", "beta"]].head(1))
            fit = fits[fits.norm == y].iloc[0]
            label += f"  ({_slope_words(fit.slope, fit.status)})"
        values = curve[y].where(curve[y] > 0)
        style = method_style(method, methods)
        if rank := betas.index(beta) if beta else 0:  # open and ever larger, in case the penalty changes nothing
            larger = style["markersize"] + 3 * min(rank, 2)
            style = style | {"markersize": larger, "markerfacecolor": "none", "markeredgewidth": 0.9}
        axes.plot(curve[x].astype(float), values, label=label, linestyle=DASHES[rank % len(DASHES)], **style)
    if not (rows[y] > 0).any():
        axes.set(xlim=(0.01, 1), ylim=(0.01, 1))
    elif order:
        slope_triangle(axes, rows[x].astype(float), rows[y], order)
    tidy_ticks(axes)


def _slope_words(slope: float, status: str) -> str:
    if status in ("stalled", "failed", "round-off"):
        return status + ("" if np.isnan(slope) else f", {round(slope, 2) + 0.0:.2f}".replace("-", "\u2212"))
    return f"{slope:.2f}" + ("" if status == "asymptotic" else ", unsettled")


def slope_triangle(axes: Axes, x: Sequence[float], y: Sequence[float], order: float) -> None:
    """Below all the points, near the fine end."""
    shown = np.asarray(y) > 0
    log_x, log_y = np.log(np.asarray(x)[shown]), np.log(np.asarray(y)[shown])
    span = np.ptp(log_x) or 1
    fine, inwards = (log_x.min(), span) if order > 0 else (log_x.max(), -span)
    near, far = fine + 0.12 * inwards, fine + 0.32 * inwards
    nearby = abs(log_x - fine) <= 0.55 * span
    height = (log_y - order * log_x)[nearby].min() - 0.09 * max(np.ptp(log_y), 1)
    xs, ys = np.exp([near, far, far]), np.exp(height + order * np.array([near, far, near]))
    axes.fill(xs, ys, fill=False, edgecolor="0.3", linewidth=0.9)
    offset, side = (4, "left") if order > 0 else (-4, "right")
    label = f"{order:.3g}".replace("-", "\u2212")
    axes.annotate(label, (xs[1], np.sqrt(ys[1] * ys[2])), (offset, 0), textcoords="offset points", ha=side, va="center")


def legend_beside(axes: Axes, title: str | None = "method (slope)") -> None:
    axes.legend(loc="upper left", bbox_to_anchor=(1.01, 1), title=title, alignment="left", borderaxespad=0)
