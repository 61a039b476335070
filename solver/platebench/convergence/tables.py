"""A study's tidy tables, from the rows of its solves."""

from collections.abc import Iterable
from dataclasses import asdict

import pandas as pd

from .rates import fit
from .runs import Row
from .study import NORMS, SERIES, Study

KEYS = ["study", "problem", "family", "level", "h", "n_triangles", "method", "beta", "n_dofs"]
PHASES = ["setup", "reconstruct", "assemble", "order", "factor", "solve"]
SECONDS = ["total", *PHASES, "exact", "norms"]
VERDICT_COLUMNS = ["problem", "family", "method", "beta", "norm", "low", "high", "slope", "status", "verdict"]


def _frame(study: Study, rows: Iterable[Row], columns: list[str]) -> pd.DataFrame:
    """In the order in which the study lists things, however its jobs were batched."""
    problems, families = [each.name for each in study.problems], [each.name for each in study.sequences]
    variants = [(each.method.name, each.beta_label) for each in study.variants]

    def rank(row: Row) -> tuple[int, ...]:
        return (
            problems.index(row["problem"]),
            families.index(row["family"]),
            variants.index((row["method"], row["beta"])),
            row["level"],
        )

    frame = pd.DataFrame([{"study": study.name} | row for row in sorted(rows, key=rank)], columns=columns)
    return frame.astype(
        {name: float for name in ("h", "n_triangles", "n_dofs", "mean_beta", *NORMS) if name in columns}
    )


def error_table(study: Study, rows: list[Row]) -> pd.DataFrame:
    return _frame(study, rows, [*KEYS, *NORMS, "mean_beta", "status", "message"]).fillna({"message": ""})


def timing_table(study: Study, rows: list[Row]) -> pd.DataFrame:
    """`total` runs from the mesh to the solved field. It counts `setup`, which like `exact` is shared."""
    timed = [row | row["seconds"] for row in rows if "seconds" in row]
    frame = _frame(study, timed, [*KEYS, *SECONDS[1:], "roundoff_unrefined", "roundoff"])
    frame.insert(len(KEYS), "total", frame[PHASES].sum(axis=1))
    return frame


def mesh_table(study: Study, rows: list[Row]) -> pd.DataFrame:
    return _frame(study, rows, ["problem", "family", "level", "h", "n_triangles", "mesh_hash"]).drop_duplicates()


def slope_table(errors: pd.DataFrame) -> pd.DataFrame:
    rows = []
    for series, curve in errors.groupby(SERIES, sort=False):
        for norm in NORMS:
            # A reproduced quadratic still leaves a real error in its linear interpolant.
            real = (norm == "l2_linear") & (curve.l2_linear > 1000 * curve.l2)
            result = fit(
                curve.level.tolist(), curve.h.tolist(), curve[norm].tolist(), curve.status.mask(real, "ok").tolist()
            )
            rows.append(
                dict(zip(SERIES, series, strict=True))
                | {
                    "norm": norm,
                    "slope": result.slope,
                    "status": result.status,
                    "window": " ".join(map(str, result.levels)),
                    "levels": " ".join(map(str, curve.level)),
                    "rates": " ".join(f"{rate:.2f}" for rate in result.rates),
                }
            )
    return pd.DataFrame(rows)


def verdict_table(study: Study, slopes: pd.DataFrame) -> pd.DataFrame:
    """A band is missed if the slope lies outside it, or if the finest level gave no usable error."""
    keys = VERDICT_COLUMNS[:5]
    expected = pd.DataFrame([asdict(each) for each in study.expectations], columns=VERDICT_COLUMNS[:7])
    table = expected.astype(dict.fromkeys(keys, str)).merge(slopes[[*keys, "slope", "status"]], on=keys)
    met = table.slope.between(table.low, table.high) & ~table.status.isin(["failed", "round-off"])
    return table.assign(verdict=met.map({True: "met", False: "missed"}))
