"""Starting Snakemake on the package's own rules, in the user's output folder."""

import json
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from ..exceptions import InputError
from ..fem.memory import machine_megabytes
from ..files import write_text
from .code import ROOT
from .plan import Plan
from .targets import EXTRAS, Target

UNLIMITED = 10**9  # megabytes


class WorkflowFailed(Exception):
    pass


def launch(
    what: Path | str, out: Path, cores: int | None, gigabytes: float | None, options: Sequence[str]
) -> list[Target]:
    """Run a study file or a bundled target. Return the finished targets: none after a dry run, say."""
    named = {word.partition("=")[0] for word in options}
    elsewhere = named & {"--executor", "-e", "--profile"}  # other machines' memory is not known here
    megabytes = int(1000 * gigabytes) + 1 if gigabytes else UNLIMITED if elsewhere else machine_megabytes()
    config = {"launched": True, "memory_mb": megabytes} | (
        {"study": str(what.absolute())} if isinstance(what, Path) else {}
    )
    rule = "study" if isinstance(what, Path) else what
    plan = Plan(ROOT / "studies", config)
    names = EXTRAS if rule == "extras" else [rule]
    for name in names:
        plan.check(name)
    settings = out.absolute() / "work" / "settings.json"  # a file, since values after --config are read as YAML
    command = [
        *[sys.executable, "-P", "-m", "snakemake", rule, "--snakefile", str(ROOT / "Snakefile")],
        *["--directory", str(out.absolute()), "--configfile", str(settings), "--rerun-incomplete"],
        *["--quiet", "rules", "host", "reason", "--show-failed-logs"],
        *(["--cores", str(cores or "all")] if cores or not elsewhere else []),
        *(
            _bundled(word) if before == "--profile" else word
            for before, word in zip(["", *options], options, strict=False)
        ),
    ]
    with _lock(settings.parent) as lock:
        write_text(settings, json.dumps(config))
        if subprocess.run(command + ["--nolock"] * len(lock), stdin=subprocess.DEVNULL, pass_fds=lock).returncode:
            raise WorkflowFailed
    targets = [plan.targets[name] for name in names]
    return (
        []
        if named & {"-n", "--dry-run", "--dryrun"}
        else [each for each in targets if (out / each.stamp("report")).exists()]
    )


@contextmanager
def _lock(folder: Path) -> Iterator[list[int]]:
    """A lock that, unlike Snakemake's, dies with a killed run; or none, on a file system without locks."""
    import fcntl

    folder.mkdir(parents=True, exist_ok=True)
    with (folder / "lock").open("w") as file:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            held = [file.fileno()]
        except BlockingIOError:
            raise InputError(
                f"{folder.parent}: another run is using this folder; wait, or give another --out"
            ) from None
        except OSError:
            held = []
        yield held


def _bundled(profile: str) -> str:
    bundled = ROOT / "profiles" / profile
    return str(bundled) if not Path(profile).exists() and bundled.is_dir() else profile
