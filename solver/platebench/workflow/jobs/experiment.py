"""The solves that are not part of a study's grid."""

import json
from pathlib import Path

from ...files import write_arrays, write_text


def run(which: str, *arguments: str) -> None:
    (_paper if which == "paper" else _near_degenerate)(*arguments)


def _paper(measurements_file: str, scenes_file: str, *levels: str) -> None:
    from ...experiments.measurements import measure
    from ...experiments.scenes import scenes

    write_text(Path(measurements_file), json.dumps(measure(tuple(map(int, levels)))))
    arrays = {f"{name}.{part}": array for name, scene in scenes().items() for part, array in scene.items()}
    write_arrays(Path(scenes_file), arrays)


def _near_degenerate(sweep: str, output: str) -> None:
    import pandas as pd

    from ...convergence.storage import write_table
    from ...experiments.near_degenerate import Sweep

    write_table(pd.DataFrame(Sweep.read(Path(sweep)).rows()), Path(output), digits=4)
