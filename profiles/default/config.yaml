# Snakemake reads this by itself. An interrupted job is simply run again.
rerun-incomplete: true
