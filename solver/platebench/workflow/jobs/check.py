"""Fail if a rate has missed its band."""

import sys
from pathlib import Path

from ...convergence.storage import read_table
from ...typeset import Table, plain


def run(*verdicts: str) -> None:
    for path in verdicts:
        table = read_table(Path(path))
        if len(missed := table[table.verdict == "missed"]):
            sys.exit(plain(Table.of(f"{path}: {len(missed)} expectations were missed", missed)))
