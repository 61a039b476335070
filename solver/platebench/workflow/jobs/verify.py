"""One verification plate; or the tables of them all."""

import json
from pathlib import Path

from ...files import write_text


def run(step: str, *arguments: str) -> None:
    (_plate if step == "plate" else _tables)(*arguments)


def _plate(plates: str, index: str, output: str) -> None:
    from ...experiments.verification import Verification

    study = Verification.read(Path(plates))
    plate = study.plates[int(index)]
    write_text(
        Path(output),
        json.dumps({"verification": list(study.comparisons(plate)), "estimates": list(study.coverage(plate))}),
    )


def _tables(results: str, *plates: str) -> None:
    import pandas as pd

    from ...convergence.storage import write_table

    parts = [json.loads(Path(path).read_text()) for path in plates]
    for name in ("verification", "estimates"):
        write_table(
            pd.DataFrame([row for part in parts for row in part[name]]),
            Path(results, f"{name}.csv"),
            digits=7,
        )
