"""How much memory a solve takes, and how much there is."""

from math import ceil
from pathlib import Path

from ..methods.embedding import Method

BASE = 400  # megabytes, for Python and its libraries
# Kilobytes a triangle at a million triangles, from measured peaks with a margin; see docs/performance.md.
PER_TRIANGLE = {"bpt": 2.2, "bpt-ghost": 2.2, "morley-rec": 2.2, "fq": 2.7, "lsfq": 2.7, "morley": 3.0}
OTHERWISE = 7.2  # the methods with several unknowns an edge, and users' own


def megabytes(method: Method, triangles: float) -> int:
    fill = max(1, triangles / 1e6) ** 0.1  # the factor grows a little faster than the mesh
    return ceil(BASE + PER_TRIANGLE.get(method.name, OTHERWISE) * fill * triangles / 1000)


def machine_megabytes() -> int:
    """Nine tenths of the machine's memory, or of its container's limit."""
    import psutil

    limit = Path("/sys/fs/cgroup/memory.max")
    allowed = limit.read_text().strip() if limit.is_file() else "max"
    return int(0.9e-6 * min(psutil.virtual_memory().total, int(allowed) if allowed.isdigit() else float("inf")))
