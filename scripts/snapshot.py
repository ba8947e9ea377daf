"""Rewrites the committed estimates and the manual's figures from a finished workflow.

Usage: .venv/bin/python scripts/snapshot.py [FOLDER] [--only PART]

`replication` gives docs/estimates.csv and docs/levels.png, and needs `snakemake everything`.
`comparison` gives docs/comparison.csv and docs/comparison.png, and needs `snakemake comparison`.
`designs` gives docs/designs.csv, and needs `snakemake designs`.
Each also rewrites the values of `waldboot verify --release`. `reference` gives those alone, and
needs no workflow, since it computes the batches that the folder lacks.
"""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

import pandas as pd
from sample_reference import write_reference

from waldboot.locations import ROOT
from waldboot.methods.groups.catalogue import RELEASED_GENERAL
from waldboot.pipeline import paths
from waldboot.reporting.comparison.evidence import Evidence
from waldboot.reporting.figures.by_method import by_method
from waldboot.reporting.figures.strips import overview
from waldboot.reporting.tables.results import TableResult
from waldboot.simulation import registry
from waldboot.study.catalogue import load_catalogue

NOT_REPLICATED = ("wild_size", *registry.LATER)  # families that docs/estimates.csv leaves out


def replication(folder: Path, tables: Sequence[str], docs: Path) -> None:
    long = pd.concat(pd.read_parquet(folder / paths.table_file(each, "parquet")) for each in tables)
    if set(long["runs"]) != {5000}:
        sys.exit("The snapshot is of 5000 runs in every cell, and these tables have other counts.")
    long["mcse"] = long["mcse"].map("{:.2g}".format)
    long["z"] = long["z"].round(3)
    long.drop(columns="runs").to_csv(docs / "estimates.csv", index=False, float_format="%.6g")

    results = (_result(folder, each) for each in tables if each.startswith(("10.", "12.")))
    [picture] = by_method([table for table in results if table.stands_for_print])
    (docs / "levels.png").write_bytes(picture.files("png")[0])


def comparison(folder: Path, tables: Sequence[str], docs: Path) -> None:
    """A line for each scenario, shift and measure, and a column for each test.

    The figure is of the table with the most scenarios.
    """
    results = [_result(folder, each) for each in tables]
    found = [Evidence.of(each) for each in results if each.compared]
    plain = (_plain_rates(each) for each in results if not each.compared)
    wide = pd.concat([*(_by_test(folder, each) for each in found), *plain])
    tests = list(dict.fromkeys(test for each in found for test in each.tests))
    last = ["shift", "measure", "runs", "failed", *tests]
    columns = [*wide.columns.difference(last, sort=False), *last]
    wide.reindex(columns=columns).round(4).to_csv(docs / "comparison.csv", index=False)
    picture = overview(max(found, key=lambda each: each.nulls))
    (docs / "comparison.png").write_bytes(picture.files("png")[0])


def designs(folder: Path, tables: Sequence[str], docs: Path) -> None:
    """A line for each scenario and shift, and a column for each test.

    What only contrasts and covariates have comes last, so the other columns keep their places.
    """
    results = [_result(folder, each) for each in tables]
    effects = _lines([each for each in results if each.family == "effects"])
    columns = [*effects.columns.difference(list(RELEASED_GENERAL), sort=False), *RELEASED_GENERAL]
    wide = pd.concat([effects[columns], _lines([x for x in results if x.family != "effects"])])
    wide.round(4).to_csv(docs / "designs.csv", index=False)


def _lines(tables: Sequence[TableResult]) -> pd.DataFrame:
    return pd.DataFrame(
        {"table": table.id, **row.scenario, "runs": table.cells[row.cell].runs}
        | {entry.statistic: entry.estimate for entry in row.entries}
        for table in tables
        for row in table.rows
    )


def _by_test(folder: Path, evidence: Evidence) -> pd.DataFrame:
    table, scenarios = evidence.table, evidence.compared.scenarios
    file = folder / paths.comparison_file(table.id, "rates")
    long = pd.read_csv(file, dtype=str, keep_default_na=False)
    long["estimate"] = pd.to_numeric(long["estimate"])
    keys = list(long.columns.drop(["test", "estimate", "mcse", "runs", "failed"]))
    wide = long.pivot_table("estimate", keys, "test", sort=False).reset_index()
    places = wide["scenario"].astype(int) - 1
    wide["runs"] = [table.cells[place].runs for place in places]
    wide["failed"] = [
        "; ".join(f"{test}: {count}" for test, count in scenarios[place].failed.items())
        for place in places
    ]
    wide.insert(0, "table", table.id)
    return wide


def _plain_rates(table: TableResult) -> pd.DataFrame:
    """Those of a table of effects, which has no size-adjusted powers."""
    return pd.DataFrame(
        {"table": table.id, "scenario": row.cell + 1, **row.scenario}
        | {"measure": "power" if float(row.scenario["shift"]) else "level"}
        | {"runs": table.cells[row.cell].runs}
        | {entry.statistic: entry.estimate for entry in row.entries}
        for row in table.rows
    )


def _result(folder: Path, table: str) -> TableResult:
    return TableResult.model_validate_json((folder / paths.table_record(table)).read_bytes())


if __name__ == "__main__":
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("folder", type=Path, nargs="?", default=Path())
    parser.add_argument("--only", choices=["replication", "comparison", "designs", "reference"])
    arguments = parser.parse_args()
    catalogue = load_catalogue({}, [])
    built_in, compared = catalogue.tables.values(), catalogue.collections["comparison"]
    if arguments.only in (None, "replication"):
        ids = [t.id for t in built_in if t.family not in NOT_REPLICATED]
        replication(arguments.folder, ids, ROOT / "docs")
    if arguments.only in (None, "comparison"):
        comparison(arguments.folder, compared, ROOT / "docs")
    if arguments.only in (None, "designs"):
        designs(arguments.folder, catalogue.collections["designs"], ROOT / "docs")
    write_reference(arguments.folder, list(built_in), ROOT / "docs/estimates.csv")
