"""Rewrites docs/estimates.csv and docs/levels.png from a finished `snakemake everything`.

Usage: .venv/bin/python scripts/snapshot.py [the workflow's folder]
"""

import sys
from pathlib import Path

import pandas as pd

from waldboot.locations import ROOT
from waldboot.pipeline import paths
from waldboot.reporting.figures.by_method import by_method
from waldboot.reporting.tables.results import TableResult
from waldboot.study.catalogue import load_catalogue

folder = Path(*sys.argv[1:2])
collections = load_catalogue({}, []).collections
searches = [*collections["wild-size"], *collections["wild-worst-case"]]
tables = [each for each in collections["everything"] if each not in searches]

long = pd.concat(pd.read_parquet(folder / paths.table_file(each, "parquet")) for each in tables)
if set(long["runs"]) != {5000}:
    sys.exit("The snapshot is of 5000 runs in every cell, and these tables have other counts.")
long["mcse"] = long["mcse"].map("{:.2g}".format)
long["z"] = long["z"].round(3)
long.drop(columns="runs").to_csv(ROOT / "docs/estimates.csv", index=False, float_format="%.6g")

records = (folder / paths.table_record(each) for each in tables)
results = [TableResult.model_validate_json(record.read_bytes()) for record in records]
shown = [
    table
    for table in results
    if table.id.startswith(("10.", "12.")) and table.reading != "as-stated"
]
[picture] = by_method(shown)
(ROOT / "docs/levels.png").write_bytes(picture.files("png")[0])
