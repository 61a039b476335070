"""A study's page."""

from pathlib import Path

from ...files import write_text
from ..report import render


def run(output: str, study: str, *files: str) -> None:
    write_text(Path(output), render(Path(study), [Path(file) for file in files]))
