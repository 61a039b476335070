"""Starting Snakemake on the package's own rules, in the user's output folder."""

import json
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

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
    write_text(settings, json.dumps(config))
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
    if subprocess.run(command, stdin=subprocess.DEVNULL).returncode:
        raise WorkflowFailed
    targets = [plan.targets[name] for name in names]
    return (
        []
        if named & {"-n", "--dry-run", "--dryrun"}
        else [each for each in targets if (out / each.stamp("report")).exists()]
    )


def _bundled(profile: str) -> str:
    bundled = ROOT / "studies" / "profiles" / profile
    return str(bundled) if not Path(profile).exists() and bundled.is_dir() else profile
