"""The Python side of the Snakemake workflow: which jobs there are, and what each one does.

Before any job starts, the manifests are brought into line with the store, even in a dry run. Rules
pass each job the name of a request file, so no user's text reaches a shell. They call the package
with `python -m`, since an edited or touched `script:` file would make Snakemake run them again.

A table or report leaves a stamp with a digest of each of its files. Local jobs end with the
workflow through `jobs.lifeline`.
"""
