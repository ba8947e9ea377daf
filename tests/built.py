"""Builds a study's tables in this process, as the workflow's jobs do, and tampers with chunks."""

import contextlib
import hashlib
from pathlib import Path
from unittest.mock import patch

import pyarrow as pa
import pyarrow.parquet as pq
from typer.testing import CliRunner

from waldboot.audit import inspection
from waldboot.cli.main import app
from waldboot.pipeline.jobs import requests, worker
from waldboot.simulation import registry
from waldboot.study.catalogue import load_catalogue


@contextlib.contextmanager
def few_built_in_studies(*more):
    """Every command loads them all, which takes longer than the rest of a small test."""
    few = {"_can_load": lambda file: file.stem in ("mlm", *more), "_DEFAULT_STUDIES": ("mlm",)}
    uncached = patch.object(inspection, "_built_in", inspection._built_in.__wrapped__)
    with patch.multiple("waldboot.study.catalogue", **few), uncached:
        yield


def build(folder, tables=None, **config):
    """Those of the folder's study.yaml, or some of them."""
    with registry.plugins_apart(), contextlib.chdir(folder):
        catalogue = load_catalogue({"study": "study.yaml", **config}, [Path.cwd()])
        for table in map(catalogue.table, tables or catalogue.collections["all"]):
            for demand in table.demands:
                demand.fulfil()
            request = {"table": table.to_json(), "refusal": None, "after": [], "latency_wait": 0}
            worker.table(requests.table_name(table.to_json()), request)


def waldboot(*words, ok=True):
    """The command's output, both streams together."""
    with registry.plugins_apart():
        done = CliRunner().invoke(app, list(map(str, words)), catch_exceptions=False)
    assert (done.exit_code == 0) == ok, done.output
    return done.output


def chunks_of(family):
    return sorted(Path().glob(f"results/cells/{family}/*/*/*/*.parquet"))


def falsify(chunk, column, run, change):
    """Change one value, and write the file again with sound checksums."""
    table = pq.ParquetFile(chunk).read()
    values, place = table[column].to_pylist(), table["run"].to_pylist().index(run)
    values[place] = change(values[place])
    field = table.schema.field(column)
    table = table.set_column(table.column_names.index(column), field, pa.array(values, field.type))
    pq.write_table(table, chunk, write_page_checksum=True)


def state(folder):
    """Every file and folder in it, with what would show a change."""
    return {
        path.relative_to(folder): path.is_file()
        and (hashlib.sha256(path.read_bytes()).hexdigest(), path.stat().st_mtime_ns)
        for path in Path(folder).rglob("*")
        if "__pycache__" not in path.parts
    }
