"""The paper's claims, and the two experiments behind those that need one."""

import json
from pathlib import Path

import pandas as pd

from ...convergence.storage import read_table, write_table
from ...experiments.claims import Evidence, claim_table, figure_8_table


def run(measurements: str, results: str) -> None:
    folder, measured = Path(results), json.loads(Path(measurements).read_text())
    evidence = Evidence(read_table(folder / "errors.csv"), read_table(folder / "slopes.csv"), measured)
    write_table(claim_table(evidence), folder / "claims.csv")
    write_table(figure_8_table(measured), folder / "figure8.csv", digits=4)
    write_table(pd.DataFrame(measured["collapse"]), folder / "collapse.csv", digits=4)
