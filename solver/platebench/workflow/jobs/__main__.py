"""python -m platebench.workflow.jobs JOB [--stamp FILE] ARGUMENT..."""

import shutil
import sys
import traceback
from importlib import import_module
from pathlib import Path

from ...exceptions import PlatebenchError
from ...files import write_text
from . import FAILURE


def main(job: str, *arguments: str) -> None:
    stamp = Path(arguments[1]) if arguments[0] == "--stamp" else None
    if stamp:  # the stamps of earlier versions of the study must not vouch for the new files
        shutil.rmtree(stamp.parent, ignore_errors=True)
    import_module(f"{__package__}.{job}").run(*(arguments[2:] if stamp else arguments))
    if stamp:
        write_text(stamp, "")


try:
    main(*sys.argv[1:])
except PlatebenchError as error:
    sys.exit(f"{FAILURE}{error}")
except Exception as error:
    traceback.print_exc()
    sys.exit(f"{FAILURE}{type(error).__name__}: {error}")
