"""The figures of the studies that go beyond the paper."""

import pandas as pd
from matplotlib.figure import Figure

from ..plate.corner import singular_exponent
from .curves import draw_curves, legend_beside, log_axes, slope_triangle, tidy_ticks
from .style import GREY, NORM_LABELS, literal, method_style, new_figure


def distortion(errors: pd.DataFrame, slopes: pd.DataFrame) -> Figure:
    figure = new_figure(11, 7.6)
    top, bottom = figure.subfigures(2, 1, squeeze=False).flat
    finest = errors[errors.level == errors.level.max()]
    left, right = top.subplots(1, 2)
    for axes, table, column in [(left, finest, "l2"), (right, slopes[slopes.norm == "bending"], "slope")]:
        jittered = table.assign(amount=table.family.str.extract(r"amount=(\S+)")[0].astype(float)).dropna(
            subset="amount"
        )
        for method, rows in jittered.groupby("method", sort=False):
            spread, style = rows.groupby("amount")[column].agg(["min", "median", "max"]), method_style(method)
            axes.plot(spread.index, spread["median"], label=method, **style)
            axes.fill_between(spread.index, spread["min"], spread["max"], color=style["color"], alpha=0.25, linewidth=0)
        axes.set(xscale="log", xlabel="jitter, as a fraction of the spacing")
        axes.grid()
    left.set(
        yscale="log",
        ylabel=NORM_LABELS["l2"],
        title=f"error at level {finest.level.max()}; bands span the seeds",
    )
    right.set(ylabel="fitted slope", title="rate of the bending error")
    legend_beside(right, None)
    others = list(errors[~errors.family.str.contains("amount=")].groupby("family", sort=False))
    for axes, (family, rows) in zip(bottom.subplots(1, len(others), squeeze=False)[0], others, strict=True):
        draw_curves(axes, rows, "l2", slopes=slopes, order=2)
        axes.set_title(literal(family))
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.27), fontsize=9)
    return figure


def penalty(errors: pd.DataFrame, slopes: pd.DataFrame) -> Figure:
    figure = new_figure(10, 4.4)
    finest = errors[errors.level == errors.level.max()]
    both = figure.subplots(1, 2)
    for axes, norm in zip(both, ("l2", "energy"), strict=True):
        log_axes(axes, r"penalty $\beta$", NORM_LABELS[norm])
        for method, rows in finest.groupby("method", sort=False):
            style, solved = method_style(method), rows[rows.status != "failed"]
            numeric, automatic = solved[solved.beta != "auto"], solved[solved.beta == "auto"]
            axes.plot(numeric.mean_beta, numeric[norm], label=method, **style)
            axes.plot(
                automatic.mean_beta,
                automatic[norm],
                "*",
                markersize=12,
                color=style["color"],
                markeredgecolor="black",
                zorder=4,
            )
        axes.plot(
            [],
            [],
            "*",
            markersize=12,
            color="white",
            markeredgecolor="black",
            label="automatic,\nat its mean",
        )
        axes.axvline(100, color=GREY, linestyle=":", label="the paper's")
        tidy_ticks(axes)
    legend_beside(both[1], None)
    first = finest.iloc[0]
    figure.suptitle(
        f"{first.problem}, {first.family} level {first.level}; each curve starts at its smallest stable penalty",
        size=11,
    )
    return figure


def l_shape(errors: pd.DataFrame, slopes: pd.DataFrame) -> Figure:
    figure, alpha = new_figure(12, 7.6), singular_exponent()
    families = list(errors.groupby("family", sort=False))
    for row, (family, rows) in zip(figure.subplots(len(families), 2, squeeze=False), families, strict=True):
        for axes, norm, multiple in zip(row, ("bending", "l2"), (1, 2), strict=True):
            draw_curves(axes, rows, norm, slopes=slopes)
            slope_triangle(axes, rows.h, rows[norm], multiple * (1 if family.startswith("graded") else alpha))
            axes.set_title(literal(family))
            legend_beside(axes)
    return figure


def near_degenerate(table: pd.DataFrame) -> Figure:
    figure = new_figure(11, 3.9)
    three = figure.subplots(1, 3)
    for axes, column in zip(three, ("l2", "energy", "condition"), strict=True):
        log_axes(
            axes,
            "least reciprocal condition of a patch",
            NORM_LABELS.get(column, "condition number of the matrix"),
        )
        for method, rows in table.groupby("method", sort=False):
            axes.plot(rows.rcond, rows[column], label=method, **method_style(method.partition(",")[0]))
        axes.axvline(table.threshold.iloc[0], color=GREY, linestyle=":", label="threshold")
        if len(failed := table[table.status == "failed"]):
            axes.axvspan(table.rcond.min(), failed.rcond.max(), color="0.88", zorder=0, label="fq has no solution")
        if column != "condition":
            axes.set(yscale="linear", ylim=(0, 1.25 * table[column].max()))
    figure.legend(*three[0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    return figure


BY_STUDY = {"distortion": distortion, "penalty": penalty, "l-shape": l_shape}
