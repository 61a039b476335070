"""`platebench solve`."""

import json
import math
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ..case.analysis import solve_case
from ..exceptions import position
from ..typeset import Table, cell, plain, printable


def solve(case: Path, as_json: bool, out: Path | None, converge: bool) -> int:
    if out and out.exists() and not out.is_dir():
        raise NotADirectoryError(20, "is a file; --out needs a folder", str(out))
    answer = solve_case(case, converge)
    summary, written = answer.summary, answer.save(out) if out else []
    for kind, lines in [("note", answer.notes), ("warning", answer.warnings)]:
        for line in lines:
            print(f"{kind}: {printable(line)}", file=sys.stderr)
    if as_json:
        print(json.dumps(summary, allow_nan=False))
        return 0
    print(printable(answer.case.title or str(case)))
    print("{method}: {n_dofs} unknowns, {n_triangles} triangles, area {area:.6g}".format_map(summary))
    print(f"total load {summary['total_load']:.6g}, total reaction {summary['total_reaction']:.6g}")
    for table in _tables(summary):
        if table.rows:
            print("\n" + plain(table))
    if written:
        print(f"\nWrote to {out}: {', '.join(path.name for path in written)}")
    return 0


def _tables(summary: dict[str, Any]) -> Iterator[Table]:
    decimals = 3 - math.floor(math.log10(summary["area"]) / 2)

    def where(item: dict[str, Any]) -> str:
        return position(round(item[axis], decimals) for axis in "xy")

    yield Table(
        "Reactions",
        ["support", "type", "force"],
        [[each["support"], each["type"], cell(each["force"], ".6g")] for each in summary["reactions"]],
    )
    if "convergence" not in summary:
        yield Table(
            "Extremes",
            ["quantity", "value", "at"],
            [[name, cell(each["value"], ".5g"), where(each)] for name, each in summary["extremes"].items()],
        )
        shown = ["w", "mx", "my", "mxy"]
        yield Table(
            "Probes",
            ["at", *shown],
            [[where(each), *(cell(each[name], ".5g") for name in shown)] for each in summary["probes"]],
        )
        return
    rows = [
        [
            *[each["quantity"], where(each), cell(each["values"][-1], ".6g"), cell(each["order"], ".2f")],
            *[
                cell(each["extrapolated"], ".6g"),
                cell(each["error"], ".1e"),
                ": ".join(filter(None, [each["status"], each["reason"]])),
            ],
        ]
        for each in summary["convergence"]["estimates"]
    ]
    counts = ", ".join(map(str, summary["convergence"]["n_triangles"]))
    yield Table(
        f"Probes and extremes on {counts} triangles",
        ["quantity", "at", "finest", "order", "extrapolated", "error", "status"],
        rows,
    )
