"""What the Snakemake rules call, and how the command line starts them."""
