"""The models. They know nothing of files, papers or Snakemake."""
