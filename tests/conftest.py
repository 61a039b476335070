import os

# Parallel test workers share the cores. Benchmarks run alone, and keep every thread.
if "PYTEST_XDIST_WORKER" in os.environ:
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
