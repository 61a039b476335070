"""Finding the batch that a job was started for."""

from pathlib import Path

from ...convergence.batches import SolveBatch, solve_batches
from ...convergence.study_file import read_study
from ...exceptions import InputError


def find_batch(study: str, key: str) -> SolveBatch:
    """By its own key or by that of its meshes."""
    for batch in solve_batches(read_study(Path(study))):
        if key in (batch.key, batch.meshes.key):
            return batch
    raise InputError(f"{study} changed while the workflow was running; start it again")
