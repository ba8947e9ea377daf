"""The Python side of the Snakemake workflow: which jobs there are, and what each one does."""
