# Snakemake's linter asks each rule for an environment. Conda is not needed: jobs call the interpreter
# that runs Snakemake, and pyproject.toml declares its packages.
channels: [conda-forge]
dependencies: ["python>=3.11"]
