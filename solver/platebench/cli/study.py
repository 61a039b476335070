"""`platebench study` and `platebench reproduce`."""

import sys
from argparse import Namespace
from pathlib import Path

from ..convergence.readable import rate_table
from ..convergence.storage import read_table
from ..typeset import Table, plain, printable
from ..workflow.launch import WorkflowFailed, launch
from ..workflow.targets import Target


def run_workflow(options: Namespace, snakemake_options: list[str]) -> int:
    what = options.study if options.command == "study" else options.target
    try:
        finished = launch(what, options.out, options.cores, options.memory, snakemake_options)
    except WorkflowFailed as reason:
        print(f"platebench: the workflow failed: {printable(str(reason))}", file=sys.stderr)
        return 3
    return max((_summarise(target, options.out) for target in finished), default=0)


def _summarise(target: Target, out: Path) -> int:
    status, results = 0, out / target.results
    if target.study:
        errors = read_table(results / "errors.csv")
        print("\n" + plain(rate_table(read_table(results / "slopes.csv"))))
        if len(failed := errors[errors.status == "failed"]):
            first = failed.iloc[0]
            print(f"\n{len(failed)} of {len(errors)} solves failed; errors.csv says why. The first:")
            print(printable(f"  {first.method} on {first.family} level {first.level}: {first.message}"))
    for verdicts in (read_table(out / path) for path in target.verdicts):
        missed, met = verdicts[verdicts.verdict == "missed"], (verdicts.verdict == "met").sum()
        tally = (
            f"{met} of {met + len(missed)} expectations met"
            if len(verdicts)
            else "No `expect` section, so no rate was checked."
        )
        print("\n" + (plain(Table.of(f"{tally}; missed:", missed)) if len(missed) else tally))
        status = 1 if len(missed) else status
    print(f"\nTables:  {results}")
    if target.drawings:
        print(f"Figures: {out / target.drawings[0].folder}")
    print(f"Report:  {out / target.report}")
    return status
